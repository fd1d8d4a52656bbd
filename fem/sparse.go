package fem

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/sparse"
)

// Sparse is an immutable square sparse matrix. Both triangles of a symmetric
// matrix are stored, and empty rows take no memory, so a term that lives on one
// material costs only its own entries.
type Sparse struct {
	m sparse.Matrix
}

// Entry is one entry of a sparse matrix, with indices from 0.
type Entry struct {
	Row, Col int32
	Value    float64
}

// NewSparse returns the matrix of order n with the given entries. Entries at
// the same place add up and zeros are dropped. An index out of range panics.
func NewSparse(n int, entries []Entry) *Sparse {
	for _, e := range entries {
		if uint(e.Row) >= uint(n) || uint(e.Col) >= uint(n) {
			panic(fmt.Sprintf("fem: entry (%d, %d) is outside a matrix of order %d", e.Row, e.Col, n))
		}
	}
	a := sparse.Empty(n, len(entries))
	entries = byPlace(entries)
	for k := 0; k < len(entries); {
		e := entries[k]
		for k++; k < len(entries) && entries[k].Row == e.Row && entries[k].Col == e.Col; k++ {
			e.Value += entries[k].Value
		}
		a.Push(e.Row, e.Col, e.Value)
	}
	return &Sparse{*a}
}

// byPlace returns the entries by row and then by column, in a stable order.
func byPlace(entries []Entry) []Entry {
	byColumn := func(a, b Entry) int { return cmp.Compare(a.Col, b.Col) }
	byRow := func(a, b Entry) int { return cmp.Or(cmp.Compare(a.Row, b.Row), byColumn(a, b)) }
	if slices.IsSortedFunc(entries, byRow) {
		return entries
	}
	first, last := entries[0].Row, entries[0].Row
	for _, e := range entries {
		first = min(first, e.Row)
		last = max(last, e.Row)
	}
	// Counting the rows takes memory for each, which a few scattered entries are not worth.
	if int(last-first) > 8*len(entries) {
		return slices.SortedStableFunc(slices.Values(entries), byRow)
	}
	ends := make([]int, last-first+2)
	for _, e := range entries {
		ends[e.Row-first+1]++
	}
	for i := 1; i < len(ends); i++ {
		ends[i] += ends[i-1]
	}
	sorted := make([]Entry, len(entries))
	for _, e := range entries {
		sorted[ends[e.Row-first]] = e
		ends[e.Row-first]++
	}
	start := 0
	for _, end := range ends {
		slices.SortStableFunc(sorted[start:end], byColumn)
		start = end
	}
	return sorted
}

// Compressed is the storage of a Sparse: row Rows[r] has the ascending columns
// Col[Start[r]:Start[r+1]] and the values Val alike. Rows ascend too.
type Compressed struct {
	Rows, Start, Col []int32
	Val              []float64
}

// Compressed returns a view of the storage, which must not be changed.
func (a *Sparse) Compressed() Compressed { return Compressed(a.m.Sparse) }

// Sparse checks the storage and adopts it as a matrix of order n.
func (c Compressed) Sparse(n int) (*Sparse, error) {
	if !c.valid(n) {
		return nil, errors.New("the indices of a compressed matrix are out of range or out of order")
	}
	return &Sparse{sparse.Matrix{N: n, Sparse: lanes.Sparse(c)}}, nil
}

// valid reports whether the storage is that of a matrix of order n.
func (c Compressed) valid(n int) bool {
	if len(c.Start) != len(c.Rows)+1 || len(c.Col) != len(c.Val) {
		return false
	}
	coversEntries := c.Start[0] == 0 && int(c.Start[len(c.Rows)]) == len(c.Col)
	if !coversEntries || !ascending(c.Start, len(c.Col)+1) || !ascending(c.Rows, n) {
		return false
	}
	for r := range c.Rows {
		if !ascending(c.Col[c.Start[r]:c.Start[r+1]], n) {
			return false
		}
	}
	return true
}

// ascending reports whether the indices rise strictly, from 0 or more to less than limit.
func ascending(indices []int32, limit int) bool {
	previous := int32(-1)
	for _, i := range indices {
		if i <= previous || int(i) >= limit {
			return false
		}
		previous = i
	}
	return true
}

// Order returns the number of rows.
func (a *Sparse) Order() int { return a.m.N }

// Len returns the number of stored entries.
func (a *Sparse) Len() int { return len(a.m.Val) }

// All yields the entries, by row and then by column.
func (a *Sparse) All() iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		for e := range a.m.All() {
			if !yield(Entry(e)) {
				return
			}
		}
	}
}

// At returns entry (i, j).
func (a *Sparse) At(i, j int32) float64 { return a.m.At(i, j) }

// Equal reports whether a and b have the same entries.
func (a *Sparse) Equal(b *Sparse) bool { return a.m.Equal(&b.m) }

// storage returns the matrices in the form that the solvers take.
func storage(matrices ...*Sparse) []*sparse.Matrix {
	all := make([]*sparse.Matrix, len(matrices))
	for t, a := range matrices {
		all[t] = &a.m
	}
	return all
}
