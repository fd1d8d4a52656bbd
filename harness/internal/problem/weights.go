package problem

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/input/arrays"
)

// components says how the values that share a weight lie in a state. It is "" if the study does not say.
type components string

const (
	interleaved components = "interleaved" // those of one cell are next to each other
	stacked     components = "stacked"     // the first component of all cells comes first, and then the second
)

// weights are what an Inner holds if that is no matrix: a number for each cell, such as its volume.
type weights struct {
	*Inner
	shape  []int // without axes of length 1
	values []float64
}

// readWeights returns nil if the file holds no real array in full. The layout is empty if it is unknown.
func (in *Inner) readWeights(files *arrays.Files, layout Layout) *weights {
	n := layout.stored()
	// Only with its length can a vector be told from the count above it, or from an index beside it.
	if vector, err := files.ReadVectors(in.Source, n, 1); n > 0 && err == nil && vector.Imag() == nil {
		return &weights{in, []int{n}, vector.Real()[0]}
	}
	// A number that is not finite is refused later, unless its entry is missing.
	t, _ := files.ReadTensor(in.Source)
	if t == nil || t.Empty() {
		return nil
	}
	if layout.Reversed {
		t = t.Reverse()
	}
	return &weights{in, squeezed(t.Shape), slices.Concat(t.Rows()...)}
}

func squeezed(shape []int) []int {
	return slices.DeleteFunc(slices.Clone(shape), func(side int) bool { return side == 1 })
}

// diagonal returns a weight for each entry of a state that is not missing.
func (w *weights) diagonal(layout Layout) ([]float64, error) {
	positions, err := w.positions(layout)
	if err != nil {
		return nil, err
	}
	diagonal := make([]float64, len(positions))
	for i, k := range positions {
		diagonal[i] = w.values[k]
		if !(diagonal[i] > 0) || math.IsInf(diagonal[i], 1) {
			return nil, w.Errorf("weight %d of %d is %v, and each must be positive and finite; "+
				"give the volumes of the cells, or a square matrix, and leave out cells that have no volume",
				k+1, len(w.values), diagonal[i])
		}
	}
	return diagonal, nil
}

// positions returns, for each entry of a state that is not missing, the position of its weight.
func (w *weights) positions(layout Layout) ([]int, error) {
	count := len(w.values)
	shapes := layout.Shapes
	switch {
	case count == len(layout.Kept):
		return w.positions(Flat(count))
	case count == layout.stored() && len(shapes) > 1:
		shapes = [][]int{{count}}
	}
	var positions []int
	for _, shape := range shapes {
		run, err := w.run(squeezed(shape))
		if err != nil {
			return nil, err
		}
		for i := range product(shape) {
			positions = append(positions, i/run%count)
		}
	}
	return keep(layout, positions), nil
}

// run returns how many neighbouring entries of an array of that shape share a weight.
func (w *weights) run(shape []int) (int, error) {
	count := len(w.values)
	n := product(shape)
	var runs []int
	for first := range shape {
		for end := first + 1; end <= len(shape); end++ {
			if w.covers(shape[first:end]) {
				runs = append(runs, product(shape[end:]))
			}
		}
	}
	uniform := slices.Min(w.values) == slices.Max(w.values)
	switch {
	case len(runs) == 1:
		return runs[0], nil
	case n%count != 0 || runs == nil && len(shape) > 1 && len(w.shape) > 1:
		return 0, w.Errorf("the size is %s, which does not match the %s values of a solution; "+
			"give a square matrix, or a weight for each value or each cell, in the same order", sizeOf(w.shape), sizeOf(shape))
	case w.components == stacked || uniform:
		return 1, nil
	case w.components == interleaved:
		return n / count, nil
	}
	return 0, w.Errorf("there are %d weights for %s values, so each serves %d of them, and the sizes do not tell which; "+
		`set components = "interleaved" if the values of one cell are next to each other, `+
		`or "stacked" if each component comes whole`, count, sizeOf(shape), n/count)
}

// covers reports whether there is a weight for each place on some axes. A vector stands for a grid, on either side.
func (w *weights) covers(axes []int) bool {
	if len(w.shape) > 1 && len(axes) > 1 {
		return slices.Equal(w.shape, axes)
	}
	return product(axes) == len(w.values)
}

// sizeOf returns a shape in words, such as "3 × 4".
func sizeOf(shape []int) string {
	if len(shape) == 0 {
		return "1"
	}
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(shape), "[]"), " ", " × ")
}
