// Package lu solves with A(θ) = Σ θ[q]·A[q], for sparse matrices that need be
// neither symmetric nor definite nor real, by the multifrontal method (Duff and
// Reid, SIAM J. Sci. Stat. Comput. 5, 1984). One analysis of the pattern of
// A + Aᵀ serves every θ.
//
// A complex system comes and goes in its real form: a vector is [Re u; Im u], and
// a matrix R + iS is [R -S; S R]. Inside, a number is its two parts side by side.
package lu

import (
	"iter"
	"slices"

	"github.com/rombench/rombench/fem/internal/cholesky"
	"github.com/rombench/rombench/fem/internal/dissection"
	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/sparse"
)

// Pencil is the analysis of the matrices A[q]. It is safe for concurrent use.
type Pencil struct {
	n, parts int // the order, and the floats in a number: 1, or 2 if complex
	terms    int
	place    []int32 // of each unknown in the order of elimination
	nodes    []node  // in postorder
	roots    []int32
	size     int // numbers in L and U, if no pivot waits
}

// A node of the assembly tree eliminates the first unknowns of its front.
type node struct {
	pivots             int
	index              []int32 // the unknowns of the front
	children, inParent []int32
	entries            []entry // of the matrices, in the pivots' rows and columns
	work               float64 // multiplications of floats in the subtree
}

// An entry belongs to the real (0) or the imaginary (1) part of one of the matrices.
type entry struct {
	row, col   int32
	term, part int32
	value      float64
}

// Analyze orders the unknowns of matrices of one order, and finds the pattern of their factors.
func Analyze(matrices []*sparse.Matrix, isComplex bool) *Pencil {
	p := &Pencil{n: matrices[0].N, parts: 1, terms: len(matrices)}
	if isComplex {
		p.n, p.parts = p.n/2, 2
	}
	p.analyze(p.entriesOf(matrices))
	return p
}

// AnalyzePattern is Analyze for real matrices with the pattern of a. Each entry is a term, so θ lists the values.
func AnalyzePattern(a *sparse.Matrix) *Pencil {
	p := &Pencil{n: a.N, parts: 1, terms: len(a.Col)}
	p.analyze(func(yield func(entry) bool) {
		term := int32(0)
		for e := range a.All() {
			if !yield(entry{row: e.Row, col: e.Col, term: term, value: 1}) {
				return
			}
			term++
		}
	})
	return p
}

func (p *Pencil) analyze(entries iter.Seq[entry]) {
	g := graph(p.n, entries)
	order := lanes.Sequence(p.n)
	ends := dissection.Order(g, order)
	p.place = make([]int32, p.n)
	for i, v := range order {
		p.place[v] = int32(i)
	}
	ordered := dissection.Graph{Start: make([]int32, 1, p.n+1), Adjacent: make([]int32, 0, len(g.Adjacent))}
	for _, v := range order {
		for _, w := range g.Neighbours(v) {
			ordered.Adjacent = append(ordered.Adjacent, p.place[w])
		}
		ordered.Start = append(ordered.Start, int32(len(ordered.Adjacent)))
	}
	p.plant(cholesky.Analyze(ordered, ends))
	p.distribute(entries)
}

// Bytes returns the memory that one Factor takes at least.
func (p *Pencil) Bytes() int { return 8 * p.parts * p.size }

// entriesOf yields the entries of the matrices. Those of a real form are its left half.
func (p *Pencil) entriesOf(matrices []*sparse.Matrix) iter.Seq[entry] {
	return func(yield func(entry) bool) {
		n := int32(p.n)
		for q, a := range matrices {
			for r, row := range a.Rows {
				i, part := row%n, row/n
				for k := a.Start[r]; k < a.Start[r+1] && a.Col[k] < n; k++ {
					if !yield(entry{i, a.Col[k], int32(q), part, a.Val[k]}) {
						return
					}
				}
			}
		}
	}
}

// graph returns the pattern of A + Aᵀ, without the diagonal.
func graph(n int, entries iter.Seq[entry]) dissection.Graph {
	start := make([]int, n+2)
	for e := range entries {
		start[e.row+2]++
		start[e.col+2]++
	}
	for i := range n {
		start[i+2] += start[i+1]
	}
	repeated := make([]int32, start[n+1])
	for e := range entries {
		repeated[start[e.row+1]] = e.col
		start[e.row+1]++
		repeated[start[e.col+1]] = e.row
		start[e.col+1]++
	}
	g := dissection.Graph{Start: make([]int32, 1, n+1), Adjacent: repeated[:0]}
	seenBy := make([]int32, n)
	for v := range int32(n) {
		seenBy[v] = v + 1
		for _, w := range repeated[start[v]:start[v+1]] {
			if seenBy[w] != v+1 {
				seenBy[w] = v + 1
				g.Adjacent = append(g.Adjacent, w)
			}
		}
		slices.Sort(g.Adjacent[g.Start[v]:])
		g.Start = append(g.Start, int32(len(g.Adjacent)))
	}
	return g
}

// plant adopts the assembly tree of a symmetric factorisation.
func (p *Pencil) plant(pattern *cholesky.Pattern) {
	p.nodes = make([]node, pattern.Supernodes())
	for s := range p.nodes {
		nd := &p.nodes[s]
		nd.pivots, nd.index, nd.children, nd.inParent = pattern.Supernode(s)
		k, m := nd.pivots, len(nd.index)
		p.size += k * (2*m - k)
		nd.work = float64(p.parts*p.parts*k) * float64(k*k/3+m*(m-k))
		for _, c := range nd.children {
			nd.work += p.nodes[c].work
		}
		if m == k {
			p.roots = append(p.roots, int32(s))
		}
	}
}

// distribute gives each entry to the first front that needs it, and numbers it within that front.
func (p *Pencil) distribute(entries iter.Seq[entry]) {
	owner, counts := make([]int32, p.n), make([]int, len(p.nodes))
	for s, nd := range p.nodes {
		for _, v := range nd.index[:nd.pivots] {
			owner[v] = int32(s)
		}
	}
	total := 0
	for e := range entries {
		counts[owner[min(p.place[e.row], p.place[e.col])]]++
		total++
	}
	all := make([]entry, total)
	for s, count := range counts {
		p.nodes[s].entries = all[:0:count]
		all = all[count:]
	}
	for e := range entries {
		e.row, e.col = p.place[e.row], p.place[e.col]
		nd := &p.nodes[owner[min(e.row, e.col)]]
		nd.entries = append(nd.entries, e)
	}
	local := owner
	for _, nd := range p.nodes {
		for k, v := range nd.index {
			local[v] = int32(k)
		}
		for k := range nd.entries {
			e := &nd.entries[k]
			e.row, e.col = local[e.row], local[e.col]
		}
	}
}
