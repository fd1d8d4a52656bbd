package table

import (
	"io"
	"regexp"
	"strings"

	"github.com/rombench/rombench/harness/internal/results/terminal"
)

// Markdown writes the table in GitHub's dialect. Warnings get a last column.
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
	warned := t.warned()
	end := func(last string) {
		if warned {
			out.WriteString("|" + last)
		}
		out.WriteString("|\n")
	}
	for i, line := range lines {
		for j, text := range line {
			out.WriteString("| " + t.pad(j, text, widths[j]) + " ")
		}
		if i > 0 {
			end(" " + EscapeMarkdown(strings.Join(t.Rows[i-1].Warnings, ". ")) + " ")
			continue
		}
		end(" warnings ")
		for j, width := range widths {
			dashes := strings.Repeat("-", width+1)
			if j < t.Labels {
				out.WriteString("|:" + dashes)
			} else {
				out.WriteString("|" + dashes + ":")
			}
		}
		end(":---------")
	}
	_, err := io.WriteString(w, out.String())
	return err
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
