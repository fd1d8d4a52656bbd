// Package points reads parameter points, one a row, from a file in any format. docs/files.md has the rules.
package points

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/tabular"
)

// MaxCount is the most points in a file.
const MaxCount = 1_000_000

// ErrOutside is the cause of Read's error for a point outside the box.
var ErrOutside = errors.New("outside the box")

// Set is the points of a file.
type Set struct {
	Rows    [][]float64
	Names   []string        // of the columns, or nil without a header
	Columns tabular.Columns // the file's own, if it is text
	Outside []bool          // for each row; nil without a box
	Notices []string        // for the user: what was skipped or mended, each with its place

	source   arrays.Source
	lines    []int // of each row, or nil
	rounding float64
}

// Read returns points that lie in the box. One that misses it by the file's rounding is moved onto it.
// Where the header has the parameters' names, which may be nil, they decide the columns.
func Read(source arrays.Source, box fem.Box, names []string) (*Set, error) {
	s, err := ReadMarked(source, box, names)
	if err != nil {
		return nil, err
	}
	i := slices.Index(s.Outside, true)
	if i < 0 {
		return s, nil
	}
	place := input.Place{File: source.String()}
	which := fmt.Sprint("row ", i+1)
	if s.lines != nil {
		place.Line = s.lines[i]
		which = "this sample"
	}
	y := s.Rows[i]
	j := 0 // the first parameter that is out of range
	for box.Lo[j] <= y[j] && y[j] <= box.Hi[j] {
		j++
	}
	name := fmt.Sprint(j + 1)
	if names != nil {
		name = names[j]
	}
	return nil, &input.Error{Place: place, Cause: ErrOutside, Message: fmt.Sprintf(
		"%s is %v: parameter %s is %v, and its range is [%v, %v]; correct the sample, or widen the range",
		which, ErrOutside, name, y[j], box.Lo[j], box.Hi[j])}
}

// ReadMarked is Read, but lets points outside the box through, and marks them.
func ReadMarked(source arrays.Source, box fem.Box, names []string) (*Set, error) {
	s, err := read(source, &box, names)
	if err != nil {
		return nil, err
	}
	moved := 0
	for _, y := range s.Rows {
		for j, v := range y {
			if end := min(max(v, box.Lo[j]), box.Hi[j]); v != end && s.isRounded(v, end, box.Hi[j]-box.Lo[j]) {
				y[j] = end
				if math.Abs(v-end) > 1e-14*math.Abs(end) {
					moved++
				}
			}
		}
		s.Outside = append(s.Outside, !box.Contains(y))
	}
	if moved > 0 {
		s.notice(0, fmt.Sprint("values that miss their range only by the file's rounding were moved to its end: ", moved))
	}
	return s, nil
}

// ReadFree returns points of which nothing is known. Their count and their length come from the file.
func ReadFree(source arrays.Source) (*Set, error) { return read(source, nil, nil) }

// isRounded reports whether v is the end of a range of the given width, as the file would keep it.
func (s *Set) isRounded(v, end, width float64) bool {
	miss := math.Abs(v - end)
	// A script that computes the end may miss it by a few units of its precision.
	tolerance := max(1e-14, s.rounding, min(4*s.rounding, 3e-7))
	if miss <= tolerance*math.Abs(end) || end == 0 && miss <= 1e-15*width {
		return true
	}
	digits, unit := arrays.LastDigit(v)
	return digits >= 3 && miss <= unit/2 && miss < width/100
}

func (s *Set) notice(line int, text string) {
	s.Notices = append(s.Notices, input.Place{File: filepath.Base(s.source.String()), Line: line}.String()+": "+text)
}

// read returns the points as they stand. The box may be nil.
func read(source arrays.Source, box *fem.Box, names []string) (*Set, error) {
	s := &Set{source: source}
	columns := 0
	if box != nil {
		columns = box.Dim()
	}
	m, err := arrays.Read(source)
	switch {
	case errors.Is(err, arrays.ErrText):
		err = s.readText(box, columns, names)
	case err == nil && m.Columns != nil:
		err = s.takeChosen(m, columns, names)
	case err == nil:
		err = s.take(m, columns)
	}
	if err == nil && len(s.Rows) > MaxCount {
		err = s.tooMany()
	}
	if err != nil {
		return nil, err
	}
	return s, nil
}

func (s *Set) tooMany() error {
	return s.source.Errorf("there are more than the limit of %d samples or %d numbers; use fewer", MaxCount, arrays.MaxEntries)
}

// take takes the points from a matrix: its rows, or its columns if only those have the right length.
func (s *Set) take(m *arrays.Matrix, columns int) error {
	if m.Cols != columns && m.Rows == columns {
		m.Transpose()
	}
	switch {
	case m.Rows == 0 || m.Cols == 0:
		return s.source.Errorf("the array is empty; it needs one row for each sample")
	case m.Cols != columns && columns > 0:
		return s.source.Errorf("the array is %d × %d; it needs one row for each sample and %d columns, one for each parameter",
			m.Rows, m.Cols, columns)
	case m.Rows > MaxCount || m.Rows*m.Cols > min(arrays.MaxEntries, 1<<24+1000*len(m.Entries)):
		return s.tooMany()
	}
	s.Rows = m.Dense()
	s.rounding = m.Rounding
	return nil
}

func (s *Set) readText(box *fem.Box, columns int, names []string) error {
	table, err := tabular.ReadSamples(s.source.Path, columns, names)
	if err != nil {
		return err
	}
	s.Rows = table.Rows
	s.Names = table.Names
	s.Columns = table.Columns
	s.Notices = table.Notices
	s.lines = table.Lines
	first := s.Rows[0]
	switch {
	case !table.Counting:
	case len(first) == 1:
		if box == nil || box.Contains(first) {
			s.notice(s.lines[0], "this 0 is taken as a sample; remove it if it is the header that pandas writes")
		}
	case box != nil && !box.Contains(first):
		s.notice(s.lines[0], "skipped as the header that pandas writes, since it lies outside the box")
		s.Rows, s.lines = s.Rows[1:], s.lines[1:]
	default:
		return input.Place{File: s.source.Path, Line: s.lines[0]}.Errorf("this line may be a sample, " +
			"or the header that pandas writes; remove it, or write 0.0 if it is a sample")
	}
	s.rounding = arrays.Rounding(s.Rows, table.Words)
	return nil
}
