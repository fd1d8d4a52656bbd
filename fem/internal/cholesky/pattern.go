// Package cholesky is a supernodal, multifrontal factorisation A = UᵀU of a
// sparse symmetric positive definite matrix (Liu, SIAM Review 34, 1992).
//
// A Pattern is analysed once. Any number of factors can then share it: each is
// a plain array, filled with the entries of A and factorised in place. The
// elimination may stop early and leave the Schur complement as dense blocks.
package cholesky

import (
	"slices"

	"github.com/rombench/rombench/fem/internal/dissection"
	"github.com/rombench/rombench/fem/internal/lanes"
)

// A supernode is a run of unknowns that are eliminated together. Its rows of U
// form a dense panel of size × len(index).
type supernode struct {
	first, size int
	index       []int32 // its own unknowns, then the later ones that they couple to
	panel       int     // offset in the factor
	update      int     // offset of its update matrix in a workspace
	children    []int32
	inParent    lanes.Spread // where index[size:] lies in the parent's index; empty for a root
}

func (s *supernode) border() []int32 { return s.index[s.size:] }
func (s *supernode) isRoot() bool    { return s.inParent.Places == nil }

// Pattern is the symbolic factorisation. It is immutable.
type Pattern struct {
	nodes    []supernode
	owner    []int32 // the supernode of each eliminated unknown
	sequence []int32 // 0, 1, ... up to the largest front
	entries  int
	stack    int // room for the update matrices that await their parents
	flops    float64
}

// Analyze finds the pattern of the factor of a matrix with graph g. The
// supernodes end at the given unknowns and must come in postorder, as
// dissection.Order returns them. Unknowns past the last end are not eliminated.
func Analyze(g dissection.Graph, ends []int32) *Pattern {
	p := &Pattern{nodes: make([]supernode, len(ends))}
	for s, end := range ends {
		p.nodes[s].first, p.nodes[s].size = len(p.owner), int(end)-len(p.owner)
		for range p.nodes[s].size {
			p.owner = append(p.owner, int32(s))
		}
	}
	seenBy, place := make([]int32, g.Len()), make([]int32, g.Len())
	var index, arena []int32
	front := 0
	for s := range p.nodes {
		node := &p.nodes[s]
		index = p.front(index[:0], g, s, seenBy)
		if len(arena) < len(index) { // the sweeps read the lists in order, so they lie in order
			arena = make([]int32, max(len(index), g.Len()))
		}
		node.index = arena[:copy(arena, index)]
		arena = arena[len(index):]
		for k, v := range index {
			place[v] = int32(k)
		}
		m := len(node.border())
		for _, c := range node.children {
			child := &p.nodes[c]
			places := make([]int32, len(child.border()))
			for k, v := range child.border() {
				places[k] = place[v]
			}
			child.inParent = lanes.NewSpread(places, int32(node.size))
		}
		if m > 0 && int(index[node.size]) < len(p.owner) {
			parent := &p.nodes[p.owner[index[node.size]]]
			parent.children = append(parent.children, int32(s))
		}
		node.panel = p.entries
		p.entries += node.size * len(index)
		front = max(front, len(index))
		k, b := float64(node.size), float64(m)
		p.flops += k * (k*k/3 + k*b + b*b)
	}
	p.sequence = lanes.Sequence(front)
	p.placeUpdates()
	return p
}

// placeUpdates lays out the update matrices in two stacks that grow towards each
// other, one for each parity of depth. A front is then never on top of its children, and stays where it is formed.
func (p *Pattern) placeUpdates() {
	side := make([]int, len(p.nodes))
	for s, node := range slices.Backward(p.nodes) {
		for _, c := range node.children {
			side[c] = 1 - side[s]
		}
	}
	room := func(node *supernode) int { return len(node.border())*len(node.border()) + lanes.Wide }
	var tops [2]int
	for s := range p.nodes {
		node := &p.nodes[s]
		tops[side[s]] += room(node)
		node.update = tops[side[s]]
		p.stack = max(p.stack, tops[0]+tops[1])
		for _, c := range node.children {
			tops[side[c]] -= room(&p.nodes[c])
		}
		if node.isRoot() {
			tops[side[s]] -= room(node)
		}
	}
	for s := range p.nodes {
		node := &p.nodes[s]
		if side[s] == 0 {
			node.update -= room(node)
		} else {
			node.update = p.stack - node.update
		}
	}
}

// front appends the index list of supernode s.
func (p *Pattern) front(index []int32, g dissection.Graph, s int, seenBy []int32) []int32 {
	node := &p.nodes[s]
	first, end := int32(node.first), int32(node.first+node.size)
	for v := first; v < end; v++ {
		index = append(index, v)
	}
	include := func(unknowns []int32) {
		for _, v := range unknowns {
			if v >= end && seenBy[v] != end {
				seenBy[v] = end
				index = append(index, v)
			}
		}
	}
	for v := first; v < end; v++ {
		include(g.Neighbours(v))
	}
	for _, c := range node.children {
		include(p.nodes[c].border())
	}
	slices.Sort(index[node.size:])
	return index
}

// Size returns the length of a factor, with room for the kernels to overrun its last row.
func (p *Pattern) Size() int { return p.entries + lanes.Wide }

// Flops returns the floating-point operations of one factorisation.
func (p *Pattern) Flops() float64 { return p.flops }

// Supernodes returns the number of supernodes.
func (p *Pattern) Supernodes() int { return len(p.nodes) }

// Supernode returns how many unknowns supernode s eliminates, the unknowns of its front with those first, its
// children, and where the rest of its front lies in its parent's, which is nil for a root. None may be changed.
func (p *Pattern) Supernode(s int) (size int, index, children, inParent []int32) {
	node := &p.nodes[s]
	return node.size, node.index, node.children, node.inParent.Places
}

// Locate appends the offsets in a factor of the entries (row, c), for the
// ascending columns c ≥ row, all of which must be in the pattern.
func (p *Pattern) Locate(offsets []int, row int32, columns []int32) []int {
	node := &p.nodes[p.owner[row]]
	k := int(row) - node.first
	base := node.panel + k*len(node.index)
	for _, c := range columns {
		if node.index[k] != c {
			k++
		}
		if node.index[k] != c {
			skip, _ := slices.BinarySearch(node.index[k:], c)
			k += skip
		}
		offsets = append(offsets, base+k)
	}
	return offsets
}
