package arrays

import (
	"cmp"
	"errors"
	"fmt"
	"math/cmplx"
	"slices"
	"strings"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/tabular"
)

// A market reads the Matrix Market format (Boisvert, Pozo and Remington, NISTIR 5935, 1996).
type market struct {
	*array
	*tabular.Lines
	vector, columnar, hermitian bool
	width                       int     // the numbers that make a value: 0 in a pattern, and 2 if it is complex
	mirror                      float64 // entry (j, i) over entry (i, j), or 0 if both are stored
	count                       int     // of the stored entries
}

// banner returns the words of the line that starts a Matrix Market file, or nil for another line.
func banner(line string) []string {
	head := line[:min(len(line), 1000)] // The line may be a whole vector.
	words := strings.Fields(strings.ToLower(strings.TrimLeft(head, "% \t")))
	if len(words) > 0 && words[0] == "matrixmarket" {
		return words
	}
	return nil
}

// readMarket reads what follows the banner.
func readMarket(l *tabular.Lines, banner []string) (*array, error) {
	m := &market{Lines: l}
	if err := m.kind(banner); err != nil {
		return nil, err
	}
	if err := m.size(); err != nil {
		return nil, err
	}
	if m.columnar {
		return m.array, m.columns()
	}
	return m.array, m.coordinates()
}

// kind reads what the banner says of the layout, the numbers and the symmetry.
func (m *market) kind(words []string) error {
	if len(words) == 4 && words[1] == "vector" {
		words = append(words, "general")
	}
	for k, choices := range [][]string{
		{"matrix", "vector"},
		{"coordinate", "array"},
		{"real", "double", "complex", "integer", "unsigned-integer", "pattern"},
		{"general", "symmetric", "hermitian", "skew-symmetric"},
	} {
		if len(words) <= k+1 || !slices.Contains(choices, words[k+1]) {
			return fmt.Errorf("word %d of the first line must be one of: %s", k+2, strings.Join(choices, ", "))
		}
	}
	m.vector = words[1] == "vector"
	m.columnar = words[2] == "array"
	m.hermitian = words[4] == "hermitian"
	switch {
	case words[3] == "complex":
		m.width = 2
	case words[3] != "pattern" || m.columnar:
		m.width = 1
	}
	switch words[4] {
	case "symmetric", "hermitian":
		m.mirror = 1
	case "skew-symmetric":
		m.mirror = -1
	}
	return nil
}

