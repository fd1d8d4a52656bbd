// Package table lays out tables of text for terminals, Markdown and LaTeX, and formats their numbers.
// Whatever a cell holds stays text in every format.
package table

import (
	"strings"
	"unicode"
)

// Table is a grid of text. Its first Labels columns are set flush left, and the rest flush right.
type Table struct {
	Header []string
	Labels int
	Rows   []Row
	// Grouped says that the first column names groups of rows, and may become headings.
	Grouped bool
	// Spare lists the columns that a narrow terminal does without, the least missed first.
	Spare []string
}

// Row is a line of a table.
type Row struct {
	Cells []Cell
	// Warnings stand with the row in every format.
	Warnings []string
	// Notes say more of the row, such as why it has no figures. They stand under it.
	Notes []Note
}

// A Note is a remark on a row.
type Note struct {
	Text   string
	Output string // what a program printed, to be shown line by line
}

// Cell is an entry of a table.
type Cell struct {
	Text   string
	Detail string // such as a range: below the text, or after it in brackets
	Key    string // the number that it sorts by, if that is not its text
	Strong bool
	Status string // the worst status that the cell tells of, as results.json spells it; a page may colour it so
}

// Add appends a row of plain cells.
func (t *Table) Add(texts ...string) { t.Rows = append(t.Rows, Row{Cells: Plain(texts...)}) }

// Plain returns a cell for each text.
func Plain(texts ...string) []Cell {
	cells := make([]Cell, len(texts))
	for i, text := range texts {
		cells[i].Text = text
	}
	return cells
}

// Opens reports whether row i is the first of a group.
func (t *Table) Opens(i int) bool {
	return t.Grouped && (i == 0 || t.Rows[i].Cells[0].Text != t.Rows[i-1].Cells[0].Text)
}

// inline returns the cell on one line, given its text in the format's own markup.
func (c Cell) inline(text string, escape func(string) string) string {
	if c.Detail == "" {
		return text
	}
	return text + " (" + escape(c.Detail) + ")"
}

// OneLine returns s with spaces in place of line ends and of whatever else controls a terminal.
func OneLine(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, s)
}

// EscapeCSV keeps a spreadsheet from taking a text for a formula.
func EscapeCSV(s string) string {
	if s != "" && strings.ContainsRune("=+-@\t\r", rune(s[0])) {
		return "'" + s
	}
	return s
}
