package problem

// Layout says what the entries of a state are, as far as the files tell.
type Layout struct {
	// Shapes has that of each array of which a state is made, in their order. In each the last index runs fastest.
	Shapes [][]int
	// Kept lists, in ascending order, the entries of those arrays that are not missing. It is nil if none is.
	Kept []int
	// Reversed says that the files have the axes in the opposite order, and so does a grid of weights. MATLAB's do.
	Reversed bool
	// Complex says that a state has the real parts of the entries that are kept, and then their imaginary parts.
	Complex bool
}

// Flat returns the layout of a state of which only the length is known.
func Flat(n int) Layout { return Layout{Shapes: [][]int{{n}}} }

// stored returns the number of entries, with those that are missing.
func (l Layout) stored() (n int) {
	for _, shape := range l.Shapes {
		n += product(shape)
	}
	return n
}

// keep returns a vector without the entries that are missing.
func keep[T any](l Layout, v []T) []T {
	if l.Kept == nil {
		return v
	}
	kept := make([]T, len(l.Kept))
	for k, i := range l.Kept {
		kept[k] = v[i]
	}
	return kept
}

func product(sides []int) int {
	n := 1
	for _, side := range sides {
		n *= side
	}
	return n
}
