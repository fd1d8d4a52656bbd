package tabular

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
)

// This file tells samples from the lines above and below them.

// findNames finds out whether the rows begin with their names, and completes a header that has none above those.
func (r *sampleReader) findNames(rows []row) {
	rows = rows[:min(len(rows), maxTitles)]
	first := slices.IndexFunc(rows, func(line row) bool { return !line.comment && isValue(filled(line.cells)[0]) })
	if first < 0 {
		first = firstNamedRow(rows)
		if first >= 0 {
			r.firstNamed = rows[first].line
		}
	}
	if first < 1 {
		return
	}
	if above := &rows[first-1]; lacksIndexName(above.cells, rows[first]) {
		above.cells = slices.Concat([]string{""}, above.cells)
	}
}

// usualCount returns how many numbers most of the last rows have, so that a slip in one is blamed on that one.
func usualCount(rows []row) (usual int) {
	const enough = 20
	times := map[int]int{}
	seen := 0
	for _, line := range slices.Backward(rows) {
		count := countNumbers(line.cells)
		if line.comment || count == 0 && seen == 0 {
			continue
		}
		if count == 0 || seen == enough {
			break
		}
		seen++
		times[count]++
		if cmp.Or(times[count]-times[usual], count-usual) > 0 {
			usual = count
		}
	}
	return usual
}

// top returns the first row that is or may be a sample, and the rows above it that may name its columns.
// Whatever stands above a header is a title. Below it, or without one, a row is skipped only if it cannot be a sample.
func (r *sampleReader) top(rows []row) (first int, headers []row) {
	doubtful := -1 // the first row that may be a sample with a slip, which must be refused and not skipped
	for ; first < len(rows); first++ {
		line := rows[first]
		cells := filled(line.cells)
		pandas := isPandasHeader(line.cells) && (len(line.cells) == r.columns+1 || len(line.cells) == r.columns)
		indexBelow := first+1 < len(rows) && len(rows[first+1].cells) > 0 && rows[first+1].cells[0] != ""
		named := r.firstNamed > 0 && line.line >= r.firstNamed
		switch {
		case line.comment:
			if r.isHeader(line) {
				headers = append(headers, line)
			}
			continue
		case r.isHeader(line) || pandas && headers == nil && indexBelow:
			if !isText(cells[0]) && !pandas && doubtful < 0 {
				doubtful = first
			} else if doubtful < 0 || !slices.ContainsFunc(headers, func(h row) bool { return !h.comment }) {
				headers = append(headers, line)
				doubtful = -1
			}
			continue
		case countNumbers(cells) < max(r.columns, 1) || isText(cells[0]) && !named && !slices.ContainsFunc(headers, fits(line)):
			if doubtful < 0 && r.maySample(cells) {
				doubtful = first
			}
			continue
		}
		break
	}
	if doubtful >= 0 {
		first = doubtful
	}
	return first, slices.DeleteFunc(headers, func(h row) bool { return first < len(rows) && h.line > rows[first].line })
}

// fits returns a test of whether a header has a name above each cell of a row.
func fits(line row) func(header row) bool {
	return func(header row) bool { return len(header.cells) >= len(line.cells) }
}

// isHeader reports whether a row is wide enough to name the columns, and holds no values.
func (r *sampleReader) isHeader(line row) bool {
	cells := filled(line.cells)
	if len(line.cells) < r.columns || countNumbers(cells) > 0 || !slices.ContainsFunc(cells, isText) {
		return false
	}
	return line.comment || r.countValues(cells) < max(r.columns, 1)
}

// maySample reports whether a row that is no header could be a sample with a note or a slip.
func (r *sampleReader) maySample(cells []string) bool {
	if longestRun(cells) >= max(r.columns, 2) {
		return true
	}
	values := r.countValues(cells)
	if r.separator != ' ' && len(cells) >= r.columns {
		return values > 0
	}
	// Blanks cut a title into many cells, and a title often has a number, so here one value is not enough.
	if values >= r.columns {
		return true
	}
	onlyValues := !slices.ContainsFunc(cells, isText) && (countNumbers(cells) > 0 || len(cells) > 1)
	halfValues := len(cells) == r.columns && 2*values >= len(cells)
	return values > 0 && (onlyValues || halfValues)
}

