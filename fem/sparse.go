package fem

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/rombench/rombench/fem/internal/lanes"
)

// Sparse is an immutable square sparse matrix. Both triangles of a symmetric
// matrix are stored, and empty rows take no memory, so a term that lives on one
// material costs only its own entries.
type Sparse struct {
	n   int
	csr lanes.Sparse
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
	a := emptySparse(n, len(entries))
	for k := 0; k < len(entries); {
		e := entries[k]
		for k++; k < len(entries) && entries[k].Row == e.Row && entries[k].Col == e.Col; k++ {
			e.Value += entries[k].Value
		}
		if uint(e.Row) >= uint(n) || uint(e.Col) >= uint(n) {
			panic(fmt.Sprintf("fem: entry (%d, %d) is outside a matrix of order %d", e.Row, e.Col, n))
		}
		a.push(e.Row, e.Col, e.Value)
	}
	return a
}

// byPlace returns the entries by row and then by column, in a stable order.
func byPlace(entries []Entry) []Entry {
	key := func(e Entry) uint64 { return uint64(uint32(e.Row))<<32 | uint64(uint32(e.Col)) }
	var differing uint64
	for _, e := range entries {
		differing |= key(e) ^ key(entries[0])
	}
	// A radix sort, on the bytes in which the keys differ.
	from, to := slices.Clone(entries), make([]Entry, len(entries))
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
			to[starts[b]], starts[b] = e, starts[b]+1
		}
		from, to = to, from
	}
	return from
}

func emptySparse(n, capacity int) *Sparse {
	a := &Sparse{n: n}
	a.csr.Start, a.csr.Col, a.csr.Val = []int32{0}, make([]int32, 0, capacity), make([]float64, 0, capacity)
	return a
}

// push appends an entry, which must come after all the others.
func (a *Sparse) push(row, col int32, v float64) {
	if v == 0 {
		return
	}
	if len(a.csr.Rows) == 0 || a.csr.Rows[len(a.csr.Rows)-1] != row {
		a.csr.Rows, a.csr.Start = append(a.csr.Rows, row), append(a.csr.Start, 0)
	}
	a.csr.Col, a.csr.Val = append(a.csr.Col, col), append(a.csr.Val, v)
	a.csr.Start[len(a.csr.Rows)] = int32(len(a.csr.Col))
}

// Compressed is the storage of a Sparse: row Rows[r] has the ascending columns
// Col[Start[r]:Start[r+1]] and the values Val alike. Rows ascend too.
type Compressed struct {
	Rows, Start, Col []int32
	Val              []float64
}

// Compressed returns a view of the storage, which must not be changed.
func (a *Sparse) Compressed() Compressed { return Compressed(a.csr) }

// Sparse checks the storage and adopts it as a matrix of order n.
func (c Compressed) Sparse(n int) (*Sparse, error) {
	ascending := func(s []int32, limit int) bool {
		for k, v := range s {
			if v < 0 || int(v) >= limit || k > 0 && v <= s[k-1] {
				return false
			}
		}
		return true
	}
	valid := len(c.Start) == len(c.Rows)+1 && len(c.Col) == len(c.Val) && ascending(c.Rows, n) &&
		ascending(c.Start, len(c.Col)+1) && c.Start[0] == 0 && int(c.Start[len(c.Rows)]) == len(c.Col)
	for r := 0; valid && r < len(c.Rows); r++ {
		valid = ascending(c.Col[c.Start[r]:c.Start[r+1]], n)
	}
	if !valid {
		return nil, errors.New("the indices of a compressed matrix are out of range or out of order")
	}
	return &Sparse{n, lanes.Sparse(c)}, nil
}

// Order returns the number of rows.
func (a *Sparse) Order() int { return a.n }

// Len returns the number of stored entries.
func (a *Sparse) Len() int { return len(a.csr.Val) }

// All yields the entries, by row and then by column.
func (a *Sparse) All() iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		for r, row := range a.csr.Rows {
			for k := a.csr.Start[r]; k < a.csr.Start[r+1]; k++ {
				if !yield(Entry{row, a.csr.Col[k], a.csr.Val[k]}) {
					return
				}
			}
		}
	}
}

