package matrices

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// real returns a sum as strategies see it.
func (s *system) real(a sum) sum {
	if s.complex {
		return a.realForm()
	}
	return a
}

// affine returns A(y)u = f(y) as strategies see it.
func (s *system) affine(a, f sum) *fem.Affine {
	system := &fem.Affine{Complex: s.complex}
	for _, t := range s.real(a) {
		system.Matrices = append(system.Matrices, t.Sparse)
		system.Theta = append(system.Theta, t.coefficient)
	}
	for _, t := range s.real(f) {
		system.Loads = append(system.Loads, vector(t.Sparse))
		system.Phi = append(system.Phi, t.coefficient)
	}
	return system
}

// derive puts the mended system on the highest rung that it can take, and returns the solver that this has set up.
func (s *system) derive() (*fem.Problem, *fem.Solver, error) {
	// Conjugate gradients are accurate in energy, of which a reaction has next to none.
	if s.reaction && !s.general {
		return nil, nil, s.outputs[0].Errorf("an output multiplies an unknown by its penalty, which takes a direct solve; " +
			"set general = true")
	}
	var refusal error
	if s.symmetric && !s.reaction {
		p, a := s.stated()
		if s.inner == nil && s.norm != nil {
			p.Inner = s.real(s.norm).part(expression.One, len(a.Loads[0]))
		}
		solver, err := s.deriveDefinite(p, *a)
		if err == nil {
			return p, solver, s.checkSoftest(solver)
		}
		if !s.general || errors.Is(err, fem.ErrInner) {
			refusal = s.explain(err)
		}
	}
	// With few digits, a singular matrix may have been rounded to an indefinite one. The user
	// is then better told of the missing boundary condition, which takes a general solver to find.
	if refusal != nil && s.rounding() < fem.Accuracy {
		return nil, nil, refusal
	}
	s.balance()
	p, a := s.stated()
	p.General = a
	solver, err := p.Derive()
	if err != nil {
		return nil, nil, cmp.Or(refusal, s.explain(err))
	}
	return p, solver, cmp.Or(s.checkSoftest(solver), refusal)
}

// stated returns the system, and the rest of the problem as far as the keys give it.
func (s *system) stated() (*fem.Problem, *fem.Affine) {
	a := s.affine(s.a, s.f)
	p := &fem.Problem{Domain: fem.Domain{Box: s.domain.Box, Log: s.domain.Log}, Outputs: s.outputsOf(a)}
	if s.inner != nil {
		p.Inner = s.real(s.x).part(expression.One, len(a.Loads[0]))
	}
	return p, a
}

// deriveDefinite completes p as an elliptic problem if the system has that form, and else as a definite one.
func (s *system) deriveDefinite(p *fem.Problem, a fem.Affine) (*fem.Solver, error) {
	n := len(a.Loads[0])
	d := s.domain.Dim()
	var shares []term
	for q, theta := range a.Theta {
		c := expression.Affine(theta, d)
		if c == nil || !s.f.fixed() || s.parametricOutput() {
			a.Definite = true
			p.General = &a
			if err := s.tryDefinite(&a); err != nil {
				return nil, err
			}
			return p.Derive()
		}
		for j, weight := range c {
			share := formula.Number(weight)
			if j > 0 {
				share = expression.Apply(share, formula.Mul, formula.Y(j-1))
			}
			if weight != 0 {
				shares = append(shares, term{Sparse: a.Matrices[q], coefficient: share})
			}
		}
	}
	regrouped := gather(shares...)
	p.Constant = regrouped.part(expression.One, n)
	p.Load = a.Loads[0]
	p.Rho = s.domain.Rho
	for j := range d {
		p.Terms = append(p.Terms, regrouped.part(formula.Y(j), n))
	}
	return p.Derive()
}

// choleskySolver returns a solver for definite combinations of matrices, if that with theta is one. To the solver
// the coefficients are the parameters, which makes it an elliptic problem, for which it has Cholesky's method alone.
func choleskySolver(matrices []*fem.Sparse, theta []float64) (*fem.Solver, error) {
	n := matrices[0].Order()
	centre := fem.Box{Lo: theta, Hi: theta}
	zero := fem.NewSparse(n, nil)
	return fem.NewDirectSolver(&fem.Problem{
		Domain: fem.Domain{Box: centre, Definite: centre}, Constant: zero, Terms: matrices, Load: make([]float64, n), Inner: zero,
	})
}

