package partition

import (
	"math"
	"slices"
)

// Symmetric is the grading in the proof of the main theorem of section 3.2, for
// singularities at both ±ρ. The middle interval has half-width σρ, and the i-th
// beyond it ends at ρ(1 - αⁱ(1 - σ)). The number of intervals is odd.
type Symmetric struct{}

func (Symmetric) count(rho, sigma float64) float64 { return 1 + 2*steps((1-1/rho)/(1-sigma), sigma) }

// symmetricEnd returns where the i-th interval beyond the middle one ends.
func symmetricEnd(rho, sigma float64, i int) float64 {
	return rho * (1 - math.Pow((1-sigma)/(1+sigma), float64(i))*(1-sigma))
}

func (Symmetric) cuts(rho, sigma float64, count int) []float64 {
	var cuts []float64
	for i := range count / 2 {
		cuts = append(cuts, -symmetricEnd(rho, sigma, i), symmetricEnd(rho, sigma, i))
	}
	slices.Sort(cuts)
	return cuts
}

// sigmaFor finds by bisection the σ at which the outermost interval ends at 1.
func (Symmetric) sigmaFor(rho float64, count int) float64 {
	lo, hi := 0.0, 1/rho
	for range 100 {
		if sigma := (lo + hi) / 2; symmetricEnd(rho, sigma, count/2) < 1 {
			lo = sigma
		} else {
			hi = sigma
		}
	}
	return hi
}
