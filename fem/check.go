package fem

import (
	"fmt"
	"math"
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/internal/lanes"
)

const (
	// A solution is accepted if its residual is this small against the right-hand side,
	goodResidual = 1e-9
	// or, as ill-conditioning can put that out of reach, this small against |A||x|.
	goodBackwardError = 1e-11
)

// A stripe is a few consecutive rows of several matrices. Forming a product
// stripe by stripe keeps it in the cache, and it is never written to memory.
type stripe struct {
	lo, hi int
	parts  []stripePart
}

type stripePart struct {
	matrix int
	rows   lanes.Sparse // numbered from the stripe's first
}

func stripes(matrices ...*Sparse) []stripe {
	const height = 128
	var all []stripe
	for lo, n := 0, matrices[0].n; lo < n; lo += height {
		all = append(all, stripe{lo: lo, hi: min(lo+height, n)})
	}
	for t, a := range matrices {
		rows := slices.Clone(a.csr.Rows)
		for first, end := 0, 0; first < len(rows); first = end {
			st := &all[rows[first]/height]
			for ; end < len(rows) && int(rows[end]) < st.hi; end++ {
				rows[end] -= int32(st.lo)
			}
			st.parts = append(st.parts, stripePart{t, lanes.Sparse{Rows: rows[first:end], Start: a.csr.Start[first : end+1], Col: a.csr.Col, Val: a.csr.Val}})
		}
	}
	return all
}

func accumulate(sum *lanes.Weights, x, y lanes.Block) {
	for l, v := range lanes.Dot(x, y) {
		sum[l] += v
	}
}

// check verifies the first count lanes of x, and returns their relative
// residuals. It gets rows lo to hi of the right-hand sides from rhs, and overwrites them.
func (s *Solver) check(x lanes.Block, c *coefficients, count int, rhs func(lo, hi int) lanes.Block) ([]float64, error) {
	negated := slices.Clone(c.weights)
	for t := range negated {
		dense.Scale(negated[t][:], -1)
	}
	var before, after lanes.Weights
	for _, st := range s.stripes {
		r := rhs(st.lo, st.hi)
		accumulate(&before, r, r)
		for k := range st.parts {
			if part := &st.parts[k]; negated[part.matrix] != (lanes.Weights{}) {
				lanes.SparseProduct(r, &negated[part.matrix], &part.rows, x)
			}
		}
		accumulate(&after, r, r)
	}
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
