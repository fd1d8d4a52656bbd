package arrays

import (
	"archive/zip"
	"bufio"
	"cmp"
	"fmt"
	"slices"
)

// A sparseArchive reads what scipy.sparse.save_npz writes, and keeps the first error.
type sparseArchive struct {
	archive *zip.Reader
	err     error
}

// get returns an array, which is empty after an error.
func (s *sparseArchive) get(name string) *ndarray {
	member, err := s.archive.Open(name + ".npy")
	if err != nil {
		s.err = cmp.Or(s.err, damaged("the sparse matrix lacks its "+name))
		return &ndarray{}
	}
	defer member.Close()
	a, err := readArray(bufio.NewReader(member))
	if s.err = cmp.Or(s.err, err, drain(member)); s.err != nil {
		return &ndarray{}
	}
	return a
}

func (s *sparseArchive) matrix() (*Matrix, error) {
	format, shape := "", s.get("shape").values
	for _, c := range s.get("format").values {
		format += string(rune(c))
	}
	if len(shape) == 1 { // a sparse vector
		if shape = append(shape, 1); format == "csr" {
			format = "csc"
		}
	}
	if len(shape) != 2 {
		return nil, cmp.Or(s.err, damaged("the sparse matrix does not have two dimensions"))
	}
	m, err := newMatrix(shape[0], shape[1], 0)
	if err != nil {
		return nil, err
	}
	switch data := s.get("data"); format {
	case "csr", "bsr":
		err = s.blockRows(m, data)
	case "csc":
		m.Transpose()
		err = s.blockRows(m, data)
		m.Transpose()
	case "coo":
		err = s.coordinates(m, data.values)
	case "dia":
		err = s.diagonals(m, data)
	default:
		err = fmt.Errorf("the sparse format %.10q is unknown; save the matrix as CSR", format)
	}
	return m, cmp.Or(s.err, err)
}

// at returns the element of an array of three dimensions, or of one if the others are 1.
func (a *ndarray) at(shape [3]int, i, j, k int) float64 {
	if a.byColumns {
		return a.values[(k*shape[1]+j)*shape[0]+i]
	}
	return a.values[(i*shape[1]+j)*shape[2]+k]
}

// sides returns the shape, padded with ones, if it has at most three dimensions of which only the first may be empty.
func (a *ndarray) sides() (shape [3]int, ok bool) {
	for k, side := range slices.Concat(a.shape, []float64{1, 1, 1})[:3] {
		shape[k] = index(side)
	}
	return shape, len(a.shape) <= 3 && shape[0] >= 0 && shape[1] > 0 && shape[2] > 0 && shape[0]*shape[1]*shape[2] == len(a.values)
}

func (s *sparseArchive) blockRows(m *Matrix, data *ndarray) error {
	shape, ok := data.sides()
	if !ok {
		return damaged("the data of the sparse matrix have the wrong shape")
	}
	return compressed(m.Rows/shape[1], s.get("indptr").values, s.get("indices").values, shape[0], func(row, col, k int) (err error) {
		for e := 0; e < shape[1]*shape[2] && err == nil; e++ {
			i, j := e/shape[2], e%shape[2]
			err = m.add(row*shape[1]+i, col*shape[2]+j, data.at(shape, k, i, j))
		}
		return err
	})
}

func (s *sparseArchive) coordinates(m *Matrix, values []float64) error {
	var places []float64 // the rows, then the columns
	if slices.ContainsFunc(s.archive.File, func(f *zip.File) bool { return f.Name == "row.npy" }) {
		places = slices.Concat(s.get("row").values, s.get("col").values)
	} else if places = s.get("coords").values; len(places) == len(values) && m.Cols == 1 {
		places = append(places, make([]float64, len(values))...)
	}
	if len(places) != 2*len(values) {
		return damaged("the sparse matrix does not have two indices for each value")
	}
	for k, v := range values {
		if err := m.add(index(places[k]), index(places[len(values)+k]), v); err != nil {
			return err
		}
	}
	return nil
}

func (s *sparseArchive) diagonals(m *Matrix, data *ndarray) error {
	offsets := s.get("offsets").values
	shape, ok := data.sides()
	if len(data.values) > 0 && (!ok || shape[0] != len(offsets)) {
		return damaged("the diagonals do not fit their offsets")
	}
	for d := 0; d < len(offsets) && len(data.values) > 0; d++ {
		for j := range min(shape[1], m.Cols) {
			if i := j - index(offsets[d]); i >= 0 && i < m.Rows {
				if err := m.add(i, j, data.at(shape, d, j, 0)); err != nil {
					return err
				}
			}
		}
	}
	return nil
}
