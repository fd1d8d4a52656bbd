package pde

import (
	"cmp"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/assembly"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem/affine"
	"github.com/rombench/rombench/harness/internal/problem/pde/symbolic"
)

// The keys of a field for time. Entry k of the first is the factor of derivative k + 1, and entry k of the
// second the initial value of derivative k. In a steady problem the initial value is the first guess.
var (
	inertiaKeys = [2]string{"rate", "acceleration"}
	initialKeys = [2]string{"initial", "initial_rate"}
)

// addInertia adds the terms rate·u_t and acceleration·u_tt of a field.
func (c *compiler) addInertia(w *weakForm, field int) error {
	value := assembly.Factor{Field: field}
	for k, factor := range c.fields[field].inertia {
		if expression.Is(factor.Expr, 0) {
			continue
		}
		density := func(v *view) []*symbolic.Node { return []*symbolic.Node{c.Mul(v.stateless(factor), v.determinant)} }
		extents, err := c.overCells(c.body.AllCells(), c.moved, density, factor)
		if err != nil {
			return err
		}
		for _, e := range extents {
			inertia := integrand{c.Mul(e.formulas[0], c.state(value, c.complex)), value, factor}
			ofLevel := integrand{c.Mul(e.formulas[0], c.level(field, k+1)), value, factor}
			if err := cmp.Or(w.add(c, k+1, &e.Domain, inertia), w.add(c, 0, &e.Domain, ofLevel)); err != nil {
				return err
			}
		}
	}
	return nil
}

// atStart returns a formula at t = 0.
func (c *compiler) atStart(n *symbolic.Node) *symbolic.Node {
	return c.Substitute([]*symbolic.Node{n}, map[*symbolic.Node]*symbolic.Node{c.time: c.Zero})[0]
}

// inTime returns a derivative in time of a formula that is free of the state.
func (c *compiler) inTime(n *symbolic.Node, derivative int) *symbolic.Node {
	for range derivative {
		n = c.node(formula.Derivative(n.Expr(), c.index(timeSlot)))
	}
	return n
}

// initial returns a derivative of the state at t = 0. At the fixed nodes it is that of their values g(y, t).
func (c *compiler) initial(derivative int, g nodalValues) (sum affine.Sum, pointwise []affine.Pointwise, err error) {
	var terms []affine.Term
	for field, f := range c.fields {
		if derivative > 0 && expression.Is(f.inertia[derivative].Expr, 0) {
			continue
		}
		free, err := c.initialAtFreeNodes(field, derivative)
		if err != nil {
			return nil, nil, err
		}
		fixed, err := c.initialAtFixedNodes(field, derivative, g)
		if err != nil {
			return nil, nil, err
		}
		terms = slices.Concat(terms, free.sum, fixed.sum)
		for _, r := range slices.Concat(free.rests, fixed.rests) {
			term, err := c.interpolated(r, affine.InInitial+affine.Part(derivative), func(int32) float64 { return 1 })
			if err != nil {
				return nil, nil, err
			}
			pointwise = append(pointwise, term)
		}
	}
	return c.merged(gather(terms)), pointwise, c.checkCount(len(terms))
}

func (c *compiler) initialAtFreeNodes(field, derivative int) (nodalValues, error) {
	given := c.fields[field].initial[derivative]
	level := c.level(field, derivative)
	if expression.Is(given.Expr, 0) && level == c.Zero {
		return nodalValues{}, nil
	}
	nodes, err := c.freeNodes(field)
	if err != nil {
		return nodalValues{}, err
	}
	counted := func(n *symbolic.Node) *symbolic.Node { return c.atStart(c.Sub(n, level)) }
	terms, rests, err := c.atNodes(field, nodes, []typed{given}, counted)
	return nodalValues{c.nodalVectors(terms), rests}, err
}

func (c *compiler) initialAtFixedNodes(field, derivative int, g nodalValues) (start nodalValues, err error) {
	refuse := func(at input.Place) error {
		return at.Errorf("at t = 0, a fixed value of %s or its rate is not finite; start it smoothly", c.fields[field].name)
	}
	fieldOf := c.fieldOfUnknowns()
	for _, t := range g.sum {
		var entries []fem.Entry
		for e := range t.All() {
			if int(fieldOf[e.Row]) == field {
				entries = append(entries, e)
			}
		}
		if entries == nil {
			continue
		}
		coefficient := c.atStart(c.inTime(c.node(t.Factor()), derivative))
		if c.Err != nil {
			return start, refuse(t.Origin)
		}
		start.sum = append(start.sum, c.terms(coefficient, fem.NewSparse(c.space.Unknowns(), entries), t.Origin)...)
	}
	for _, r := range g.rests {
		if r.test.Field != field {
			continue
		}
		r.formula = c.atStart(c.inTime(r.formula, derivative))
		if c.Err != nil {
			return start, refuse(r.origin.Place)
		}
		if r.formula != c.Zero {
			start.rests = append(start.rests, r)
		}
	}
	return start, nil
}

// freeNodes returns the nodes of a field that are not fixed. Each is seen from the last cell that has it.
func (c *compiler) freeNodes(field int) ([]cellNode, error) {
	const none = -1
	cellOf := slices.Repeat([]int32{none}, len(c.space.Nodes()))
	for cell := range c.body.Cells {
		nodes, err := c.space.NodesOn(field, c.body.Cells[cell:cell+1])
		if err != nil {
			return nil, c.mesh.Errorf("%v; check the mesh", err)
		}
		for _, node := range nodes {
			cellOf[node] = int32(cell)
		}
	}
	isPinned := c.isPinned()
	var free []cellNode
	for node, cell := range cellOf {
		if i := c.space.Unknown(field, int32(node)); i != assembly.None && !isPinned[i] {
			free = append(free, cellNode{node: int32(node), cell: cell})
		}
	}
	return free, nil
}
