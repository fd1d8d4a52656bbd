package fem

import (
	"fmt"
	"math"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/internal/lanes"
)

const (
	// A solution is accepted if its residual is this small against the right-hand side,
	goodResidual = 1e-9
	// or, as ill-conditioning can put that out of reach, this small against |A||x|.
	goodBackwardError = 1e-11
)

// check verifies the first count lanes of x against the right-hand sides in r,
// which it overwrites, and returns the relative residuals.
func (s *Solver) check(x, r lanes.Block, c *coefficients, count int) ([]float64, error) {
	before := lanes.Dot(r, r)
	applyAffine(r, -1, s.matrices, c.weights, x)
	after := lanes.Dot(r, r)
	relative := make([]float64, count)
	for l := range relative {
		if after[l] != 0 {
			relative[l] = math.Sqrt(after[l] / before[l])
		}
		if !(relative[l] <= goodResidual || math.Sqrt(after[l]) <= goodBackwardError*s.magnitude(x, c, l)) {
			return nil, fmt.Errorf("a truth solve left a relative residual of %.1e: "+
				"the right-hand side is not finite, or the matrix is unsymmetric or too close to singular", relative[l])
		}
	}
	return relative, nil
}

// magnitude returns the norm of Σ|weightₜ||Aₜ||x| in one lane: the size of what cancels in a residual.
func (s *Solver) magnitude(x lanes.Block, c *coefficients, lane int) float64 {
	sum := make([]float64, x.Len())
	for t, a := range s.matrices {
		for e := range a.All() {
			sum[e.Row] += math.Abs(c.weights[t][lane] * e.Value * x.Row(int(e.Col))[lane])
		}
	}
	if !dense.Finite(sum) {
		return 0
	}
	return math.Sqrt(dense.Dot(sum, sum))
}

func (s *Solver) checkPoint(y []float64) error {
	if len(y) != len(s.problem.Terms) || !dense.Finite(y) {
		return fmt.Errorf("a point must have %d finite coordinates", len(s.problem.Terms))
	}
	return nil
}
