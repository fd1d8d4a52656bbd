package lu

import (
	"github.com/rombench/rombench/fem/internal/cholesky"
	"github.com/rombench/rombench/fem/internal/dissection"
	"github.com/rombench/rombench/fem/internal/lanes"
)

// A tree is an order of elimination, with the unknowns grouped in fronts.
type tree struct {
	order []int32 // the unknown at each place
	nodes []node  // in postorder
	roots []int32
}

// A node of the assembly tree eliminates the first unknowns of its front.
type node struct {
	pivots             int
	index              []int32 // the places of the unknowns of the front
	children, inParent []int32
	slots              []slot  // of the cells in the pivots' rows and columns
	work               float64 // multiplications of floats in the subtree
}

// A slot says which float of which row of a front a cell goes to.
type slot struct{ cell, row, float int32 }

// plant orders the unknowns, and merges fronts where that stores no more than so many zeros.
func (p *Pencil) plant(zeros int) *tree {
	g := p.graph()
	t := &tree{order: lanes.Sequence(p.n)}
	ends := dissection.Order(g, t.order, zeros)
	place := make([]int32, p.n)
	for i, v := range t.order {
		place[v] = int32(i)
	}
	ordered := dissection.Graph{Start: make([]int32, 1, p.n+1), Adjacent: make([]int32, 0, len(g.Adjacent))}
	for _, v := range t.order {
		for _, w := range g.Neighbours(v) {
			ordered.Adjacent = append(ordered.Adjacent, place[w])
		}
		ordered.Start = append(ordered.Start, int32(len(ordered.Adjacent)))
	}
	t.adopt(cholesky.Analyze(ordered, ends), p.parts)
	t.distribute(p, place)
	return t
}

// adopt takes the nodes from a symmetric factorisation.
func (t *tree) adopt(pattern *cholesky.Pattern, parts int) {
	t.nodes = make([]node, pattern.Supernodes())
	for s := range t.nodes {
		nd := &t.nodes[s]
		nd.pivots, nd.index, nd.children, nd.inParent = pattern.Supernode(s)
		k, m := nd.pivots, len(nd.index)
		nd.work = float64(parts*parts*k) * float64(k*k/3+m*(m-k))
		for _, c := range nd.children {
			nd.work += t.nodes[c].work
		}
		if m == k {
			t.roots = append(t.roots, int32(s))
		}
	}
}

// distribute gives each cell to the first front that needs it, and numbers it within that front.
func (t *tree) distribute(p *Pencil, place []int32) {
	owner, counts := make([]int32, p.n), make([]int, len(t.nodes))
	for s, nd := range t.nodes {
		for _, v := range nd.index[:nd.pivots] {
			owner[v] = int32(s)
		}
	}
	for _, c := range p.cells() {
		counts[owner[min(place[c.row], place[c.col])]]++
	}
	all := make([]slot, len(p.floats))
	for s, count := range counts {
		t.nodes[s].slots = all[:0:count]
		all = all[count:]
	}
	for k, c := range p.cells() {
		nd := &t.nodes[owner[min(place[c.row], place[c.col])]]
		nd.slots = append(nd.slots, slot{cell: k, row: c.row})
	}
	local := make([]int32, p.n)
	for _, nd := range t.nodes {
		for k, v := range nd.index {
			local[t.order[v]] = int32(k)
		}
		for k := range nd.slots {
			s := &nd.slots[k]
			col, part := p.split(p.floats[s.cell])
			s.row = local[s.row]
			s.float = local[col]*int32(p.parts) + part
		}
	}
}
