// Package affine turns a system Σ θ_q(y) A_q u = Σ φ_r(y) f_r, whose terms may be complex, into a problem
// on the highest rung that it can take. With time, some terms multiply u′ or u″, and it becomes an equation to be stepped.
// With pointwise terms it becomes an equation too, which Newton's method solves.
//
// A kind fills in a System and calls Prepare. One that must treat the system between
// the steps, or that limits the rungs, takes the steps of Prepare itself.
package affine

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem"
)

// A System is A(y)u = f(y), or M u″ + E u′ + A u = f if it has time, with its norm and its outputs. Each Sum is as Gather returns it.
type System struct {
	Parameters
	N       int      // the number of unknowns, each of which may be complex
	A, F    Sum      // the left and the right side. With time A has the terms of M and E too, and F may be empty
	Inner   Sum      // Hermitian and free of y; nil for A at the centre if that is definite, and else the identity
	Outputs []Output // nil for the compliance, and empty for none
	// Initial and InitialRate are u and u′ at t = 0, for a system with time. Their coefficients are free of t.
	Initial, InitialRate Sum
	// Pointwise has the terms that are nonlinear, or do not separate. They add to A, or to the initial state.
	Pointwise []Pointwise
	// Undetermined, unless it is nil, says that the equation leaves an entry of the state undetermined, and what to do.
	Undetermined func(unknown int) string
	// Compliance is the vector c(y) of the one output c(y)·u of a system without Outputs. Prepare takes F for nil.
	Compliance Sum
	// Complex says that u is complex. Prepare sets it if a term or an output is.
	Complex bool
	// Probes are as ChooseProbes returns them. Prepare sets them.
	Probes [][]float64
	// SolutionsOnly is that of the request. Prepare sets it.
	SolutionsOnly bool
	// Notices say what was assumed or mended.
	Notices []string
}

// Notef adds a notice, unless it is there already.
func (s *System) Notef(format string, args ...any) {
	if notice := fmt.Sprintf(format, args...); !slices.Contains(s.Notices, notice) {
		s.Notices = append(s.Notices, notice)
	}
}

// Prepare puts the system on the highest rung that it can take.
//
// Two kinds of error are left for the caller to word, since it knows the cure. A singular system gives a
// *fem.PointError whose cause is a *fem.SingularError. An Inner that is no inner product gives fem.ErrInner.
func (s *System) Prepare(request problem.Request) (*Prepared, error) {
	if s.Outputs == nil && s.Compliance == nil {
		s.Compliance = s.F
	}
	s.Complex = s.Complex || s.hasImaginaryPart()
	coefficients := s.coefficients()
	if err := s.CheckFinite(coefficients, s.Domain.Centre(), "the middle of the box"); err != nil {
		return nil, err
	}
	if err := s.CheckStart(s.coefficientsOf(slices.Concat(s.A, s.F))); err != nil {
		return nil, err
	}
	s.Probes = s.ChooseProbes(coefficients)
	s.SolutionsOnly = request.SolutionsOnly
	derived, err := s.highest()
	if _, located := errors.AsType[*fem.PointError](err); !located {
		if singular, ok := errors.AsType[*fem.SingularError](err); ok {
			err = &fem.PointError{Point: s.Domain.Centre(), Cause: singular}
		}
	}
	if err != nil {
		return nil, err
	}
	return s.Prepared(derived, coefficients, request), nil
}

// highest tries the rungs from the top.
func (s *System) highest() (Derived, error) {
	if err := s.CheckAnchors(); err != nil {
		return Derived{}, err
	}
	nonePinned := make([]float64, s.N)
	if s.Inner != nil {
		inner, unsymmetric := s.Symmetrised(s.Inner, nonePinned, true)
		if unsymmetric != nil || len(inner) == 0 {
			return Derived{}, fem.ErrInner
		}
		s.Inner = inner
	}
	a, unsymmetric := s.Symmetrised(s.A, nonePinned, true)
	if unsymmetric == nil {
		s.A = a
	}
	if !s.Time.Steady() || len(s.Pointwise) > 0 {
		return s.Solved()
	}
	if unsymmetric == nil {
		if derived, err := s.Definite(nil); err == nil || errors.Is(err, fem.ErrInner) {
			return derived, err
		}
	}
	return s.General()
}

// terms returns all that depend on y, or may.
func (s *System) terms() Sum {
	terms := slices.Concat(s.A, s.F, s.Initial, s.InitialRate)
	for _, o := range s.Outputs {
		terms = append(terms, o.Vector...)
	}
	return terms
}

func (s *System) hasImaginaryPart() bool {
	return slices.ContainsFunc(slices.Concat(s.terms(), s.Inner), func(t Term) bool { return t.Imaginary }) ||
		slices.ContainsFunc(s.Outputs, func(o Output) bool { return new(o.constant()).Complex() })
}

// coefficients returns those of the terms and of the outputs.
func (s *System) coefficients() []Coefficient {
	coefficients := s.coefficientsOf(s.terms())
	for _, o := range s.Outputs {
		coefficients = append(coefficients, s.coefficient(o.Origin, o.constant()))
	}
	return coefficients
}

func (s *System) coefficientsOf(terms Sum) (coefficients []Coefficient) {
	for _, t := range terms {
		coefficients = append(coefficients, s.coefficient(t.Origin, t.Coefficient))
	}
	return coefficients
}

func (s *System) coefficient(place input.Place, e formula.Expr) Coefficient {
	return Coefficient{place, e, input.Shorten(expression.Format(e, s.Names))}
}
