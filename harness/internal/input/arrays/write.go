package arrays

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/shared/wire"
)

// The writers of text expect a writer that keeps its first error, and write every number so that it reads back exactly.

// WriteSymmetric writes the lower triangle of a in the Matrix Market format.
func WriteSymmetric(w io.Writer, a *fem.Sparse) {
	var lower []fem.Entry
	for e := range a.All() {
		if e.Row <= e.Col {
			lower = append(lower, fem.Entry{Row: e.Col, Col: e.Row, Value: e.Value})
		}
	}
	writeEntries(w, "real symmetric", &Matrix{Rows: a.Order(), Cols: a.Order(), Entries: lower})
}

// WriteGeneral writes all of re + i·im in the Matrix Market format. The matrix is real if im is nil.
func WriteGeneral(w io.Writer, re, im *fem.Sparse) {
	m := &Matrix{Rows: re.Order(), Cols: re.Order(), Entries: slices.Collect(re.All())}
	if im == nil || im.Len() == 0 {
		writeEntries(w, "real general", m)
		return
	}
	m.Imag = slices.Collect(im.All())
	writeEntries(w, "complex general", m)
}

// WriteReal writes a real matrix of any shape in the Matrix Market format.
func WriteReal(w io.Writer, m *Matrix) { writeEntries(w, "real general", m) }

// writeEntries needs both lists of a complex matrix in the order of rows and then columns.
func writeEntries(w io.Writer, kind string, m *Matrix) {
	places := func(yield func(at fem.Entry, im float64) bool) {
		for re, im := m.Entries, m.Imag; len(re)+len(im) > 0; {
			order := len(im) - len(re)
			if len(re) > 0 && len(im) > 0 {
				order = cmp.Or(cmp.Compare(re[0].Row, im[0].Row), cmp.Compare(re[0].Col, im[0].Col))
			}
			at := fem.Entry{}
			part := 0.0
			if order >= 0 {
				at = fem.Entry{Row: im[0].Row, Col: im[0].Col}
				part = im[0].Value
				im = im[1:]
			}
			if order <= 0 {
				at, re = re[0], re[1:]
			}
			if !yield(at, part) {
				return
			}
		}
	}
	count := 0
	for range places {
		count++
	}
	fmt.Fprintf(w, "%%%%MatrixMarket matrix coordinate %s\n%d %d %d\n", kind, m.Rows, m.Cols, count)
	for e, im := range places {
		if m.Imag == nil {
			fmt.Fprintln(w, e.Row+1, e.Col+1, e.Value)
		} else {
			fmt.Fprintln(w, e.Row+1, e.Col+1, e.Value, im)
		}
	}
}

// WriteColumns writes a Matrix Market array whose columns are the vectors.
func WriteColumns(w io.Writer, vectors ...[]float64) { WriteComplexColumns(w, vectors, nil) }

// WriteComplexColumns is WriteColumns for the vectors re + i·im. They are real if im is nil.
func WriteComplexColumns(w io.Writer, re, im [][]float64) {
	fmt.Fprintf(w, "%%%%MatrixMarket matrix array %s general\n%d %d\n",
		map[bool]string{true: "real", false: "complex"}[im == nil], len(re[0]), len(re))
	for j, vector := range re {
		for i, v := range vector {
			if im == nil {
				fmt.Fprintln(w, v)
			} else {
				fmt.Fprintln(w, v, im[j][i])
			}
		}
	}
}

// StartNPY writes the header of a .npy file of one to three axes, after
// which WriteRows must write all its entries, with the last axis fastest.
func StartNPY(w io.Writer, shape ...int) error {
	tuple := strings.ReplaceAll(strings.Trim(fmt.Sprint(shape), "[]"), " ", ", ")
	if len(shape) == 1 {
		tuple += ","
	}
	const size = 128 // of the whole header, which NumPy wants a multiple of 64
	start := binary.LittleEndian.AppendUint16([]byte(npyMagic+"\x01\x00"), uint16(size-len(npyMagic)-4))
	start = fmt.Appendf(start, "{'descr': '<f8', 'fortran_order': False, 'shape': (%s), }", tuple)
	_, err := w.Write(append(start, strings.Repeat(" ", size-1-len(start))+"\n"...))
	return err
}

// WriteRows writes rows of a .npy file.
func WriteRows(w io.Writer, rows [][]float64) error {
	for _, row := range rows {
		if _, err := w.Write(wire.Bytes(row)); err != nil {
			return err
		}
	}
	return nil
}

// WriteNPY writes a whole .npy file.
func WriteNPY(w io.Writer, rows [][]float64) error {
	if err := StartNPY(w, len(rows), len(rows[0])); err != nil {
		return err
	}
	return WriteRows(w, rows)
}
