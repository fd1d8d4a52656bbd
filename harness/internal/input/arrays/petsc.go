package arrays

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/rombench/rombench/harness/internal/input"
)

// PETSc's binary viewer writes objects one after the other, big-endian. A vector is its class, its length and its
// values. A matrix is its class, rows, columns and entries, then the length of each row, the column indices and
// the values; a dense one has -1 for its entries, and only the values, row by row.
const (
	petscVector = 1211214
	petscMatrix = 1211216
	petscMagic  = "\x00\x12\x7b" // the start of either class in 32 bits
)

var (
	errQuad = errors.New("the values seem to be in quadruple precision; " +
		"write the file with PETSc's option -binary_write_double")
	errSingleComplex = errors.New("the values seem to be complex in single precision, which PETSc does not mark as such; " +
		"write them in double precision, or as Matrix Market")
)

// A viewer is an open PETSc file.
type viewer struct {
	file    *io.SectionReader
	integer numeric
	scalar  int // the bytes of a value
	objects []petscObject
}

type petscObject struct {
	vector, sparse    bool
	rows, cols, count int
	start             int64 // of what follows the header
}

func openPETSc(file *io.SectionReader, head []byte) (container, error) {
	v := &viewer{file: file, integer: numeric{'i', 4, binary.BigEndian}}
	if head[1] == 0 {
		v.integer.size = 8
	}
	// The file does not say of what type its values are, but only one size makes the objects fill it.
	var first error
	for _, size := range []int{8, 16, 4} {
		v.scalar = size
		err := v.list()
		if err == nil {
			return v, nil
		}
		first = cmp.Or(first, err)
	}
	v.scalar = 32
	if v.list() == nil {
		return nil, errQuad
	}
	return nil, first
}

// list finds the objects, and fails unless they fill the file at the current size of a value.
func (v *viewer) list() error {
	v.objects = nil
	for at := int64(0); at != v.file.Size(); {
		if at > v.file.Size() {
			return errTruncated
		}
		r := io.NewSectionReader(v.file, at, v.file.Size()-at)
		header, err := v.integer.read(r, 2)
		if err != nil {
			return err
		}
		o := petscObject{vector: header[0] == petscVector}
		integers := 2
		rest := []float64{1, -1} // The columns and the entries: a vector is a dense matrix of one column.
		if header[0] == petscMatrix {
			if rest, err = v.integer.read(r, 2); err != nil {
				return err
			}
			integers = 4
		} else if !o.vector {
			return errors.New("the file has a PETSc object that is neither a matrix nor a vector, or is damaged; " +
				"write only those to it")
		}
		o.sparse = rest[1] != -1
		if !o.sparse {
			rest[1] = header[1] * rest[0]
		}
		a, err := newArray(header[1], rest[0], rest[1])
		if err != nil {
			return err
		}
		o.rows = a.rows
		o.cols = a.cols
		o.count = a.expected
		o.start = at + int64(integers*v.integer.size)
		at = o.start + int64(o.count*v.scalar)
		if o.sparse {
			at += int64((o.rows + o.count) * v.integer.size)
		}
		v.objects = append(v.objects, o)
	}
	return nil
}

// array returns the object of a number, counted from 1. With none, vectors of one length are the columns of a matrix.
func (v *viewer) array(variable string) (*array, error) {
	first := v.objects[0]
	if k, err := strconv.Atoi(variable); err == nil && k >= 1 && k <= len(v.objects) {
		return v.object(v.objects[k-1])
	}
	if variable == "" && len(v.objects) == 1 {
		return v.object(first)
	}
	if variable != "" || slices.ContainsFunc(v.objects, func(o petscObject) bool { return !o.vector || o.rows != first.rows }) {
		var kinds []string
		for k, o := range v.objects {
			kinds = append(kinds, fmt.Sprintf("%d is %d × %d", k+1, o.rows, o.cols))
		}
		return nil, fmt.Errorf("choose one of the file's PETSc objects by its number, as in FILE:1 (%s)", input.List(kinds))
	}
	a, err := newArray(float64(first.rows), float64(len(v.objects)), float64(first.rows*len(v.objects)))
	if err != nil {
		return nil, err
	}
	var all values
	for _, o := range v.objects {
		column, err := v.object(o)
		if err != nil {
			return nil, err
		}
		for k := range o.rows {
			all.push(column.full.at(k), a.expected)
		}
	}
	return a, a.fill(all, true)
}

