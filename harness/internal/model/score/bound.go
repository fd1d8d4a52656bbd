package score

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/number"
)

// Effectivity is a plugin's error bound over the true error, across the samples.
type Effectivity struct {
	Min    number.Value `json:"min"`
	Median number.Value `json:"median"`
	Max    number.Value `json:"max"`
	// Violations counts the samples at which the bound is below the error.
	Violations int `json:"violations"`
}

// Effectivity compares a plugin's bounds with the true errors at all samples.
// The problem is nil unless it is elliptic.
//
// The truth itself is known only to fem.Accuracy, plus rounding that grows with
// the contrast. So a bound is violated only if it falls short by more than that,
// and a ratio counts only where it is violated or the error is well above that.
func (s *Samples) Effectivity(bounds, errors []float64, elliptic *fem.Problem) *Effectivity {
	e := &Effectivity{Min: number.Missing(), Median: number.Missing(), Max: number.Missing()}
	var ratios []float64
	for i, bound := range bounds {
		if !Answered(errors[i]) {
			continue
		}
		noise := s.Noise()
		if elliptic != nil {
			accuracy := fem.Accuracy + 1e-15/max(elliptic.Margin(s.Points[i]), 1e-8)
			noise = s.scaled(i, accuracy*s.Norms[i]*math.Sqrt(elliptic.InnerHi/elliptic.InnerLo))
		}
		bound /= s.unit(i)
		violated := bound < errors[i]*(1-1e-9)-noise
		if violated {
			e.Violations++
		}
		if violated || errors[i] > 4*noise {
			ratios = append(ratios, bound/errors[i])
		}
	}
	if len(ratios) > 0 {
		e.Min = number.Value(slices.Min(ratios))
		e.Median = number.Value(number.Median(ratios))
		e.Max = number.Value(slices.Max(ratios))
	}
	return e
}
