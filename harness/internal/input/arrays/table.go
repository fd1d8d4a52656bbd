package arrays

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
	"github.com/rombench/rombench/harness/internal/input/sheet"
)

const maxTitles = 100

// A table reads plain text with the same count of numbers on each line, below any titles.
// Unlike package sheet it streams, for files of gigabytes.
type table struct {
	*lines
	separator         byte
	marks             sheet.Marks
	rows, cols        int
	picked            []bool   // the columns that hold values
	index             int      // the column that numbers the rows, or -1
	scattered         bool     // there are others before the last of them
	title             []string // the last line above the numbers
	titles, titleLine int      // their count, and the line of the last
	counting          int      // the first line of numbers, if it may be the header 0, 1, ... of pandas
	expected          int      // the count of values, as an estimate
	all               values
	row               []complex128
}

func (a *array) isTable() bool { return a.text != nil && a.text.table }

func readTable(l *lines) (*array, error) {
	t := &table{lines: l, separator: ' '}
	for more := true; more; more = t.next() {
		if err := t.take(); err != nil {
			return nil, err
		}
	}
	if t.rows == 0 {
		return nil, input.Errorf("there is no line of numbers; %v", ErrText)
	}
	if err := t.marks.Check("", t.cols > 1 && t.separator == ';', t.cols == 1 && t.separator != ','); err != nil {
		return nil, err
	}
	a := &array{rows: t.rows, cols: t.cols}
	if t.ragged != nil {
		a.rows, a.cols = len(t.all.re), 1
	}
	return a, a.fill(t.all, false)
}

// take reads the current line.
func (t *table) take() error {
	if t.rows == 0 || !t.split(t.separator) || !t.parse() {
		// The line is blank or a title, or is written as a spreadsheet would, or is wrong.
		line := undress(t.current)
		if t.rows == 0 && strings.TrimSpace(line) != "" {
			t.titles++
			if t.titles > maxTitles {
				return fmt.Errorf("there are no numbers in the first %d lines; %s", maxTitles, ErrText.Error())
			}
			ahead := start(line, " \t,;") + "\n" + undress(start(t.rest, "\n"))
			t.separator = byte(sheet.Separator(strings.Split(imaginary.ReplaceAllString(ahead, "0.0"), "\n"), 0))
		}
		t.fields = sheet.Split(line, rune(t.separator))
		if len(t.fields) == 0 || t.rows == 0 && t.isTitle() {
			return nil
		}
		if err := t.parseCells(); err != nil {
			return err
		}
	}
	if len(t.row) == 0 {
		return nil
	}
	if err := t.checkRow(); err != nil {
		return err
	}
	if len(t.all.re)+t.cols > cap(t.all.re) { // the size of the file tells how many there will be
		t.expected = int(min(1.05*float64(len(t.all.re)+t.cols)*float64(t.size)/float64(t.read-len(t.rest)), MaxEntries))
	}
	for _, v := range t.row {
		t.all.push(v, t.expected)
	}
	t.rows++
	t.rememberRow()
	return nil
}

// start returns some thousand bytes of a text, up to one of the given characters.
func start(text, ends string) string {
	const enough = 4096
	if len(text) <= enough {
		return text
	}
	return text[:strings.LastIndexAny(text[:enough], ends)+1]
}

// parse reads a line of plain real numbers, which is the quick way, and reports whether it is one.
func (t *table) parse() bool {
	t.row = t.row[:0]
	if t.scattered || t.marks.HasComma() || len(t.fields) != t.cols {
		return false
	}
	for _, field := range t.fields {
		v, ok := input.Number(field)
		if !ok || v-v != 0 {
			return false
		}
		t.row = append(t.row, complex(v, 0))
	}
	if !t.marks.HasPoint() {
		for _, field := range t.fields {
			t.marks.Note(t.line, field)
		}
	}
	return true
}

