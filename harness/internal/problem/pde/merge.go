package pde

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem/affine"
	"github.com/rombench/rombench/harness/internal/problem/pde/symbolic"
)

// A coefficientKey is the same for all real multiples of a real or an imaginary function of the parameters.
type coefficientKey struct {
	function  *symbolic.Node
	imaginary bool
}

// A realFunction is scale·function, times i if it is imaginary.
type realFunction struct {
	coefficientKey
	scale float64
}

// realFunctions returns the real and the imaginary part of a coefficient, without one that is zero.
func (c *compiler) realFunctions(coefficient *symbolic.Node) (parts []realFunction) {
	re, im := c.Parts(coefficient)
	for k, part := range []*symbolic.Node{re, im} {
		if scale, function := c.coefficients.Find(c.Algebra, part); scale != 0 {
			parts = append(parts, realFunction{coefficientKey{function, k == 1}, real(scale)})
		}
	}
	return parts
}

// terms returns a matrix times a coefficient, as terms whose keys are equal if their coefficients are proportional.
func (c *compiler) terms(coefficient *symbolic.Node, matrix *fem.Sparse, origin input.Place) (terms []affine.Term) {
	for _, f := range c.realFunctions(coefficient) {
		scaled := expression.Apply(formula.Number(f.scale), formula.Mul, f.function.Expr())
		terms = append(terms, affine.Term{Sparse: matrix, Coefficient: scaled, Imaginary: f.imaginary, Origin: origin})
	}
	return terms
}

// gather is affine.Gather, but a term keeps the line of its first formula.
func gather(terms []affine.Term) affine.Sum {
	origins := map[string]input.Place{}
	terms = slices.Clone(terms)
	for k, t := range slices.Backward(terms) {
		_, t.Coefficient = expression.Factor(t.Coefficient)
		origins[t.Key()] = t.Origin
		terms[k].Origin = input.Place{}
	}
	sum := affine.Gather(terms...)
	for q, t := range sum {
		sum[q].Origin = origins[t.Key()]
	}
	return sum
}

// merged returns the same sum with fewer terms, where it finds a way.
func (c *compiler) merged(sum affine.Sum) affine.Sum {
	return c.mergeMatrices(c.distribute(sum))
}

// distribute removes the terms whose coefficient is a sum of those of other terms, as λ + 2μ is in elasticity.
func (c *compiler) distribute(sum affine.Sum) affine.Sum {
	present := map[coefficientKey]bool{}
	for _, t := range sum {
		for _, f := range c.realFunctions(c.node(t.Factor())) {
			present[f.coefficientKey] = true
		}
	}
	absent := func(summand *symbolic.Node) bool {
		return slices.ContainsFunc(c.realFunctions(summand), func(f realFunction) bool { return !present[f.coefficientKey] })
	}
	var terms []affine.Term
	for _, t := range sum {
		summands := c.Summands(c.node(t.Factor()))
		if len(summands) == 1 || slices.ContainsFunc(summands, absent) {
			terms = append(terms, t)
			continue
		}
		for _, summand := range summands {
			terms = append(terms, c.terms(summand, t.Sparse, t.Origin)...)
		}
	}
	return gather(terms)
}

// mergeMatrices adds up the coefficients of proportional matrices.
func (c *compiler) mergeMatrices(sum affine.Sum) affine.Sum {
	var distinct affine.Sum
	var coefficients []*symbolic.Node
next:
	for _, t := range sum {
		for k, other := range distinct {
			if ratio := proportion(t.Sparse, other.Sparse); ratio != 0 && t.Imaginary == other.Imaginary {
				coefficients[k] = c.Add(coefficients[k], c.Mul(c.real(ratio), c.node(t.Factor())))
				continue next
			}
		}
		distinct = append(distinct, t)
		coefficients = append(coefficients, c.node(t.Factor()))
	}
	if len(distinct) == len(sum) {
		return sum
	}
	var terms []affine.Term
	for k, t := range distinct {
		terms = append(terms, c.terms(coefficients[k], t.Sparse, t.Origin)...)
	}
	return gather(terms)
}

// proportion returns the r for which a = r·b but for the rounding of each entry, or 0.
func proportion(a, b *fem.Sparse) float64 {
	const rounding = 1e-14
	s := a.Compressed()
	t := b.Compressed()
	if len(s.Val) != len(t.Val) || !slices.Equal(s.Rows, t.Rows) {
		return 0
	}
	ratio := s.Val[0] / t.Val[0]
	alike := func(u, v float64) bool { return math.Abs(u-ratio*v) <= rounding*math.Abs(u) }
	if slices.EqualFunc(s.Val, t.Val, alike) && slices.Equal(s.Start, t.Start) && slices.Equal(s.Col, t.Col) {
		return ratio
	}
	return 0
}
