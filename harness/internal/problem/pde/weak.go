package pde

import (
	"slices"

	"github.com/rombench/rombench/fem/assembly"
	"github.com/rombench/rombench/fem/mesh"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem/pde/symbolic"
)

// An integral is ∫ Coefficient · Weight · Rest · test over a patch.
type integral struct {
	symbolic.Term
	over   *assembly.Domain
	test   assembly.Factor
	trial  assembly.Factor // which Rest is, in a bilinear form
	origin typed
}

// A weakForm is the equations times a test function v: linear + pointwise = load.
// For each field they are ∫ (acceleration u_tt + rate u_t) v - ∫ flux·∇v = ∫ source v + ∫ inflow v, the last over the boundary.
type weakForm struct {
	// linear has the integrals that act on u, on u_t and on u_tt.
	linear [3][]integral
	load   []integral
	// pointwise has the integrals that do not separate, or are not linear in the state.
	pointwise []integral
}

// add expands an integrand of the left side.
func (w *weakForm) add(c *compiler, over *assembly.Domain, test assembly.Factor, integrand *symbolic.Node, origin typed) error {
	for _, t := range c.Separate(integrand) {
		in := integral{Term: t, over: over, test: test, origin: origin}
		switch trial, linear := c.factor(t.Rest); {
		case linear:
			in.trial = trial
			w.linear[0] = append(w.linear[0], in)
		case t.Rest == c.One:
			in.Coefficient = c.Scale(-1, in.Coefficient)
			w.load = append(w.load, in)
		default:
			w.pointwise = append(w.pointwise, in)
		}
	}
	return c.fault(origin)
}

func (c *compiler) weakForm() (*weakForm, error) {
	w := &weakForm{}
	if err := c.addBody(w); err != nil {
		return nil, err
	}
	for k, f := range c.fields {
		if err := c.addInflow(w, k); err != nil {
			return nil, err
		}
		if err := c.addInertia(w, k); err != nil {
			return nil, err
		}
		tested := func(in integral) bool { return in.test.Field == k }
		if !f.evolves() && !slices.ContainsFunc(w.linear[0], tested) && !slices.ContainsFunc(w.pointwise, tested) {
			return nil, f.Errorf("field %s has no equation: its flux and its source use no field; "+
				`write a flux such as "-%[1]s_x" for each coordinate`, f.name)
		}
	}
	return w, nil
}

// addBody adds the fluxes and the sources. They are cut into patches together, so that each matrix is assembled in one go.
func (c *compiler) addBody(w *weakForm) error {
	var tests []assembly.Factor
	var origins []typed
	for k, f := range c.fields {
		for axis := range f.flux {
			tests = append(tests, derivative(k, axis))
			origins = append(origins, together(f.flux))
		}
		tests = append(tests, assembly.Factor{Field: k})
		origins = append(origins, f.source)
	}
	integrands := func(v *view) (all []*symbolic.Node) {
		for _, test := range tests {
			all = append(all, c.Scale(-1, v.against(test)))
		}
		return all
	}
	whole := typed{Place: c.fields[0].Place, key: "a flux or a source, of the fields from", text: c.fields[0].name}
	extents, err := c.overCells(c.body.AllCells(), c.moved, integrands, whole)
	if err != nil {
		return err
	}
	for _, e := range extents {
		for k, integrand := range e.formulas {
			if err := w.add(c, &e.Domain, tests[k], integrand, origins[k]); err != nil {
				return err
			}
		}
	}
	return nil
}

// against returns what multiplies a test factor in ∫ flux·∇v + source v, once that is pulled back to the mesh.
func (v *view) against(test assembly.Factor) *symbolic.Node {
	c := v.c
	f := c.fields[test.Field]
	if test.Derivative == assembly.Value {
		return c.Mul(v.node(f.source), v.determinant)
	}
	sum := c.Zero
	for i, flux := range f.flux {
		sum = c.Add(sum, c.Mul(v.node(flux), v.cofactors[i][test.Derivative-assembly.DX]))
	}
	return sum
}

// addInflow adds the inflow of a field. Where two of its boundaries overlap, the later wins.
func (c *compiler) addInflow(w *weakForm, field int) error {
	pieces := c.fields[field].inflow
	facets := make([][]mesh.Facet, len(pieces))
	last := map[mesh.Facet]int{}
	for k, p := range pieces {
		g, err := c.body.find(p.Place, "boundary", p.part, c.body.Dimension-1, c.body.Dimension-1)
		if err != nil {
			return err
		}
		if facets[k], err = c.body.facets(p.Place, g); err != nil {
			return err
		}
		for _, f := range facets[k] {
			last[f] = k
		}
	}
	for k, p := range pieces {
		own := slices.DeleteFunc(facets[k], func(f mesh.Facet) bool { return last[f] != k })
		if len(own) == 0 {
			c.notef("%v: %s has no effect, since later boundaries cover it", p.Place, p.key)
		}
		extents, err := c.overFacets(own, p.typed)
		if err != nil {
			return err
		}
		for _, e := range extents {
			if err := w.add(c, &e.Domain, assembly.Factor{Field: field}, c.Scale(-1, e.formulas[0]), p.typed); err != nil {
				return err
			}
		}
	}
	return nil
}

// refusePointwise words the fault of a formula that has a term with the given rest.
func (c *compiler) refusePointwise(origin typed, rest *symbolic.Node) error {
	linear := rest.Roles()&symbolic.State == 0
	for _, variable := range rest.Variables(symbolic.State) {
		linear = linear || c.Mul(rest, c.Power(variable, -1)).Roles()&symbolic.State == 0
	}
	shown := input.Shorten(expression.Format(rest.Expr(), c.variableNames()))
	if !linear {
		return origin.errorf("is not linear in the fields, because of %s; such pointwise terms are not supported, "+
			`so linearise it, or use kind = "solver"`, shown)
	}
	variables := "the parameters"
	if !c.box.Time.Steady() {
		variables += " and t"
	}
	cure := "write it as a sum of such products, with any jump on the sides of cells"
	if c.deform != nil {
		cure += " and a deform that is affine in each region"
	}
	return origin.errorf("does not separate into functions of %s times functions of the coordinates, because of %s; "+
		"such pointwise terms are not supported, so %s", variables, shown, cure)
}
