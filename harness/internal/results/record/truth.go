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
	Times    []float64     // the stored times; nil for a steady problem
	Route    string        // how the solutions were found
	Skeleton number.Value  // the unknowns that the method for definite systems iterates on
	Elapsed  time.Duration // with assembly and set-up
	Samples  []TruthSample
}

// TruthSample is one line of truth.csv.
type TruthSample struct {
	Norm, Residual float64   // the residual is NaN where there is no system
	Outputs        []float64 // of a trajectory, those at each stored time in turn
}

// Evaluation is what "rombench eval" got from the model of one row.
type Evaluation struct {
	Row      Row
	Complex  bool
	Times    []float64   // the stored times; nil for a steady problem
	Outputs  [][]float64 // at each point; of a trajectory, those at each stored time in turn
	Diverged int         // the number of points without an answer, at one time or more
	States   string      // the file that has them, or ""
}
