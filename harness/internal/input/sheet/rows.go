package sheet

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
)

// This file tells samples from the lines above and below them.

// top returns the first row that is or may be a sample, and the rows above it that may name its columns.
// Whatever stands above a header is a title. Below it, or without one, a row is skipped only if it cannot be a sample.
func (r *reader) top(rows []row) (first int, headers []row) {
	doubtful := -1
	for ; first < len(rows); first++ {
		line := rows[first]
		cells := filled(line.cells)
		switch pandas := len(line.cells) > 1 && line.cells[0] == "" && len(cells) >= r.columns-1 && len(cells) <= r.columns &&
			Counts(line.cells[1:]); {
		case line.comment:
			if r.isHeader(line) {
				headers = append(headers, line)
			}
			continue
		case r.isHeader(line) || pandas && headers == nil && first+1 < len(rows) && rows[first+1].cells != nil &&
			rows[first+1].cells[0] != "":
			if !IsText(cells[0]) && !pandas && doubtful < 0 {
				doubtful = first
			} else if doubtful < 0 || !slices.ContainsFunc(headers, func(h row) bool { return !h.comment }) {
				headers = append(headers, line)
				doubtful = -1
			}
			continue
		case CountNumbers(cells) < max(r.columns, 1) || IsText(cells[0]) && !slices.ContainsFunc(headers, fits(line)):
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
func (r *reader) isHeader(line row) bool {
	cells := filled(line.cells)
	return len(cells) > 0 && len(line.cells) >= r.columns && CountNumbers(cells) == 0 && slices.ContainsFunc(cells, IsText) &&
		(line.comment || r.countValues(cells) < max(r.columns, 1))
}

// maySample reports whether a row that is no header could be a sample with a note or a slip.
func (r *reader) maySample(cells []string) bool {
	values := r.countValues(cells)
	run := 0
	for _, word := range strings.FieldsFunc(strings.Join(cells, " "), func(c rune) bool {
		return strings.ContainsRune(" ;()[]{}", c)
	}) {
		if _, ok := Number(strings.TrimRight(word, ",")); !ok {
			run = 0
		} else if run++; run >= max(r.columns, 2) {
			return true
		}
	}
	if r.separator == ' ' || len(cells) < r.columns {
		return values >= r.columns || !slices.ContainsFunc(cells, IsText) && values > 0 &&
			(CountNumbers(cells) > 0 || len(cells) > 1) || values > 0 && len(cells) == r.columns && 2*values >= len(cells)
	}
	return values > 0
}

var (
	numeral = `[-+]?[.,]?\d[\d.,]*([eEdD][-+]?\d+)?`
	// noted matches a number with a note before or after it, and ordinal a name such as "mu 2" or "y(2)".
	noted   = regexp.MustCompile(`^[\[({~≈<>\s]*` + numeral + `([\])}*\s]|$)|[\s=:]\(?` + numeral + `[\])}]*$`)
	ordinal = regexp.MustCompile(`(?i)^(\pL|mu|xi|theta|par|param|parameter|var|variable|col|column|input|dim|factor|unnamed:)\s+\d{1,4}$`)
)

// countValues returns how many cells hold a number, or the remains of one, or one with a note.
func (r *reader) countValues(cells []string) (count int) {
	for _, cell := range cells {
		if !IsText(cell) || noted.MatchString(cell) && !ordinal.MatchString(cell) && !slices.Contains(r.names, cell) &&
			!numberedName(cells, cell) {
			count++
		}
	}
	return count
}

// numberedName reports whether a cell is one of several such as "layer 1" and "layer 2".
func numberedName(cells []string, cell string) bool {
	parts := numbered.FindStringSubmatch(cell)
	return parts != nil && len(cells) > 1 && len(cells) < 100 && strings.TrimLeft(parts[1], "[({~ ") != "" &&
		!strings.Contains(parts[1], "=") &&
		slices.Contains(namedColumns(cells, len(cells)), slices.Index(cells, cell))
}

var (
	summary = regexp.MustCompile(`(?i)\b(mean|average|avg|median|sum|total|totals|count|std|st\.? ?dev|std\.? ?dev|standard ` +
		`deviation|sd|variance|` +
		`mittelwert|summe|gesamt|moyenne|somme|media|promedio)\b`)
	extreme = regexp.MustCompile(`(?i)^(min|max)(imum)?[.:]?$`)
)

// checkLabels refuses a row whose skipped cells say that it sums up the others.
func (r *reader) checkLabels(line row, values []float64) error {
	for k, cell := range line.cells {
		if r.layout.isPicked[k] || cell == r.layout.first(k) {
			continue
		}
		_, isNumber := Number(cell)
		var word string
		if !isNumber && len(r.Rows) > 1 {
			word = summary.FindString(cell)
		}
		if word != "" && (word == strings.TrimRight(cell, ".:") || r.isMeanOrSum(values)) ||
			!isNumber && slices.Contains(r.layout.counters, k) ||
			!isNumber && extreme.MatchString(cell) && r.isExtreme(values, cell[1]|0x20 == 'a') {
			return r.errorf(line.line, "this row is labelled %q, so it may sum up the others and be no sample; "+
				"remove it, or label it like the others", input.Shorten(cell))
		}
	}
	return nil
}

// isMeanOrSum reports whether the values are, to three digits, the means or the sums of the rows so far.
func (r *reader) isMeanOrSum(values []float64) bool {
	near := func(a, b float64) bool { return math.Abs(a-b) <= 5e-3*math.Abs(b) }
	mean, sum := true, true
	for j, v := range values {
		mean = mean && near(v, r.sums[j]/float64(len(r.Rows)))
		sum = sum && near(v, r.sums[j])
	}
	return mean || sum
}

// isExtreme reports whether each value is the largest, or the least, of those above it.
func (r *reader) isExtreme(values []float64, largest bool) bool {
	for j, v := range values {
		if !slices.ContainsFunc(r.Rows, func(y []float64) bool { return y[j] == v }) ||
			slices.ContainsFunc(r.Rows, func(y []float64) bool { return y[j] != v && y[j] > v == largest }) {
			return false
		}
	}
	return true
}
