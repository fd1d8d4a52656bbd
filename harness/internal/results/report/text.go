package report

import (
	"fmt"
	"io"
	"path"
	"slices"

	"github.com/rombench/rombench/harness/internal/results/table"
	"github.com/rombench/rombench/harness/internal/results/terminal"
)

// text writes the page within the width of the terminal.
func (p *page) text(w io.Writer) error {
	width := terminal.Width(w)
	prose := func(text string) {
		for _, line := range terminal.Wrap(table.OneLine(text), width) {
			fmt.Fprintln(w, line)
		}
	}
	paragraph := func(text string) {
		if text != "" {
			prose(text)
			fmt.Fprintln(w)
		}
	}
	notes := func(all []note) {
		for _, n := range all {
			fmt.Fprintln(w, terminal.Fold(table.OneLine(n.Subject+": "+n.Text), width))
		}
		fmt.Fprint(w, when(len(all) > 0, "\n"))
	}
	for _, warning := range p.Warnings {
		paragraph("WARNING: " + warning)
	}
	sections := p.Sections
	if i := slices.IndexFunc(sections, func(s section) bool { return s.Closing }); i >= 0 {
		sections = slices.Concat(sections[:i], sections[i+1:], sections[i:i+1])
	}
	for _, s := range sections {
		prose(s.Title)
		notes(s.Advice)
		paragraph(s.Caption)
		if err := s.Table.Text(w); err != nil {
			return err
		}
		fmt.Fprintln(w)
		paragraph(s.Legend)
		if s.Noted {
			notes(p.Notes)
		}
	}
	return nil
}

func (p *page) markdown(w io.Writer) error {
	escape := table.EscapeMarkdown
	notes := func(all []note) {
		for _, n := range all {
			fmt.Fprintf(w, "**%s.** %s\n\n", escape(n.Subject), escape(n.Text))
		}
	}
	for _, warning := range p.Warnings {
		fmt.Fprintf(w, "> **Warning:** %s\n\n", escape(warning))
	}
	for _, s := range p.Sections {
		fmt.Fprintf(w, "## %s\n\n", escape(s.Title))
		notes(s.Advice)
		fmt.Fprintf(w, "%s\n\n", escape(s.Caption))
		if err := s.Table.Markdown(w); err != nil {
			return err
		}
		fmt.Fprint(w, "\n", when(s.Legend != "", escape(s.Legend)+"\n\n"))
		fmt.Fprint(w, when(s.Picture != "", fmt.Sprintf("![%s](%s.svg)\n\n", s.Title, path.Join(p.PlotDir, s.Picture))))
	}
	fmt.Fprint(w, when(len(p.Notes) > 0, "## Notes\n\n"))
	notes(p.Notes)
	return nil
}
