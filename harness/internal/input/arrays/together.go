package arrays

import (
	"errors"
	"fmt"
	"path"
	"slices"
)

// matching returns the names that fit a pattern, in the order of their numbers.
func matching(pattern string, names []string) []string {
	return inOrderOfNumbers(slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		matched, _ := path.Match(pattern, name) // a malformed pattern matches nothing
		return !matched
	}))
}

// together returns so many arrays of one shape along a new axis, which is the first unless last is set.
// Each loses its axes of length 1.
func together(count int, part func(k int) (*array, error), last bool) (*array, error) {
	var all values
	var shape []int
	for k := range count {
		a, err := part(k)
		if err != nil {
			return nil, err
		}
		if a.full.re == nil {
			return nil, errors.New("sparse or empty matrices cannot be taken together; name each in a list")
		}
		sides := a.longSides()
		if k == 0 {
			shape = sides
		}
		if !slices.Equal(sides, shape) {
			return nil, fmt.Errorf("array 1 is %s, and array %d is %s; name only arrays of one shape", sizeOf(shape), k+1, sizeOf(sides))
		}
		if count*Product(shape) > MaxEntries {
			return nil, fmt.Errorf("together the arrays are past the limit of %d entries; name each in a list", MaxEntries)
		}
		for _, offset := range offsets(shape, a.byColumns, last) {
			all.push(a.full.at(offset), count*Product(shape))
		}
	}
	whole := []float64{float64(count)}
	for _, side := range shape {
		whole = append(whole, float64(side))
	}
	if last {
		whole = append(whole[1:], whole[0])
	}
	a, err := newFullArray(whole, float64(len(all.re)))
	if err != nil {
		return nil, err
	}
	return a, a.fill(all, last)
}

// longSides returns the sides that are longer than 1. A single number has one side.
func (a *array) longSides() []int {
	sides := []int{a.rows, a.cols}
	if a.shape != nil {
		sides = slices.Clone(a.shape)
	}
	if sides = slices.DeleteFunc(sides, func(side int) bool { return side == 1 }); len(sides) == 0 {
		return []int{1}
	}
	return sides
}

// offsets returns where the numbers of an array are stored, in the order that is wanted.
// Either order has the first index running fastest, or else the last.
func offsets(shape []int, storedFirstFastest, wantedFirstFastest bool) []int {
	t := newTensor(shape, nil, storedFirstFastest)
	if wantedFirstFastest {
		t = t.Reverse()
	}
	all := []int{0}
	for axis, side := range t.Shape {
		var finer []int
		for _, offset := range all {
			for k := range side {
				finer = append(finer, offset+k*t.strides[axis])
			}
		}
		all = finer
	}
	return all
}
