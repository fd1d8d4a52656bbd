// Package lu solves with A(θ) = Σ θ[q]·A[q], for sparse matrices that need be
// neither symmetric nor definite nor real, by the multifrontal method (Duff and
// Reid, SIAM J. Sci. Stat. Comput. 5, 1984). An analysis of the pattern of
// A + Aᵀ serves every θ.
//
// A complex system comes and goes in its real form: a vector is [Re u; Im u], and
// a matrix R + iS is [R -S; S R]. Inside, a number is its two parts side by side.
package lu

import (
	"cmp"
	"iter"
	"slices"
	"sync"

	"github.com/rombench/rombench/fem/internal/dissection"
	"github.com/rombench/rombench/fem/internal/sparse"
)

// Pencil is the analysis of the matrices A[q]. It is safe for concurrent use.
//
// A cell is a float of A(θ) to which some matrix contributes.
type Pencil struct {
	n, parts int // the order, and the floats in a number: 1, or 2 if complex
	terms    int
	// Row i has the cells from start[i] up to start[i+1], and cell c is float floats[c] of its row.
	start, floats []int32
	// Cell c is the sum of θ[term[k]]·value[k], for k from first[c] up to first[c+1].
	first, term []int32
	value       []float64

	pivoting func() *tree // is planted for the first Factor
	sums     sync.Pool
}

// An entry belongs to the real (0) or the imaginary (1) part of one of the matrices.
type entry struct {
	row, col   int32
	term, part int32
	value      float64
}

// Analyze finds the common pattern of matrices of one order.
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

// analyze sorts the entries into cells.
func (p *Pencil) analyze(entries iter.Seq[entry]) {
	counts := make([]int, p.n)
	total := 0
	for e := range entries {
		counts[e.row]++
		total++
	}
	all := shelf[entry]{memory: make([]entry, total)}
	rows := make([][]entry, p.n)
	for i, count := range counts {
		rows[i] = all.take(count)[:0]
	}
	for e := range entries {
		rows[e.row] = append(rows[e.row], e)
	}
	float := func(e entry) int32 { return e.col*int32(p.parts) + e.part }
	p.start = make([]int32, 1, p.n+1)
	p.term = make([]int32, 0, total)
	p.value = make([]float64, 0, total)
	for _, row := range rows {
		slices.SortStableFunc(row, func(a, b entry) int { return cmp.Compare(float(a), float(b)) })
		for k, e := range row {
			if k == 0 || float(e) != float(row[k-1]) {
				p.floats = append(p.floats, float(e))
				p.first = append(p.first, int32(len(p.term)))
			}
			p.term = append(p.term, e.term)
			p.value = append(p.value, e.value)
		}
		p.start = append(p.start, int32(len(p.floats)))
	}
	p.first = append(p.first, int32(total))
	p.pivoting = sync.OnceValue(func() *tree { return p.plant(dissection.Loose) })
	p.sums.New = p.newSum
}

// Bytes returns the memory that one Factor takes at least.
func (p *Pencil) Bytes() int {
	need := roomFor(p.pivoting().nodes, p.parts)
	return 8 * (need.forward + need.backward)
}

// split returns the column of a float of a row, and which part of its number it is.
func (p *Pencil) split(float int32) (col, part int32) {
	return float >> (p.parts - 1), float & int32(p.parts-1)
}

// A position is the row and the column of a cell.
type position struct{ row, col int32 }

// cells yields the cells with their positions.
func (p *Pencil) cells() iter.Seq2[int32, position] {
	return func(yield func(int32, position) bool) {
		for row := range int32(p.n) {
			for c := p.start[row]; c < p.start[row+1]; c++ {
				col, _ := p.split(p.floats[c])
				if !yield(c, position{row, col}) {
					return
				}
			}
		}
	}
}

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
func (p *Pencil) graph() dissection.Graph {
	n := p.n
	start := make([]int, n+2)
	for _, e := range p.cells() {
		start[e.row+2]++
		start[e.col+2]++
	}
	for i := range n {
		start[i+2] += start[i+1]
	}
	repeated := make([]int32, start[n+1])
	for _, e := range p.cells() {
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
