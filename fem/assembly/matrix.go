package assembly

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/parallel"
)

// Matrix integrates a sum of products over a domain. Entry (i, j) has shape
// function i as the test function, and shape function j as the trial function.
//
// A symmetric form gives an exactly symmetric matrix. An entry that is no more than
// the rounding error of its integrals is left out, since it would cost fill in a factorisation.
// A weight that is not finite gives entries that are not. A matrix of 2³¹ entries or more panics.
func (s *Space) Matrix(d Domain, products ...Product) *fem.Sparse {
	f := newForm(s, products)
	g := gatherer{form: f, domain: &d, locals: f.locals(&d), stars: s.stars(&d, f.degree)}

	// Each row is summed by one goroutine, in the order of the pieces.
	const nodesAtATime = 2048
	parts := make([]fem.Compressed, (len(g.stars.nodes)+nodesAtATime-1)/nodesAtATime)
	parallel.Ranges(len(g.stars.nodes), nodesAtATime, func(lo, hi int) {
		parts[lo/nodesAtATime] = g.rows(lo, hi)
	})
	matrix, err := join(parts).Sparse(s.count)
	if err != nil {
		panic("assembly: " + err.Error())
	}
	return matrix
}

// stars lists the nodes of a domain in ascending order, and the pieces around each.
type stars struct {
	nodes   []int32
	start   []int32
	members []member
}

// A member is a piece of a domain, and the place that a node has in its cell.
type member struct {
	piece int32
	place uint8
}

func (l *layout) stars(d *Domain, degree int) stars {
	borrowed := l.counters.Get().(*[]int32)
	counters := *borrowed

	var s stars
	for k := range d.pieces() {
		for _, node := range l.nodesOf(d.piece(k).cell, degree) {
			if counters[node] == 0 {
				s.nodes = append(s.nodes, node)
			}
			counters[node]++
		}
	}
	slices.Sort(s.nodes)

	// From here on, a node's counter is where its next member goes.
	s.start = make([]int32, len(s.nodes)+1)
	for k, node := range s.nodes {
		s.start[k+1] = s.start[k] + counters[node]
		counters[node] = s.start[k]
	}
	s.members = make([]member, s.start[len(s.nodes)])
	for k := range d.pieces() {
		for place, node := range l.nodesOf(d.piece(k).cell, degree) {
			s.members[counters[node]] = member{piece: int32(k), place: uint8(place)}
			counters[node]++
		}
	}

	for _, node := range s.nodes {
		counters[node] = 0
	}
	l.counters.Put(borrowed)
	return s
}

// A gatherer sums the local matrices of a form into rows.
type gatherer struct {
	*form
	domain *Domain
	locals []*local
	stars  stars
}

// A link is a pair of nodes of one piece.
type link struct {
	local *local
	// entry is the index of the pair in each block of the local matrix.
	entry int
}

// A stencil has the sum of the local matrices around one node.
type stencil struct {
	// members are those of the star that was summed.
	members []member
	// neighbours are counted from the node itself.
	neighbours []int32
	// sums has an entry for each neighbour and block, the block fastest.
	sums []float64

	links []link
	// order has a neighbour in the high half of each entry, and the index of a link to it in the low half.
	order []uint64
}

// rows returns the rows of the stars from lo up to hi. Its Start lacks the leading zero.
func (g *gatherer) rows(lo, hi int) fem.Compressed {
	var rows fem.Compressed
	// Along a row of a box, every other node has the same stencil.
	var recent [2]stencil
	for star := lo; star < hi; star++ {
		st := &recent[star%2]
		node := g.stars.nodes[star]
		members := g.stars.members[g.stars.start[star]:g.stars.start[star+1]]
		if !slices.EqualFunc(members, st.members, g.alike) {
			g.sum(st, node, members)
		}
		// Room is made for the remaining rows, on the guess that they are like this one.
		if len(rows.Col)+len(st.sums) > cap(rows.Col) {
			rows.Col = slices.Grow(rows.Col, (hi-star)*len(st.sums))
			rows.Val = slices.Grow(rows.Val, (hi-star)*len(st.sums))
		}
		g.appendRows(&rows, node, st)
	}
	return rows
}

// alike reports whether two members add the same row to their stencils.
func (g *gatherer) alike(a, b member) bool {
	return a.place == b.place && g.locals[a.piece] == g.locals[b.piece]
}

// sum computes the stencil of a star.
func (g *gatherer) sum(st *stencil, centre int32, members []member) {
	st.members = members
	st.links = st.links[:0]
	st.order = st.order[:0]
	for _, m := range members {
		l := g.locals[m.piece]
		for j, node := range g.space.nodesOf(g.domain.piece(int(m.piece)).cell, g.degree) {
			st.order = append(st.order, uint64(node)<<32|uint64(len(st.links)))
			st.links = append(st.links, link{local: l, entry: int(m.place)*l.nodes + j})
		}
	}
	slices.Sort(st.order)

	st.neighbours = st.neighbours[:0]
	st.sums = st.sums[:0]
	for rest := st.order; len(rest) > 0; {
		neighbour := rest[0] >> 32
		count := 1
		for count < len(rest) && rest[count]>>32 == neighbour {
			count++
		}
		st.neighbours = append(st.neighbours, int32(neighbour)-centre)
		for b := range g.blocks {
			st.sums = append(st.sums, st.total(rest[:count], b))
		}
		rest = rest[count:]
	}
}

// total adds up one block of some links, and returns 0 if nothing but rounding is left.
func (st *stencil) total(order []uint64, block int) float64 {
	var sum, noise float64
	for _, key := range order {
		link := st.links[uint32(key)]
		l := link.local
		sum += l.entries[block*l.nodes*l.nodes+link.entry]
		noise += l.noise[block]
	}
	if math.Abs(sum) < noise {
		return 0
	}
	return sum
}

// appendRows adds a row for each unknown of a node.
func (g *gatherer) appendRows(rows *fem.Compressed, node int32, st *stencil) {
	for first, end := 0, 0; first < len(g.blocks); first = end {
		field := g.blocks[first].test
		for end < len(g.blocks) && g.blocks[end].test == field {
			end++
		}
		row := g.space.Unknown(field, node)
		if row == None {
			continue
		}
		before := len(rows.Col)
		for k, neighbour := range st.neighbours {
			for b := first; b < end; b++ {
				column := g.space.Unknown(g.blocks[b].trial, node+neighbour)
				if value := st.sums[k*len(g.blocks)+b]; column != None && value != 0 {
					rows.Col = append(rows.Col, column)
					rows.Val = append(rows.Val, value)
				}
			}
		}
		if len(rows.Col) > before {
			rows.Rows = append(rows.Rows, row)
			rows.Start = append(rows.Start, int32(len(rows.Col)))
		}
	}
}

// join puts the results of rows together.
func join(parts []fem.Compressed) fem.Compressed {
	var rows, entries int
	for _, part := range parts {
		rows += len(part.Rows)
		entries += len(part.Col)
	}
	whole := fem.Compressed{
		Rows:  make([]int32, 0, rows),
		Start: make([]int32, 1, rows+1),
		Col:   make([]int32, 0, entries),
		Val:   make([]float64, 0, entries),
	}
	for _, part := range parts {
		for _, end := range part.Start {
			whole.Start = append(whole.Start, int32(len(whole.Col))+end)
		}
		whole.Rows = append(whole.Rows, part.Rows...)
		whole.Col = append(whole.Col, part.Col...)
		whole.Val = append(whole.Val, part.Val...)
	}
	return whole
}
