package arrays

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
)

// A market reads the Matrix Market format (Boisvert, Pozo and Remington, NISTIR 5935, 1996).
type market struct {
	*Matrix
	lines  *bufio.Scanner
	line   int
	fields [][]byte

	vector, array, pattern bool
	mirror                 float64 // entry (j, i) over entry (i, j), or 0 if both are stored
	count                  int     // of the stored entries
}

func readMarket(r io.Reader) (*Matrix, error) {
	m := &market{lines: bufio.NewScanner(input.Decode(r))}
	m.lines.Buffer(nil, 16<<20)
	m.lines.Split(input.ScanLines)
	err := m.read()
	// A line that a failed read cut short is not the cause.
	for k := 0; err != nil && k < 2 && m.lines.Scan(); k++ {
		continue
	}
	switch broken := m.lines.Err(); {
	case errors.Is(broken, bufio.ErrTooLong) || errors.Is(err, ErrText) && broken == nil:
		return nil, ErrText
	case broken != nil:
		return nil, broken
	case err != nil:
		return nil, input.Place{Line: m.line}.Errorf("%v", err)
	}
	return m.Matrix, nil
}

// next moves to the next line that has fields, leaving out comments unless they are wanted.
func (m *market) next(comments bool) bool {
	for m.lines.Scan() {
		m.line++
		line := m.lines.Bytes()
		if at := bytes.IndexByte(line, '%'); at >= 0 && !comments {
			line = line[:at]
		}
		m.fields = slices.AppendSeq(m.fields[:0], bytes.FieldsSeq(bytes.TrimSuffix(line, []byte("\x1a"))))
		if len(m.fields) > 0 {
			return true
		}
	}
	return false
}

func (m *market) read() error {
	if err := m.banner(); err != nil {
		return err
	}
	if err := m.size(); err != nil {
		return err
	}
	if m.array {
		return m.columns()
	}
	return m.coordinates()
}

func (m *market) banner() error {
	if !m.next(true) {
		return ErrText
	}
	line := strings.ToLower(string(m.lines.Bytes()))
	words := strings.Fields(strings.TrimLeft(line, "% \t"))
	if len(words) == 0 || words[0] != "matrixmarket" {
		return ErrText
	}
	if slices.Contains(words, "complex") {
		return errComplex
	}
	if len(words) == 4 && words[1] == "vector" {
		words = append(words, "general")
	}
	for k, choices := range [][]string{
		{"matrix", "vector"}, {"coordinate", "array"}, {"real", "double", "integer", "unsigned-integer", "pattern"}, {"general", "symmetric", "hermitian", "skew-symmetric"},
	} {
		if len(words) <= k+1 || !slices.Contains(choices, words[k+1]) {
			return fmt.Errorf("word %d of the first line must be one of: %s", k+2, strings.Join(choices, ", "))
		}
	}
	m.vector, m.array, m.pattern = words[1] == "vector", words[2] == "array", words[3] == "pattern"
	m.mirror = map[string]float64{"symmetric": 1, "hermitian": 1, "skew-symmetric": -1}[words[4]]
	return nil
}

func (m *market) size() (err error) {
	names := []string{"rows", "columns", "entries"}
	if m.array {
		names = names[:2]
	}
	if m.vector {
		names = slices.Delete(names, 1, 2)
	}
	if !m.next(false) {
		return errTruncated
	}
	sizes := make([]float64, len(m.fields), len(m.fields)+1)
	for k := 0; k < len(sizes) && err == nil; k++ {
		sizes[k], err = number(m.fields[k])
	}
	if err != nil || len(sizes) != len(names) {
		return fmt.Errorf("this line must give the numbers of %s; start a comment with %%", strings.Join(names, ", "))
	}
	if m.vector {
		sizes = slices.Insert(sizes, 1, 1)
	}
	if m.mirror != 0 && sizes[0] != sizes[1] {
		return errors.New("a symmetric matrix must be square; write general in the first line")
	}
	if m.array {
		if sizes = append(sizes, sizes[0]*sizes[1]); m.mirror != 0 {
			sizes[2] = sizes[0] * (sizes[0] + m.mirror) / 2
		}
	}
	m.Matrix, err = newMatrix(sizes[0], sizes[1], sizes[2])
	if err == nil {
		m.count = int(sizes[2])
		m.Entries = slices.Grow(m.Entries, min(2*m.count, 1<<18))
	}
	return err
}

