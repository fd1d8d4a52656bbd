package arrays

import (
	"fmt"

	"github.com/rombench/rombench/fem/parallel"
	"github.com/rombench/rombench/harness/internal/input"
)

// Read is Files.Read for one real matrix.
func Read(s Source) (*Matrix, error) {
	var f Files
	defer f.Close()
	return f.Read(s)
}

// Read returns a matrix of any shape. Plain text does not say what it holds, and is refused with ErrText
// unless a part of it is chosen.
func (f *Files) Read(s Source) (*Matrix, error) {
	a, err := f.load(s, false)
	if _, chosen := cutChoice(s.Variable); err == nil && chosen == nil && a.isTable() {
		err = ErrText
	}
	if a, err = f.finish(s, a, err); err != nil {
		return nil, err
	}
	return a.matrix(), nil
}

// ReadSquare is ReadSquares for one matrix.
func (f *Files) ReadSquare(s Source, n int) (*Matrix, error) {
	matrices, err := f.ReadSquares([]Source{s}, n)
	if err != nil {
		return nil, err
	}
	return matrices[0], nil
}

// ReadSquares returns square matrices of one order, which is n unless that is 0. Plain text holds
// a matrix in full or as triplets. Those that do not show their base and size take them from the others.
func (f *Files) ReadSquares(sources []Source, n int) ([]*Matrix, error) {
	arrays := make([]*array, len(sources))
	lists := make([]*triplets, len(sources))
	err := parallel.Try(len(sources), func(t int) (err error) {
		a, err := f.load(sources[t], true)
		if _, chosen := cutChoice(sources[t].Variable); err == nil && chosen == nil {
			lists[t], err = a.triplets()
		}
		if lists[t] != nil {
			return nil // Triplets wait until the other matrices have shown the order.
		}
		arrays[t], err = f.finish(sources[t], a, err)
		if err != nil {
			return err
		}
		if m := arrays[t]; m.rows != m.cols || m.rows == 0 {
			return sources[t].Errorf("the size is %d × %d, and a square matrix is needed%s; check that this is the right one",
				m.rows, m.cols, a.tripletHint())
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	owner := "the problem"
	for t, a := range arrays {
		if a != nil && n == 0 {
			n = a.rows
			owner = sources[t].String()
		} else if a != nil && a.rows != n {
			return nil, sources[t].Errorf("the size is %d × %[1]d, which does not match the %d unknowns of %s; "+
				"export all from one mesh", a.rows, n, owner)
		}
	}
	group := newGroup(lists, n)
	matrices := make([]*Matrix, len(sources))
	err = parallel.Try(len(sources), func(t int) (err error) {
		if lists[t] != nil {
			a, err := group.square(lists[t], owner)
			if arrays[t], err = f.finish(sources[t], a, err); err != nil {
				return err
			}
		}
		matrices[t] = arrays[t].matrix()
		return nil
	})
	return matrices, err
}

// ReadVectors returns, as rows, from one to limit vectors of length n. The file holds them as rows or as columns.
func (f *Files) ReadVectors(s Source, n, limit int) (*Dense, error) {
	return f.ReadVectorsOn(s, n, limit, "unknowns of the problem")
}

// ReadVectorsOn is ReadVectors for vectors with a number for each of n other things, which a message calls by the given words.
func (f *Files) ReadVectorsOn(s Source, n, limit int, things string) (*Dense, error) {
	a, err := f.load(s, true)
	_, chosen := cutChoice(s.Variable)
	if err == nil && a.isTable() {
		a, err = a.vectors(n, limit == 1 && chosen == nil)
	}
	if a, err = f.finish(s, a, err); err != nil {
		return nil, err
	}
	rows, cols := a.rows, a.cols
	if a.cols != n {
		a.transpose()
	}
	limit = min(limit, MaxEntries/max(n, 1))
	switch {
	case a.isTable() && chosen == nil && limit > 1 && a.text.Columns.HasGap():
		return nil, s.Errorf("%s; fill it or remove it, or choose the vectors as in (:,1:2)", a.text.Columns.Unread())
	case a.cols != n || a.rows == 0:
		return nil, s.Errorf("the size is %d × %d, which does not match the %d %s; export all from one mesh",
			rows, cols, n, things)
	case a.rows > limit:
		example := "(:,1)"
		if cols == n {
			example = "(1,:)"
		}
		return nil, s.Errorf("the size is %d × %d, so there are %d vectors, and the most here is %d; "+
			"export only what is needed, or choose one as in %s", rows, cols, a.rows, limit, example)
	}
	return a.dense(), nil
}

// ReadDense returns a matrix in full, at 8 bytes a number. Plain text is a table of its rows.
// If the only fault is a *NotFiniteError, the matrix is returned beside the error.
func (f *Files) ReadDense(s Source) (*Dense, error) {
	a, err := f.load(s, true)
	return f.finishDense(s, a, err)
}

// finishDense is finish for a matrix that is wanted in full.
func (f *Files) finishDense(s Source, a *array, err error) (*Dense, error) {
	a, err = f.finish(s, a, err)
	if a == nil {
		return nil, err
	}
	// A header alone must not take much memory.
	stored := len(a.full.re) + len(a.entries) + len(a.imag)
	if max(a.rows, 1)*max(a.cols, 1) > min(MaxEntries, 1<<24+1000*stored) {
		return nil, s.Errorf("the header claims %d × %d, but there are only %d entries; "+
			"check the header, or save the matrix in full", a.rows, a.cols, stored)
	}
	return a.dense(), err
}

// finish takes the chosen part of an array that was read with the given error, and checks its numbers.
// It returns no array with an error, unless that is about a number that is not finite.
func (f *Files) finish(s Source, a *array, err error) (*array, error) {
	_, chosen := cutChoice(s.Variable)
	if err == nil && a.text != nil {
		err = a.text.Ragged
	}
	if err == nil && a.shape != nil {
		err = fmt.Errorf("this is a %s array, and %w", sizeOf(a.shape), ErrAxes)
	}
	if err == nil && chosen != nil {
		a, err = chosen.apply(a)
	}
	if err == nil && !f.Complex && (a.imag != nil || a.full.im != nil) {
		err = ErrComplex
	}
	if err != nil {
		return nil, blame(s, err)
	}
	err = a.checkFinite()
	if err != nil && a.text != nil && chosen == nil {
		err = &input.Error{Place: input.Place{Line: a.text.NotFinite}, Message: err.Error(), Cause: err}
	}
	return a, blame(s, err)
}
