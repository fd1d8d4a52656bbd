// Package dissection orders the unknowns of a sparse symmetric matrix by nested
// dissection (George, SIAM J. Numer. Anal. 10, 1973), from its graph alone.
//
// Separators are found on a hierarchy of coarser graphs, small pieces are
// ordered greedily, and the elimination tree then decides the supernodes.
// The result depends on nothing but the arguments.
package dissection

import (
	"slices"

	"github.com/rombench/rombench/fem/parallel"
)

// These are allowances of zeros for Order.
const (
	// Tight suits a factor that is mostly swept, by many vectors at once.
	Tight = 5
	// Loose suits one that is often formed anew, or swept by single vectors.
	Loose = 48
)

// Order rearranges nodes, a subset of the graph, into an order of elimination;
// the rest of the graph is taken to be eliminated later. It returns the ends of
// consecutive groups, the supernodes, in postorder of their elimination tree.
// Every connected component of the subset ends up contiguous, in the order of their first nodes.
//
// Supernodes are merged wherever that stores no more than so many zeros, which is what a front of its own costs the caller.
func Order(g Graph, nodes []int32, zeros int) (ends []int32) {
	groups := g.twins(nodes)
	n := groups.members.Len()
	for _, v := range nodes {
		for _, w := range g.Neighbours(v) {
			if groups.group[w] == none {
				groups.add(w)
				groups.close()
			}
		}
	}
	// Its first n nodes are to be ordered, and the others are their halo.
	whole := (&weighted{Graph: g}).contract(groups)

	sides, order := make([]side, whole.Len()), make([]int32, whole.Len())
	for v := range order {
		order[v] = int32(v)
		if v >= n {
			sides[v] = separator
		}
	}
	leaves := (&piece{*whole, slices.Clone(order)}).dissect(sides, order)
	greedy := newGreedy(whole)
	for _, leaf := range leaves {
		greedy.order(leaf)
	}

	tree := newTree(whole, order, n)
	tree.amalgamate(zeros)
	nodes = nodes[:0]
	for _, supernode := range tree.postorder() {
		for _, k := range supernode {
			nodes = append(nodes, groups.members.Neighbours(order[k])...)
		}
		ends = append(ends, int32(len(nodes)))
	}
	return ends
}

// leafEdges is the longest list of edges of a piece that is not cut further. The
// greedy order is as good up to there: some 250 nodes in two dimensions, and 100 in three.
const leafEdges = 1500

// dissect writes the names of p's nodes to order, those of the separator last.
// It returns the leaves, the stretches of order that are still to be arranged.
func (p *piece) dissect(sides []side, order []int32) [][]int32 {
	pieces := p.components(sides)
	found := make([][][]int32, len(pieces))
	for i, q := range pieces {
		found[i] = [][]int32{order[:q.Len()]}
		order = order[q.Len():]
	}
	order = order[:0]
	for v, s := range sides {
		if s == separator {
			order = append(order, p.names[v])
		}
	}
	parallel.For(len(pieces), func(i int) {
		q, stretch := pieces[i], found[i][0]
		copy(stretch, q.names)
		if len(q.Adjacent) > leafEdges {
			if sides := q.bisect(); sides != nil {
				found[i] = q.dissect(sides, stretch)
			}
		}
	})
	return slices.Concat(found...)
}
