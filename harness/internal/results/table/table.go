// Package table lays out tables of text for terminals, Markdown and LaTeX, and formats their numbers.
// Whatever a cell holds stays text in every format.
package table

import (
	"io"
	"regexp"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/renderer"
	"github.com/olekukonko/tablewriter/tw"
)

// Table is a grid of text. Its first Labels columns are set flush left, and the rest flush right.
type Table struct {
	Header []string
	Labels int
	Rows   [][]string
	// Values, if set, holds the number behind each cell that is not a label, for sorting.
	Values [][]float64
}

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

// Text writes the table for a terminal.
func (t *Table) Text(w io.Writer) error {
	return t.render(w, oneLine.Replace, tablewriter.WithRendition(tw.Rendition{
		Borders: tw.BorderNone, Symbols: tw.NewSymbols(tw.StyleLight),
		Settings: tw.Settings{Separators: tw.Separators{BetweenColumns: tw.Off}},
	}))
}

// Markdown writes the table in GitHub's dialect.
func (t *Table) Markdown(w io.Writer) error {
	return t.render(w, EscapeMarkdown, tablewriter.WithRenderer(renderer.NewMarkdown()))
}

func (t *Table) render(w io.Writer, escape func(string) string, style tablewriter.Option) error {
	alignment := tw.MakeAlign(len(t.Header), tw.AlignRight)
	for i := range t.Labels {
		alignment[i] = tw.AlignLeft
	}
	out := tablewriter.NewTable(w, style, tablewriter.WithAlignment(alignment), tablewriter.WithHeaderAutoFormat(tw.Off),
		tablewriter.WithHeaderAutoWrap(tw.WrapNone), tablewriter.WithRowAutoWrap(tw.WrapNone))
	out.Header(escapeAll(t.Header, escape))
	for _, row := range t.Rows {
		if err := out.Append(escapeAll(row, escape)); err != nil {
			return err
		}
	}
	return out.Render()
}

func escapeAll(cells []string, escape func(string) string) []string {
	escaped := make([]string, len(cells))
	for i, cell := range cells {
		escaped[i] = escape(cell)
	}
	return escaped
}

var (
	oneLine  = strings.NewReplacer("\n", " ", "\r", " ", "\t", " ", "\x1b", " ")
	markdown = strings.NewReplacer(
		`\`, `\\`, "`", "\\`", "*", `\*`, "[", `\[`, "]", `\]`, "|", `\|`, "~", `\~`, "$", `\$`, "<", "&lt;", ">", "&gt;", "&", "&amp;",
		// GitHub makes links, mentions and references of these, unless a word joiner is in the way.
		"@", "@&#8288;", "#", "#&#8288;", "://", ":&#8288;//", "www.", "www&#8288;.")
	// An underscore within a word, as in a_min, is plain text already.
	emphasis = regexp.MustCompile(`\b_+|_+\b`)
)

// EscapeMarkdown returns Markdown that shows s on one line.
func EscapeMarkdown(s string) string {
	return emphasis.ReplaceAllStringFunc(markdown.Replace(oneLine.Replace(s)), func(run string) string {
		return strings.Repeat(`\_`, len(run))
	})
}

// Fence returns a Markdown code block that shows s as it is.
func Fence(s string) string {
	fence := "```"
	for strings.Contains(s, fence) {
		fence += "`"
	}
	return fence + "text\n" + s + "\n" + fence + "\n"
}

// EscapeCSV keeps a spreadsheet from taking a text for a formula.
func EscapeCSV(s string) string {
	if s != "" && strings.ContainsRune("=+-@\t\r", rune(s[0])) {
		return "'" + s
	}
	return s
}
