package web

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/mattn/go-runewidth"

	"github.com/rombench/rombench/harness/internal/results/table"
)

// The classes of tables that the page treats apart.
const (
	// Answer has few rows, so it is not striped. A phone shows it without its spare columns.
	Answer = "answer"
	// Grid has a column for each strategy.
	Grid = "grid"
)

// A tableLayout is a table as the template needs it.
type tableLayout struct {
	Class   string
	Grouped bool
	Needs   int // the least width at which its rows stand on one line each, in digits
	Columns []column
	Rows    []row
}

type column struct {
	Title    string
	Class    string
	Strategy string // if it is about only one
}

type row struct {
	Problem, Strategy string // or "" if it is about none
	Opens             bool
	Cells             []cell
	Warnings          []string
	Notes             []table.Note
}

type cell struct {
	table.Cell
	Column column
	Class  string
	Rank   int
}

// LayOutTable returns the table of a part, with what the style sheet and the script must know of its rows and cells.
func (d *document) LayOutTable(p Part) tableLayout {
	t := p.Table
	layout := tableLayout{Class: p.Class, Grouped: t.Grouped, Needs: leastWidth(t)}
	for i, r := range t.Rows {
		layout.Rows = append(layout.Rows, row{
			Problem:  d.Problems.in(label(t, r, "problem")),
			Strategy: d.Strategies.in(label(t, r, "strategy")),
			Opens:    t.Opens(i),
			Warnings: r.Warnings,
			Notes:    r.Notes,
		})
	}
	for j, title := range t.Header {
		col := column{Title: title}
		switch {
		case j < t.Labels:
			col.Class = "label"
		case p.Class == Grid:
			col.Strategy = d.Strategies.in(title)
		case slices.Contains(t.Spare, title):
			col.Class = "spare"
		}
		layout.Columns = append(layout.Columns, col)
		for i, rank := range ranks(t, j) {
			c := cell{Cell: t.Rows[i].Cells[j], Column: col, Class: col.Class, Rank: rank}
			if j >= t.Labels && c.Text == table.None {
				c.Class = "none"
			}
			layout.Rows[i].Cells = append(layout.Rows[i].Cells, c)
		}
	}
	return layout
}

// label returns a row's text under a title, or "" if the table has no such column of labels.
func label(t *table.Table, r table.Row, title string) string {
	if j := slices.Index(t.Header[:t.Labels], title); j >= 0 {
		return r.Cells[j].Text
	}
	return ""
}

// leastWidth estimates how narrow a browser can make a table, in digits. It may break a line at a space or a hyphen,
// but not within a figure.
func leastWidth(t *table.Table) int {
	const padding, bold = 1.2, 1.12
	total := 0.0
	for j, title := range t.Header {
		width := bold * widestWord(title)
		for _, r := range t.Rows {
			c := r.Cells[j]
			text := textWidth(c.Text)
			if j < t.Labels {
				text = widestWord(c.Text)
			}
			if c.Strong {
				text *= bold
			}
			width = max(width, text, widestWord(c.Detail))
		}
		total += width + padding
	}
	return int(math.Ceil(total))
}

var hyphen = regexp.MustCompile(`-(\pL)`)

func widestWord(text string) (width float64) {
	for word := range strings.FieldsSeq(hyphen.ReplaceAllString(text, "- $1")) {
		width = max(width, textWidth(word))
	}
	return width
}

// textWidth estimates the width of a text in digits of the same font.
func textWidth(text string) (width float64) {
	for _, r := range text {
		switch {
		case strings.ContainsRune(" .,:;!()-fijlrtI", r):
			width += 0.6
		case strings.ContainsRune("mw%=+", r) || unicode.IsUpper(r):
			width += 1.45
		default:
			width += float64(runewidth.RuneWidth(r))
		}
	}
	return width
}
