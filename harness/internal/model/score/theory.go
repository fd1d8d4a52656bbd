package score

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/shared/subspace"
)

// Spectrum is the singular values of the samples' solutions, scaled as their errors are, over the root of their number.
type Spectrum []float64

// Spectrum returns the singular values that matter down to the tolerance.
func (s *Samples) Spectrum(tolerance float64) (Spectrum, error) {
	// Dropping fine directions only lowers the singular values, so Floor is still a lower bound.
	span := subspace.Basis{Inner: s.Space.Inner}
	resolution := min(max(tolerance/30/s.Size(), subspace.Dependent), 1e-3)
	for block := range slices.Chunk(s.All(), s.differenceBlock()) {
		err := s.Solutions.View(block, func(u [][]float64) error {
			span.Extend(u, resolution)
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	if len(span.Vectors) == 0 {
		return nil, nil
	}
	coordinates, err := s.Map(s.All(), span.Coordinates)
	if err != nil {
		return nil, err
	}
	for i, row := range coordinates {
		dense.Scale(row, 1/s.unit(i)/math.Sqrt(float64(len(coordinates))))
	}
	var svd mat.SVD
	if !svd.Factorize(mat.NewDense(len(coordinates), len(span.Vectors), slices.Concat(coordinates...)), mat.SVDNone) {
		return nil, errors.New("the singular value decomposition of the truth solutions did not converge")
	}
	return svd.Values(nil), nil
}

// Floor returns the dimension below which no linear space can meet the
// tolerance on the samples. By Eckart and Young, a space of dimension n leaves a
// mean square error of at least Σ_{k>n} σₖ², and the largest error is no less.
func (s Spectrum) Floor(tolerance float64) int {
	n := len(s)
	room := tolerance * tolerance
	for ; n > 0 && s[n-1]*s[n-1] <= room; n-- {
		room -= s[n-1] * s[n-1]
	}
	return n
}

// Log10Cells returns the logarithm of the bound on N in the main theorem of
// section 3.2 of Bonito et al., with q = 1, for Taylor polynomials of so many
// terms. loadNorm is the dual norm of f. It is NaN if the theorem does not apply.
func Log10Cells(p *fem.Problem, loadNorm, tolerance float64, terms int) float64 {
	centre := p.Centre()
	half := p.HalfWidths()
	delta, tail := 0.0, 0.0
	for j, rho := range p.Rho {
		delta = max(delta, rho*half[j]/math.Abs(p.Pole(j)-centre[j]))
		tail += 1 / rho
	}
	rho := slices.Sorted(slices.Values(p.Rho))
	margin := p.LeastMargin()
	if !(delta < 1 && margin > 0) {
		return math.NaN()
	}
	aMin := p.InnerLo * margin
	aMax := p.InnerHi * (2 - margin)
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
	sigma := max(math.Exp(logSigma), 1e-300)
	sum := 0.0
	c := 3 + math.Log1p(-sigma)/math.Atanh(sigma)
	for _, r := range rho[:leading] {
		sum += math.Log(-math.Log1p(-1/r)+c*sigma) - logSigma
	}
	return sum / math.Ln10
}
