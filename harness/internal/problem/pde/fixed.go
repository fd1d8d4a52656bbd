package pde

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/assembly"
	"github.com/rombench/rombench/fem/mesh"
	"github.com/rombench/rombench/harness/internal/problem/affine"
	"github.com/rombench/rombench/harness/internal/problem/pde/symbolic"
)

// A cellNode is a node at which a field has the value of one of some formulas, as seen from a cell.
type cellNode struct {
	node, cell int32
	piece      int
}

// A nodalTerm is a function of the parameters times the values of a field at some nodes.
type nodalTerm struct {
	coefficient *symbolic.Node
	field       int
	nodes       []cellNode
	values      []float64
	origin      typed
}

// A nodalRest is a formula that does not separate, and that gives the field of its test a value at some nodes.
type nodalRest struct {
	integrand
	nodes []cellNode
}

// nodalValues are a vector of unknowns: an affine sum, plus what does not separate.
type nodalValues struct {
	sum   affine.Sum
	rests []nodalRest
}

// fix takes the nodes whose fixed value is always zero out of the space, and returns the values g(y) of the others.
func (c *compiler) fix() (nodalValues, error) {
	var all []nodalTerm
	var g nodalValues
	for field := range c.fields {
		nodes, err := c.fixedNodes(field)
		if err != nil {
			return g, err
		}
		asWritten := func(n *symbolic.Node) *symbolic.Node { return n }
		terms, rests, err := c.atNodes(field, nodes, formulasOf(c.fields[field].fixed), asWritten)
		if err != nil {
			return g, err
		}
		zero := alwaysZero(nodes, terms, rests)
		c.hasPinned[field] = len(zero) < len(nodes)
		c.heldAtZero[field] = len(zero) > 0
		c.space = c.space.Holding(field, zero)
		all = append(all, terms...)
		g.rests = append(g.rests, rests...)
	}
	g.sum = gather(c.nodalVectors(all))
	c.pinned = c.unknownsOf(g.rests)
	for _, t := range all {
		for k, v := range t.values {
			if v != 0 {
				c.pinned = append(c.pinned, c.space.Unknown(t.field, t.nodes[k].node))
			}
		}
	}
	return g, nil
}

// unknownsOf returns the unknowns to which some rests give values.
func (c *compiler) unknownsOf(rests []nodalRest) (unknowns []int32) {
	for _, r := range rests {
		for _, n := range r.nodes {
			unknowns = append(unknowns, c.space.Unknown(r.test.Field, n.node))
		}
	}
	return unknowns
}

// nodalVectors returns values at nodes as vectors of unknowns.
func (c *compiler) nodalVectors(nodal []nodalTerm) (terms []affine.Term) {
	for _, t := range nodal {
		var entries []fem.Entry
		for k, v := range t.values {
			if v != 0 {
				entries = append(entries, fem.Entry{Row: c.space.Unknown(t.field, t.nodes[k].node), Value: v})
			}
		}
		terms = append(terms, c.terms(t.coefficient, fem.NewSparse(c.space.Unknowns(), entries), t.origin.Place)...)
	}
	return terms
}

func (c *compiler) isPinned() []bool {
	isPinned := make([]bool, c.space.Unknowns())
	for _, i := range c.pinned {
		isPinned[i] = true
	}
	return isPinned
}

func alwaysZero(nodes []cellNode, terms []nodalTerm, rests []nodalRest) (zero []int32) {
	nonzero := map[int32]bool{}
	for _, r := range rests {
		for _, n := range r.nodes {
			nonzero[n.node] = true
		}
	}
	for _, t := range terms {
		for k, v := range t.values {
			nonzero[t.nodes[k].node] = nonzero[t.nodes[k].node] || v != 0
		}
	}
	for _, n := range nodes {
		if !nonzero[n.node] {
			zero = append(zero, n.node)
		}
	}
	return zero
}

