package arrays

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/tabular"
)

// values are numbers, whose imaginary parts may be nil.
type values struct{ re, im []float64 }

func (v values) at(k int) complex128 {
	if v.im == nil {
		return complex(v.re[k], 0)
	}
	return complex(v.re[k], v.im[k])
}

// push appends one of the total that a header promises.
func (v *values) push(x complex128, total int) {
	if imag(x) != 0 && v.im == nil {
		v.im = make([]float64, len(v.re))
	}
	v.re = append(grow(v.re, 1, total), real(x))
	if v.im != nil {
		v.im = append(grow(v.im, 1, total), imag(x))
	}
}

// An array is a matrix as its file holds it: in full or as entries, and not always finite.
type array struct {
	rows, cols    int
	shape         []int // of an array with more than two axes, which is one column here; otherwise nil
	full          values
	byColumns     bool
	entries, imag []fem.Entry
	expected      int   // the count of entries, by the header
	text          *text // nil for a binary file
}

// newArray returns an array of zeros, if its size and the count of its stored numbers are within the limits.
func newArray(rows, cols, count float64) (*array, error) {
	for _, size := range []float64{rows, cols, count} {
		if !(size >= 0) || size != math.Floor(size) {
			return nil, damaged("a size is negative or not whole")
		}
	}
	if max(rows, cols) > MaxSide || count > MaxEntries {
		return nil, fmt.Errorf("the header claims %.0f × %.0f with %.0f entries, and the limits are %d a side and %d entries; "+
			"check the header, and store a large matrix as sparse", rows, cols, count, MaxSide, MaxEntries)
	}
	return &array{rows: int(rows), cols: int(cols), expected: int(count)}, nil
}

// newFullArray returns an array with any number of axes, which is yet to be filled with so many numbers.
func newFullArray(shape []float64, count float64) (*array, error) {
	if len(shape) <= 2 {
		shape = slices.Concat(shape, []float64{1, 1})
		return newArray(shape[0], shape[1], count)
	}
	var sides []int
	for _, side := range shape {
		if _, err := newArray(side, 1, count); err != nil {
			return nil, err
		}
		sides = append(sides, int(side))
	}
	return &array{rows: int(count), cols: 1, shape: sides}, nil
}

// add adds v at (i, j), counted from 0.
func (a *array) add(i, j int, v complex128) error {
	if i < 0 || j < 0 || i >= a.rows || j >= a.cols {
		return fmt.Errorf("entry (%d, %d) lies outside the %d × %d matrix; indices count from 1, "+
			"and must fit the size in the header", i+1, j+1, a.rows, a.cols)
	}
	if real(v) != 0 {
		a.entries = append(grow(a.entries, 1, a.expected), fem.Entry{Row: int32(i), Col: int32(j), Value: real(v)})
	}
	if imag(v) != 0 {
		a.imag = append(grow(a.imag, 1, a.expected), fem.Entry{Row: int32(i), Col: int32(j), Value: imag(v)})
	}
	return nil
}

// fill sets all entries, which come column by column or row by row.
func (a *array) fill(v values, byColumns bool) error {
	if len(v.re) != a.rows*a.cols {
		return damaged("the data do not fit the size")
	}
	if !slices.ContainsFunc(v.im, func(x float64) bool { return x != 0 }) {
		v.im = nil
	}
	a.full = v
	a.byColumns = byColumns
	return nil
}

// compressed calls add with the line, the index and the position of each entry of a matrix in compressed lines.
func compressed(lines int, starts, indices []float64, stored int, add func(line, index, k int) error) error {
	if len(starts) != lines+1 || starts[0] != 0 {
		return damaged("the pointers of a sparse matrix do not fit its size, or do not start at 0")
	}
	for line := range lines {
		if end := starts[line+1]; !(starts[line] <= end && end <= float64(min(len(indices), stored))) {
			return damaged("the pointers of a sparse matrix are out of order or out of range")
		}
		for k := int(starts[line]); k < int(starts[line+1]); k++ {
			if err := add(line, index(indices[k]), k); err != nil {
				return err
			}
		}
	}
	return nil
}

func (a *array) transpose() {
	a.rows, a.cols = a.cols, a.rows
	a.byColumns = !a.byColumns
	transpose(a.entries)
	transpose(a.imag)
}

// offset returns the position of (i, j) in a full array.
func (a *array) offset(i, j int) int {
	if a.byColumns {
		return j*a.rows + i
	}
	return i*a.cols + j
}

// entry returns the k-th of a full array's real or imaginary parts.
func (a *array) entry(part []float64, k int) fem.Entry {
	if a.byColumns {
		return fem.Entry{Row: int32(k % a.rows), Col: int32(k / a.rows), Value: part[k]}
	}
	return fem.Entry{Row: int32(k / a.cols), Col: int32(k % a.cols), Value: part[k]}
}

// numbers yields the real and the imaginary parts that are stored.
func (a *array) numbers() iter.Seq[float64] {
	return func(yield func(float64) bool) {
		for _, part := range [][]float64{a.full.re, a.full.im} {
			if slices.ContainsFunc(part, func(v float64) bool { return !yield(v) }) {
				return
			}
		}
		for _, part := range [][]fem.Entry{a.entries, a.imag} {
			if slices.ContainsFunc(part, func(e fem.Entry) bool { return !yield(e.Value) }) {
				return
			}
		}
	}
}

// checkFinite returns a *NotFiniteError, or nil.
func (a *array) checkFinite() error {
	var found []fem.Entry
	for _, part := range [][]float64{a.full.re, a.full.im} {
		if k := slices.IndexFunc(part, func(v float64) bool { return !input.Finite(v) }); k >= 0 {
			found = append(found, a.entry(part, k))
		}
	}
	for _, part := range [][]fem.Entry{found, a.entries, a.imag} {
		for _, e := range part {
			if !input.Finite(e.Value) {
				return &NotFiniteError{int(e.Row), int(e.Col), e.Value}
			}
		}
	}
	return nil
}

func (a *array) rounding() float64 {
	if a.text == nil {
		return rounding(a.numbers(), nil)
	}
	return rounding(a.numbers(), a.text.Recent)
}

func (a *array) matrix() *Matrix {
	list := func(entries []fem.Entry, part []float64) []fem.Entry {
		for k, v := range part {
			if v != 0 {
				entries = append(entries, a.entry(part, k))
			}
		}
		return entries
	}
	return &Matrix{a.rows, a.cols, list(a.entries, a.full.re), list(a.imag, a.full.im), a.rounding(), a.columns()}
}

// columns returns those of a table, or nil.
func (a *array) columns() tabular.Columns {
	if a.text == nil {
		return nil
	}
	return a.text.Columns
}

// dense returns the array in full. The caller must have checked that its size is sensible.
func (a *array) dense() *Dense {
	spread := func(part []float64, entries []fem.Entry) []float64 {
		if part == nil {
			part = make([]float64, a.rows*a.cols)
		}
		for _, e := range entries {
			part[a.offset(int(e.Row), int(e.Col))] += e.Value
		}
		return part
	}
	d := &Dense{a.rows, a.cols, a.rounding(), values{spread(a.full.re, a.entries), a.full.im}, a.byColumns, a.columns()}
	if a.imag != nil {
		d.values.im = spread(nil, a.imag)
	}
	return d
}
