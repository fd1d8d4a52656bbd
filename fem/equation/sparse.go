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

// A sparseStep holds what the matrices and loads make of a step of the truth, with or without pointwise terms.
type sparseStep struct {
	solver *Solver
	ctx    context.Context

	left, onState, onRate sparse.Matrix
	b, r                  []float64 // the right-hand side of a step, and its residual

	progress
}

// progress is what has happened since a sample began.
type progress struct {
	largestResidual float64
	// wasProbed says that a Jacobian has been tested for singularity, and isFactorised that the last one has a factor.
	wasProbed, isFactorised bool
	factorisations          int // of Jacobians
}

// assemble adds up the matrices that w describes.
func (s *sparseStep) assemble(w *weights) error {
	if !dense.Finite(w.left) || !dense.Finite(w.onState) {
		return errors.New("the coefficient of a matrix is not finite")
	}
	s.solver.left.assemble(&s.left, w.left)
	s.solver.onState.assemble(&s.onState, w.onState)
	s.solver.onRate.assemble(&s.onRate, w.onRate)
	return nil
}

// load sets b, but for pointwise terms, in the step that follows the state u, whose rate is v.
func (s *sparseStep) load(w *weights, u, v []float64) error {
	if err := s.ctx.Err(); err != nil {
		return err
	}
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
	return nil
}

// sparseSystem is the system of one sample of the truth, if M, E and A have no pointwise terms.
type sparseSystem struct {
	*sparseStep
	factor  *fem.Operator // of left, without the entries that couple to fixed unknowns
	sizes   []float64     // of the rows of left
	trusted int           // the steps that may still go without a check
}

func (s *sparseSystem) prepare(w *weights, _ int) (err error) {
	if err := s.assemble(w); err != nil {
		return err
	}
	rowSizes(s.sizes, s.solver.matrices, w.left)
	s.trusted = 0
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
	if err := s.load(w, u, v); err != nil {
		return err
	}
	s.substitute(next)
	if s.trusted > 0 && dense.Finite(next) {
		s.trusted--
		return nil
	}
	return s.refine(next)
}

// substitute sets x to the factor's solution of left·x = b.
func (s *sparseSystem) substitute(x []float64) {
	fixed := s.solver.coupled
	if len(fixed) == 0 {
		copy(x, s.b)
		s.factor.Substitute(x)
		return
	}
	clear(x)
	for _, i := range fixed {
		x[i] = s.b[i] / s.left.At(i, i)
	}
	s.residual(x)
	s.improve(x)
}

// residual sets r to that of x.
func (s *sparseSystem) residual(x []float64) {
	copy(s.r, s.b)
	s.left.AddMul(s.r, -1, x)
}

// improve corrects x by its residual, which it overwrites.
func (s *sparseSystem) improve(x []float64) {
	s.factor.Substitute(s.r)
	dense.AddScaled(x, 1, s.r)
}

// The backward error of a step is its largest residual over the largest entry of the state, with each row divided by its size.
const (
	// A state is refined until its backward error is this small, which seldom takes a second solve.
	converged  = 1e-14
	mostSolves = 4
	// It is refused if its backward error is then above this.
	acceptable = 1e-11
	// How accurate a solve is depends on the factor, and hardly on the right-hand side.
	// So after a step that needed no refinement, this many go unchecked.
	trustedSteps = 7
	// underflow is the size below which a state that decays is not expected to have all its digits.
	underflow = 1e-280
)

// refine improves x until it solves left·x = b, and notes its relative residual.
func (s *sparseSystem) refine(x []float64) error {
	var residual, backwardError float64
	for solves := 1; ; solves++ {
		s.residual(x)
		if !dense.Finite(s.r) {
			return errors.New("the state is not finite")
		}
		residual = largestScaled(s.r, s.sizes)
		backwardError = residual / (largest(x) + underflow)
		// A state of zeros says nothing of the factor.
		if backwardError <= converged && solves == 1 && residual > 0 {
			s.trusted = trustedSteps
		}
		if backwardError <= converged || solves == mostSolves {
			break
		}
		s.improve(x)
	}
	if backwardError > acceptable {
		return fmt.Errorf("a truth solve left a backward error of %.1e: the matrix is too close to singular", backwardError)
	}
	s.largestResidual = max(s.largestResidual, residual/(largestScaled(s.b, s.sizes)+underflow))
	return nil
}

// largestScaled returns the largest modulus in b, with each row divided by its size.
func largestScaled(b, sizes []float64) (most float64) {
	for i, size := range sizes {
		if v := math.Abs(b[i]); v > most*size {
			most = v / size
		}
	}
	return most
}

// largest returns the largest modulus in x.
func largest(x []float64) (most float64) {
	for _, v := range x {
		if math.Abs(v) > most {
			most = math.Abs(v)
		}
	}
	return most
}
