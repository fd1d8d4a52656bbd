package tabular

import (
	"cmp"
	"errors"
	"fmt"
	"math/cmplx"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
)

// MatrixOptions are what the caller of ReadMatrix allows.
type MatrixOptions struct {
	MaxSide    int    // the most rows, and the most columns
	MaxEntries int    // the most numbers
	Formats    string // tells a user whose file has no numbers what else can be read
}

// A matrixReader reads plain text with the same count of numbers on each line, below any titles.
type matrixReader struct {
	*Lines
	MatrixOptions
	separator byte
	marks     decimalMarks
	row       []complex128 // the values of the current line

	rows, cols int
	count      int   // of the values so far
	indices    []int // the columns that number or name the rows
	scattered  bool  // some column holds no values
	top        row   // the first row

	named    bool   // the rows begin with their names
	remark   string // the last comment above the numbers, without its mark
	title    row    // the header, or else the last line above the numbers
	counting int    // the first line of numbers, if it may be the header 0, 1, ... of pandas
}

// ReadMatrix reads a table from the current line on, and calls keep with each row, whose memory it then uses again.
// All rows have the length of the first, but for a shorter last one, which sets Ragged.
func (l *Lines) ReadMatrix(options MatrixOptions, keep func(row []complex128)) (rows, cols int, err error) {
	t := &matrixReader{Lines: l, MatrixOptions: options, separator: ' '}
	if err := t.skipTitles(); err != nil {
		return 0, 0, err
	}
	t.choose()
	for more := true; more; more = t.Next() {
		if err := t.parseLine(); err != nil {
			return 0, 0, err
		}
		if len(t.row) == 0 {
			continue
		}
		if err := t.checkRow(); err != nil {
			return 0, 0, err
		}
		keep(t.row)
		t.Columns.label(t.indices, t.Fields)
		t.rows++
		t.count += len(t.row)
		t.rememberRow()
	}
	semicolons := t.cols > 1 && t.separator == ';'
	commaMayPart := t.cols == 1 && t.separator != ','
	return t.rows, t.cols, t.marks.check("", semicolons, commaMayPart)
}

// parseLine sets row to the values of the current line. A blank line has none.
func (t *matrixReader) parseLine() error {
	if t.rows > 0 && t.split(t.separator) && t.parsePlain() {
		return nil
	}
	// The line is blank, or is written as a spreadsheet would, or is wrong.
	t.row = t.row[:0]
	t.Fields = splitCells(undress(t.Current), rune(t.separator))
	if len(t.Fields) == 0 {
		return nil
	}
	return t.parseCells()
}

// parsePlain reads a line of plain real numbers, which is the quick way, and reports whether it is one.
func (t *matrixReader) parsePlain() bool {
	t.row = t.row[:0]
	if t.scattered || t.marks.hasComma() || len(t.Fields) != t.cols {
		return false
	}
	for _, field := range t.Fields {
		v, ok := input.Number(field)
		if !ok || !input.Finite(v) {
			return false
		}
		t.row = append(t.row, complex(v, 0))
	}
	if !t.marks.hasPoint() {
		for _, field := range t.Fields {
			t.marks.note(t.line, field)
		}
	}
	return true
}

var (
	comment    = regexp.MustCompile(`(?m)(^|[ \t])[%#].*$`)
	excelError = regexp.MustCompile(`^\s*#([A-Z/0]+[!?]|N/A)`)
	// indices matches an entry as deal.II, MATLAB and SciPy print it, such as "(1,2) 0.5".
	indices   = regexp.MustCompile(`(?m)^[ \t]*\([ \t]*(\d+),[ \t]*(\d+)\)[ \t]+([^(\s])`)
	imaginary = regexp.MustCompile(`\(?[-+]?\d[-+.\deE]*[ij]\)?`)
	brackets  = strings.NewReplacer("[", "", "]", "")
)

// undress removes from lines what is no cell.
func undress(lines string) string {
	if strings.ContainsAny(lines, "%#") {
		lines = comment.ReplaceAllStringFunc(lines, func(rest string) string {
			if excelError.MatchString(rest) {
				return rest
			}
			return ""
		})
	}
	if strings.Contains(lines, ")") {
		lines = indices.ReplaceAllString(lines, "$1 $2 $3")
	}
	return brackets.Replace(lines)
}

var (
	rowTitle    = regexp.MustCompile(`(?i)^(i|rows?)([ _]?(id|idx|index))?$`)
	columnTitle = regexp.MustCompile(`(?i)^(j|cols?|columns?)([ _]?(id|idx|index))?$`)
)

// IndexColumns returns the columns that a heading such as "row,col,value" gives to the two indices of an entry.
func (n Notes) IndexColumns() (row, column int, ok bool) {
	row = slices.IndexFunc(n.Heading, rowTitle.MatchString)
	column = slices.IndexFunc(n.Heading, columnTitle.MatchString)
	return row, column, row >= 0 && column >= 0
}

