package affine

import (
	"errors"
	"fmt"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// Derived is a system on a rung, with the solver that finding its bounds has set up.
type Derived struct {
	Problem *fem.Problem
	Form    truth.Form
	Solver  *fem.Solver
	// Equation is that of a system with time or pointwise terms, and otherwise nil.
	// With it there is no solver, and Problem has only the domain, the norm and the outputs.
	Equation *equation.Equation
}

// Real returns a sum as strategies see it.
func (s *System) Real(a Sum) Sum {
	if s.Complex {
		return a.realForm()
	}
	return a
}

// stated returns the system as strategies see it, and the rest of the problem as far as it is given.
func (s *System) stated(inner Sum) (Derived, *fem.Affine) {
	matrix := s.operator(s.A.Of(0))
	load := s.vector(s.F)
	a := &fem.Affine{
		Matrices: matrix.Matrices,
		Theta:    matrix.Coefficients,
		Loads:    load.Vectors,
		Phi:      load.Coefficients,
		Complex:  s.Complex,
	}
	p := &fem.Problem{Domain: fem.Domain{Box: s.Domain.Box, Log: s.Domain.Log}}
	if inner != nil {
		p.Inner = s.Real(inner).Part(expression.One, s.realOrder())
	}
	d := Derived{Problem: p, Form: truth.Form{Complex: s.Complex}}
	if s.Outputs == nil {
		p.Outputs, d.Form.Outputs = s.compliance(a)
	} else {
		p.Outputs, d.Form.Outputs = s.outputs()
	}
	return d, a
}

// General derives a problem that is solved by elimination. Errors are as for Definite.
func (s *System) General() (Derived, error) {
	d, a := s.stated(s.Inner)
	d.Problem.General = a
	var err error
	d.Solver, err = d.Problem.Derive()
	return d, s.renumber(err)
}

// Definite derives an elliptic problem from a Hermitian system that has that form, and a definite one from any other.
// Norm, unless it is nil, stands in for a missing Inner.
//
// An error may wrap a *fem.IndefiniteError or a *fem.SingularError, whose unknown is one of the N.
// It is about the centre of the box, unless it is a *fem.PointError.
func (s *System) Definite(norm Sum) (Derived, error) {
	if s.Inner != nil {
		norm = s.Inner
	}
	d, a := s.stated(norm)
	if !s.makeElliptic(d.Problem, a) {
		a.Definite = true
		d.Problem.General = a
		if err := s.tryDefinite(a); err != nil {
			return d, s.renumber(err)
		}
	}
	derive := d.Problem.Derive
	if s.SolutionsOnly {
		derive = d.Problem.DeriveSolver
	}
	var err error
	d.Solver, err = derive()
	return d, s.renumber(err)
}

// renumber makes an error about the imaginary part of an unknown name that unknown.
func (s *System) renumber(err error) error {
	if singular, ok := errors.AsType[*fem.SingularError](err); ok {
		singular.Unknown %= s.N
	}
	return err
}

// makeElliptic gives p the terms of A₀ + Σ yⱼAⱼ and a fixed load, if the system has that form.
func (s *System) makeElliptic(p *fem.Problem, a *fem.Affine) bool {
	if !s.F.Fixed() || s.Outputs == nil && !s.Compliance.Fixed() {
		return false
	}
	var shares []Term
	for q, theta := range a.Theta {
		c := expression.Affine(theta, s.Domain.Dim())
		if c == nil {
			return false
		}
		for j, weight := range c {
			share := formula.Number(weight)
			if j > 0 {
				share = expression.Apply(share, formula.Mul, formula.Y(j-1))
			}
			if weight != 0 {
				shares = append(shares, Term{Sparse: a.Matrices[q], Coefficient: share})
			}
		}
	}
	regrouped := Gather(shares...)
	n := len(a.Loads[0])
	p.Constant = regrouped.Part(expression.One, n)
	p.Load = a.Loads[0]
	p.Rho = s.Domain.Rho
	for j := range s.Domain.Dim() {
		p.Terms = append(p.Terms, regrouped.Part(formula.Y(j), n))
	}
	return true
}

// CholeskySolver returns a solver for definite combinations of matrices, if that with theta is one. To the solver
// the coefficients are the parameters, which makes it an elliptic problem, for which it has Cholesky's method alone.
func CholeskySolver(matrices []*fem.Sparse, theta []float64) (*fem.Solver, error) {
	n := matrices[0].Order()
	centre := fem.Box{Lo: theta, Hi: theta}
	zero := fem.NewSparse(n, nil)
	return fem.NewDirectSolver(&fem.Problem{
		Domain: fem.Domain{Box: centre, Definite: centre}, Constant: zero, Terms: matrices, Load: make([]float64, n), Inner: zero,
	})
}

// tryDefinite factorises A(y) at the first probes.
func (s *System) tryDefinite(a *fem.Affine) error {
	const most = 40
	theta := formula.Values(nil, a.Theta, s.Domain.Centre())
	if !dense.Finite(theta) {
		return errors.New("a coefficient is not finite")
	}
	solver, err := CholeskySolver(a.Matrices, theta)
	if err != nil {
		return err
	}
	tried := map[string]bool{fmt.Sprint(theta): true}
	for _, y := range s.Probes {
		theta = formula.Values(nil, a.Theta, y)
		if tried[fmt.Sprint(theta)] || len(tried) == most {
			continue
		}
		tried[fmt.Sprint(theta)] = true
		if _, err := solver.At(theta); err != nil {
			return &fem.PointError{Point: y, Cause: errors.Unwrap(err)}
		}
	}
	return nil
}
