package tabular

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
)

const maxFile = 512 << 20

// Samples is a table of parameter points, one a row.
type Samples struct {
	Rows    [][]float64
	Lines   []int    // of each row
	Names   []string // of the columns that were taken, or nil without a header
	Columns Columns  // the file's own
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
	text    string // as the file has it
}

// ReadSamples returns the table in a text file, which must have the given number of columns unless that is 0.
// If its header has the names, which may be nil, they choose the columns.
func ReadSamples(path string, columns int, names []string) (*Samples, error) {
	text, err := input.ReadText(path, maxFile)
	if err != nil {
		return nil, err
	}
	return parseSamples(path, text, columns, names)
}

// A sampleReader fills a table of samples row by row.
type sampleReader struct {
	Samples
	path       string
	columns    int
	free       bool // the count of columns comes from the file
	names      []string
	firstNamed int // the line of the first row, if the rows begin with their names
	separator  rune
	layout     layout
	marks      decimalMarks
	sums       []float64 // of the columns
	average    bool      // the last row so far is the mean of those above it, and has a label
}

func (r *sampleReader) errorf(line int, format string, args ...any) error {
	return input.Place{File: r.path, Line: line}.Errorf(format, args...)
}

func (r *sampleReader) errNoSamples() error {
	return r.errorf(0, "there is no line of numbers; write one sample a line, with a value for each parameter")
}

func (r *sampleReader) notice(line int, format string, args ...any) {
	r.Notices = append(r.Notices, input.Place{File: filepath.Base(r.path), Line: line}.Errorf(format, args...).Error())
}

func parseSamples(path, text string, columns int, names []string) (*Samples, error) {
	lines := strings.Split(text, "\n")
	for i := range lines {
		lines[i] = bare(unwrap(lines[i:]))
	}
	r := &sampleReader{path: path, columns: columns, free: columns == 0, names: names}
	r.separator = findSeparator(lines, columns)
	rows := r.split(lines)
	r.findNames(rows)
	if r.free {
		r.columns = usualCount(rows)
	}
	first, headers := r.top(rows)
	if first == len(rows) || r.columns == 0 {
		return nil, r.errNoSamples()
	}
	if err := r.choose(headers, rows[first:]); err != nil {
		return nil, err
	}
	r.Counting = countsFromZero(rows[first].cells) && headers == nil
	r.sums = make([]float64, r.columns)
	var skipped []row
	header := r.layout.header
	for k, line := range rows {
		// Files that were joined have their header several times.
		repeatsHeader := header != nil && slices.Equal(line.cells, header.cells)
		switch {
		case header != nil && line.line == header.line:
			// The header is used, and not skipped.
		case k < first || line.comment || repeatsHeader:
			skipped = append(skipped, line)
		default:
			if err := r.take(line); err != nil {
				return nil, err
			}
		}
	}
	if r.Rows == nil {
		return nil, r.errNoSamples()
	}
	r.report(skipped, rows[first])
	if r.average {
		r.notice(r.Lines[len(r.Lines)-1], "this row is the mean or the sum of those above it, and is taken as a sample")
	}
	r.Counting = r.Counting && len(r.Rows) > 1
	// Only a number at the very end of the file can have been cut.
	last := len(r.Words) - 1
	if r.Lines[len(r.Lines)-1] == len(lines) && strings.HasSuffix(text, r.Words[last]) {
		if err := (input.Place{File: path, Line: len(lines)}).CheckEnd(r.Words[last], r.Words[:last]); err != nil {
			return nil, err
		}
	}
	semicolons := r.separator == ';' && r.columns > 1
	commaMayPart := r.free && r.columns == 1 && headers == nil
	return &r.Samples, r.marks.check(path, semicolons, commaMayPart)
}

var (
	numberList = `[-+.\d][-+.,;\s\deEdD]*`
	inBrackets = `[\[{\s]*(` + numberList + `)?[\]}\s]*`
	tupleItems = `[-+.\deE]+[,;\s]` + numberList + `|[-+.\deE]+,\s*|[-+.\deE]+,\s+` + numberList
	inTuple    = `[\[(\s]*\(\s*(` + tupleItems + `)\)[\])\s]*`

	// bracketed matches a line of a printed list, such as "[0.5, 2]," or "[(0.5, 2),".
	bracketed = regexp.MustCompile(`^\s*(?:` + inBrackets + `|` + inTuple + `)[,;]?\s*$`)
	// remarked matches numbers that a comment follows.
	remarked = regexp.MustCompile(`^(\s*` + numberList + `)\s[#%!] `)
)