var (
	comment    = regexp.MustCompile(`(?m)(^|[ \t])[%#].*$`)
	excelError = regexp.MustCompile(`^\s*#([A-Z/0]+[!?]|N/A)`)
	indices    = regexp.MustCompile(`(?m)^[ \t]*\([ \t]*(\d+),[ \t]*(\d+)\)[ \t]+([^(\s])`) // as deal.II, MATLAB and SciPy print an entry
	imaginary  = regexp.MustCompile(`\(?[-+]?\d[-+.\deE]*[ij]\)?`)
	brackets   = strings.NewReplacer("[", "", "]", "")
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

// isTitle reports whether a line above the numbers is a title or a header, and notes it.
func (t *table) isTitle() bool {
	first := slices.IndexFunc(t.fields, func(cell string) bool { return cell != "" })
	_, isValue := value(t.fields[first])
	if labelled := len(t.title) >= len(t.fields) && sheet.CountNumbers(t.title) == 0 && sheet.CountNumbers(t.fields) > 0 &&
		t.separator != ' '; (!isPandas(t.fields) || t.title != nil) && (isValue || labelled || !sheet.IsText(t.fields[first])) {
		return false
	}
	t.title = slices.Clone(t.fields)
	t.titleLine = t.line
	return true
}

// isPandas reports whether the cells are the header that pandas writes above an index.
func isPandas(cells []string) bool {
	return len(cells) > 1 && cells[0] == "" && sheet.Counts(cells[1:])
}

// value reads a cell, which may be complex as NumPy or MATLAB writes it.
func value(cell string) (complex128, bool) {
	if v, ok := sheet.Number(cell); ok {
		return complex(v, 0), true
	}
	v, err := strconv.ParseComplex(strings.NewReplacer("j", "i", "+-", "-", " ", "").Replace(cell), 128)
	return v, err == nil && strings.ContainsAny(cell, "ij") && !strings.Contains(cell, "_")
}

// choose finds the columns of values from the first row. Under a header, an index and columns of text are none.
func (t *table) choose() {
	headed := len(t.title) >= len(t.fields) && (sheet.CountNumbers(t.title) == 0 || isPandas(t.title))
	first := slices.IndexFunc(t.fields, func(cell string) bool { return cell != "" })
	t.index = -1
	if headed && len(t.fields) > first+1 && sheet.IsIndex(t.title[first]) &&
		(!rowTitle.MatchString(t.title[first]) || !slices.ContainsFunc(t.title, columnTitle.MatchString)) {
		t.index = first
	}
	for k, cell := range t.fields {
		_, isValue := value(cell)
		t.picked = append(t.picked, k >= first && k != t.index && (isValue || !headed || cell != "" && !sheet.IsText(cell)))
		t.scattered = t.scattered || !t.picked[k]
		if headed && t.picked[k] {
			t.heading = append(t.heading, t.title[k])
		}
	}
}

func (t *table) parseCells() error {
	if t.rows == 0 {
		t.choose()
	}
	t.row = t.row[:0]
	for k, cell := range t.fields {
		if k < len(t.picked) && !t.picked[k] || k >= len(t.picked) && k < len(t.title) && t.heading != nil {
			if cell == "" || k == t.index || t.heading != nil && sheet.IsText(cell) {
				continue
			}
			return fmt.Errorf("column %d has %q here, but no number in the first row; fill every cell with a plain number",
				k+1, input.Shorten(cell))
		}
		v, ok := value(cell)
		if !ok {
			return fmt.Errorf("in column %d, %w",
				k+1, input.NotNumber(cell, "fill every cell with a plain number, and start a comment with #"))
		}
		t.marks.Note(t.line, cell)
		if (cmplx.IsNaN(v) || cmplx.IsInf(v)) && t.notFinite == 0 {
			t.notFinite = t.line
		}
		t.row = append(t.row, v)
	}
	if len(t.row) == 0 {
		return errors.New("this line has no values; fill it or remove it")
	}
	return nil
}

// checkRow holds a row against those above, and the first against the line above it.
func (t *table) checkRow() error {
	t.cols = cmp.Or(t.cols, len(t.row))
	switch {
	case t.ragged != nil:
		return t.ragged
	case len(t.row) != t.cols:
		t.ragged = input.Place{Line: t.line}.Errorf("this line has %d numbers, and those above have %d; "+
			"write one row or one triplet a line, and if the file is truncated, copy it again", len(t.row), t.cols)
		if len(t.row) > t.cols || t.open {
			return t.ragged
		}
	case len(t.all.re)+t.cols > MaxEntries || max(t.rows+1, t.cols) > MaxSide:
		return fmt.Errorf("the table is past the limits of %d a side and %d numbers; use a smaller one", MaxSide, MaxEntries)
	case t.rows == 0 && t.heading == nil && len(t.title) >= t.cols && (sheet.CountNumbers(t.title) >= max(t.cols-1, 2) ||
		sheet.CountNumbers(t.title) > 0 && t.separator != ' '):
		return input.Place{Line: t.titleLine}.Errorf("this line may be a title or a row of numbers; " +
			"remove its text, or start it with # if it is a title")
	case t.rows == 0 && t.title == nil && t.separator != ' ' && t.cols > 1 && sheet.Counts(t.fields):
		t.counting = t.line
	case t.rows == 1 && t.counting > 0 && strings.ContainsAny(t.fields[0], ".e"):
		return input.Place{Line: t.counting}.Errorf("this line may be a row, or the header that pandas writes; " +
			"remove it, or write 0.0 if it is a row")
	}
	return nil
}

// rememberRow keeps the values that show how the last will be written: those above it, or those of a long row.
func (t *table) rememberRow() {
	first := len(t.fields) - 1
	if t.cols > 4 && !t.scattered {
		first = max(len(t.fields)-50, 0)
	}
	for _, field := range t.fields[first:] {
		t.remember(field)
	}
	if len(t.row) >= 3 && len(t.row) <= 4 && t.row[0] == t.row[1] && t.row[2] == 0 &&
		t.fields[first] == "0" { // the line that closes triplets
		t.unended = false
	}
}
