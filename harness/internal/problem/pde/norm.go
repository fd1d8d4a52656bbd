package pde

import (
	"slices"

	"github.com/rombench/rombench/fem/assembly"
	"github.com/rombench/rombench/harness/internal/problem/pde/symbolic"
)

// square returns the integrand of the square of the norm.
func (v *view) square() *symbolic.Node {
	c := v.c
	if !slices.Contains(namedNorms, c.norm.text) {
		return v.node(c.norm)
	}
	sum := c.Zero
	for field := range c.fields {
		if c.norm.text != "h1-semi" {
			sum = c.Add(sum, c.Power(c.state(assembly.Factor{Field: field}, false), 2))
		}
		if c.norm.text == "l2" {
			continue
		}
		for axis := range c.body.Dimension {
			sum = c.Add(sum, c.Power(c.state(derivative(field, axis), false), 2))
		}
	}
	return sum
}

// innerProduct returns the symmetric bilinear form whose square is the norm. For a complex state it is Hermitian.
func (c *compiler) innerProduct() ([]integral, error) {
	square := func(v *view) []*symbolic.Node { return []*symbolic.Node{v.square()} }
	extents, err := c.overCells(c.body.AllCells(), c.unmoved, square, c.norm)
	if err != nil {
		return nil, err
	}
	var integrals []integral
	for _, e := range extents {
		if n := e.formulas[0]; n.Roles()&symbolic.Parameter != 0 || n.Complex() {
			return nil, c.norm.errorf("uses a parameter, t or i, but all solutions are measured in one real norm; " +
				"put a number in its place")
		}
		for _, t := range c.Separate(e.formulas[0]) {
			pair, quadratic := c.pair(t.Rest)
			if !quadratic {
				return nil, c.norm.errorf("is not quadratic in the fields; write the integrand of the square of the norm, " +
					`such as "u_x^2 + u_y^2 + 400*u^2"`)
			}
			in := integral{Term: t, over: &e.Domain, test: pair[0], trial: pair[1], origin: c.norm}
			if in.test != in.trial {
				in.Coefficient = c.Scale(0.5, in.Coefficient)
				integrals = append(integrals, in)
				in.test, in.trial = in.trial, in.test
			}
			integrals = append(integrals, in)
		}
	}
	return integrals, c.fault(c.norm)
}

// pair returns the two fields or derivatives that n is the product of, if it is one.
func (c *compiler) pair(n *symbolic.Node) (pair [2]assembly.Factor, ok bool) {
	for k, factor := range n.Factors(len(pair)) {
		if pair[k], ok = c.factor(factor); !ok {
			break
		}
	}
	return pair, ok
}

// refuseNorm words the fault of a norm that is not definite. The field, unless it is -1, is one whose constant it misses.
func (c *compiler) refuseNorm(field int) error {
	if field < 0 {
		return c.norm.errorf(`is no norm: its square is not positive for every state; use "h1" or "l2", ` +
			"or give every field a term such as u^2 in every region")
	}
	name := c.fields[field].name
	if c.norm.text == "h1" {
		return c.norm.errorf(`is no norm here: the elements are so small that %s^2 is lost in rounding beside its derivatives; `+
			`use "l2", or an integrand with a large factor on that term`, name)
	}
	return c.norm.errorf(`is no norm here: %s is nowhere fixed, and a constant %s would have the size 0; `+
		`use "h1" or "l2", or add a term in %s^2`, name, name, name)
}