// fixedNodes returns the nodes at which a field is fixed. Where two pieces meet, the later wins.
func (c *compiler) fixedNodes(field int) ([]cellNode, error) {
	fixed := map[int32]cellNode{}
	for k, p := range c.fields[field].fixed {
		g, err := c.body.find(p.Place, "boundary or point", p.part, 0, c.body.Dimension-1)
		if err != nil {
			return nil, err
		}
		cells, err := c.cellsAt(g, p.typed)
		if err != nil {
			return nil, err
		}
		for e, cell := range cells {
			nodes, err := c.space.NodesOn(field, g.Elements[e:e+1])
			if err != nil {
				return nil, p.Errorf("in %q, %v; mesh it together with the body", g.Name, err)
			}
			for _, node := range nodes {
				fixed[node] = cellNode{node: node, cell: cell, piece: k}
			}
		}
	}
	return slices.SortedFunc(maps.Values(fixed), func(a, b cellNode) int { return cmp.Compare(a.node, b.node) }), nil
}

// cellsAt returns a cell that touches each element of a group.
func (c *compiler) cellsAt(g *mesh.Group, origin typed) (cells []int32, err error) {
	if g.Dimension == c.body.Dimension-1 {
		facets, err := c.body.facets(origin.Place, g)
		for _, f := range facets {
			cells = append(cells, f.Cell)
		}
		return cells, err
	}
	for _, e := range g.Elements {
		at, inside := c.body.locate(c.body.Centre(e))
		if !inside {
			return nil, origin.Errorf("in %q, the %v at %s is outside the body; mesh it together with the body",
				g.Name, e.Shape, c.body.describe(c.body.Centre(e)))
		}
		cells = append(cells, at.Cell)
	}
	return cells, nil
}

func (c *compiler) nodeSites(nodes []cellNode) sites {
	s := sites{Points: &assembly.Points{}}
	for k, n := range nodes {
		s.At = append(s.At, c.space.Nodes()[n.node])
		s.Diameters = append(s.Diameters, c.diameterOf(n.cell))
		s.ends = append(s.ends, k+1)
	}
	return s
}

func (c *compiler) diameterOf(cell int32) float64 { return c.cellSites([]int32{cell}).Diameters[0] }

// atNodes expands the formulas that give a field its values at some nodes. Each is first put through rewrite.
func (c *compiler) atNodes(
	field int, nodes []cellNode, pieces []typed, rewrite func(*symbolic.Node) *symbolic.Node,
) (terms []nodalTerm, rests []nodalRest, err error) {
	type key struct {
		piece int
		zone  *zone
	}
	for _, group := range groupBy(nodes, func(n cellNode) key { return key{n.piece, c.zoneOf[n.cell]} }) {
		origin := pieces[group[0].piece]
		v := c.moved(c.zoneOf[group[0].cell])
		value := rewrite(v.stateless(origin))
		if v.err != nil {
			return nil, nil, v.err
		}
		patches, err := split(c, group, c.nodeSites, []*symbolic.Node{value}, origin)
		if err != nil {
			return nil, nil, err
		}
		var fault notFinite
		for _, p := range patches {
			separated, rest := c.Sift(p.formulas[0])
			if rest != c.Zero {
				rests = append(rests, nodalRest{integrand{rest, assembly.Factor{Field: field}, origin}, p.items})
			}
			for _, t := range separated {
				at := c.nodeSites(p.items)
				values := c.evaluator(t.Weight)(nil, at.Points)[0]
				fault.check(origin, at.At, values)
				terms = append(terms, nodalTerm{t.Coefficient, field, p.items, values, origin})
			}
		}
		if err := cmp.Or(c.fault(origin), fault.error(c.body)); err != nil {
			return nil, nil, err
		}
	}
	return terms, rests, nil
}

