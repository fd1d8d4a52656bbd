package arrays

import (
	"bufio"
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
	// The file does not say if its values are double, complex or single: only one size makes the objects fill it.
	var first error
	for _, v.scalar = range []int{8, 16, 4} {
		if err := v.list(); err == nil {
			return v, nil
		} else if first == nil {
			first = err
		}
	}
	return nil, first
}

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
		o, integers, rest := petscObject{vector: header[0] == petscVector}, 2, []float64{1, -1}
		if header[0] == petscMatrix {
			if rest, err = v.integer.read(r, 2); err != nil {
				return err
			}
			integers = 4
		} else if !o.vector {
			return errors.New("the file has a PETSc object that is neither a matrix nor a vector, or is damaged; write only those to it")
		}
		if o.sparse = rest[1] != -1; !o.sparse {
			rest[1] = header[1] * rest[0]
		}
		a, err := newArray(header[1], rest[0], rest[1])
		if err != nil {
			return err
		}
		o.rows, o.cols, o.count, o.start = a.rows, a.cols, a.expected, at+int64(integers*v.integer.size)
		if at = o.start + int64(o.count*v.scalar); o.sparse {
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
	} else if variable == "" && len(v.objects) == 1 {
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
	return a, compressed(o.rows, starts, integers[o.rows:], o.count, func(row, col, k int) error { return a.add(row, col, data.at(k)) })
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