// At returns entry (i, j).
func (a *Sparse) At(i, j int32) float64 {
	if r, ok := slices.BinarySearch(a.csr.Rows, i); ok {
		cols, values := a.stored(r)
		if k, ok := slices.BinarySearch(cols, j); ok {
			return values[k]
		}
	}
	return 0
}

// Equal reports whether a and b have the same entries.
func (a *Sparse) Equal(b *Sparse) bool {
	return a == b || a.n == b.n && slices.Equal(a.csr.Rows, b.csr.Rows) && slices.Equal(a.csr.Start, b.csr.Start) &&
		slices.Equal(a.csr.Col, b.csr.Col) && slices.Equal(a.csr.Val, b.csr.Val)
}

// stored returns row Rows[r].
func (a *Sparse) stored(r int) (cols []int32, values []float64) {
	return a.csr.Col[a.csr.Start[r]:a.csr.Start[r+1]], a.csr.Val[a.csr.Start[r]:a.csr.Start[r+1]]
}

func (a *Sparse) diagonal() []float64 {
	d := make([]float64, a.n)
	for e := range a.All() {
		if e.Row == e.Col {
			d[e.Row] = e.Value
		}
	}
	return d
}

// renumber moves unknown i to place[i], and drops those whose place is negative.
func (a *Sparse) renumber(place []int32, n int) *Sparse {
	order := make([]uint64, 0, len(a.csr.Rows)) // the new row, then the old position
	size := 0
	for r, row := range a.csr.Rows {
		if place[row] >= 0 {
			order = append(order, uint64(place[row])<<32|uint64(r))
			size += int(a.csr.Start[r+1] - a.csr.Start[r])
		}
	}
	slices.Sort(order)
	rows, start, col, val := make([]int32, 0, len(order)), make([]int32, 1, len(order)+1), make([]int32, size), make([]float64, size)
	var line []uint64
	for _, key := range order {
		cols, values := a.stored(int(key & math.MaxUint32))
		line = line[:0]
		for k, c := range cols {
			if place[c] >= 0 {
				line = append(line, uint64(place[c])<<32|uint64(k))
			}
		}
		slices.Sort(line)
		at := int(start[len(rows)])
		for k, e := range line {
			col[at+k], val[at+k] = int32(e>>32), values[e&math.MaxUint32]
		}
		if len(line) > 0 {
			rows, start = append(rows, int32(key>>32)), append(start, int32(at+len(line)))
		}
	}
	size = int(start[len(rows)])
	return &Sparse{n, lanes.Sparse{Rows: rows, Start: start, Col: col[:size], Val: val[:size]}}
}

// combine returns Σ weights[t]·matrices[t]. With nil weights it returns the sum
// of the absolute values, whose pattern holds that of every combination.
func combine(n int, matrices []*Sparse, weights []float64) *Sparse {
	type source struct{ matrix, r int32 }
	used := func(t int) bool { return weights == nil || weights[t] != 0 }
	start, largest := make([]int32, n+2), 0
	for t, a := range matrices {
		if used(t) {
			largest = max(largest, a.Len())
			for _, row := range a.csr.Rows {
				start[row+2]++
			}
		}
	}
	for i := 2; i < len(start); i++ {
		start[i] += start[i-1]
	}
	sources := make([]source, start[n+1])
	for t, a := range matrices {
		for r := 0; used(t) && r < len(a.csr.Rows); r++ {
			sources[start[a.csr.Rows[r]+1]] = source{int32(t), int32(r)}
			start[a.csr.Rows[r]+1]++
		}
	}

	sum := emptySparse(n, largest)
	line, seenBy := make([]float64, n), make([]int32, n)
	var present []int32
	for row := range int32(n) {
		present = present[:0]
		for _, s := range sources[start[row]:start[row+1]] {
			cols, values := matrices[s.matrix].stored(int(s.r))
			for k, c := range cols {
				if seenBy[c] != row+1 {
					seenBy[c], line[c], present = row+1, 0, append(present, c)
				}
				if weights == nil {
					line[c] += math.Abs(values[k])
				} else {
					line[c] += weights[s.matrix] * values[k]
				}
			}
		}
		slices.Sort(present)
		for _, c := range present {
			sum.push(row, c, line[c])
		}
	}
	return sum
}
