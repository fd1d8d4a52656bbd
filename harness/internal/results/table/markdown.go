package table

import (
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/results/terminal"
)

// Markdown writes the table in GitHub's dialect. Since no cell can span a row there, warnings and notes get the last
// columns, and the output that a note quotes follows the table.
func (t *Table) Markdown(w io.Writer) error {
	lines := make([][]string, 1+len(t.Rows))
	widths := make([]int, len(t.Header))
	for i, row := range append([]Row{{Cells: Plain(t.Header...)}}, t.Rows...) {
		for j, c := range row.Cells {
			text := EscapeMarkdown(c.Text)
			if c.Strong {
				text = "**" + text + "**"
			}
			text = c.inline(text, EscapeMarkdown)
			lines[i] = append(lines[i], text)
			widths[j] = max(widths[j], terminal.Length(text))
		}
	}
	var out strings.Builder
	remarks := t.remarkColumns()
	end := func(cell func(remarkColumn) string) {
		for _, column := range remarks {
			out.WriteString("|" + cell(column))
		}
		out.WriteString("|\n")
	}
	for i, line := range lines {
		for j, text := range line {
			out.WriteString("| " + t.pad(j, text, widths[j]) + " ")
		}
		if i > 0 {
			end(func(c remarkColumn) string { return " " + EscapeMarkdown(c.of(t.Rows[i-1])) + " " })
			continue
		}
		end(func(c remarkColumn) string { return " " + c.title + " " })
		for j, width := range widths {
			dashes := strings.Repeat("-", width+1)
			if j < t.Labels {
				out.WriteString("|:" + dashes)
			} else {
				out.WriteString("|" + dashes + ":")
			}
		}
		end(func(remarkColumn) string { return ":---------" })
	}
	out.WriteString(t.quotedOutput())
	_, err := io.WriteString(w, out.String())
	return err
}

// A remarkColumn has in one cell what other formats put under a row.
type remarkColumn struct {
	title string
	of    func(Row) string
}

// remarkColumns returns those for which some row has a text.
func (t *Table) remarkColumns() []remarkColumn {
	notes := func(r Row) string {
		var texts []string
		for _, note := range r.Notes {
			texts = append(texts, note.Text)
		}
		return strings.Join(texts, " ")
	}
	all := []remarkColumn{
		{"warnings", func(r Row) string { return strings.Join(r.Warnings, ". ") }},
		// A browser would narrow the column to its longest word, and so make each row as tall as a page.
		{"notes" + strings.Repeat("&emsp;", 24), notes},
	}
	return slices.DeleteFunc(all, func(c remarkColumn) bool {
		return !slices.ContainsFunc(t.Rows, func(r Row) bool { return c.of(r) != "" })
	})
}

// quotedOutput returns a code block for each note that has output, headed by the labels of its row.
func (t *Table) quotedOutput() string {
	var out strings.Builder
	for _, row := range t.Rows {
		var labels []string
		for _, c := range row.Cells[:t.Labels] {
			labels = append(labels, EscapeMarkdown(c.Text))
		}
		for _, note := range row.Notes {
			if note.Output != "" {
				out.WriteString("\n**" + strings.Join(labels, ", ") + ":**\n\n" + Fence(note.Output))
			}
		}
	}
	return out.String()
}

var (
	markdown = strings.NewReplacer(
		`\`, `\\`, "`", "\\`", "*", `\*`, "[", `\[`, "]", `\]`, "|", `\|`, "~", `\~`, "$", `\$`, "<", "&lt;", ">", "&gt;", "&",
		"&amp;",
		// GitHub makes links, mentions and references of these, unless a word joiner is in the way.
		"@", "@&#8288;", "#", "#&#8288;", "://", ":&#8288;//", "www.", "www&#8288;.")
	// An underscore within a word, as in a_min, is plain text already.
	emphasis = regexp.MustCompile(`\b_+|_+\b`)
)

// EscapeMarkdown returns Markdown that shows s on one line.
func EscapeMarkdown(s string) string {
	return emphasis.ReplaceAllStringFunc(markdown.Replace(OneLine(s)), func(run string) string {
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
