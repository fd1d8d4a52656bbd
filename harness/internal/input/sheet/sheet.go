// Package sheet reads a table of numbers as spreadsheets and scripts save it.
// It never guesses where two readings give different numbers.
package sheet

import (
	"encoding/csv"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
)

const maxFile = 512 << 20

// Table is the numbers of a file.
type Table struct {
	Rows  [][]float64
	Lines []int // of each row
	// Counting says that the first row may be a header: it reads 0, 1, ..., as pandas names columns, and all others have decimals.
	Counting bool
}

// A row is a line that is not blank.
type row struct {
	line  int
	cells []string
}

// Read returns the table in a text file, which must have the given number of columns.
func Read(path string, columns int) (*Table, error) {
	text, err := input.ReadText(path, maxFile)
	if err != nil {
		return nil, err
	}
	return parse(path, text, columns)
}

func parse(path, text string, columns int) (*Table, error) {
	lines := strings.Split(text, "\n")
	r := &reader{path: path, columns: columns, separator: separator(lines, columns)}
	for i, line := range lines {
		if cells := split(line, r.separator); len(cells) > 0 {
			if err := r.take(row{i + 1, cells}); err != nil {
				return nil, err
			}
		}
	}
	return &r.Table, r.finish()
}

var normalise = strings.NewReplacer("\u2212", "-", "\u00a0", " ", "\u202f", " ", "\u200b", "")

