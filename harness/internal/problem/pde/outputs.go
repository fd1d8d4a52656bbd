package pde

import (
	"cmp"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/assembly"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/fem/mesh"
	"github.com/rombench/rombench/harness/internal/problem/affine"
	"github.com/rombench/rombench/harness/internal/problem/pde/symbolic"
)

// A quadrature is points with weights, at which it gives the fields.
type quadrature struct {
	*assembly.Points
	evaluate func(u []float64, f assembly.Factor, values []float64)
}

// output compiles an output. What is linear in the state and separates becomes functionals, which strategies are told of.
func (c *compiler) output(o output) (affine.Output, error) {
	if o.at != nil {
		return c.pointValue(o)
	}
	extents, err := c.outputExtents(o)
	if err != nil {
		return affine.Output{}, err
	}
	var linear []integral
	var nonlinear []func(y, u []float64) complex128
	var fault notFinite
	constant := c.Zero
	for _, e := range extents {
		terms := c.Separate(e.formulas[0])
		// Such an integrand is evaluated as it was written, since the terms of (u - g)^2 would cancel.
		if !c.Affine(terms) {
			nonlinear = append(nonlinear, c.summed(e.formulas[0], c.quadratures(e.Domain)))
			continue
		}
		for _, t := range terms {
			if factor, ok := c.factor(t.Rest); ok {
				linear = append(linear, integral{Term: t, over: &e.Domain, test: factor, origin: o.typed})
				continue
			}
			total := 0.0
			evaluate := c.evaluator(t.Weight)
			for _, part := range chunks(e.Domain) {
				at := &c.space.Tabulate(part).Points
				values := evaluate(nil, at)[0]
				fault.check(o.typed, at.At, values)
				total += dense.Dot(values, at.Weights)
			}
			constant = c.Add(constant, c.Mul(t.Coefficient, c.real(total)))
		}
	}
	if err := cmp.Or(fault.error(c.body), c.fault(o.typed)); err != nil {
		return affine.Output{}, err
	}
	vector, err := c.vectors(linear)
	return affine.Output{Vector: c.merged(vector), Constant: constant.Expr(), Nonlinear: added(nonlinear), Origin: o.Place}, err
}

// outputExtents returns the patches of the integrand of an output.
func (c *compiler) outputExtents(o output) ([]extent, error) {
	integrand := func(v *view) []*symbolic.Node { return []*symbolic.Node{c.Mul(v.node(o.typed), v.determinant)} }
	if o.over == "" {
		return c.overCells(c.body.AllCells(), c.moved, integrand, o.typed)
	}
	dimension := c.body.Dimension
	g, err := c.body.find(o.Place, "region or boundary", o.over, dimension-1, dimension)
	if err != nil {
		return nil, err
	}
	if g.Dimension < dimension {
		facets, err := c.body.facets(o.Place, g)
		if err != nil {
			return nil, err
		}
		return c.overFacets(facets, o.typed)
	}
	if other := c.body.group(o.over, dimension-1, dimension-1); other != nil && (other.Name == o.over) == (g.Name == o.over) {
		return nil, o.Errorf("%q is both a region and a boundary of the mesh; give the two groups different names", o.over)
	}
	return c.overCells(g.Cells, c.moved, integrand, o.typed)
}

func (c *compiler) quadratures(d assembly.Domain) (all []quadrature) {
	for _, part := range chunks(d) {
		table := c.space.Tabulate(part)
		all = append(all, quadrature{&table.Points, table.Evaluate})
	}
	return all
}