// lift gives each pinned unknown a row of its own, which sets it to g(y), and moves its column to the load.
// That keeps a definite system definite. In the rate and the acceleration, the column of a value that
// varies in time stays, so that the scheme takes its differences as it takes those of any other node.
// The column of a value that does not separate stays everywhere, and a pointwise term sets that value.
func (c *compiler) lift(s *affine.System, g nodalValues) error {
	if c.pinned == nil {
		return nil
	}
	diagonal := c.pinnedDiagonal(s.A.Step(c.box.Time.Time))
	stays := make([]bool, s.N)
	for _, i := range c.unknownsOf(g.rests) {
		stays[i] = true
	}
	s.A, s.F = c.liftSums(s.A, s.F, g.sum, diagonal, stays)
	for _, r := range g.rests {
		r.formula = c.Scale(-1, r.formula)
		term, err := c.interpolated(r, affine.InStiffness, func(i int32) float64 { return diagonal[i] })
		if err != nil {
			return err
		}
		s.Pointwise = append(s.Pointwise, term)
	}
	return nil
}

// liftSums is lift for the matrices and the loads, given the diagonal of the pinned rows and the columns that always stay.
func (c *compiler) liftSums(a, f, g affine.Sum, diagonal []float64, stays []bool) (liftedA, liftedF affine.Sum) {
	n := c.space.Unknowns()
	varies := make([]bool, n)
	var loads []affine.Term
	addFree := func(coefficient *symbolic.Node, load []float64, t affine.Term) {
		for _, i := range c.pinned {
			load[i] = 0
		}
		loads = append(loads, c.terms(coefficient, affine.Column(load), t.Origin)...)
	}
	for _, t := range f {
		addFree(c.node(t.Factor()), affine.Vector(t.Sparse), t)
	}
	for _, value := range g {
		values := affine.Vector(value.Sparse)
		leaving := slices.Clone(values)
		for e := range value.All() {
			if stays[e.Row] {
				leaving[e.Row] = 0
			}
			varies[e.Row] = varies[e.Row] || c.box.UsesTime(value.Coefficient)
		}
		for _, t := range a.Of(0) {
			moved := make([]float64, n)
			t.AddMul(moved, -1, leaving)
			addFree(c.Mul(c.node(t.Factor()), c.node(value.Factor())), moved, value)
		}
		for i, d := range diagonal {
			values[i] *= d
		}
		loads = append(loads, c.terms(c.node(value.Factor()), affine.Column(values), value.Origin)...)
	}
	var own []fem.Entry
	for i, d := range diagonal {
		if d != 0 {
			own = append(own, fem.Entry{Row: int32(i), Col: int32(i), Value: d})
		}
	}
	free := a.Rebuilt(func(q int, e fem.Entry) float64 {
		kept := stays[e.Col] || a[q].Derivative > 0 && varies[e.Col]
		if diagonal[e.Row] != 0 || diagonal[e.Col] != 0 && !kept {
			return 0
		}
		return e.Value
	})
	return gather(append(free, c.terms(c.One, fem.NewSparse(n, own), c.place)...)), gather(loads)
}

// pinnedDiagonal returns a number for each pinned unknown, and zero for the others. It is the size that the diagonal has at the
// centre of the box. An unknown without one, such as a pressure, gets what eliminating its neighbours would leave there.
func (c *compiler) pinnedDiagonal(a affine.Sum) []float64 {
	n := c.space.Unknowns()
	isPinned := c.isPinned()
	size := make([]float64, n)
	across := map[int32][]fem.Entry{}
	for _, t := range a {
		weight := t.Coefficient.At(c.box.Domain.Centre())
		for e := range t.All() {
			e.Value *= weight
			if e.Row == e.Col {
				size[e.Row] += math.Abs(e.Value)
			} else if isPinned[e.Row] {
				across[e.Row] = append(across[e.Row], e)
			}
		}
	}
	diagonal := make([]float64, n)
	for _, i := range c.pinned {
		eliminated := 0.0
		for _, e := range across[i] {
			if size[e.Col] > 0 {
				eliminated += e.Value / size[e.Col] * e.Value
			}
		}
		diagonal[i] = cmp.Or(size[i], eliminated, 1)
	}
	return diagonal
}
