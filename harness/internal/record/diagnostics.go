package record

// Effectivity is a plugin's error bound over the true error, across the samples.
type Effectivity struct {
	Min    Number `json:"min"`
	Median Number `json:"median"`
	Max    Number `json:"max"`
	// Violations counts the samples at which the bound is below the error.
	Violations int `json:"violations"`
}
