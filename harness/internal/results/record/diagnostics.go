package record

import (
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/number"
)

// Diagnostics are the figures of a row that the test samples alone do not show.
type Diagnostics struct {
	// StressError is the largest error on StressPoints fresh points and corners.
	StressError  number.Value `json:"stress_error"`
	StressPoints int          `json:"stress_points"`
	// EmptyCells counts the cells that no test sample reached.
	EmptyCells int `json:"empty_cells"`
	// Floor is the dimension below which no single linear space meets the tolerance on the samples.
	Floor int `json:"floor"`
	// Log10Cells is the logarithm of the paper's a priori bound on N at this row's dimension.
	Log10Cells  number.Value       `json:"log10_a_priori_cells"`
	Effectivity *score.Effectivity `json:"effectivity,omitempty"`
}

// Violations returns the number of samples at which the row's error bound is below its error.
func (r *Row) Violations() int {
	if r.Diagnostics == nil || r.Diagnostics.Effectivity == nil {
		return 0
	}
	return r.Diagnostics.Effectivity.Violations
}

// FreshError returns the largest error at fresh points. It is missing for a row that has none.
func (r *Row) FreshError() number.Value {
	if r.Fresh == nil {
		return number.Missing()
	}
	return r.Fresh.MaxError
}
