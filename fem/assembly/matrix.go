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
	g := gatherer{form: f, domain: &d, stars: s.stars(&d, f.degree)}
	g.locals, g.starts = f.locals(&d)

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

	s := stars{nodes: make([]int32, 0, min(len(counters), 2*d.pieces()))}
	for k := range d.pieces() {
		for _, node := range l.nodesOf(d.piece(k).cell, degree) {
			if counters[node] == 0 {
				s.nodes = append(s.nodes, node)
			}
			counters[node]++
		}
	}
	if len(s.nodes) < len(counters) {
		slices.Sort(s.nodes)
	} else {
		for node := range s.nodes {
			s.nodes[node] = int32(node)
		}
	}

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
	locals local
	starts []int
	stars  stars
}

// A stencil has the sum of the local matrices around one node.
type stencil struct {
	// members are those of the star that was summed.
	members []member
	// neighbours are counted from the node itself, and are in the order in which they were met.
	neighbours []int32
	// sums has an entry for each neighbour and block, the block fastest.
	sums []float64
	// noise has the rounding error of each sum.
	noise []float64
	// order has the indices of the neighbours, sorted by their nodes.
	order []int32
}

// rows returns the rows of the stars from lo up to hi. Its Start lacks the leading zero.
func (g *gatherer) rows(lo, hi int) fem.Compressed {
	rows := fem.Compressed{Rows: make([]int32, 0, hi-lo), Start: make([]int32, 0, hi-lo)}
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
	return a.place == b.place && g.starts[a.piece] == g.starts[b.piece]
}

// sum computes the stencil of a star.
func (g *gatherer) sum(st *stencil, centre int32, members []member) {
	st.members = members
	st.neighbours = st.neighbours[:0]
	st.order = st.order[:0]
	st.sums = st.sums[:0]
	st.noise = st.noise[:0]
	blocks := len(g.blocks)
	for _, m := range members {
		nodes := g.space.nodesOf(g.domain.piece(int(m.piece)).cell, g.degree)
		n := len(nodes)
		l := g.locals[g.starts[m.piece]:]
		for j, node := range nodes {
			first := st.find(node-centre, blocks) * blocks
			for b := range blocks {
				square, noise := l.block(b, n)
				st.sums[first+b] += square[int(m.place)*n+j]
				st.noise[first+b] += *noise
			}
		}
	}
	for k, sum := range st.sums {
		if math.Abs(sum) < st.noise[k] {
			st.sums[k] = 0
		}
	}
}

// find returns the index of a neighbour. One that is new gets a zero for each of so many blocks.
func (st *stencil) find(neighbour int32, blocks int) int {
	if k := slices.Index(st.neighbours, neighbour); k >= 0 {
		return k
	}
	k := len(st.neighbours)
	st.neighbours = append(st.neighbours, neighbour)
	for range blocks {
		st.sums = append(st.sums, 0)
		st.noise = append(st.noise, 0)
	}

	// This is one step of an insertion sort.
	st.order = append(st.order, 0)
	place := k
	for ; place > 0 && st.neighbours[st.order[place-1]] > neighbour; place-- {
		st.order[place] = st.order[place-1]
	}
	st.order[place] = int32(k)
	return k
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
		for _, k := range st.order {
			for b := first; b < end; b++ {
				column := g.space.Unknown(g.blocks[b].trial, node+st.neighbours[k])
				if value := st.sums[int(k)*len(g.blocks)+b]; column != None && value != 0 {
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
