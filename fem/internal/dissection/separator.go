package dissection

import (
	"cmp"
	"math"
	"slices"
)

// A side says where a node lies. No edge joins left and right.
type side uint8

const (
	left side = iota
	right
	separator
)

const (
	coarsest = 40  // the nodes at which coarsening stops
	largest  = 0.8 // the share of the weight that one side may have
)

// bisect returns the sides of a small separator of a connected graph, or nil if it
// has no balanced one (Karypis and Kumar, SIAM J. Sci. Comput. 20, 1998).
func (g *weighted) bisect() []side {
	if sides := g.hubs(); sides != nil {
		return sides
	}
	r := refiner{pull: make([]int32, g.Len())}
	for _, w := range g.weight {
		r.total += w
	}
	if c := r.multilevel(g)[0]; !math.IsInf(r.cost(c.weight), 1) {
		return c.sides
	}
	return nil
}

// hubs returns a separator of the dense rows, which would hide every other, or nil if there is none.
func (g *weighted) hubs() (sides []side) {
	dense := int(10 * math.Sqrt(float64(g.Len())))
	for v := range int32(g.Len()) {
		if len(g.Neighbours(v)) > dense {
			if sides == nil {
				sides = make([]side, g.Len())
			}
			sides[v] = separator
		}
	}
	return sides
}

// A cut is a partition of a graph into two sides and a separator.
type cut struct {
	sides  []side
	nodes  []int32  // of the separator
	weight [3]int32 // of each side
}

// multilevel returns cuts of g, the best first, refined from those of a coarser
// graph. It follows more of them the cheaper g is beside the finest graph.
func (r *refiner) multilevel(g *weighted) (cuts []cut) {
	finest := len(r.pull)
	if pairs := g.match(max(2, r.total/(coarsest/3))); g.Len() > coarsest && 10*pairs.members.Len() < 9*g.Len() {
		for _, c := range r.multilevel(g.contract(pairs)) {
			cuts = append(cuts, c.project(pairs))
		}
	} else {
		for k := range int32(min(2+finest/200, 12)) {
			cuts = append(cuts, r.grow(g, int32(scramble(k)%uint64(g.Len()))))
		}
	}
	for i := range cuts {
		r.refine(g, &cuts[i])
	}
	slices.SortStableFunc(cuts, func(a, b cut) int { return cmp.Compare(r.cost(a.weight), r.cost(b.weight)) })
	cuts = slices.CompactFunc(cuts, func(a, b cut) bool { return r.cost(a.weight) == r.cost(b.weight) })
	return cuts[:min(len(cuts), max(1, finest/max(2*g.Len(), 200)))]
}

// project returns the same cut of the graph whose groups are c's nodes.
func (c cut) project(p *grouping) cut {
	fine := cut{make([]side, len(p.group)), make([]int32, 0, 2*len(c.nodes)), c.weight}
	for v, group := range p.group {
		fine.sides[v] = c.sides[group]
	}
	for _, group := range c.nodes {
		fine.nodes = append(fine.nodes, p.members.Neighbours(group)...)
	}
	return fine
}
