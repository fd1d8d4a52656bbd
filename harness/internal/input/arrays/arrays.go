// Package arrays reads matrices from the files that numerical tools write, and
// writes them for those tools. docs/importing.md lists the formats.
//
// No reader trusts a size in a header: memory grows only with data that have arrived.
package arrays

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/input"
)

// The limits on the rows or columns of a matrix, and on the numbers stored for it.
const (
	MaxSide    = 100_000_000
	MaxEntries = 500_000_000
)

// Matrix is a real matrix of any shape. Its entries are finite, not zero and in
// no order; those at the same place add up. A vector is one column.
type Matrix struct {
	Rows, Cols int
	Entries    []fem.Entry
}

// Source names a matrix: a file and, if that can hold several, a variable such as a.b{2}.
type Source struct {
	Path, Variable string
}

func (s Source) String() string {
	if s.Variable == "" {
		return s.Path
	}
	return s.Path + ":" + s.Variable
}

// Errorf returns an *input.Error about the matrix.
func (s Source) Errorf(format string, args ...any) error {
	return input.Place{File: s.String()}.Errorf(format, args...)
}

var (
	errComplex   = errors.New("the matrix is complex, and only real problems can be solved; if its imaginary part is zero, export the real part")
	errTruncated = errors.New("the file is truncated: it ends before its data do; copy or export it again")
	// ErrText reports a file that is in none of the formats, and may be plain text.
	ErrText = errors.New("this is not a Matrix Market, MATLAB (v5 to v7), .npy or .npz file; " +
		`a Matrix Market file starts with a line such as "%%MatrixMarket matrix coordinate real general"`)
)

func damaged(what string) error {
	return fmt.Errorf("the file is damaged (%s); copy or export it again", what)
}

// Read returns a matrix. It knows the format by the contents of the file, not by its name.
func Read(s Source) (*Matrix, error) {
	file, err := input.Open(s.Path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, s.Errorf("%v", err)
	}
	m, err := decode(io.NewSectionReader(file, 0, info.Size()), s.Variable)
	if e, ok := errors.AsType[*input.Error](err); ok {
		e.File = s.Path
	} else if err != nil {
		return nil, &input.Error{Place: input.Place{File: s.String()}, Message: explain(err).Error(), Cause: err}
	}
	return m, err
}

func decode(file *io.SectionReader, variable string) (*Matrix, error) {
	r := bufio.NewReaderSize(file, 64<<10)
	head, _ := r.Peek(matlabHeader)
	starts := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	switch {
	case starts("PK\x03\x04"), starts("PK\x05\x06"):
		return readNPZ(file, variable)
	case starts("MATLAB 5.0 MAT"), starts("MATLAB 7.3 MAT"), starts("\x89HDF"), starts("# Created by Octave"), starts("Octave-1-"), isMATLAB(head):
		return readMATLAB(file, head, variable)
	case variable != "":
		return nil, errors.New("only MATLAB (v5 to v7) and .npz files have variables; name the file alone, or save it again with -v7")
	case starts(npyMagic):
		return readNPY(r)
	case starts("\x1f\x8b"):
		unzipped, err := gzip.NewReader(r)
		if err != nil {
			return nil, err
		}
		return readMarket(unzipped)
	}
	return readMarket(r)
}

// explain words the errors of the standard library's readers.
func explain(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errTruncated
	}
	for _, origin := range []string{"gzip:", "zlib:", "zip:", "flate:"} {
		if bytes.HasPrefix([]byte(err.Error()), []byte(origin)) {
			return damaged("or truncated: " + err.Error())
		}
	}
	return err
}

// newMatrix returns a matrix of zeros, if its size and the count of its stored numbers are within the limits.
func newMatrix(rows, cols, count float64) (*Matrix, error) {
	for _, size := range []float64{rows, cols, count} {
		if !(size >= 0) || size != math.Floor(size) {
			return nil, damaged("a size is negative or not whole")
		}
	}
	if max(rows, cols) > MaxSide || count > MaxEntries {
		return nil, fmt.Errorf("the header claims %.0f × %.0f with %.0f entries, and the limits are %d a side and %d entries; "+
			"check the header, and store a large matrix as sparse", rows, cols, count, MaxSide, MaxEntries)
	}
	return &Matrix{Rows: int(rows), Cols: int(cols)}, nil
}

// add adds v at (i, j), counted from 0.
func (m *Matrix) add(i, j int, v float64) error {
	switch {
	case i < 0 || j < 0 || i >= m.Rows || j >= m.Cols:
		return fmt.Errorf("entry (%d, %d) lies outside the %d × %d matrix; indices count from 1, and must fit the size in the header", i+1, j+1, m.Rows, m.Cols)
	case v-v != 0:
		return fmt.Errorf("entry (%d, %d) is %v, which is not finite; mend the export", i+1, j+1, v)
	case v != 0:
		m.Entries = append(m.Entries, fem.Entry{Row: int32(i), Col: int32(j), Value: v})
	}
	return nil
}

// fill sets all entries, which come column by column or row by row.
func (m *Matrix) fill(values []float64, byColumns bool) error {
	if len(values) != m.Rows*m.Cols {
		return damaged("the data do not fit the size")
	}
	for k, v := range values {
		i, j := k/m.Cols, k%m.Cols
		if byColumns {
			i, j = k%m.Rows, k/m.Rows
		}
		if err := m.add(i, j, v); err != nil {
			return err
		}
	}
	return nil
}

// compressed calls add with the line, the index and the position of each entry of a matrix in compressed lines.
func compressed(lines int, starts, indices []float64, stored int, add func(line, index, k int) error) error {
	if len(starts) != lines+1 || starts[0] != 0 {
		return damaged("the pointers of a sparse matrix do not fit its size")
	}
	for line := range lines {
		if end := starts[line+1]; !(starts[line] <= end && end <= float64(min(len(indices), stored))) {
			return damaged("the pointers of a sparse matrix are out of order or out of range")
		}
		for k := int(starts[line]); k < int(starts[line+1]); k++ {
			if err := add(line, index(indices[k]), k); err != nil {
				return err
			}
		}
	}
	return nil
}

// index converts a stored index. One that is not whole, or is absurd, falls outside every matrix.
func index(x float64) int {
	if x != math.Floor(x) || math.Abs(x) > 2*MaxSide {
		return -2 * MaxSide
	}
	return int(x)
}

// Transpose transposes m in place.
func (m *Matrix) Transpose() {
	m.Rows, m.Cols = m.Cols, m.Rows
	for k, e := range m.Entries {
		m.Entries[k].Row, m.Entries[k].Col = e.Col, e.Row
	}
}

// Dense returns the rows in full. The caller must have checked that their size is sensible.
func (m *Matrix) Dense() [][]float64 {
	rows := dense.New(m.Rows, m.Cols)
	for _, e := range m.Entries {
		rows[e.Row][e.Col] += e.Value
	}
	return rows
}
