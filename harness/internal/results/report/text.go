package report

import (
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/rombench/rombench/harness/internal/results/table"
	"github.com/rombench/rombench/harness/internal/results/terminal"
)

// text writes the page within the width of the terminal.
func (p *page) text(w io.Writer) error {
	width := terminal.Width(w)
	prose := func(indent, text string) {
		for _, line := range terminal.Wrap(table.OneLine(text), width-len(indent)) {
			fmt.Fprintln(w, indent+line)
		}
	}
	paragraph := func(text string) {
		if text != "" {
			prose("", text)
			fmt.Fprintln(w)
		}
	}
	for _, warning := range p.Warnings {
		paragraph("WARNING: " + warning)
	}
	for _, s := range p.Sections {
		prose("", s.Title)
		paragraph(s.Caption)
		if err := s.Table.Text(w); err != nil {
			return err
		}
		fmt.Fprintln(w)
		paragraph(s.Legend)
		if s.Noted && len(p.Notes) > 0 {
			for _, n := range p.Notes {
				fmt.Fprintln(w, terminal.Fold(table.OneLine(n.Subject+": "+n.Text), width))
				for line := range strings.Lines(n.Output) {
					prose("    ", strings.TrimSuffix(line, "\n"))
				}
			}
			fmt.Fprintln(w)
		}
	}
	return nil
}

func (p *page) markdown(w io.Writer) error {
	escape := table.EscapeMarkdown
	for _, warning := range p.Warnings {
		fmt.Fprintf(w, "> **Warning:** %s\n\n", escape(warning))
	}
	for _, s := range p.Sections {
		fmt.Fprintf(w, "## %s\n\n%s\n\n", escape(s.Title), escape(s.Caption))
		if err := s.Table.Markdown(w); err != nil {
			return err
		}
		fmt.Fprint(w, "\n", when(s.Legend != "", escape(s.Legend)+"\n\n"))
		fmt.Fprint(w, when(s.Picture != "", fmt.Sprintf("![%s](%s.svg)\n\n", s.Title, path.Join(p.PlotDir, s.Picture))))
	}
	for i, n := range p.Notes {
		if i == 0 {
			fmt.Fprint(w, "## Notes\n\n")
		}
		fmt.Fprintf(w, "**%s.** %s\n\n", escape(n.Subject), escape(n.Text))
		if n.Output != "" {
			fmt.Fprintln(w, table.Fence(n.Output))
		}
	}
	return nil
}

// latex writes each table as a bare tabular, since floats and captions are the author's business.
func (p *page) latex(w io.Writer) error {
	fmt.Fprintln(w, `% Needs \usepackage{booktabs}.`)
	for _, warning := range p.Warnings {
		fmt.Fprintf(w, "\\textbf{%s}\\par\n", table.EscapeLaTeX(warning))
	}
	for _, s := range p.Sections {
		fmt.Fprintf(w, "\n%% %s. %s\n", table.EscapeLaTeX(s.Title), table.EscapeLaTeX(sentences(s.Caption, s.Legend)))
		s.Table.LaTeX(w)
	}
	return nil
}
