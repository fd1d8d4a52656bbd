package tabular

import (
	"encoding/csv"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/rombench/rombench/harness/internal/input"
)

var normalise = strings.NewReplacer("\u2212", "-", "\u200b", "")

// splitCells returns the cells of a line, without empty ones at its end. A space stands for any run of blanks.
func splitCells(line string, separator rune) (cells []string) {
	switch {
	case separator == ' ':
		cells = strings.FieldsFunc(input.PlainSpaces(line), func(c rune) bool { return c <= ' ' })
	case strings.Contains(line, `"`):
		quoted := csv.NewReader(strings.NewReader(line))
		quoted.Comma = separator
		quoted.LazyQuotes = true
		quoted.TrimLeadingSpace = separator != '\t'
		cells, _ = quoted.Read() // with lazy quotes, no line is malformed
	default:
		cells = strings.Split(line, string(separator))
	}
	for k, cell := range cells {
		if strings.ContainsFunc(cell, func(c rune) bool { return c > '~' }) {
			cell = normalise.Replace(cell)
		}
		cells[k] = strings.TrimFunc(cell, func(c rune) bool { return c == '"' || c == '\'' || unicode.IsSpace(c) })
	}
	if separator == ' ' {
		return filled(cells)
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// firstFilled returns the position of the first cell that is not empty, or -1.
func firstFilled(cells []string) int {
	return slices.IndexFunc(cells, func(cell string) bool { return cell != "" })
}

// filled returns the cells that are not empty.
func filled(cells []string) []string {
	return slices.DeleteFunc(slices.Clone(cells), func(c string) bool { return c == "" })
}

// findSeparator returns the separator under which the last lines look most like rows of numbers.
// The count of columns is 0 if it is not known. A tie goes to the earlier candidate, so the comma,
// which may also mark decimals, comes last.
func findSeparator(lines []string, columns int) (best rune) {
	last := lastWithDigits(lines)
	highest := -1
	for _, candidate := range ";\t| ," {
		score := 0
		for _, line := range last {
			score += rowScore(line, candidate, columns)
		}
		// Under the header "a,b", the line "1,2" is two numbers.
		if columns == 0 && last != nil && hasHeaderFor(lines, last[0], candidate) {
			score++
		}
		if score > highest {
			best, highest = candidate, score
		}
	}
	return best
}

// lastWithDigits returns a few of the last lines that have a digit, the very last one first.
func lastWithDigits(lines []string) (last []string) {
	const enoughLines, enoughBytes = 20, 1 << 16
	size := 0
	for i := len(lines) - 1; i >= 0 && len(last) < enoughLines && size < enoughBytes; i-- {
		if strings.ContainsAny(lines[i], "0123456789") {
			last = append(last, lines[i])
			size += len(lines[i])
		}
	}
	return last
}

// rowScore says, from 0 to 4, how much a line looks like a row of numbers under a separator.
func rowScore(line string, separator rune, columns int) int {
	if separator == ' ' && strings.Contains(line, ", ") {
		return 0 // The comma in "1, 2" is no decimal comma.
	}
	cells := filled(splitCells(line, separator))
	count := countNumbers(cells)
	switch {
	case count == 0:
		return 0
	case count == len(cells) && count == columns:
		return 4
	case count == len(cells):
		return 3
	case 2*count >= len(cells):
		return 2
	}
	return 1
}

// hasHeaderFor reports whether one of the first lines has as many cells as the row, and no number.
func hasHeaderFor(lines []string, row string, separator rune) bool {
	return slices.ContainsFunc(lines[:min(len(lines), 20)], func(line string) bool {
		cells := splitCells(line, separator)
		return len(cells) > 1 && countNumbers(cells) == 0 && len(cells) == len(splitCells(row, separator))
	})
}

// cellNumber reads a cell, with a decimal point or a decimal comma.
func cellNumber(cell string) (float64, bool) {
	v, ok := input.Number(strings.Replace(cell, ",", ".", 1))
	return v, ok && !strings.ContainsAny(cell, "xX")
}

// countNumbers returns how many cells are numbers.
func countNumbers(cells []string) (count int) {
	for _, cell := range cells {
		if _, ok := cellNumber(cell); ok {
			count++
		}
	}
	return count
}

// numberLike matches what is left of a number that went wrong, which must not pass for a title.
var numberLike = regexp.MustCompile(`(?i)^([-+]?[.,]?\p{Nd}[^ ]*|#.*[!?]|#n/a|n/?a|null|none)$`)

// isText reports whether a cell is neither a number nor the remains of one.
func isText(cell string) bool {
	_, ok := cellNumber(cell)
	return !ok && !numberLike.MatchString(cell)
}

// isWhole reports whether a cell is a whole number, which numpy.savetxt writes as 7.000e+00.
func isWhole(cell string) bool {
	v, ok := cellNumber(cell)
	return ok && input.Finite(v) && v == math.Trunc(v)
}
