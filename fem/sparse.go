package fem

import (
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
	entries = byPlace(entries)
	a := sparse.Empty(n, len(entries))
	for k := 0; k < len(entries); {
		e := entries[k]
		for k++; k < len(entries) && entries[k].Row == e.Row && entries[k].Col == e.Col; k++ {
			e.Value += entries[k].Value
		}
		if uint(e.Row) >= uint(n) || uint(e.Col) >= uint(n) {
			panic(fmt.Sprintf("fem: entry (%d, %d) is outside a matrix of order %d", e.Row, e.Col, n))
		}
		a.Push(e.Row, e.Col, e.Value)
	}
	return &Sparse{*a}
}

// byPlace returns the entries by row and then by column, in a stable order.
func byPlace(entries []Entry) []Entry {
	key := func(e Entry) uint64 { return uint64(uint32(e.Row))<<32 | uint64(uint32(e.Col)) }
	var differing uint64
	for _, e := range entries {
		differing |= key(e) ^ key(entries[0])
	}
	// A radix sort, on the bytes in which the keys differ.
	from := slices.Clone(entries)
	to := make([]Entry, len(entries))
	for shift := 0; shift < 64; shift += 8 {
		if byte(differing>>shift) == 0 {
			continue
		}
		var starts [257]int
		for _, e := range from {
			starts[1+int(byte(key(e)>>shift))]++
		}
		for b := range 256 {
			starts[b+1] += starts[b]
		}
		for _, e := range from {
			b := byte(key(e) >> shift)
			to[starts[b]] = e
			starts[b]++
		}
		from, to = to, from
	}
	return from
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
