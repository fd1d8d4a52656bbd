// Package sheet reads a table of samples as spreadsheets and scripts save it.
// It never guesses where two readings give different numbers, and it says what it skips.
package sheet

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
)

const maxFile = 512 << 20

// Table is the numbers of a file.
type Table struct {
	Rows    [][]float64
	Lines   []int    // of each row
	Names   []string // of the columns, or nil without a header
	Words   []string // the last numbers, as they are written
	Notices []string // what was skipped or is in doubt, each with its place
	// Counting says that the first row may be a header: it reads 0, 1, ..., as pandas names columns, and all others
	// have decimals.
	Counting bool
}

// A row is a line that is not blank.
type row struct {
	line    int
	cells   []string
	comment bool
}

// Read returns the table in a text file, which must have the given number of columns unless that is 0.
// If its header has the names, which may be nil, they choose the columns.
func Read(path string, columns int, names []string) (*Table, error) {
	text, err := input.ReadText(path, maxFile)
	if err != nil {
		return nil, err
	}
	return parse(path, text, columns, names)
}

type reader struct {
	Table
	path      string
	columns   int
	free      bool // the count of columns comes from the file
	names     []string
	separator rune
	layout    layout
	marks     Marks
	sums      []float64 // of the columns
	average   bool      // the last row so far is the mean of those above it, and has a label
}

func (r *reader) errorf(line int, format string, args ...any) error {
	return input.Place{File: r.path, Line: line}.Errorf(format, args...)
}

func (r *reader) notice(line int, format string, args ...any) {
	r.Notices = append(r.Notices, input.Place{File: filepath.Base(r.path), Line: line}.Errorf(format, args...).Error())
}

func parse(path, text string, columns int, names []string) (*Table, error) {
	lines := strings.Split(text, "\n")
	for i := range lines {
		lines[i] = bare(unwrap(lines[i:]))
	}
	r := &reader{path: path, columns: columns, free: columns == 0, names: names, separator: Separator(lines, columns)}
	rows := r.split(lines)
	for k := len(rows) - 1; k >= 0 && r.columns == 0; k-- {
		if !rows[k].comment {
			r.columns = CountNumbers(rows[k].cells)
		}
	}
	first, headers := r.top(rows)
	if first == len(rows) || r.columns == 0 {
		return nil, r.errorf(0, "there is no line of numbers; write one sample a line, with a value for each parameter")
	}
	if err := r.choose(headers, rows[first:]); err != nil {
		return nil, err
	}
	r.Counting = Counts(rows[first].cells) && headers == nil
	r.sums = make([]float64, r.columns)
	var skipped []row
	for k, line := range rows {
		if k < first || line.comment || r.layout.header != nil && slices.Equal(line.cells, r.layout.header.cells) {
			if r.layout.header == nil || line.line != r.layout.header.line {
				skipped = append(skipped, line)
			}
		} else if err := r.take(line); err != nil {
			return nil, err
		}
	}
	r.report(skipped, rows[first])
	if r.average {
		r.notice(r.Lines[len(r.Lines)-1], "this row is the mean or the sum of those above it, and is taken as a sample")
	}
	r.Counting = r.Counting && len(r.Rows) > 1
	// Only a number at the very end of the file can have been cut.
	if last := len(r.Words) - 1; r.Lines[len(r.Lines)-1] == len(lines) && strings.HasSuffix(text, r.Words[last]) {
		if err := (input.Place{File: path, Line: len(lines)}).CheckEnd(r.Words[last], r.Words[:last]); err != nil {
			return nil, err
		}
	}
	return &r.Table, r.marks.Check(path, r.separator == ';' && r.columns > 1, r.free && r.columns == 1 && headers == nil)
}

var (
	numbers   = `[-+.\d][-+.,;\s\deEdD]*`
	bracketed = regexp.MustCompile(`^\s*(?:[\[{\s]*(` + numbers + `)?[\]}\s]*|[\[(\s]*\(\s*([-+.\deE]+[,;\s]` + numbers + `|[-+.\deE]+,\s*|[-+.\deE]+,\s+` + numbers + `)\)[\])\s]*)[,;]?\s*$`)
	remarked  = regexp.MustCompile(`^(\s*` + numbers + `)\s[#%!] `)
)

var openQuote = regexp.MustCompile(`(^|[,;\t])"([^"]|"")+$`)

// unwrap returns the first line. If a quoted cell goes on below it, those lines are moved up.
func unwrap(lines []string) string {
	if strings.Count(lines[0], `"`)%2 == 1 && openQuote.MatchString(lines[0]) {
		for k := 1; k < min(len(lines), 20); k++ {
			if strings.Count(lines[k], `"`)%2 == 0 {
				continue
			} else if openQuote.MatchString(lines[k]) && !strings.Contains(lines[k], `",`) {
				break
			}
			whole := strings.Join(lines[:k+1], " ")
			clear(lines[:k+1])
			return whole
		}
	}
	return lines[0]
}

