package equation

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/internal/direct"
	"github.com/rombench/rombench/fem/internal/method"
)

// sparseNonlinear is the nonlinear system of one sample of the truth.
type sparseNonlinear struct {
	*sparseStep
	terms  []sparseTerm
	factor *direct.Factor
}

func (s *sparseNonlinear) prepare(w *weights, _ int) error { return s.assemble(w) }

func (s *sparseNonlinear) pose(w *weights, u, v []float64) error {
	if err := s.load(w, u, v); err != nil {
		return err
	}
	for _, known := range w.known {
		clear(s.r)
		if err := s.terms[known.term].addTo(s.r, known.weight, known.on, w.y, known.t); err != nil {
			return err
		}
		for i, v := range s.r {
			if !known.evolvingOnly || s.solver.evolves[i] != 0 {
				s.b[i] += v
			}
		}
	}
	return nil
}

func (s *sparseNonlinear) residual(w *weights, x []float64) (float64, error) {
	for i, v := range s.b {
		s.r[i] = -v
	}
	s.left.AddMul(s.r, 1, x)
	for _, unknown := range w.unknown {
		if err := s.terms[unknown.term].addTo(s.r, unknown.weight, x, w.y, unknown.t); err != nil {
			return 0, err
		}
	}
	return norm(s.r), nil
}

func (s *sparseNonlinear) linearise(w *weights) error {
	s.isFactorised = false
	if err := cmp.Or(s.ctx.Err(), s.differentiate(w)); err != nil {
		return err
	}
	if err := s.factor.Factorize(); err != nil {
		return singular(err)
	}
	s.isFactorised = true
	s.factorisations++
	// A problem that leaves something undetermined would converge to any of its solutions.
	if !s.wasProbed {
		s.wasProbed = true
		return singular(s.factor.CheckRegular())
	}
	return nil
}

// differentiate sets the matrix of the factor to the Jacobian at the x of the last residual.
func (s *sparseNonlinear) differentiate(w *weights) error {
	values := s.factor.Matrix.Val
	s.solver.jacobian.start(values, s.left.Val)
	for _, unknown := range w.unknown {
		term := &s.terms[unknown.term]
		term.Differentiate(w.y, unknown.t)
		if err := term.checkSlopes(); err != nil {
			return err
		}
		term.addJacobian(values, unknown.weight, s.solver.jacobian.patches[unknown.term])
	}
	if !dense.Finite(values) {
		return errors.New("the Jacobian is not finite")
	}
	return nil
}

// singular words the failure of a factorisation, which may be nil, for the user.
func singular(err error) error {
	if failure, ok := errors.AsType[*method.SingularError](err); ok {
		return fmt.Errorf("the Jacobian has no inverse: %w", (*fem.SingularError)(failure))
	}
	return err
}

func (s *sparseNonlinear) correct(d []float64) {
	copy(d, s.r)
	s.factor.Solve(d)
}

func (s *sparseNonlinear) reuse() float64 {
	// A Jacobian and its factor cost about as much as one correction in a band, and else as five or more.
	if s.factor.Route() == direct.Band {
		return 0.003
	}
	return 0.4
}

// checkedNewton is the system of the truth with pointwise terms: Newton's method, and then a check of what it found.
type checkedNewton struct {
	iterated
	on    sparseNonlinear
	units []float64 // for polish
}

func newCheckedNewton(step *sparseStep) *checkedNewton {
	s := &checkedNewton{on: sparseNonlinear{
		sparseStep: step,
		terms:      cloneTerms(step.solver.pointwise),
		factor:     step.solver.jacobian.NewFactor(),
	}}
	s.nonlinear = &s.on
	return s
}

// acceptableByNewton is the largest backward error of a state that Newton's method has found. The sizes
// of the rows are those of the Jacobian, so this is no more than the relative error of the state.
const acceptableByNewton = 1e-9

func (s *checkedNewton) solve(next []float64, w *weights, u, v []float64) error {
	on := &s.on
	if err := s.iterated.solve(next, w, u, v); err != nil {
		if _, isKnown := errors.AsType[*fem.SingularError](err); !isKnown && on.isFactorised {
			if cause := singular(on.factor.CheckRegular()); cause != nil {
				return fmt.Errorf("%w; %w", err, cause)
			}
		}
		return err
	}
	s.polish(w, next)
	backwardError, err := s.backwardError(w, next, u)
	if err == nil && !(backwardError <= acceptableByNewton) {
		// An old Jacobian may leave an error in a few unknowns that is small only beside the whole state.
		s.newton.factorised = false
		if s.newton.solve(on, w, next) == nil {
			backwardError, err = s.backwardError(w, next, u)
		}
	}
	if err != nil {
		return err
	}
	if !(backwardError <= acceptableByNewton) {
		return s.newton.failure(fmt.Errorf("it came to rest at a backward error of %.1e", backwardError))
	}
	on.largestResidual = max(on.largestResidual, backwardError)
	return nil
}

// backwardError returns that of the state next, which follows u.
func (s *checkedNewton) backwardError(w *weights, next, u []float64) (float64, error) {
	on := &s.on
	if _, err := on.residual(w, next); err != nil {
		return 0, err
	}
	if !dense.Finite(on.r) {
		return math.Inf(1), nil
	}
	scale := max(largest(next), negligible*largest(u)) + underflow
	return largestScaled(on.r, on.factor.Sizes) / scale, nil
}