func (c *compiler) pointValue(o output) (affine.Output, error) {
	var p mesh.Point
	copy(p[:], o.at)
	at, inside := c.body.locate(p)
	if !inside {
		lo, hi, _ := c.body.extent()
		return affine.Output{}, o.Errorf("at = %v is outside the mesh, which lies between %s and %s; "+
			"name a point of the mesh as given, before any deform", o.at, c.body.describe(lo), c.body.describe(hi))
	}
	v := c.moved(c.zoneOf[at.Cell])
	value := c.atPoint(v.node(o.typed), p, at.Cell)
	terms := c.Separate(value)
	if err := cmp.Or(v.err, c.fault(o.typed)); err != nil {
		return affine.Output{}, err
	}
	space := c.space
	if !c.Affine(terms) {
		point := quadrature{
			Points:   &assembly.Points{At: []mesh.Point{p}, Weights: []float64{1}},
			evaluate: func(u []float64, f assembly.Factor, values []float64) { values[0] = space.Evaluate(u, f, at) },
		}
		return affine.Output{Nonlinear: c.summed(value, []quadrature{point}), Origin: o.Place}, nil
	}
	var vector []affine.Term
	constant := c.Zero
	for _, t := range terms {
		coefficient := c.Mul(t.Coefficient, t.Weight)
		factor, linear := c.factor(t.Rest)
		if !linear {
			constant = c.Add(constant, coefficient)
			continue
		}
		var entries []fem.Entry
		unknowns, weights := space.Probe(factor, at)
		for k, i := range unknowns {
			entries = append(entries, fem.Entry{Row: i, Value: weights[k]})
		}
		vector = append(vector, c.terms(coefficient, fem.NewSparse(space.Unknowns(), entries), o.Place)...)
	}
	return affine.Output{Vector: gather(vector), Constant: constant.Expr(), Origin: o.Place}, nil
}

// atPoint returns a formula at a point of a cell.
func (c *compiler) atPoint(n *symbolic.Node, p mesh.Point, cell int32) *symbolic.Node {
	known := map[*symbolic.Node]*symbolic.Node{c.diameter(): c.real(c.diameterOf(cell))}
	for axis := range c.body.Dimension {
		known[c.coordinate(axis)] = c.real(p[axis])
	}
	return c.Substitute([]*symbolic.Node{n}, known)[0]
}

// summed returns the weighted sum of an integrand over the points of some quadratures, as a function of y and the state.
func (c *compiler) summed(integrand *symbolic.Node, quadratures []quadrature) func(y, u []float64) complex128 {
	// A program reads real numbers. Those of the state follow all other variables, each real part before its imaginary one.
	var factors []assembly.Factor
	parts := map[*symbolic.Node]*symbolic.Node{}
	first := c.index(stateSlot + slotsPerField*len(c.fields))
	for k, variable := range integrand.Variables(symbolic.State) {
		factor, _ := c.factor(variable)
		factors = append(factors, factor)
		parts[variable] = c.Real(first+2*k, symbolic.State, symbolic.Unbounded)
		if c.complex {
			parts[variable] = c.Add(parts[variable], c.Scale(1i, c.Real(first+2*k+1, symbolic.State, symbolic.Unbounded)))
		}
	}
	e := c.Substitute([]*symbolic.Node{integrand}, parts)[0].Expr()
	program := formula.Compile(e, formula.Im.Of(e))
	variables := c.variables
	n := c.space.Unknowns()

	return func(y, u []float64) (sum complex128) {
		own := program.Clone()
		for _, q := range quadratures {
			values := dense.New(2+2*len(factors), len(q.At))
			results, state := values[:2], values[2:]
			for k, factor := range factors {
				q.evaluate(u[:n], factor, state[2*k])
				if len(u) > n {
					q.evaluate(u[n:], factor, state[2*k+1])
				}
			}
			inputs := variables.inputs(y, q.Points)
			own.Run(results, slices.Concat(inputs, make([][]float64, first-len(inputs)), state))
			sum += complex(dense.Dot(results[0], q.Weights), dense.Dot(results[1], q.Weights))
		}
		return sum
	}
}

// added returns the sum of some functions, or nil for none.
func added(functions []func(y, u []float64) complex128) func(y, u []float64) complex128 {
	if functions == nil {
		return nil
	}
	return func(y, u []float64) (sum complex128) {
		for _, f := range functions {
			sum += f(y, u)
		}
		return sum
	}
}
