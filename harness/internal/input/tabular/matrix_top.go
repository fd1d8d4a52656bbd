package tabular

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
)

// This file finds the first row of a matrix, and from it the columns.

const maxTitles = 100

// skipTitles moves to the first row. If no line starts with a number, it goes back to the first that has a name and values.
func (t *matrixReader) skipTitles() error {
	var (
		titles     []row
		separators []byte          // of each title
		starts     []int           // of each title in the text
		text       strings.Builder // of the lines so far
	)
	for more := true; more; more = len(titles) < maxTitles && t.Next() {
		start := text.Len()
		text.WriteString(t.Current + "\n")
		if !t.splitTop() {
			continue
		}
		if !t.isTitle() {
			return nil
		}
		t.title = t.above(t.top)
		titles = append(titles, t.top)
		separators = append(separators, t.separator)
		starts = append(starts, start)
	}
	first := firstNamedRow(titles)
	switch {
	case first < 0 && len(titles) == maxTitles:
		return fmt.Errorf("there are no numbers in the first %d lines; %s", maxTitles, t.Formats)
	case first < 0:
		return input.Errorf("there is no line of numbers; %s", t.Formats)
	}
	t.named = true
	t.top = titles[first]
	t.separator = separators[first]
	t.title = row{}
	for _, title := range titles[:first] {
		t.title = t.above(title)
	}
	t.unread(t.top.line, text.String()[starts[first]:])
	t.Next()
	return nil
}

// above returns what heads the table once one more title has come. A line of units leaves the header in its place.
func (t *matrixReader) above(next row) row {
	header := t.title.cells
	if len(header) < max(len(next.cells), 2) || countNumbers(next.cells) > 0 || countNumbers(header) > 0 && !isPandasHeader(header) {
		return next
	}
	if t.separator == ' ' && !areUnits(splitCells(next.text, ' ')) { // Blanks cut any title into cells.
		return next
	}
	return t.title
}

// splitTop takes the current line for the first row, with the separator that suits it, and reports whether it has cells.
func (t *matrixReader) splitTop() bool {
	line := undress(t.Current)
	if strings.TrimSpace(line) == "" {
		if remark := strings.TrimLeft(t.Current, "#% \t"); remark != "" {
			t.remark = remark
		}
		return false
	}
	t.separator = t.separatorAhead(line)
	t.top = row{line: t.line, text: t.Current, cells: splitCells(line, rune(t.separator))}
	return len(t.top.cells) > 0
}

// separatorAhead returns the separator of a line and of those that follow it.
func (t *matrixReader) separatorAhead(line string) byte {
	ahead := start(line, " \t,;") + "\n" + undress(start(t.rest, "\n"))
	ahead = imaginary.ReplaceAllString(ahead, "0.0") // findSeparator knows only real numbers.
	return byte(findSeparator(strings.Split(ahead, "\n"), 0))
}

// start returns some thousand bytes of a text, up to one of the given characters.
func start(text, ends string) string {
	const enough = 4096
	if len(text) <= enough {
		return text
	}
	return text[:strings.LastIndexAny(text[:enough], ends)+1]
}

// isTitle reports whether what was taken for the first row is a title or a header.
func (t *matrixReader) isTitle() bool {
	cells := t.top.cells
	if isPandasHeader(cells) && !t.isHeaded() {
		return true
	}
	first := cells[firstFilled(cells)]
	if isValue(first) || !isText(first) {
		return false
	}
	// Under a header, a row of numbers may start with a label.
	return t.separator == ' ' || !t.isHeaded() || countNumbers(cells) == 0
}

// isHeaded reports whether the line above the first row has a name for each of its cells.
func (t *matrixReader) isHeaded() bool {
	names := t.title.cells
	return len(names) >= len(t.top.cells) && (countNumbers(names) == 0 || isPandasHeader(names) || t.named && isIndex(names[0]))
}

// header returns the names of the columns, or nil.
func (t *matrixReader) header() []string {
	names := t.title.cells
	switch {
	case t.isHeaded():
		return names
	case lacksIndexName(names, t.top):
		return slices.Concat([]string{""}, names)
	}
	return nil
}

// writtenNames returns those of a header as the file has them, with any units in square brackets. Without a header, they
// are the words of a comment that has one for each column, as numpy.savetxt writes it.
func (t *matrixReader) writtenNames(header []string) []string {
	if header != nil {
		if names := splitCells(t.title.text, rune(t.separator)); len(names) == len(header) {
			return names
		}
		return header
	}
	names := splitCells(t.remark, rune(t.separator))
	if len(names) != len(t.top.cells) || countNumbers(names) > 0 {
		return nil
	}
	return names
}

// choose finds the roles of the columns from the first row. Under a header, an index and text are no values.
// Any comment may look like a header, so only a name for the runs counts in one.
func (t *matrixReader) choose() {
	names := t.header()
	cells := t.top.cells
	first := firstFilled(cells)
	// Beside "col", "row" is an index of a triplet, and so is one of the values.
	triplets := slices.ContainsFunc(names, columnTitle.MatchString)
	written := t.writtenNames(names)
	t.Columns = make(Columns, max(len(names), len(cells)))
	for k := range t.Columns {
		name := cellAt(written, k)
		cell := cellAt(cells, k)
		text := isText(cell) && !isValue(cell)
		leads := k == first && len(cells) > first+1
		role := Values
		switch {
		case cell == "" && (names != nil || k < first):
			role = Empty
		case leads && text:
			role = Index
		case len(cells) > first+1 && NamesRuns(name) && (text || isWhole(cell)):
			role = Index
		case names == nil || triplets && rowTitle.MatchString(name):
		case leads && isIndex(name):
			role = Index
		case text:
			role = Other
		}
		t.Columns[k] = Column{Number: k + 1, Name: name, Role: role}
		t.scattered = t.scattered || role != Values
		if role == Index {
			t.indices = append(t.indices, k)
		}
		if role == Values && names != nil {
			t.Heading = append(t.Heading, name)
		}
	}
}

// titleMayBeRow reports whether the line above the first row has so many numbers that it could be a row with a slip.
func (t *matrixReader) titleMayBeRow() bool {
	if t.Heading != nil || len(t.title.cells) < t.cols || t.named && len(t.title.cells) < len(t.top.cells) {
		return false
	}
	numbers := countNumbers(t.title.cells)
	return numbers >= max(t.cols-1, 2) || numbers > 0 && t.separator != ' '
}
