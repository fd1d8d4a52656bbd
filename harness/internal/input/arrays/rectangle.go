package arrays

import (
	"cmp"
	"errors"
	"fmt"
)

// ReadRectangle returns a matrix of any shape. Plain text holds it in full or as triplets, which are read with the
// help of the rows and columns that the caller expects; either is 0 if it is not known. The caller must check the size.
func (f *Files) ReadRectangle(s Source, rows, cols int) (*Matrix, error) {
	a, err := f.load(s, true)
	if _, chosen := cutChoice(s.Variable); err == nil && chosen == nil && a.isTable() {
		a, err = a.rectangle([2]int{rows, cols})
	}
	if a, err = f.finish(s, a, err); err != nil {
		return nil, err
	}
	return a.matrix(), nil
}

// rectangle returns the matrix that a table holds.
func (a *array) rectangle(expected [2]int) (*array, error) {
	t := a.asTriplets()
	if t == nil {
		return a, nil
	}
	if cmp.Or(expected[0], a.rows) == a.rows && cmp.Or(expected[1], a.cols) == a.cols {
		return nil, fmt.Errorf("these lines may be triplets or a %d × %d matrix in full; "+
			"save it in the Matrix Market format, which says which", a.rows, a.cols)
	}
	if a.rows == expected[0] && !t.distinct() {
		return a, nil // These are rows of zeros and ones, in a matrix of the wrong width.
	}
	stated, closing, err := t.cutSize()
	if err != nil {
		return nil, err
	}
	size := expected
	if t.first > 0 {
		size = stated
	}
	// Only an index that counts from 1 reaches the size.
	reaches := func(last [2]int) bool {
		return size[0] > 0 && last[0] == size[0] || size[1] > 0 && last[1] == size[1]
	}
	var base int
	switch {
	case t.lowest() == 0:
	case reaches(t.most), closing && reaches(stated):
		base = 1
	default:
		return nil, errors.New(`the triplets do not show whether they count from 0 or from 1; count from 1 and ` +
			`end with the line "m n 0" for m rows and n columns, or save the matrix in the Matrix Market format`)
	}
	switch {
	case closing && reaches(stated): // The line gives the size, whatever the base.
		size = stated
	case closing: // The line is the last entry.
		size = [2]int{stated[0] + 1 - base, stated[1] + 1 - base}
	case t.first == 0:
		size = [2]int{max(size[0], t.most[0]+1-base), max(size[1], t.most[1]+1-base)}
	}
	return t.array(base, size[0], size[1])
}

// cutSize takes away a first line "m n count" or a last line "m n 0", and returns its m and n, and whether it was the last.
func (t *triplets) cutSize() (size [2]int, closing bool, err error) {
	t.measure()
	i, j, count := t.entry(0)
	if entries := t.end - 1; t.most == [2]int{i, j} && entries > 2 && isCount(real(count), i, j) {
		t.first = 1
		t.measure()
		return [2]int{i, j}, false, checkCount(real(count), entries)
	}
	if i, j, v := t.entry(t.end - 1); t.most == [2]int{i, j} && v == 0 {
		t.end--
		t.measure()
		return [2]int{i, j}, true, nil
	}
	return size, false, nil
}