var fortranExponent = strings.NewReplacer("D", "e", "d", "e")

func number(field []byte) (float64, error) {
	if len(field) < 10 { // most fields are indices
		if n, err := strconv.Atoi(string(field)); err == nil {
			return float64(n), nil
		}
	}
	v, err := strconv.ParseFloat(string(field), 64)
	if errors.Is(err, strconv.ErrSyntax) {
		v, err = strconv.ParseFloat(fortranExponent.Replace(string(field)), 64)
	}
	if errors.Is(err, strconv.ErrSyntax) || bytes.IndexByte(field, '_') >= 0 {
		return 0, fmt.Errorf("%q is not a number; write it with a decimal point, and separate numbers by spaces", input.Shorten(string(field)))
	}
	return v, nil // one that is out of range is infinite, and refused as such
}

// put adds an entry and its mirror image.
func (m *market) put(i, j int, v float64) error {
	if err := m.add(i, j, v); err != nil || m.mirror == 0 || i == j {
		return err
	}
	return m.add(j, i, m.mirror*v)
}

func (m *market) checkCount(found int) error {
	switch {
	case found < m.count:
		return fmt.Errorf("the file is truncated: it has %d of the %d entries in its header; copy or export it again", found, m.count)
	case found > m.count:
		return fmt.Errorf("there are more than the %d entries in the header; correct the header, or export the file again", m.count)
	}
	return nil
}

// columns reads an array. A symmetric one has only its lower triangle.
func (m *market) columns() error {
	top := func(j int) int { return int(m.mirror*m.mirror)*j - int(min(m.mirror, 0)) }
	found, i, j := 0, top(0), 0
	for m.next(false) {
		if len(m.fields) > 1 && min(m.Rows, m.Cols) > 1 {
			return errors.New("an array has one number a line, column after column; a table of rows would be read transposed")
		}
		for _, field := range m.fields {
			if found++; found > m.count {
				return m.checkCount(found)
			}
			v, err := number(field)
			if err = cmp.Or(err, m.put(i, j, v)); err != nil {
				return err
			}
			if i++; i == m.Rows {
				i, j = top(j+1), j+1
			}
		}
	}
	return m.checkCount(found)
}

func (m *market) coordinates() error {
	slots := []int{0, 1, 2} // of the fields in (row, column, value)
	if m.pattern {
		slots = slots[:2]
	}
	if m.vector {
		slots = slices.Delete(slots, 1, 2)
	}
	found, above, below := 0, false, false
	for m.next(false) {
		if found++; found > m.count {
			return m.checkCount(found)
		}
		if len(m.fields) != len(slots) {
			return fmt.Errorf("an entry must have %d numbers, and this line has %d; if the file is truncated, copy it again", len(slots), len(m.fields))
		}
		entry := [3]float64{1, 1, 1}
		for k, field := range m.fields {
			var err error
			if entry[slots[k]], err = number(field); err != nil {
				return err
			}
		}
		i, j := index(entry[0])-1, index(entry[1])-1
		if err := m.put(i, j, entry[2]); err != nil {
			return err
		}
		above, below = above || i < j, below || i > j
	}
	if err := m.checkCount(found); err != nil || m.mirror == 0 || !above || !below {
		return err
	}
	return m.checkTriangles()
}

// checkTriangles refuses a symmetric matrix that stores a pair of mirrored entries, which other readers would double.
func (m *market) checkTriangles() error {
	stored := map[[2]int32]bool{}
	for k := 0; k < len(m.Entries); k++ {
		if e := m.Entries[k]; e.Row != e.Col {
			if stored[[2]int32{e.Row, e.Col}] = true; stored[[2]int32{e.Col, e.Row}] {
				m.line = 1
				return fmt.Errorf("the matrix is marked symmetric, but has both (%d, %d) and (%[2]d, %[1]d); write general here, or keep one triangle", e.Row+1, e.Col+1)
			}
			k++ // past the mirror image that put added
		}
	}
	return nil
}
