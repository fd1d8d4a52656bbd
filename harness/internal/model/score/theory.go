package score

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/shared/subspace"
)

// Floor returns the dimension below which no linear space can meet the
// tolerance on the samples. By Eckart and Young, a space of dimension n leaves a
// mean square error of at least Σ_{k>n} σₖ² over the number of samples, and the
// largest error is no less.
func (s *Samples) Floor(tolerance float64) (int, error) {
	// Dropping fine directions only lowers the singular values, so the bound stays one.
	resolution := min(max(tolerance/30/slices.Max(s.Norms), subspace.Dependent), 1e-3)
	_, singular, err := subspace.POD(s.Problem.Inner, s.Truth, 0, resolution)
	n, room := len(singular), float64(len(s.Truth))*tolerance*tolerance
	for ; n > 0 && singular[n-1]*singular[n-1] <= room; n-- {
		room -= singular[n-1] * singular[n-1]
	}
	return n, err
}

// Log10Cells returns the logarithm of the bound on N in the main theorem of
// section 3.2 of Bonito et al., with q = 1, for Taylor polynomials of so many
// terms. loadNorm is the dual norm of f. It is NaN if the theorem does not apply.
func Log10Cells(p *fem.Problem, loadNorm, tolerance float64, terms int) float64 {
	centre, half := p.Centre(), p.HalfWidths()
	delta, tail := 0.0, 0.0
	for j, rho := range p.Rho {
		delta, tail = max(delta, rho*half[j]/math.Abs(p.Pole(j)-centre[j])), tail+1/rho
	}
	rho, margin := slices.Sorted(slices.Values(p.Rho)), p.LeastMargin()
	if !(delta < 1 && margin > 0) {
		return math.NaN()
	}
	aMin, aMax := p.InnerLo*margin, p.InnerHi*(2-margin)
	beta := -math.Log1p(-1/rho[0]) * rho[0]
	// The constant can overflow, so it and σ are kept as logarithms.
	logC := math.Log(beta) + beta*tail + math.Log(loadNorm) + math.Log((2-delta)/(2-2*delta)*aMax)/2 - 1.5*math.Log(aMin)
	logEta := math.Log(tolerance) + math.Log(float64(terms))/2 - logC
	if math.Log(tail) <= logEta {
		return 0
	}
	leading := len(rho)
	for rest := 0.0; leading > 1 && math.Log(2*(rest+1/rho[leading-1])) <= logEta; leading-- {
		rest += 1 / rho[leading-1]
	}
	logSigma := logEta - math.Log(2*float64(leading))
	sigma, sum := max(math.Exp(logSigma), 1e-300), 0.0
	c := 3 + math.Log1p(-sigma)/math.Atanh(sigma)
	for _, r := range rho[:leading] {
		sum += math.Log(-math.Log1p(-1/r)+c*sigma) - logSigma
	}
	return sum / math.Ln10
}
