package record

import (
	"time"

	"github.com/rombench/rombench/fem"
)

// Truth is what "rombench truth" found for one problem.
type Truth struct {
	Problem  string
	Unknowns int
	Complex  bool // the outputs come in pairs: the real part, and the imaginary
	Route    fem.Route
	Elapsed  time.Duration // with assembly and set-up
	Samples  []TruthSample
}

// TruthSample is one line of truth.csv.
type TruthSample struct {
	Norm, Residual float64
	Outputs        []float64
}
