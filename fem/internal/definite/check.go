package definite

import (
	"fmt"
	"math"
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/method"
	"github.com/rombench/rombench/fem/internal/sparse"
)

const (
	// A solution is accepted if its residual is this small against the right-hand side.
	goodResidual = 1e-9
	// Ill-conditioning can put that out of reach, so it is also accepted if its residual is this small against |A||x|.
	goodBackwardError = 1e-11
)

// weighRows chooses the norm of residuals: that of the system scaled to a unit diagonal, in
// which units do not matter. If a few rows would swamp that too, each row is divided by its diagonal entry.
func (s *Solver) weighRows(diagonal []float64, swamped bool) {
	weights := make([]float64, len(diagonal))
	for i, d := range diagonal {
		weights[i] = 1 / math.Sqrt(d)
		if swamped {
			weights[i] = 1 / d
		}
	}
	s.rowWeights = weights
}

// check verifies the lanes of x that have an outcome without an error, and enters their relative
// residuals. It gets rows lo to hi of the right-hand sides from rhs, and overwrites them.
func (s *Solver) check(outcomes []method.Outcome, x lanes.Block, c *coefficients, rhs func(lo, hi int) lanes.Block) {
	negated := slices.Clone(c.weights)
	for t := range negated {
		dense.Scale(negated[t][:], -1)
	}
	var before, after lanes.Weights
	var weighted lanes.Block
	addSquares := func(sum *lanes.Weights, st *sparse.Stripe, r lanes.Block) {
		weighted.Resize(r.Len(), r.Width)
		lanes.ScaleRows(weighted, s.rowWeights[st.Lo:st.Hi], r)
		sum.AddDot(weighted, weighted)
	}
	for _, st := range s.stripes {
		r := rhs(st.Lo, st.Hi)
		if !r.IsZero() { // as it is in most materials, for a term of a Taylor series
			addSquares(&before, &st, r)
		}
		st.AddProducts(r, negated, x)
		addSquares(&after, &st, r)
	}
	for l := range outcomes {
		o := &outcomes[l]
		if o.Err != nil || after[l] == 0 {
			continue
		}
		o.Residual = math.Sqrt(after[l] / before[l])
		if o.Residual <= goodResidual {
			continue
		}
		backwardStable := o.Residual < 1 && math.Sqrt(after[l]) <= goodBackwardError*s.magnitude(x, c, l)
		if !backwardStable {
			o.Err = fmt.Errorf("a truth solve left a relative residual of %.1e: "+
				"the right-hand side is not finite, or the matrix is unsymmetric or too close to singular", o.Residual)
		}
	}
}

// magnitude returns the norm of Σ|weightₜ||Aₜ||x| in one lane: the size of what cancels in a residual.
func (s *Solver) magnitude(x lanes.Block, c *coefficients, lane int) float64 {
	sum := make([]float64, x.Len())
	for t, a := range s.matrices {
		for e := range a.All() {
			sum[e.Row] += s.rowWeights[e.Row] * math.Abs(c.weights[t][lane]*e.Value*x.Row(int(e.Col))[lane])
		}
	}
	if !dense.Finite(sum) {
		return 0
	}
	return math.Sqrt(dense.Dot(sum, sum))
}
