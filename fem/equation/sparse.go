package equation

import (
	"context"
	"errors"
	"math"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
)

// sparseSystem is the system of one trajectory of the truth.
type sparseSystem struct {
	*Solver
	ctx      context.Context
	factor   *fem.Operator
	b, sizes []float64
	residual float64 // the largest so far
}

func newSparseSystem(ctx context.Context, s *Solver) *sparseSystem {
	return &sparseSystem{Solver: s, ctx: ctx, b: make([]float64, s.equation.Unknowns)}
}

func (s *sparseSystem) prepare(w *weights, _ int) (err error) {
	if !dense.Finite(w.left) || !dense.Finite(w.onState) {
		return errors.New("the coefficient of a matrix is not finite")
	}
	s.sizes = make([]float64, len(s.b))
	for q, weight := range w.left {
		for e := range s.matrices[q].All() {
			s.sizes[e.Row] += math.Abs(weight * e.Value)
		}
	}
	s.factor, err = s.steps.At(w.left)
	if failure, ok := errors.AsType[*fem.PointError](err); ok {
		return failure.Cause // its point is the weights, which would tell a user nothing
	}
	return err
}

func (s *sparseSystem) solve(next []float64, w *weights, u, v []float64) error {
	if !dense.Finite(w.loads) {
		return errors.New("the coefficient of a load is not finite")
	}
	clear(s.b)
	for r, weight := range w.loads {
		if weight != 0 {
			dense.AddScaled(s.b, weight, s.loads[r])
		}
	}
	s.addProduct(1, w.onState, u)
	s.addProduct(1, w.onRate, v)
	copy(next, s.b)
	if err := s.factor.Solve(s.ctx, [][]float64{next}); err != nil {
		return err
	}
	before := s.squares()
	s.addProduct(-1, w.left, next)
	if before > 0 {
		s.residual = max(s.residual, math.Sqrt(s.squares()/before))
	}
	return nil
}

func (s *sparseSystem) addProduct(sign float64, weights, x []float64) {
	for q, weight := range weights {
		if weight != 0 {
			s.matrices[q].AddMul(s.b, sign*weight, x)
		}
	}
}

// squares returns the sum of the squares of b, with each row divided by its size.
func (s *sparseSystem) squares() (sum float64) {
	for i, v := range s.b {
		v /= s.sizes[i]
		sum += v * v
	}
	return sum
}