// split returns the cells of a line, without empty ones at its end. A space stands for any run of blanks.
func split(line string, separator rune) []string {
	cells := strings.Split(line, string(separator))
	if separator == ' ' {
		cells = strings.Fields(line)
	} else if strings.Contains(line, `"`) {
		quoted := csv.NewReader(strings.NewReader(line))
		quoted.Comma, quoted.LazyQuotes, quoted.TrimLeadingSpace = separator, true, separator != '\t'
		cells, _ = quoted.Read() // with lazy quotes, no line is malformed
	}
	for k, cell := range cells {
		if strings.ContainsFunc(cell, func(c rune) bool { return c > '~' }) {
			cell = normalise.Replace(cell)
		}
		cells[k] = strings.Trim(cell, " \t\"'")
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// number reads a cell, with a decimal point or a decimal comma.
func number(cell string) (float64, bool) {
	v, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	return v, (err == nil || errors.Is(err, strconv.ErrRange)) && !strings.ContainsAny(cell, "_xX")
}

func countNumbers(cells []string) (count int) {
	for _, cell := range cells {
		if _, ok := number(cell); ok {
			count++
		}
	}
	return count
}

// separator returns the one that makes the most cells of the last lines whole numbers, and of those the first that fits.
func separator(lines []string, columns int) (best rune) {
	var last []string
	for i := len(lines) - 1; i >= 0 && len(last) < 20; i-- {
		if strings.ContainsAny(lines[i], "0123456789") {
			last = append(last, lines[i])
		}
	}
	most := -1
	for _, candidate := range ";\t| ," {
		score := 0
		for _, line := range last {
			cells := slices.DeleteFunc(split(line, candidate), func(c string) bool { return c == "" })
			switch count := countNumbers(cells); {
			case candidate == ' ' && strings.Contains(line, ", "): // "1, 2" has no decimal comma
			case count == len(cells) && count == columns:
				score += 4
			case count == len(cells) && count > 0:
				score += 3
			case count > 0:
				score += 1 + min(1, 2*count/len(cells))
			}
		}
		if score > most {
			best, most = candidate, score
		}
	}
	return best
}

type reader struct {
	Table
	path      string
	columns   int
	separator rune
	headings  [][]string // the lines above the numbers
	layout    layout
	// The first cells with a decimal point and with a comma, and whether some comma cannot be one of thousands.
	point, comma *row
	decimalComma bool
}

func (r *reader) errorf(line int, format string, args ...any) error {
	return input.Place{File: r.path, Line: line}.Errorf(format, args...)
}

var (
	// numberLike matches what is left of a number that went wrong, which must not pass for a title.
	numberLike = regexp.MustCompile(`(?i)^([-+]?[.,]?\d[^ ]*|#.*[!?]|#n/a|n/?a|null|none)$`)
	thousands  = regexp.MustCompile(`^[-+]?[1-9]\d{0,2},\d{3}$`)
)

func isText(cell string) bool {
	_, ok := number(cell)
	return !ok && !numberLike.MatchString(cell)
}

func (r *reader) take(line row) error {
	filled := slices.DeleteFunc(slices.Clone(line.cells), func(c string) bool { return c == "" })
	if strings.ContainsAny(filled[0][:1], "#%") && !numberLike.MatchString(filled[0]) {
		if len(r.Rows) == 0 { // numpy.savetxt writes its header as a comment
			r.headings = append(r.headings, split(strings.TrimLeft(strings.Join(line.cells, string(r.separator)), "#% "), r.separator))
		}
		return nil
	}
	if len(r.Rows) == 0 {
		if r.isHeading(line.cells, filled) {
			r.headings = append(r.headings, line.cells)
			return nil
		}
		r.layout = newLayout(r.headings, line.cells, r.columns)
		r.Counting = counts(line.cells) && !slices.ContainsFunc(r.headings, fits(line.cells))
	}
	cells, ok := r.layout.pick(line.cells)
	if !ok || len(cells) != r.columns {
		return r.errorf(line.line, "a sample needs %d values, one for each parameter and in the same columns throughout, and this line has %d; "+
			"fill every cell, and remove other columns or head these y1, y2, ...", r.columns, len(filled))
	}
	values := make([]float64, r.columns)
	for j, cell := range cells {
		if values[j], ok = number(cell); !ok || values[j]-values[j] != 0 {
			return r.errorf(line.line, "%q in column %d is not a finite number; write plain numbers, with no units or thousands separators", input.Shorten(cell), r.layout.picked[j]+1)
		}
		r.note(line.line, cell)
		r.Counting = r.Counting && (len(r.Rows) == 0 || strings.ContainsAny(cell, ".,e"))
	}
	r.Rows, r.Lines = append(r.Rows, values), append(r.Lines, line.line)
	return nil
}

// counts reports whether the cells read 0, 1, ....
func counts(cells []string) bool {
	for j, cell := range cells {
		if cell != strconv.Itoa(j) {
			return false
		}
	}
	return true
}

// fits returns a test of whether a heading has a name above each of the cells.
func fits(cells []string) func(heading []string) bool {
	return func(heading []string) bool { return len(heading) >= len(cells) }
}

// isHeading reports whether a line above the numbers is a title or a header.
func (r *reader) isHeading(cells, filled []string) bool {
	count, headed := countNumbers(filled), slices.ContainsFunc(r.headings, fits(cells))
	if cells[0] == "" && len(cells) == r.columns+1 && counts(cells[1:]) { // as pandas writes it above an index
		return !headed
	}
	return isText(filled[0]) && (count < r.columns || !headed) && (2*count < len(filled) || len(filled) < r.columns && count <= 1)
}

// note keeps track of how decimals are written.
func (r *reader) note(line int, cell string) {
	switch {
	case strings.Contains(cell, ","):
		if r.decimalComma = r.decimalComma || r.separator == ';' && r.columns > 1 || !thousands.MatchString(cell); r.comma == nil {
			r.comma = &row{line, []string{cell}}
		}
	case r.point == nil && strings.Contains(cell, "."):
		r.point = &row{line, []string{cell}}
	}
}

func (r *reader) finish() error {
	switch r.Counting = r.Counting && len(r.Rows) > 1; {
	case len(r.Rows) == 0:
		return r.errorf(0, "there is no line of numbers; write one sample a line, with %d values", r.columns)
	case r.comma != nil && r.point != nil:
		return r.errorf(max(r.comma.line, r.point.line), "the file has both %s (line %d) and %s (line %d), so one mark may separate thousands; use one kind, for decimals only",
			r.comma.cells[0], r.comma.line, r.point.cells[0], r.point.line)
	case r.comma != nil && !r.decimalComma:
		return r.errorf(r.comma.line, "the comma in %s may mark decimals or thousands; save the file with decimal points and no thousands separators", r.comma.cells[0])
	}
	return nil
}
