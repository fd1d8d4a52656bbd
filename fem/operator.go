package fem

import (
	"context"
	"fmt"
	"math"

	"github.com/rombench/rombench/fem/internal/cholesky"
	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/parallel"
)

// BlockSize is the number of vectors that are solved for together. A batch is
// cheapest by the vector if its length is a multiple of this.
const BlockSize = lanes.Wide

// Operator is A(y) for one y, factorised. It is safe for concurrent use.
type Operator struct {
	solver *Solver
	coefficients
	factor []float64 // of the skeleton
}

// workspace is the memory for solving one block.
type workspace struct {
	x, residual, single lanes.Block
	coefficients
	iteration
	factor  []float64
	factors cholesky.Workspace
}

// At factorises A(y).
func (s *Solver) At(y []float64) (*Operator, error) {
	if err := s.checkPoint(y); err != nil {
		return nil, err
	}
	w := s.workspaces.Get().(*workspace)
	defer s.workspaces.Put(w)
	op := &Operator{solver: s, factor: make([]float64, s.skeleton.pattern.Size())}
	if err := s.evaluate(&op.coefficients, [][]float64{y}); err != nil {
		return nil, err
	}
	if err := s.skeleton.factorize(op.factor, &op.coefficients, 0, &w.factors); err != nil {
		return nil, s.indefinite(err, s.interior)
	}
	return op, nil
}

// evaluate sets c for one point in each lane.
func (s *Solver) evaluate(c *coefficients, points [][]float64) error {
	c.weights, c.theta = laneWeights(c.weights, points), c.theta[:0]
	for _, m := range s.materials {
		theta := m.theta(c.weights)
		for _, v := range theta {
			if !(v > 0) {
				return &IndefiniteError{int(m.unknowns[0])}
			}
		}
		c.theta = append(c.theta, theta)
	}
	return nil
}

// divide is the step between the forward and the backward sweep. On the rows of
// material k, it turns the factor of A(centre) into that of A(y).
func (s *Solver) divide(x lanes.Block, k int, c *coefficients) {
	inverse := c.theta[k]
	for l, theta := range inverse[:x.Width] {
		inverse[l] = 1 / theta
	}
	lanes.Scale(&inverse, x.Rows(s.materials[k].lo, s.materials[k].hi))
}

// Solve overwrites every vector b with A(y)⁻¹b.
func (op *Operator) Solve(ctx context.Context, vectors [][]float64) error {
	s := op.solver
	return op.inBlocks(ctx, vectors, func(w *workspace, lo, hi int) error {
		w.residual.Resize(len(s.place), w.x.Width)
		copy(w.residual.Data, w.x.Data)
		s.interiorPattern.Forward(s.interiorFactor, w.x)
		s.skeleton.solve(op.factor, w.x.Rows(s.interior, len(s.place)))
		// A Taylor series asks for one vector after the other, so even one block is shared among the threads.
		parallel.Ranges(len(s.materials), 8, func(lo, hi int) {
			for k := lo; k < hi; k++ {
				s.divide(w.x, k, &op.coefficients)
				s.interiorPattern.BackwardPart(s.interiorFactor, w.x, s.materials[k].lo, s.materials[k].hi)
			}
		})
		if _, err := s.check(w.x, &op.coefficients, hi-lo, w.residual.Rows); err != nil {
			return err
		}
		w.x.Store(vectors[lo:hi], s.place)
		return nil
	})
}

// DualNorms returns √(bᵀA(y)⁻¹b) for every vector b, at half the cost of Solve.
// It sums the squares of U⁻ᵀb, so nothing cancels however small b is.
func (op *Operator) DualNorms(ctx context.Context, vectors [][]float64) ([]float64, error) {
	s := op.solver
	norms := make([]float64, len(vectors))
	return norms, op.inBlocks(ctx, vectors, func(w *workspace, lo, hi int) error {
		s.interiorPattern.Forward(s.interiorFactor, w.x)
		rest := w.x.Rows(s.interior, len(s.place))
		s.skeleton.pattern.Forward(op.factor, rest)
		squares := lanes.Dot(rest, rest)
		for k, m := range s.materials {
			for l, v := range lanes.Dot(w.x.Rows(m.lo, m.hi), w.x.Rows(m.lo, m.hi)) {
				squares[l] += v / op.theta[k][l]
			}
		}
		for l := range hi - lo {
			norms[lo+l] = math.Sqrt(squares[l])
		}
		return nil
	})
}

// inBlocks calls f, in parallel, with w.x holding vectors[lo:hi] in the order of elimination.
func (op *Operator) inBlocks(ctx context.Context, vectors [][]float64, f func(w *workspace, lo, hi int) error) error {
	s := op.solver
	for _, v := range vectors {
		if len(v) != len(s.place) {
			return fmt.Errorf("a vector has %d entries, but the problem has %d unknowns", len(v), len(s.place))
		}
	}
	return parallel.TryRanges(len(vectors), BlockSize, func(lo, hi int) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		w := s.workspaces.Get().(*workspace)
		defer s.workspaces.Put(w)
		w.x.Resize(len(s.place), lanes.WidthFor(hi-lo))
		w.x.Load(vectors[lo:hi], s.place)
		return f(w, lo, hi)
	})
}