func (v *viewer) object(o petscObject) (*array, error) {
	r := bufio.NewReader(io.NewSectionReader(v.file, o.start, v.file.Size()-o.start))
	a := &array{rows: o.rows, cols: o.cols, expected: o.count}
	var integers []float64
	var err error
	if o.sparse {
		if integers, err = v.integer.read(r, o.rows+o.count); err != nil {
			return nil, err
		}
	}
	data, err := numeric{'f', min(v.scalar, 8), binary.BigEndian}.values(r, o.count, v.scalar == 16)
	switch {
	case err != nil:
		return nil, err
	case v.scalar == 4 && len(v.objects) == 1 && halves(data.re):
		return nil, errTruncated
	case v.scalar == 8 && singlePairs(data.re):
		return nil, errSingleComplex
	case v.scalar == 16 && quads(data):
		return nil, errQuad
	case !o.sparse:
		return a, a.fill(data, false)
	}
	starts := make([]float64, o.rows+1)
	for i, length := range integers[:o.rows] {
		starts[i+1] = starts[i] + length
	}
	if starts[o.rows] != float64(o.count) {
		return nil, damaged("the lengths of the rows do not add up to the entries")
	}
	return a, compressed(o.rows, starts, integers[o.rows:], o.count, func(row, col, k int) error {
		return a.add(row, col, data.at(k))
	})
}

// halves reports whether numbers in single precision look like the halves of doubles, as they would in a file that
// was cut in the middle of its values. The second half of a double is zero, or of any size whatever.
func halves(numbers []float64) bool {
	var largest [2]float64
	for k, v := range numbers {
		largest[k%2] = max(largest[k%2], math.Abs(v))
	}
	return largest[0] != 0 && !(math.Abs(math.Log10(largest[1]/largest[0])) < 6)
}

// enough is the count of different numbers from which a likeness is not taken for chance.
const enough = 8

// singlePairs reports whether doubles look like complex numbers in single precision. The second half of a double
// is of any size whatever, or else the number is short. An imaginary part is of the size of the real parts, or zero.
func singlePairs(numbers []float64) bool {
	largest := 0.0
	imaginary := map[uint32]bool{}
	for _, v := range numbers {
		bits := math.Float64bits(v)
		largest = max(largest, math.Abs(float64(math.Float32frombits(uint32(bits>>32)))))
		if im := uint32(bits); im<<1 != 0 {
			imaginary[im&0x7fff0000] = true // without the sign and the last digits
		}
	}
	if len(imaginary) == 0 {
		return roundedToFirstHalf(numbers)
	}
	if largest == 0 { // as doubles, all would be subnormal
		return true
	}
	alike := 0
	for im := range imaginary {
		if ratio := float64(math.Float32frombits(im)) / largest; 1e-9 < ratio && ratio < 1e3 {
			alike++
		}
	}
	return alike >= enough && 10*alike >= 9*len(imaginary)
}

// roundedToFirstHalf reports whether doubles with an empty second half look like numbers that were rounded to
// single precision. Rounding sets the last bit of the first half at random, in small numbers as in large ones.
// Doubles that are exact in binary, such as k²/2²⁷, are multiples of one unit, so only the largest reach that bit.
func roundedToFirstHalf(numbers []float64) bool {
	const sample = 20 // rounding leaves the last bit clear in so many less than once in a million times
	ending := func(v float64) uint64 { return math.Float64bits(v) >> 32 & 0xf }
	var long []float64 // the smallest different moduli that set one of the last four bits, ascending
	for _, v := range numbers {
		v = math.Abs(v)
		whole := v == math.Floor(v) && v <= 1<<21
		if ending(v) == 0 || whole {
			continue
		}
		if at, known := slices.BinarySearch(long, v); !known && at < sample {
			long = slices.Insert(long, at, v)
			long = long[:min(len(long), sample)]
		}
	}
	return len(long) >= enough && slices.ContainsFunc(long, func(v float64) bool { return ending(v)&1 == 1 })
}

// quads reports whether complex doubles look like real numbers in quadruple precision. The wider exponent of
// these makes a real part near 2 of whatever size they are, and their last digits an imaginary part of any size.
func quads(z values) bool {
	absurd := func(v float64) bool { return v != 0 && !(1e-60 < math.Abs(v) && math.Abs(v) < 1e60) }
	far := func(v float64) bool { return v != 0 && !(0x1p-16 < math.Abs(v) && math.Abs(v) < 0x1p16) }
	return slices.ContainsFunc(z.im, absurd) && !slices.ContainsFunc(z.re, far)
}
