package arrays

import (
	"archive/zip"
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// A sparseArchive reads what scipy.sparse.save_npz writes, or the same arrays saved one by one. It keeps the first error.
type sparseArchive struct {
	*archive
	prefix, suffix string // of the arrays' names, as in K_data
	err            error
}

// synonyms are the other names that people give to SciPy's arrays.
var synonyms = map[string][]string{
	"data":    {"values", "vals", "val"},
	"indptr":  {"rowptr", "row_ptr", "crow_indices"},
	"indices": {"colind", "col_ind", "colidx", "col_idx", "col_indices"},
	"row":     {"rows"},
	"col":     {"cols"},
}

// sparse returns the sparse matrix of a name, which may be empty, or nil.
func (z *archive) sparse(name string) *sparseArchive {
	for _, affixes := range [][2]string{{name, ""}, {name + "_", ""}, {name + ".", ""}, {"", "_" + name}} {
		s := &sparseArchive{archive: z, prefix: affixes[0], suffix: affixes[1]}
		if s.has("format") && s.has("shape") || s.has("data") && (s.has("indptr") || s.has("row")) {
			return s
		}
	}
	return nil
}

func (s *sparseArchive) member(name string) *zip.File {
	member := s.members[s.prefix+name+s.suffix]
	for _, synonym := range synonyms[name] {
		member = cmp.Or(member, s.members[s.prefix+synonym+s.suffix])
	}
	return member
}

func (s *sparseArchive) has(name string) bool { return s.member(name) != nil }

// get returns an array, which is empty after an error.
func (s *sparseArchive) get(name string) *ndarray {
	if !s.has(name) {
		s.err = cmp.Or(s.err, fmt.Errorf("the sparse matrix lacks its array %q; save that too, or use scipy.sparse.save_npz",
			s.prefix+name+s.suffix))
		return &ndarray{}
	}
	member, err := s.member(name).Open()
	if err != nil {
		s.err = cmp.Or(s.err, damaged(err.Error()))
		return &ndarray{}
	}
	defer member.Close()
	a, err := readArray(bufio.NewReader(member))
	if s.err = cmp.Or(s.err, err, drain(member)); s.err != nil {
		return &ndarray{}
	}
	return a
}

// layout returns the format and the shape. Where the file does not say, the matrix is square, and in compressed rows
// if it can be.
func (s *sparseArchive) layout() (format string, shape []float64) {
	switch {
	case s.has("format"):
		for _, c := range s.get("format").re {
			format += string(rune(c))
		}
		return format, s.get("shape").re
	case !s.has("indptr"):
		return "coo", s.get("shape").re
	}
	lines := float64(len(s.get("indptr").re) - 1)
	if !s.has("shape") {
		if indices := s.get("indices").re; len(indices) > 0 && slices.Max(indices) >= lines {
			s.err = cmp.Or(s.err, errors.New("the sparse matrix is not square, or its indices do not count from 0; "+
				"save its shape too, or use scipy.sparse.save_npz"))
		}
		return "csr", []float64{lines, lines}
	}
	shape = s.get("shape").re
	if len(shape) == 2 && shape[0] != lines && shape[1] == lines {
		return "csc", shape
	}
	return "csr", shape
}

func (s *sparseArchive) matrix() (*array, error) {
	format, shape := s.layout()
	if len(shape) == 1 { // a sparse vector
		shape = append(shape, 1)
		if format == "csr" {
			format = "csc"
		}
	}
	if len(shape) != 2 || s.err != nil {
		return nil, cmp.Or(s.err, damaged("the sparse matrix does not have two dimensions"))
	}
	m, err := newArray(shape[0], shape[1], 0)
	if err != nil {
		return nil, err
	}
	data := s.get("data")
	m.expected = len(data.re)
	switch format {
	case "csr", "bsr":
		err = s.blockRows(m, data)
	case "csc":
		m.transpose()
		err = s.blockRows(m, data)
		m.transpose()
	case "coo":
		err = s.coordinates(m, data.values)
	case "dia":
		err = s.diagonals(m, data)
	default:
		err = fmt.Errorf("the sparse format %.10q is unknown; save the matrix as CSR", format)
	}
	return m, cmp.Or(s.err, err)
}

// element returns one of an array of three dimensions, or of one if the others are 1.
func (a *ndarray) element(shape [3]int, i, j, k int) complex128 {
	if a.byColumns {
		return a.at((k*shape[1]+j)*shape[0] + i)
	}
	return a.at((i*shape[1]+j)*shape[2] + k)
}

// sides returns the shape, padded with ones, if it has at most three dimensions of which only the first may be empty.
func (a *ndarray) sides() (shape [3]int, ok bool) {
	for k, side := range slices.Concat(a.shape, []float64{1, 1, 1})[:3] {
		shape[k] = index(side)
	}
	return shape, len(a.shape) <= 3 && shape[0] >= 0 && shape[1] > 0 && shape[2] > 0 && shape[0]*shape[1]*shape[2] == len(a.re)
}

func (s *sparseArchive) blockRows(m *array, data *ndarray) error {
	shape, ok := data.sides()
	if !ok {
		return damaged("the data of the sparse matrix have the wrong shape")
	}
	return compressed(m.rows/shape[1], s.get("indptr").re, s.get("indices").re, shape[0], func(row, col, k int) (err error) {
		for e := 0; e < shape[1]*shape[2] && err == nil; e++ {
			i, j := e/shape[2], e%shape[2]
			err = m.add(row*shape[1]+i, col*shape[2]+j, data.element(shape, k, i, j))
		}
		return err
	})
}

func (s *sparseArchive) coordinates(m *array, data values) error {
	count := len(data.re)
	var places []float64 // the rows, then the columns
	if s.has("row") {
		places = slices.Concat(s.get("row").re, s.get("col").re)
	} else {
		places = s.get("coords").re
		if len(places) == count && m.cols == 1 { // A vector has no column indices.
			places = append(places, make([]float64, count)...)
		}
	}
	if len(places) != 2*count {
		return damaged("the sparse matrix does not have two indices for each value")
	}
	for k := range count {
		if err := m.add(index(places[k]), index(places[count+k]), data.at(k)); err != nil {
			return err
		}
	}
	return nil
}

func (s *sparseArchive) diagonals(m *array, data *ndarray) error {
	offsets := s.get("offsets").re
	shape, ok := data.sides()
	if len(data.re) > 0 && (!ok || shape[0] != len(offsets)) {
		return damaged("the diagonals do not fit their offsets")
	}
	for d := 0; d < len(offsets) && len(data.re) > 0; d++ {
		for j := range min(shape[1], m.cols) {
			if i := j - index(offsets[d]); i >= 0 && i < m.rows {
				if err := m.add(i, j, data.element(shape, d, j, 0)); err != nil {
					return err
				}
			}
		}
	}
	return nil
}
