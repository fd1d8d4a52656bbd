package arrays

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/input"
)

// A Tensor is a real array with two or more axes, kept in the order of its file. A vector is one column.
type Tensor struct {
	Shape   []int
	strides []int
	values  []float64
}

// ReadTensor is ReadDense for an array with any number of axes.
// If the only fault is a number that is not finite, the array is returned beside the error.
func (f *Files) ReadTensor(s Source) (*Tensor, error) {
	a, err := f.load(s, true)
	if err != nil || a.shape == nil {
		m, err := f.finishDense(s, a, err)
		if m == nil {
			return nil, err
		}
		return newTensor([]int{m.Rows, m.Cols}, m.values.re, m.byColumns), err
	}
	if err := checkWhole(s, a); err != nil {
		return nil, err
	}
	if a.full.im != nil {
		return nil, blame(s, ErrComplex)
	}
	t := newTensor(a.shape, a.full.re, a.byColumns)
	if k := slices.IndexFunc(t.values, func(v float64) bool { return !input.Finite(v) }); k >= 0 {
		return t, s.Errorf("entry (%s) is %v, which is not finite; mend the export", t.subscripts(k), t.values[k])
	}
	return t, nil
}

// checkWhole refuses a choice of rows or columns of an array with more than two axes.
func checkWhole(s Source, a *array) error {
	if _, chosen := cutChoice(s.Variable); chosen != nil {
		return s.Errorf("the array is %s, and a part can be chosen only of a matrix; name the array alone", sizeOf(a.shape))
	}
	return nil
}

// newTensor returns an array whose first index runs fastest, as in Fortran, or else whose last does.
func newTensor(shape []int, values []float64, firstFastest bool) *Tensor {
	t := &Tensor{Shape: shape, strides: make([]int, len(shape)), values: values}
	stride := 1
	for k := range shape {
		axis := len(shape) - 1 - k
		if firstFastest {
			axis = k
		}
		t.strides[axis] = stride
		stride *= shape[axis]
	}
	return t
}

// Size returns the shape in words, such as "3 × 4 × 5".
func (t *Tensor) Size() string { return sizeOf(t.Shape) }

func sizeOf(shape []int) string { return joined(shape, " × ") }

func joined(numbers []int, separator string) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(numbers), "[]"), " ", separator)
}

// subscripts returns those of the k-th stored number, counted from 1.
func (t *Tensor) subscripts(k int) string {
	subscripts := make([]int, len(t.Shape))
	for axis, side := range t.Shape {
		subscripts[axis] = k/t.strides[axis]%side + 1
	}
	return joined(subscripts, ", ")
}

// Empty reports whether there is no number.
func (t *Tensor) Empty() bool { return len(t.values) == 0 }

// Expand returns the array with one more axis, of length 1, before the given one. It moves no number.
func (t *Tensor) Expand(axis int) *Tensor {
	return &Tensor{
		Shape:   slices.Insert(slices.Clone(t.Shape), axis, 1),
		strides: slices.Insert(slices.Clone(t.strides), axis, 0),
		values:  t.values,
	}
}

// Permute returns the array whose k-th axis is axes[k] of t. It moves no number.
func (t *Tensor) Permute(axes ...int) *Tensor {
	p := &Tensor{values: t.values}
	for _, axis := range axes {
		p.Shape = append(p.Shape, t.Shape[axis])
		p.strides = append(p.strides, t.strides[axis])
	}
	return p
}

// Reverse returns the array with its axes in the opposite order. It moves no number.
func (t *Tensor) Reverse() *Tensor {
	var axes []int
	for axis := range slices.Backward(t.Shape) {
		axes = append(axes, axis)
	}
	return t.Permute(axes...)
}

// inOrder reports whether the numbers are kept with the last index running fastest.
func (t *Tensor) inOrder() bool {
	for axis, side := range t.Shape {
		if side > 1 && t.strides[axis] != Product(t.Shape[axis+1:]) {
			return false
		}
	}
	return true
}

// Product returns the number of elements of an array with the given sides.
func Product(sides []int) int {
	count := 1
	for _, side := range sides {
		count *= side
	}
	return count
}

// Rows returns a row for each index of the first axis, in which the last index runs fastest.
// They share t's memory if it is kept in that order, and are a copy if not. The array must not be empty.
func (t *Tensor) Rows() [][]float64 {
	count := t.Shape[0]
	length := len(t.values) / count
	if t.inOrder() {
		return dense.Split(t.values, count, length)
	}
	rows := dense.New(count, length)
	for i, row := range rows {
		t.gather(row, 1, i*t.strides[0])
	}
	return rows
}

// gather fills part with the numbers along an axis and all later ones, of which the first is stored at offset.
func (t *Tensor) gather(part []float64, axis, offset int) {
	stride := t.strides[axis]
	if axis == len(t.Shape)-1 {
		for k := range part {
			part[k] = t.values[offset+k*stride]
		}
		return
	}
	length := len(part) / t.Shape[axis]
	for k := range t.Shape[axis] {
		t.gather(part[k*length:][:length], axis+1, offset+k*stride)
	}
}
