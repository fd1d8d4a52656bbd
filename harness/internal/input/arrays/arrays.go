// Package arrays reads matrices from the files that numerical tools write, and
// writes them for those tools. docs/files.md lists the formats.
//
// No reader trusts a size in a header: memory grows only with data that have arrived.
package arrays

import (
	"errors"
	"fmt"
	"math"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/input/tabular"
)

// The limits on the rows or columns of a matrix, and on the numbers stored for it.
const (
	MaxSide    = 100_000_000
	MaxEntries = 500_000_000
)

// Matrix is a sparse matrix of any shape. Its entries are finite, not zero and in
// no order; those at the same place add up. A vector is one column.
type Matrix struct {
	Rows, Cols int
	Entries    []fem.Entry // the real parts
	Imag       []fem.Entry // nil if the matrix is real
	// Rounding is the relative error with which the file keeps its numbers: 6e-8 in single precision,
	// 5e-7 at seven digits, and 1.1e-16 at full digits or where all numbers are short and exact.
	Rounding float64
	Columns  tabular.Columns // of a table in plain text
}

// Transpose transposes m in place.
func (m *Matrix) Transpose() {
	m.Rows, m.Cols = m.Cols, m.Rows
	transpose(m.Entries)
	transpose(m.Imag)
}

func transpose(entries []fem.Entry) {
	for k, e := range entries {
		entries[k].Row, entries[k].Col = e.Col, e.Row
	}
}

// Dense returns the real parts of the rows in full. The caller must have checked that their size is sensible.
func (m *Matrix) Dense() [][]float64 {
	rows := dense.New(m.Rows, m.Cols)
	for _, e := range m.Entries {
		rows[e.Row][e.Col] += e.Value
	}
	return rows
}

// Dense is a matrix with all its numbers, kept in the order of its file.
type Dense struct {
	Rows, Cols int
	Rounding   float64 // as in Matrix
	values     values
	byColumns  bool
	columns    tabular.Columns // of a table in plain text
}

// Transpose transposes d, and moves no number.
func (d *Dense) Transpose() { d.Rows, d.Cols, d.byColumns = d.Cols, d.Rows, !d.byColumns }

// Real returns the real parts of the rows. They share d's memory if it is kept row by row, and are a copy if not.
func (d *Dense) Real() [][]float64 { return d.rows(d.values.re) }

// Imag is Real for the imaginary parts. It is nil if the matrix is real.
func (d *Dense) Imag() [][]float64 {
	if d.values.im == nil {
		return nil
	}
	return d.rows(d.values.im)
}

func (d *Dense) rows(all []float64) [][]float64 {
	if d.byColumns && min(d.Rows, d.Cols) > 1 {
		const strip = 16 // columns at a time, so that both sides stay in the cache
		rows := dense.New(d.Rows, d.Cols)
		for first := 0; first < d.Cols; first += strip {
			for i, row := range rows {
				for j := first; j < min(first+strip, d.Cols); j++ {
					row[j] = all[j*d.Rows+i]
				}
			}
		}
		return rows
	}
	rows := make([][]float64, d.Rows)
	for i := range rows {
		rows[i] = all[i*d.Cols : (i+1)*d.Cols : (i+1)*d.Cols]
	}
	return rows
}

var (
	// ErrComplex is the cause of the error for a complex matrix that the caller did not allow.
	ErrComplex = errors.New("the matrix is complex, and a real one is needed; check that this is the right one")
	// ErrAxes is the cause of the error for an array with more than two axes, where a matrix is needed.
	ErrAxes = errors.New("not a vector or a matrix; save one with one or two dimensions, such as u.reshape(len(u), -1)")
	// ErrText is the cause of the error for plain text, where the caller did not say what it should hold.
	ErrText = errors.New("this is not a Matrix Market, MATLAB, PETSc, NumPy, HDF5, NetCDF, VTK, XDMF or OpenFOAM file; " +
		`a Matrix Market file starts with a line such as "%%MatrixMarket matrix coordinate real general"`)

	errTruncated = errors.New("the file is truncated: it ends before its data do; copy or export it again")
)

// NotFiniteError is the cause of the error for a NaN or an infinity. Its place counts from 0.
type NotFiniteError struct {
	Row, Col int
	Value    float64
}

func (e *NotFiniteError) Error() string {
	return fmt.Sprintf("entry (%d, %d) is %v, which is not finite; mend the export", e.Row+1, e.Col+1, e.Value)
}

func damaged(what string) error {
	return fmt.Errorf("the file is damaged (%s); copy or export it again", what)
}

// index converts a stored index. One that is not whole, or is absurd, falls outside every matrix.
func index(x float64) int {
	if x != math.Floor(x) || math.Abs(x) > 2*MaxSide {
		return -2 * MaxSide
	}
	return int(x)
}