// tryDefinite factorises A(y) at the first probes.
func (s *system) tryDefinite(a *fem.Affine) error {
	const most = 40
	theta := formula.Values(nil, a.Theta, s.domain.Centre())
	if !dense.Finite(theta) {
		return errors.New("a coefficient is not finite")
	}
	solver, err := choleskySolver(a.Matrices, theta)
	if err != nil {
		return err
	}
	tried := map[string]bool{fmt.Sprint(theta): true}
	for _, y := range s.probes {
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

// parametricOutput reports whether the output is f(y)·u with a load that depends on y.
func (s *system) parametricOutput() bool { return s.outputs == nil && !s.compliance.fixed() }

// outputsOf returns the functionals of the outputs. Those of f(y)·u go with the
// coefficients of the system's load, to which it may have to add some.
func (s *system) outputsOf(a *fem.Affine) [][]float64 {
	if s.outputs != nil {
		return s.functionals.Real(truth.Form{Complex: s.complex})
	}
	f := s.real(s.compliance)
	n := len(a.Loads[0])
	phi := []formula.Expr{expression.One}
	if s.parametricOutput() {
		load := s.real(s.f)
		for _, t := range f {
			if load.part(t.coefficient, n).Len() == 0 {
				a.Loads = append(a.Loads, make([]float64, n))
				a.Phi = append(a.Phi, t.coefficient)
			}
		}
		phi = a.Phi
	}
	stated := &fem.Affine{Complex: s.complex}
	for _, coefficient := range phi {
		stated.Loads = append(stated.Loads, vector(f.part(coefficient, n)))
	}
	return truth.LoadFunctionals(stated)
}

// explain words an error of the solver's set-up, or nil.
func (s *system) explain(err error) error {
	singular, isSingular := errors.AsType[*fem.SingularError](err)
	if isSingular {
		singular.Unknown %= s.n
	}
	_, indefinite := errors.AsType[*fem.IndefiniteError](err)
	allow := ""
	if indefinite {
		allow = ", or set general = true if it is meant to be indefinite"
	}
	at, atPoint := errors.AsType[*fem.PointError](err)
	spec := s.spec
	switch {
	case err == nil:
		return nil
	case errors.Is(err, fem.ErrInner) && s.inner != nil:
		return s.inner.Errorf("%v; give a mass or stiffness matrix with its boundary conditions, or leave inner out", err)
	case atPoint && (indefinite || isSingular):
		return spec.Errorf("%s is not positive definite everywhere in its box: at %s, %v; narrow the ranges%s",
			spec.Name, s.describe(at.Point), at.Cause, allow)
	case isSingular && !s.symmetric, !isSingular && !indefinite:
		return spec.Errorf("%s: %v", spec.Name, err)
	}
	cure := "; check the signs, the ranges, and that the Dirichlet conditions are in the matrices"
	if isSingular {
		cure = "" // it comes with its own
	}
	if diagonalSign(s.a.at(s.probes[0]).part(expression.One, s.n)) < 0 && indefinite {
		cure = fmt.Sprintf("; its diagonal is negative, so if the problem is -A(y)u = f, set scale = %v", -s.scale)
	}
	return s.spec.Errorf("%s, at the middle of its box, %s: %v%s%s", s.spec.Name, s.describe(s.domain.Centre()), err, cure, allow)
}

// describe words a point.
func (k *keys) describe(y []float64) string {
	text := "y = " + input.Shorten(fmt.Sprint(y))
	corner := true
	for j, v := range y {
		corner = corner && (v == k.domain.Lo[j] || v == k.domain.Hi[j])
	}
	if corner {
		text = "the corner " + text
	}
	if k.names != nil {
		text += " (" + input.Shorten(input.List(k.names)) + ")"
	}
	return text
}

// outline returns what is known of the derived problem.
func (s *system) outline(p *fem.Problem) problem.Outline {
	o := problem.Outline{
		Domain:   p.Domain,
		Names:    s.names,
		Unknowns: p.Unknowns(),
		Form:     truth.Form{Complex: s.complex, Compliance: s.parametricOutput()},
	}
	o.Offers = truth.OffersOf(p)
	if p.General != nil {
		if slices.ContainsFunc(s.domain.Rho, nonzero) {
			s.notef("rho has no effect, as the problem is not elliptic")
		}
	}
	items := slices.Concat(s.terms, s.loads)
	for j, name := range s.names {
		if !slices.ContainsFunc(items, func(it item) bool { return expression.Uses(it.coefficient, j) }) {
			s.notef("no coefficient uses the parameter %s, so it changes nothing", name)
		}
	}
	o.Notices = s.notices
	return o
}