// longestRun returns the most numbers that follow each other among the words of the cells.
func longestRun(cells []string) (longest int) {
	partsWords := func(c rune) bool { return strings.ContainsRune(" ;()[]{}", c) }
	run := 0
	for word := range strings.FieldsFuncSeq(strings.Join(cells, " "), partsWords) {
		if _, ok := cellNumber(strings.TrimRight(word, ",")); ok {
			run++
		} else {
			run = 0
		}
		longest = max(longest, run)
	}
	return longest
}

var (
	numeral = `[-+]?[.,]?\d[\d.,]*([eEdD][-+]?\d+)?`
	// noted matches a number with a note before or after it, and ordinal a name such as "mu 2" or "y(2)".
	noted   = regexp.MustCompile(`^[\[({~≈<>\s]*` + numeral + `([\])}*\s]|$)|[\s=:]\(?` + numeral + `[\])}]*$`)
	ordinal = regexp.MustCompile(`(?i)^(\pL|mu|xi|theta|par|param|parameter|var|variable|` +
		`col|column|input|dim|factor|unnamed:)\s+\d{1,4}$`)
)

// countValues returns how many cells hold a number, or the remains of one, or one with a note.
func (r *sampleReader) countValues(cells []string) (count int) {
	for _, cell := range cells {
		if !isText(cell) || noted.MatchString(cell) && !r.isName(cells, cell) {
			count++
		}
	}
	return count
}

// isName reports whether a cell with a number in it names a column all the same.
func (r *sampleReader) isName(cells []string, cell string) bool {
	return ordinal.MatchString(cell) || slices.Contains(r.names, cell) || numberedName(cells, cell)
}

// numberedName reports whether a cell is one of several such as "layer 1" and "layer 2".
func numberedName(cells []string, cell string) bool {
	parts := numbered.FindStringSubmatch(cell)
	if parts == nil || len(cells) < 2 || len(cells) >= 100 {
		return false
	}
	stem := parts[1]
	if strings.TrimLeft(stem, "[({~ ") == "" || strings.Contains(stem, "=") {
		return false // The cell is a value, as in "[1]" or "k=1".
	}
	return slices.Contains(namedColumns(cells, len(cells)), slices.Index(cells, cell))
}

var (
	summary = regexp.MustCompile(`(?i)\b(mean|average|avg|median|sum|total|totals|count|std|st\.? ?dev|std\.? ?dev|` +
		`standard deviation|sd|variance|mittelwert|summe|gesamt|moyenne|somme|media|promedio)\b`)
	extreme = regexp.MustCompile(`(?i)^(min|max)(imum)?[.:]?$`)
)

// checkLabels refuses a row whose skipped cells say that it sums up the others.
func (r *sampleReader) checkLabels(line row, values []float64) error {
	for k, cell := range line.cells {
		if r.layout.isPicked[k] || cell == cellAt(r.layout.top, k) {
			continue
		}
		if _, isNumber := cellNumber(cell); isNumber {
			continue
		}
		var word string
		if len(r.Rows) > 1 {
			word = summary.FindString(cell)
		}
		saysSummary := word != "" && (word == strings.TrimRight(cell, ".:") || r.isMeanOrSum(values))
		saysExtreme := extreme.MatchString(cell) && r.isExtreme(values, strings.EqualFold(cell[:2], "ma"))
		breaksCount := slices.Contains(r.layout.counters, k)
		if saysSummary || saysExtreme || breaksCount {
			return r.errorf(line.line, "this row is labelled %q, so it may sum up the others and be no sample; "+
				"remove it, or label it like the others", input.Shorten(cell))
		}
	}
	return nil
}

// isMeanOrSum reports whether the values are, to three digits, the means or the sums of the rows so far.
func (r *sampleReader) isMeanOrSum(values []float64) bool {
	near := func(a, b float64) bool { return math.Abs(a-b) <= 5e-3*math.Abs(b) }
	mean, sum := true, true
	for j, v := range values {
		mean = mean && near(v, r.sums[j]/float64(len(r.Rows)))
		sum = sum && near(v, r.sums[j])
	}
	return mean || sum
}

// isExtreme reports whether each value is the largest, or the least, of those above it.
func (r *sampleReader) isExtreme(values []float64, largest bool) bool {
	for j, v := range values {
		reached := slices.ContainsFunc(r.Rows, func(y []float64) bool { return y[j] == v })
		exceeded := slices.ContainsFunc(r.Rows, func(y []float64) bool { return largest && y[j] > v || !largest && y[j] < v })
		if !reached || exceeded {
			return false
		}
	}
	return true
}
