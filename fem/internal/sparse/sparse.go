// Package sparse is the storage behind fem.Sparse, and what the solvers do to it.
package sparse

import (
	"iter"
	"slices"

	"github.com/rombench/rombench/fem/internal/dissection"
	"github.com/rombench/rombench/fem/internal/lanes"
)

// Matrix is a square matrix of order N. Its rows, and the columns in each, ascend.
type Matrix struct {
	N int
	lanes.Sparse
}

// Entry is one entry of a matrix.
type Entry struct {
	Row, Col int32
	Value    float64
}

// Empty returns a matrix of zeros, with room for so many entries.
func Empty(n, capacity int) *Matrix {
	a := &Matrix{N: n}
	a.Start = []int32{0}
	a.Col = make([]int32, 0, capacity)
	a.Val = make([]float64, 0, capacity)
	return a
}

// Push appends an entry, which must come after all the others.
func (a *Matrix) Push(row, col int32, v float64) {
	if v == 0 {
		return
	}
	if len(a.Rows) == 0 || a.Rows[len(a.Rows)-1] != row {
		a.Rows, a.Start = append(a.Rows, row), append(a.Start, 0)
	}
	a.Col, a.Val = append(a.Col, col), append(a.Val, v)
	a.Start[len(a.Rows)] = int32(len(a.Col))
}

// All yields the entries, by row and then by column.
func (a *Matrix) All() iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		for r, row := range a.Rows {
			for k := a.Start[r]; k < a.Start[r+1]; k++ {
				if !yield(Entry{row, a.Col[k], a.Val[k]}) {
					return
				}
			}
		}
	}
}

// At returns entry (i, j).
func (a *Matrix) At(i, j int32) float64 {
	r := int(i)
	ok := uint(i) < uint(len(a.Rows)) && a.Rows[i] == i // as it is if no row is empty
	if !ok {
		r, ok = slices.BinarySearch(a.Rows, i)
	}
	if ok {
		cols, values := a.Stored(r)
		if k, ok := slices.BinarySearch(cols, j); ok {
			return values[k]
		}
	}
	return 0
}

// Equal reports whether a and b have the same entries.
func (a *Matrix) Equal(b *Matrix) bool {
	if a == b {
		return true
	}
	return a.samePattern(b) && slices.Equal(a.Val, b.Val)
}

func (a *Matrix) samePattern(b *Matrix) bool {
	return a.N == b.N && slices.Equal(a.Rows, b.Rows) && slices.Equal(a.Start, b.Start) && slices.Equal(a.Col, b.Col)
}

// Stored returns row Rows[r].
func (a *Matrix) Stored(r int) (cols []int32, values []float64) {
	return a.Col[a.Start[r]:a.Start[r+1]], a.Val[a.Start[r]:a.Start[r+1]]
}

// AddMul adds alpha·A·x to y.
func (a *Matrix) AddMul(y []float64, alpha float64, x []float64) {
	if len(a.Rows) == 0 {
		return
	}
	cols := a.Col
	values := a.Val[:len(cols)]
	ends := a.Start[1:][:len(a.Rows)]
	k := uint(a.Start[0])
	for r, row := range a.Rows {
		sum := 0.0
		end := uint(ends[r])
		// Four entries at a time share their checks of the range, and wait less for the sum.
		for ; k+4 <= end; k += 4 {
			c, v := (*[4]int32)(cols[k:k+4]), (*[4]float64)(values[k:k+4])
			sum += (v[0]*x[c[0]] + v[1]*x[c[1]]) + (v[2]*x[c[2]] + v[3]*x[c[3]])
		}
		for upToEnd := cols[:end:len(cols)]; k < uint(len(upToEnd)); k++ {
			sum += values[k] * x[upToEnd[k]]
		}
		y[row] += alpha * sum
	}
}

// Diagonal returns the diagonal, with its zeros.
func (a *Matrix) Diagonal() []float64 {
	d := make([]float64, a.N)
	for e := range a.All() {
		if e.Row == e.Col {
			d[e.Row] = e.Value
		}
	}
	return d
}

// Graph returns the pattern of a, which must have no empty row.
func (a *Matrix) Graph() dissection.Graph { return dissection.Graph{Start: a.Start, Adjacent: a.Col} }

// Diagonal returns the matrix with the diagonal d.
func Diagonal(d []float64) *Matrix {
	a := Empty(len(d), len(d))
	for i, v := range d {
		a.Push(int32(i), int32(i), v)
	}
	return a
}

// Diagonals returns the diagonal parts of the matrices.
func Diagonals(matrices []*Matrix) []*Matrix {
	all := make([]*Matrix, len(matrices))
	for t, a := range matrices {
		all[t] = Empty(a.N, len(a.Rows))
		for r, row := range a.Rows {
			cols, values := a.Stored(r)
			if k, found := slices.BinarySearch(cols, row); found {
				all[t].Push(row, row, values[k])
			}
		}
	}
	return all
}