// size reads the line of sizes, and makes the array.
func (m *market) size() (err error) {
	names := []string{"rows", "columns", "entries"}
	if m.columnar {
		names = names[:2]
	}
	if m.vector {
		names = slices.Delete(names, 1, 2)
	}
	if !m.NextFields() {
		return errTruncated
	}
	sizes := make([]float64, len(m.Fields), len(m.Fields)+1)
	for k := 0; k < len(sizes) && err == nil; k++ {
		sizes[k], err = m.Number(m.Fields[k])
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
	if m.columnar {
		sizes = append(sizes, sizes[0]*sizes[1])
		if m.mirror != 0 {
			sizes[2] = sizes[0] * (sizes[0] + m.mirror) / 2
		}
	}
	if m.array, err = newArray(sizes[0], sizes[1], sizes[2]); err != nil {
		return err
	}
	m.count = int(sizes[2])
	if m.mirror != 0 {
		m.expected = 2 * m.count
	}
	return nil
}

// value reads the fields of a value.
func (m *market) value(fields []string) (complex128, error) {
	parts := [2]float64{1, 0}
	for k, field := range fields {
		var err error
		if parts[k], err = m.Number(field); err != nil {
			return 0, err
		}
	}
	return complex(parts[0], parts[1]), nil
}

// put adds an entry and its mirror image.
func (m *market) put(i, j int, v complex128) error {
	if err := m.add(i, j, v); err != nil || m.mirror == 0 || i == j {
		return err
	}
	if m.hermitian {
		v = cmplx.Conj(v)
	} else if m.mirror < 0 {
		v = -v
	}
	return m.add(j, i, v)
}

func (m *market) checkCount(found int) error {
	switch {
	case found < m.count:
		return fmt.Errorf("the file is truncated: it has %d of the %d entries in its header; copy or export it again",
			found, m.count)
	case found > m.count:
		return fmt.Errorf("there are more than the %d entries in the header; correct the header, or export the file again",
			m.count)
	}
	return nil
}

// firstRow returns the first row of column j that an array stores. A symmetric one has
// only its lower triangle, and a skew-symmetric one lacks the diagonal too.
func (m *market) firstRow(j int) int {
	switch {
	case m.mirror > 0:
		return j
	case m.mirror < 0:
		return j + 1
	}
	return 0
}

// columns reads an array, which is stored column after column.
func (m *market) columns() error {
	found := 0
	i, j := m.firstRow(0), 0
	var all values
	for m.NextFields() {
		if len(m.Fields) > m.width && min(m.rows, m.cols) > 1 {
			return errors.New("an array has one value a line, column after column; a table of rows would be read transposed")
		}
		if len(m.Fields)%m.width != 0 {
			return errors.New("a complex value must have two numbers; if the file is truncated, copy it again")
		}
		for k := 0; k < len(m.Fields); k += m.width {
			found++
			if found > m.count {
				return m.checkCount(found)
			}
			v, err := m.value(m.Fields[k : k+m.width])
			m.Remember(m.Fields[k+m.width-1])
			if m.mirror == 0 {
				all.push(v, m.count)
			} else {
				err = cmp.Or(err, m.put(i, j, v))
			}
			if err != nil {
				return err
			}
			i++
			if i == m.rows {
				j++
				i = m.firstRow(j)
			}
		}
	}
	if err := m.checkCount(found); err != nil || m.mirror != 0 {
		return err
	}
	return m.fill(all, true)
}

// coordinates reads entries, each of which has its indices.
func (m *market) coordinates() error {
	indices := 2
	if m.vector {
		indices = 1
	}
	found := 0
	var above, below bool // there is an entry on that side of the diagonal
	for m.NextFields() {
		found++
		if found > m.count {
			return m.checkCount(found)
		}
		if len(m.Fields) != indices+m.width {
			return fmt.Errorf("an entry must have %d numbers, and this line has %d; if the file is truncated, copy it again",
				indices+m.width, len(m.Fields))
		}
		var at [2]int
		for k, field := range m.Fields[:indices] {
			x, err := m.Number(field)
			if err != nil {
				return err
			}
			at[k] = index(x) - 1
		}
		v, err := m.value(m.Fields[indices:])
		if err = cmp.Or(err, m.put(at[0], at[1], v)); err != nil {
			return err
		}
		above = above || at[0] < at[1]
		below = below || at[0] > at[1]
		if m.width > 0 {
			m.Remember(m.Fields[len(m.Fields)-1])
		}
	}
	if err := m.checkCount(found); err != nil || m.mirror == 0 || !above || !below {
		return err
	}
	return cmp.Or(m.checkTriangles(m.entries), m.checkTriangles(m.imag))
}

// checkTriangles refuses a symmetric matrix that stores a pair of mirrored entries, which other readers would double.
func (m *market) checkTriangles(entries []fem.Entry) error {
	stored := map[[2]int32]bool{}
	for k := 0; k < len(entries); k++ {
		if e := entries[k]; e.Row != e.Col {
			stored[[2]int32{e.Row, e.Col}] = true
			if stored[[2]int32{e.Col, e.Row}] {
				return input.Place{Line: 1}.Errorf("the matrix is marked symmetric, but has both (%d, %d) and (%[2]d, %[1]d); "+
					"write general here, or keep one triangle", e.Row+1, e.Col+1)
			}
			k++ // past the mirror image that put added
		}
	}
	return nil
}