// bare returns a line of numbers without the brackets of a list around it, and without a comment after it.
// A lone (1.5) stays, since in accounts it is negative.
func bare(line string) string {
	if !strings.ContainsAny(line, "[]({}#%!") {
		return line
	}
	if parts := remarked.FindStringSubmatch(line); parts != nil {
		return parts[1]
	}
	if parts := bracketed.FindStringSubmatch(line); parts != nil {
		return parts[1] + parts[2]
	}
	return line
}

func (r *reader) split(lines []string) (rows []row) {
	for i, line := range lines {
		cells := Split(line, r.separator)
		if len(cells) == 0 {
			continue
		}
		start := cells[slices.IndexFunc(cells, func(c string) bool { return c != "" })]
		comment := strings.ContainsAny(start[:1], "#%") && !numberLike.MatchString(start) &&
			(!numberedLabel.MatchString(start) || CountNumbers(cells) == 0)
		if comment && (start != "#" || r.separator == ' ') { // numpy.savetxt writes its header as a comment
			cells = Split(strings.TrimLeft(line, "#% \t"), r.separator)
		}
		rows = append(rows, row{i + 1, cells, comment})
	}
	return rows
}

var numberedLabel = regexp.MustCompile(`^#\d+$`)

func (r *reader) take(line row) error {
	cells, ok := r.layout.pick(line.cells)
	if !ok || len(cells) != r.columns {
		return r.misfit(line)
	}
	values := make([]float64, r.columns)
	for j, cell := range cells {
		column := r.layout.picked[j] + 1
		if values[j], ok = Number(cell); !ok {
			return r.errorf(line.line, "%v", input.NotNumber(cell, fmt.Sprintf("write a plain number in column %d, "+
				"with no note, unit or thousands separator, or start the line with # if it is no sample", column)))
		} else if values[j]-values[j] != 0 {
			return r.errorf(line.line, "%q in column %d is not a finite number; correct the sample, or remove it",
				input.Shorten(cell), column)
		}
		r.marks.Note(line.line, cell)
		r.Counting = r.Counting && (len(r.Rows) == 0 || strings.ContainsAny(cell, ".,e"))
	}
	if err := r.checkLabels(line, values); err != nil {
		return err
	}
	r.average = len(r.Rows) > 1 && len(line.cells) > r.columns && slices.ContainsFunc(filled(line.cells), IsText) &&
		r.isMeanOrSum(values)
	for j, v := range values {
		r.sums[j] += v
	}
	r.Rows, r.Lines = append(r.Rows, values), append(r.Lines, line.line)
	r.Words = append(r.Words[max(len(r.Words)-200, 0):], cells...)
	return nil
}

// misfit returns the error for a line that has too few or too many cells.
func (r *reader) misfit(line row) error {
	for _, cell := range line.cells {
		if !IsText(cell) && strings.ContainsAny(cell, "\u00a0\u202f") {
			return r.errorf(line.line, "%v", input.NotNumber(cell, ""))
		}
	}
	cure := "fill every cell, and remove other columns or head these " + r.wanted()
	if slices.ContainsFunc(filled(line.cells), IsText) {
		cure = "remove its text, or head every column, or start the line with # if it is no sample"
	}
	return r.errorf(line.line, "a sample needs %d values, one for each parameter and in the same columns throughout, "+
		"and this line has %d; %s", r.columns, len(filled(line.cells)), cure)
}

func (r *reader) wanted() string {
	if r.names == nil {
		return "y1, y2, ..."
	}
	return input.List(r.names)
}

// report says what was skipped beside the header.
func (r *reader) report(lines []row, first row) {
	var shown []string
	for _, line := range lines[:min(len(lines), 5)] {
		shown = append(shown, fmt.Sprintf("%d (%q)", line.line, input.Shorten(strings.Join(filled(line.cells), " "))))
	}
	if len(lines) > len(shown) {
		shown = append(shown, fmt.Sprintf("and %d more", len(lines)-len(shown)))
	}
	if len(lines) > 0 {
		r.notice(0, "skipped as titles or comments: line %s", strings.Join(shown, ", "))
	}
	if h := r.layout.header; h != nil {
		var others []string
		for k, name := range h.cells {
			if !slices.Contains(r.layout.picked, k) && (name != "" || k < len(first.cells) && first.cells[k] != "") {
				others = append(others, fmt.Sprintf("%d (%q)", k+1, input.Shorten(name)))
			}
		}
		if len(others) > 0 {
			r.notice(h.line, "the parameters are the columns %s; skipped column %s",
				input.List(r.Names), strings.Join(others[:min(len(others), 10)], ", "))
		} else if !r.layout.named && !r.free {
			r.notice(h.line, "skipped as the header; the parameters are the columns %s, in that order", input.List(r.Names))
		}
	}
}
