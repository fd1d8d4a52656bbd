package sheet

import (
	"encoding/csv"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/rombench/rombench/harness/internal/input"
)

var normalise = strings.NewReplacer("\u2212", "-", "\u200b", "")

// Split returns the cells of a line, without empty ones at its end. A space stands for any run of blanks.
func Split(line string, separator rune) (cells []string) {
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

func filled(cells []string) []string {
	return slices.DeleteFunc(slices.Clone(cells), func(c string) bool { return c == "" })
}

// Separator returns the one that makes the most cells of the last lines whole numbers, and of those the first
// that gives the count of columns, which is 0 if it is not known.
func Separator(lines []string, columns int) (best rune) {
	var last []string
	for i, size := len(lines)-1, 0; i >= 0 && len(last) < 20 && size < 1<<16; i-- {
		if strings.ContainsAny(lines[i], "0123456789") {
			last = append(last, lines[i])
			size = size + len(lines[i])
		}
	}
	most := -1
	for _, candidate := range ";\t| ," {
		score := 0
		for _, line := range last {
			cells := filled(Split(line, candidate))
			switch count := CountNumbers(cells); {
			case candidate == ' ' && strings.Contains(line, ", "): // "1, 2" has no decimal comma
			case count == len(cells) && count > 0 && count == columns:
				score += 4
			case count == len(cells) && count > 0:
				score += 3
			case count > 0:
				score += 1 + min(1, 2*count/len(cells))
			}
		}
		// Under "a,b", the line "1,2" is two numbers.
		if columns == 0 && last != nil && slices.ContainsFunc(lines[:min(len(lines), 20)], func(line string) bool {
			cells := Split(line, candidate)
			return len(cells) > 1 && CountNumbers(cells) == 0 && len(cells) == len(Split(last[0], candidate))
		}) {
			score++
		}
		if score > most {
			best, most = candidate, score
		}
	}
	return best
}

// Number reads a cell, with a decimal point or a decimal comma.
func Number(cell string) (float64, bool) {
	v, ok := input.Number(strings.Replace(cell, ",", ".", 1))
	return v, ok && !strings.ContainsAny(cell, "xX")
}

// CountNumbers returns how many cells are numbers.
func CountNumbers(cells []string) (count int) {
	for _, cell := range cells {
		if _, ok := Number(cell); ok {
			count++
		}
	}
	return count
}

var (
	// numberLike matches what is left of a number that went wrong, which must not pass for a title.
	numberLike = regexp.MustCompile(`(?i)^([-+]?[.,]?\d[^ ]*|#.*[!?]|#n/a|n/?a|null|none)$`)
	thousands  = regexp.MustCompile(`^[-+]?[1-9]\d{0,2},\d{3}$`)
	twoWhole   = regexp.MustCompile(`^[-+]?\d+,(0|[1-9]\d{0,4})$`)
)

// IsText reports whether a cell is neither a number nor the remains of one.
func IsText(cell string) bool {
	_, ok := Number(cell)
	return !ok && !numberLike.MatchString(cell)
}

// IsIndex reports whether a column of this name numbers the rows.
func IsIndex(name string) bool { return indexTitle.MatchString(name) }

// Counts reports whether the cells read 0, 1, ..., as pandas names columns.
func Counts(cells []string) bool {
	for j, cell := range cells {
		if cell != strconv.Itoa(j) {
			return false
		}
	}
	return true
}

// Marks keeps track of how a file writes decimals.
type Marks struct {
	point, comma mark // the first of each
	// Some comma cannot be one of thousands, and some cell cannot be two whole numbers.
	noThousands, noPairs bool
}

type mark struct {
	line int
	cell string
}

// Note looks at a number.
func (m *Marks) Note(line int, cell string) {
	m.noPairs = m.noPairs || !twoWhole.MatchString(cell)
	if strings.Contains(cell, ",") {
		m.noThousands = m.noThousands || !thousands.MatchString(cell)
		if !m.HasComma() {
			m.comma = mark{line, cell}
		}
	} else if !m.HasPoint() && strings.Contains(cell, ".") {
		m.point = mark{line, cell}
	}
}

// HasComma reports whether a number had a decimal comma.
func (m *Marks) HasComma() bool { return m.comma.line > 0 }

// HasPoint reports whether a number had a decimal point.
func (m *Marks) HasPoint() bool { return m.point.line > 0 }

// Check refuses marks that can be read in two ways. Semicolons between columns are a sign of decimal commas.
// With mayPart, a comma could also stand between two columns.
func (m *Marks) Check(path string, semicolons, mayPart bool) error {
	place := input.Place{File: path, Line: max(m.comma.line, m.point.line)}
	switch {
	case !m.HasComma():
	case m.HasPoint():
		return place.Errorf("the file has both %s (line %d) and %s (line %d), so one mark may separate thousands; "+
			"use one kind, for decimals only",
			input.Shorten(m.comma.cell), m.comma.line, input.Shorten(m.point.cell), m.point.line)
	case !m.noThousands && !semicolons:
		return place.Errorf("the comma in %s may mark decimals or thousands; "+
			"save the file with decimal points and no thousands separators", m.comma.cell)
	case mayPart && !m.noPairs:
		return place.Errorf("the comma in %s may mark decimals or part two columns; save the file with decimal points, "+
			"or with a space after each comma", m.comma.cell)
	}
	return nil
}