var openQuote = regexp.MustCompile(`(^|[,;\t])"([^"]|"")+$`)

// unwrap returns the first line. If a quoted cell goes on below it, those lines are moved up.
func unwrap(lines []string) string {
	if strings.Count(lines[0], `"`)%2 == 1 && openQuote.MatchString(lines[0]) {
		for k := 1; k < min(len(lines), 20); k++ {
			if strings.Count(lines[k], `"`)%2 == 0 {
				continue
			}
			if openQuote.MatchString(lines[k]) && !strings.Contains(lines[k], `",`) {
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

// split returns the rows of the lines that are not blank.
func (r *sampleReader) split(lines []string) (rows []row) {
	for i, line := range lines {
		cells := splitCells(line, r.separator)
		if len(cells) == 0 {
			continue
		}
		start := cells[firstFilled(cells)]
		// A row may start with a spreadsheet's error, such as #N/A, or with a label, such as #1.
		isCell := numberLike.MatchString(start) || numberedLabel.MatchString(start) && countNumbers(cells) > 0
		comment := strings.ContainsAny(start[:1], "#%") && !isCell
		if comment && (start != "#" || r.separator == ' ') { // numpy.savetxt writes its header as a comment
			cells = splitCells(strings.TrimLeft(line, "#% \t"), r.separator)
		}
		rows = append(rows, row{i + 1, cells, comment, line})
	}
	return rows
}

var numberedLabel = regexp.MustCompile(`^#\d+$`)

// take adds a row to the samples, or says why it is none.
func (r *sampleReader) take(line row) error {
	cells, ok := r.layout.pick(line.cells)
	if !ok || len(cells) != r.columns {
		return r.misfit(line)
	}
	values := make([]float64, r.columns)
	for j, cell := range cells {
		values[j], ok = cellNumber(cell)
		if !ok {
			return r.notNumber(line, r.layout.picked[j])
		}
		if !input.Finite(values[j]) {
			return r.errorf(line.line, "%q in column %d is not a finite number; correct the sample, or remove it",
				input.Shorten(cell), r.layout.picked[j]+1)
		}
		r.marks.note(line.line, cell)
		r.Counting = r.Counting && (len(r.Rows) == 0 || strings.ContainsAny(cell, ".,e"))
	}
	if err := r.checkLabels(line, values); err != nil {
		return err
	}
	labelled := len(line.cells) > r.columns && slices.ContainsFunc(filled(line.cells), isText)
	r.average = len(r.Rows) > 1 && labelled && r.isMeanOrSum(values)
	for j, v := range values {
		r.sums[j] += v
	}
	r.Rows = append(r.Rows, values)
	r.Lines = append(r.Lines, line.line)
	r.Columns.label(r.layout.indices, line.cells)
	r.Words = append(r.Words[max(len(r.Words)-keptWords, 0):], cells...)
	return nil
}

// notNumber returns the error for cell k of a line.
func (r *sampleReader) notNumber(line row, k int) error {
	return r.errorf(line.line, "%v", input.NotNumber(line.cells[k], fmt.Sprintf("write a plain number in column %d, "+
		"with no note, unit or thousands separator, or start the line with # if it is no sample", k+1)))
}

// misfit returns the error for a line that has too few or too many cells.
func (r *sampleReader) misfit(line row) error {
	for k, cell := range line.cells {
		if !isText(cell) && !isValue(cell) && !slices.Contains(r.layout.labels, k) {
			return r.notNumber(line, k)
		}
	}
	cure := "fill every cell, and remove other columns or head these " + r.wanted()
	if slices.ContainsFunc(filled(line.cells), isText) {
		cure = "remove its text, or head every column, or start the line with # if it is no sample"
	}
	return r.errorf(line.line, "a sample needs %d values, one for each parameter and in the same columns throughout, "+
		"and this line has %d; %s", r.columns, len(filled(line.cells)), cure)
}

func (r *sampleReader) wanted() string {
	if r.names == nil {
		return "y1, y2, ..."
	}
	return input.List(r.names)
}

// report says what was skipped beside the header.
func (r *sampleReader) report(lines []row, first row) {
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
