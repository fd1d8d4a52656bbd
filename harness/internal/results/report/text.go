package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/table"
)

// Text writes a run's tables for a terminal.
func Text(w io.Writer, run *record.Run) error { return summary(run).text(w) }

func (p *page) text(w io.Writer) error {
	for _, warning := range p.Warnings {
		fmt.Fprintf(w, "WARNING: %s\n\n", warning)
	}
	for i, s := range p.Sections {
		fmt.Fprintf(w, "%s\n%s\n\n", s.Title, s.Caption)
		if err := s.Table.Text(w); err != nil {
			return err
		}
		fmt.Fprintln(w)
		if i == 0 && len(p.Notes) > 0 {
			for _, n := range p.Notes {
				fmt.Fprintf(w, "%s: %s\n", n.Subject, n.Text)
				for line := range strings.Lines(n.Output) {
					fmt.Fprintln(w, "    "+strings.TrimSuffix(line, "\n"))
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
		fmt.Fprintln(w)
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
		fmt.Fprintf(w, "\n%% %s. %s\n", table.EscapeLaTeX(s.Title), table.EscapeLaTeX(s.Caption))
		s.Table.LaTeX(w)
	}
	return nil
}
