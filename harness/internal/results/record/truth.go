package record

import (
	"time"

	"github.com/rombench/rombench/harness/internal/number"
)

// Truth is what "rombench truth" found for one problem.
type Truth struct {
	Problem  string
	Unknowns int
	Complex  bool          // the outputs come in pairs: the real part, and the imaginary
	Route    string        // how the solutions were found
	Skeleton number.Value  // the unknowns that the method for definite systems iterates on
	Elapsed  time.Duration // with assembly and set-up
	Samples  []TruthSample
}

// TruthSample is one line of truth.csv.
type TruthSample struct {
	Norm, Residual float64 // the residual is NaN where there is no system
	Outputs        []float64
}

// Evaluation is what "rombench eval" got from the model of one row.
type Evaluation struct {
	Row      Row
	Complex  bool
	Outputs  [][]float64 // at each point
	Diverged int         // the number of points without an answer
	States   string      // the file that has them, or ""
}
