package tabular

import (
	"regexp"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
)

var (
	// thousands matches a number such as 1,200, whose comma could group thousands.
	thousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2},\d{3}$`)
	// twoWhole matches a number such as 1,5, whose comma could part two whole numbers.
	twoWhole = regexp.MustCompile(`^[-+]?\d+,(0|[1-9]\d{0,4})$`)
)

// decimalMarks keeps track of how a file writes decimals.
type decimalMarks struct {
	point, comma mark // the first of each
	noThousands  bool // some comma cannot be one that groups thousands
	noPairs      bool // some cell cannot be two whole numbers
}

type mark struct {
	line int
	cell string
}

// note records the decimal mark of a number.
func (m *decimalMarks) note(line int, cell string) {
	m.noPairs = m.noPairs || !twoWhole.MatchString(cell)
	if strings.Contains(cell, ",") {
		m.noThousands = m.noThousands || !thousands.MatchString(cell)
		if !m.hasComma() {
			m.comma = mark{line, cell}
		}
	} else if !m.hasPoint() && strings.Contains(cell, ".") {
		m.point = mark{line, cell}
	}
}

// hasComma reports whether a number had a decimal comma.
func (m *decimalMarks) hasComma() bool { return m.comma.line > 0 }

// hasPoint reports whether a number had a decimal point.
func (m *decimalMarks) hasPoint() bool { return m.point.line > 0 }

// check refuses marks that can be read in two ways. Semicolons between columns are a sign of decimal commas.
// With mayPart, a comma could also stand between two columns.
func (m *decimalMarks) check(path string, semicolons, mayPart bool) error {
	place := input.Place{File: path, Line: max(m.comma.line, m.point.line)}
	switch {
	case !m.hasComma():
	case m.hasPoint():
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
