package affine

import (
	"context"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// Prepared is a problem.Prepared that is also an Assembler and a Screener. A kind may embed it.
type Prepared struct {
	parameters   Parameters
	derived      Derived
	coefficients []Coefficient
	pointwise    []Pointwise
	undetermined func(unknown int) string
	notices      []string
}

// Prepared returns the derived system as a problem. The coefficients are all that must be finite at a sample.
func (s *System) Prepared(derived Derived, coefficients []Coefficient, request problem.Request) *Prepared {
	if !request.Next {
		derived.Solver = nil
	}
	if (derived.Problem.General != nil || derived.Equation != nil) && slices.ContainsFunc(s.Domain.Rho, nonzero) {
		s.Notef("rho has no effect, as the problem is not elliptic")
	}
	// There is no telling which parameters a nonlinear output uses.
	if !slices.ContainsFunc(s.Outputs, func(o Output) bool { return o.Nonlinear != nil }) {
		for j, name := range s.Own().Names {
			used := slices.ContainsFunc(coefficients, func(c Coefficient) bool { return expression.Uses(c.Expr, j) }) ||
				slices.ContainsFunc(s.Pointwise, func(p Pointwise) bool { return p.uses(j) })
			if !used {
				s.Notef("no coefficient uses the parameter %s, so it changes nothing", name)
			}
		}
	}
	// A bare parameter is always finite, and there may be thousands of them.
	bare := func(c Coefficient) bool { return c.Expr.Op == formula.Parameter }
	return &Prepared{
		parameters:   s.Parameters,
		derived:      derived,
		coefficients: slices.DeleteFunc(slices.Clone(coefficients), bare),
		pointwise:    s.Pointwise,
		undetermined: s.Undetermined,
		notices:      s.Notices,
	}
}

// Outline implements problem.Prepared.
func (p *Prepared) Outline() problem.Outline {
	outline := problem.Outline{
		Offers:   truth.OffersOf(p.derived.Problem),
		Domain:   p.derived.Problem.Domain,
		Times:    p.parameters.Time.Times,
		Names:    p.parameters.Own().Names,
		Unknowns: p.derived.Problem.Inner.Order(),
		Form:     p.derived.Form,
		Notices:  p.notices,
	}
	if p.derived.Equation != nil {
		outline.Offers = truth.OffersOfEquation(p.derived.Equation)
	}
	for _, term := range p.pointwise {
		outline.PointwiseBytes += term.bytes()
	}
	return outline
}

// Assemble implements problem.Assembler.
func (p *Prepared) Assemble() (*fem.Problem, error) { return p.derived.Problem, nil }

// Equation returns the equation of a problem with time or pointwise terms, and the variables of its formulas.
// It is nil for any other problem.
func (p *Prepared) Equation() (*equation.Equation, Parameters) {
	return p.derived.Equation, p.parameters
}

// Open hands the solver to the truth, so that its memory is free once that is done with.
func (p *Prepared) Open(context.Context, problem.Workplace) (truth.Truth, error) {
	if p.derived.Equation != nil {
		return p.openEquation()
	}
	solver := p.derived.Solver
	p.derived.Solver = nil
	return truth.NewSystem(p.derived.Problem, solver, p.derived.Form)
}

// Screen refuses a coefficient or a pointwise formula that is not finite at a sample.
func (p *Prepared) Screen(in *problem.Instance) error {
	check := p.parameters.CheckFinite
	if !p.parameters.Time.Steady() {
		check = p.parameters.checkFiniteInTime
	}
	for _, y := range in.Points() {
		if err := check(p.coefficients, y, "a sample"); err != nil {
			return err
		}
	}
	for k := range p.pointwise {
		if err := p.parameters.checkPointwise(&p.pointwise[k], in.Points()); err != nil {
			return err
		}
	}
	return nil
}
