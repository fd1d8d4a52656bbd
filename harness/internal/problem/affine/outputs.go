package affine

import (
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// An Output is Vector(y)·u + Constant(y) + Nonlinear(y, u), without conjugation. Any of the three may be left out.
type Output struct {
	Vector   Sum
	Constant formula.Expr
	// Nonlinear is as in a truth.Output.
	Nonlinear func(y, u []float64) complex128
	Origin    input.Place // for messages
}

// constant returns Constant, or zero if that was left out.
func (o Output) constant() formula.Expr {
	if o.Constant.Op == "" {
		return expression.Zero
	}
	return o.Constant
}

// plain reports whether the output is one fixed functional.
func (o Output) plain() bool {
	return o.Vector.Fixed() && expression.Is(o.constant(), 0) && o.Nonlinear == nil
}

// realOrder returns the length of a state.
func (s *System) realOrder() int {
	if s.Complex {
		return 2 * s.N
	}
	return s.N
}

// functionals returns those of a vector that Real has returned.
func (s *System) functionals(c *fem.Sparse) [][]float64 {
	if s.Complex {
		return truth.Pair(Vector(c))
	}
	return [][]float64{Vector(c)}
}

// outputs returns the functionals of the outputs, and how they are combined. If all are plain, they need not be.
func (s *System) outputs() (functionals [][]float64, outputs []truth.Output) {
	if !slices.ContainsFunc(s.Outputs, func(o Output) bool { return !o.plain() }) {
		for _, o := range s.Outputs {
			functionals = append(functionals, s.functionals(s.Real(o.Vector).Part(expression.One, s.realOrder()))...)
		}
		return functionals, nil
	}
	next := 0
	for _, o := range s.Outputs {
		combined := truth.Output{Constant: o.constant(), Nonlinear: o.Nonlinear}
		for _, t := range s.Real(o.Vector) {
			functionals = append(functionals, s.functionals(t.Sparse)...)
			combined.Parts = append(combined.Parts, truth.Part{Weight: t.Coefficient, Functional: next})
			next++
		}
		outputs = append(outputs, combined)
	}
	return functionals, outputs
}

// compliance is outputs for the default output. If that depends on y, a plugin is shown one functional
// for each coefficient of the load, from which it can make the output. The load may have to get more terms for that.
func (s *System) compliance(a *fem.Affine) (functionals [][]float64, outputs []truth.Output) {
	c := s.Real(s.Compliance)
	n := s.realOrder()
	if c.Fixed() {
		return s.functionals(c.Part(expression.One, n)), nil
	}
	load := s.Real(s.F)
	for _, t := range c {
		if load.Part(t.Coefficient, n).Len() == 0 {
			a.Loads = append(a.Loads, make([]float64, n))
			a.Phi = append(a.Phi, t.Coefficient)
		}
	}
	for _, phi := range a.Phi {
		functionals = append(functionals, s.functionals(c.Part(phi, n))...)
	}
	return functionals, []truth.Output{truth.Weighted(a.Phi...)}
}
