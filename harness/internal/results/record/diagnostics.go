package record

// Effectivity is a plugin's error bound over the true error, across the samples.
type Effectivity struct {
	Min    Number `json:"min"`
	Median Number `json:"median"`
	Max    Number `json:"max"`
	// Violations counts the samples at which the bound is below the error.
	Violations int `json:"violations"`
}

// Diagnostics are the figures of a row that the test samples alone do not show.
type Diagnostics struct {
	// StressError is the largest error on StressPoints fresh points and corners.
	StressError  Number `json:"stress_error"`
	StressPoints int    `json:"stress_points"`
	// EmptyCells counts the cells that no test sample reached.
	EmptyCells int `json:"empty_cells"`
	// Floor is the dimension below which no single linear space meets the tolerance on the samples.
	Floor int `json:"floor"`
	// Log10Cells is the logarithm of the paper's a priori bound on N at this row's dimension.
	Log10Cells  Number       `json:"log10_a_priori_cells"`
	Effectivity *Effectivity `json:"effectivity,omitempty"`
}

// Violations returns the number of samples at which the row's error bound is below its error.
func (r *Row) Violations() int {
	if r.Diagnostics == nil || r.Diagnostics.Effectivity == nil {
		return 0
	}
	return r.Diagnostics.Effectivity.Violations
}
