package pde

import (
	"slices"

	"github.com/rombench/rombench/fem/assembly"
	"github.com/rombench/rombench/fem/mesh"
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
	// pointwise has what does not separate, or is not linear in the state, in the same order.
	pointwise [3][]remainder
}

// add expands an integrand of the left side, whose fields stand for the given derivative of theirs in time.
func (w *weakForm) add(c *compiler, derivative int, over *assembly.Domain, whole integrand) error {
	terms, rest := c.Sift(whole.formula)
	for _, t := range terms {
		in := integral{Term: t, over: over, test: whole.test, origin: whole.origin}
		if trial, linear := c.factor(t.Rest); linear {
			in.trial = trial
			w.linear[derivative] = append(w.linear[derivative], in)
		} else {
			in.Coefficient = c.Scale(-1, in.Coefficient)
			w.load = append(w.load, in)
		}
	}
	if rest != c.Zero {
		w.pointwise[derivative] = append(w.pointwise[derivative], remainder{integrand{rest, whole.test, whole.origin}, over})
	}
	return c.fault(whole.origin)
}

// mayPin reports whether the pointwise terms may change if a constant is added to the unknowns of a field.
func (w *weakForm) mayPin(c *compiler, field int) bool {
	for _, r := range slices.Concat(w.pointwise[:]...) {
		for _, variable := range r.formula.Variables(symbolic.State) {
			f, _ := c.factor(variable)
			if f.Field == field && (f.Derivative == assembly.Value || c.heldAtZero[field]) {
				return true
			}
		}
	}
	return false
}

// drives reports whether the pointwise terms may be other than zero where the state is zero.
func (w *weakForm) drives(c *compiler) bool {
	return slices.ContainsFunc(w.pointwise[0], func(r remainder) bool {
		value, finite := c.WithoutState(r.formula)
		return !finite || value != c.Zero
	})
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
		binds := func(r remainder) bool { return r.test.Field == k && r.formula.Roles()&symbolic.State != 0 }
		if !f.evolves() && !slices.ContainsFunc(w.linear[0], tested) && !slices.ContainsFunc(w.pointwise[0], binds) {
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
		for k, formula := range e.formulas {
			if err := w.add(c, 0, &e.Domain, integrand{formula, tests[k], origins[k]}); err != nil {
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
			outflow := integrand{c.Scale(-1, e.formulas[0]), assembly.Factor{Field: field}, p.typed}
			if err := w.add(c, 0, &e.Domain, outflow); err != nil {
				return err
			}
		}
	}
	return nil
}
