package equation

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/internal/sparse"
)

// sparseSystem is the system of one trajectory of the truth.
type sparseSystem struct {
	solver *Solver
	ctx    context.Context

	left, onState, onRate sparse.Matrix
	factor                *fem.Operator // of left
	sizes                 []float64     // of the rows of left
	b                     []float64

	residual float64 // the largest of the trajectory
}

func (s *sparseSystem) prepare(w *weights, _ int) (err error) {
	if !dense.Finite(w.left) || !dense.Finite(w.onState) {
		return errors.New("the coefficient of a matrix is not finite")
	}
	s.solver.left.assemble(&s.left, w.left)
	s.solver.onState.assemble(&s.onState, w.onState)
	s.solver.onRate.assemble(&s.onRate, w.onRate)
	rowSizes(s.sizes, s.solver.matrices, w.left)
	s.factor, err = s.solver.steps.At(w.left)
	return causeOf(err)
}

// causeOf strips the point from a failure of the solver of steps. It is a list of weights, which would tell a user nothing.
func causeOf(err error) error {
	if failure, ok := errors.AsType[*fem.PointError](err); ok {
		return failure.Cause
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
			dense.AddScaled(s.b, weight, s.solver.loads[r])
		}
	}
	s.onState.AddMul(s.b, 1, u)
	s.onRate.AddMul(s.b, 1, v)
	copy(next, s.b)
	if err := s.factor.Substitute(s.ctx, next); err != nil {
		return err
	}
	return s.check(next)
}

const (
	// acceptable is the largest normwise backward error of a step, with each row divided by its size.
	acceptable = 1e-11
	// underflow is the size below which a state that decays is not expected to have all its digits.
	underflow = 1e-280
)

// check holds x against left and b, which it overwrites, and notes the relative residual.
func (s *sparseSystem) check(x []float64) error {
	load := s.largest(s.b)
	s.left.AddMul(s.b, -1, x)
	residual := s.largest(s.b)
	if !dense.Finite(s.b) {
		return errors.New("the state is not finite")
	}
	if residual <= underflow {
		return nil
	}
	s.residual = max(s.residual, residual/load)
	// No entry of the scaled load exceeds the largest of x, so this is the quick way to pass.
	if residual <= acceptable*load {
		return nil
	}
	size := 0.0
	for _, v := range x {
		size = max(size, math.Abs(v))
	}
	if residual > acceptable*size {
		return fmt.Errorf("a truth solve left a backward error of %.1e: the matrix is too close to singular", residual/size)
	}
	return nil
}

// largest returns the largest modulus in b, with each row divided by its size.
func (s *sparseSystem) largest(b []float64) (largest float64) {
	for i, size := range s.sizes {
		if v := math.Abs(b[i]); v > largest*size {
			largest = v / size
		}
	}
	return largest
}