// value reads a cell, which may be complex as NumPy or MATLAB writes it.
func value(cell string) (complex128, bool) {
	if v, ok := cellNumber(cell); ok {
		return complex(v, 0), true
	}
	v, err := strconv.ParseComplex(strings.NewReplacer("j", "i", "+-", "-", " ", "").Replace(cell), 128)
	return v, err == nil && strings.ContainsAny(cell, "ij") && !strings.Contains(cell, "_")
}

func isValue(cell string) bool {
	_, ok := value(cell)
	return ok
}

// parseCells reads a line cell by cell, which is the slow way, and knows every form.
func (t *matrixReader) parseCells() error {
	for k, cell := range t.Fields {
		if k < len(t.Columns) && t.Columns[k].Role != Values {
			if err := t.skip(k, cell); err != nil {
				return err
			}
			continue
		}
		v, ok := value(cell)
		if !ok {
			return fmt.Errorf("in column %d, %w",
				k+1, input.NotNumber(cell, "fill every cell with a plain number, and start a comment with #"))
		}
		t.marks.note(t.line, cell)
		if (cmplx.IsNaN(v) || cmplx.IsInf(v)) && t.NotFinite == 0 {
			t.NotFinite = t.line
		}
		t.row = append(t.row, v)
	}
	if len(t.row) == 0 {
		return errors.New("this line has no values; fill it or remove it")
	}
	return nil
}

// skip passes over a cell in a column without values. If it has one, the fault is in the first row.
func (t *matrixReader) skip(k int, cell string) error {
	column := &t.Columns[k]
	first := cellAt(t.top.cells, k)
	switch {
	case cell == "":
		return nil
	case column.Role == Index && (!isValue(cell) || t.Heading != nil && isIndex(column.Name) || isWhole(first) && isWhole(cell)):
		return nil
	case isValue(first):
		return fmt.Errorf("column %d (%q) seems to number the rows, but has %q here; give it another name if it holds values",
			k+1, input.Shorten(column.Name), input.Shorten(cell))
	case t.Heading != nil && isText(cell) && !isValue(cell):
		column.Role = Other
		return nil
	}
	cure := fmt.Sprintf("line %d has %q there, so fill every cell with a plain number", t.line, input.Shorten(cell))
	return input.Place{Line: t.top.line}.Errorf("in column %d, %v", k+1, input.NotNumber(first, cure))
}

// checkRow holds a row against those above, and the first against the line above it.
func (t *matrixReader) checkRow() error {
	t.cols = cmp.Or(t.cols, len(t.row))
	switch {
	case t.Ragged != nil:
		return t.Ragged
	case len(t.row) > t.cols && t.rows == 1:
		return input.Place{Line: t.top.line}.Errorf("this line has %d numbers, and the next has %d; "+
			"fill every cell, or start the line with # if it is no row", t.cols, len(t.row))
	case len(t.row) != t.cols:
		t.Ragged = input.Place{Line: t.line}.Errorf("this line has %d numbers, and those above have %d; "+
			"write one row or one triplet a line, and if the file is truncated, copy it again", len(t.row), t.cols)
		if len(t.row) > t.cols || t.open {
			return t.Ragged
		}
	case t.count+t.cols > t.MaxEntries || max(t.rows+1, t.cols) > t.MaxSide:
		return fmt.Errorf("the table is past the limits of %d a side and %d numbers; use a smaller one",
			t.MaxSide, t.MaxEntries)
	case t.rows == 0 && t.titleMayBeRow():
		return input.Place{Line: t.title.line}.Errorf("this line may be a title or a row of numbers; " +
			"remove its text, or start it with # if it is a title")
	case t.rows == 0 && t.Heading == nil && t.separator != ' ' && t.cols > 1 && numbersColumns(t.Fields):
		t.counting = t.line
	case t.rows == 1 && t.counting > 0 && strings.ContainsAny(t.Fields[0], ".e"):
		return input.Place{Line: t.counting}.Errorf("this line may be a row, or the header that pandas writes; " +
			"remove it, or write 0.0 if it is a row")
	}
	return nil
}

// rememberRow keeps the values that show how the last will be written: those above it, or those of a long row.
func (t *matrixReader) rememberRow() {
	first := len(t.Fields) - 1
	if t.cols > 4 && !t.scattered {
		first = max(len(t.Fields)-50, 0)
	}
	for _, field := range t.Fields[first:] {
		t.Remember(field)
	}
	// The line "n n 0" that closes a list of triplets is whole, though its 0 is shorter than the other values.
	isTriplet := len(t.row) == 3 || len(t.row) == 4
	if isTriplet && t.row[0] == t.row[1] && t.row[2] == 0 && t.Fields[first] == "0" {
		t.unended = false
	}
}
