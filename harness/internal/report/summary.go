package report

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/rombench/rombench/harness/internal/record"
	"github.com/rombench/rombench/harness/internal/table"
)

// A section is a table with what a reader needs to read it right.
type section struct {
	Title, Caption string
	Table          *table.Table
}

// sections returns a run's tables, the main one first.
func sections(run *record.Run) []section {
	all := []section{
		{"Results of " + run.Study.Name, caption(run), rowTable(run.Rows, mainColumns)},
		truthSection(run),
	}
	if s, ok := paperTable(run); ok {
		all = append(all, s)
	}
	return all
}

func caption(run *record.Run) string {
	s := run.Study
	times := "Times are from one repeat"
	if s.Repeats > 1 {
		times = fmt.Sprintf("Times are medians of %d repeats", s.Repeats)
	}
	return fmt.Sprintf("Tolerance %g on %s. %s on %s.", s.Tolerance, s.Samples, times, strings.Join(run.Machines(), "; "))
}

func truthSection(run *record.Run) section {
	t := &table.Table{Header: []string{"problem", "unknowns", "parameters", "largest norm", "largest residual", "one solve"}, Labels: 1}
	for _, p := range run.Problems {
		if len(p.TruthSeconds) > 0 {
			t.Add(p.Name, strconv.Itoa(p.Unknowns), strconv.Itoa(p.Parameters), table.Digits(p.MaxNorm),
				table.Scientific(p.MaxResidual), table.Seconds(record.Median(p.TruthSeconds)))
		}
	}
	return section{"The truth solver", "Errors are absolute, and measured against these solutions. The speed-up is one solve over one online query, both on one thread.", t}
}

// warnings returns what must be known before any figure is quoted.
func warnings(run *record.Run) []string {
	var all []string
	if len(run.Rows) < run.Planned {
		all = append(all, fmt.Sprintf("This run is partial: it has %d of %d rows. Finish it with --resume.", len(run.Rows), run.Planned))
	}
	for _, p := range run.Problems {
		rows := run.RowsOf(p.Name)
		if slices.ContainsFunc(rows, func(r record.Row) bool { return r.Machine != rows[0].Machine }) {
			all = append(all, fmt.Sprintf("The rows of %s come from different machines or thread counts, so their times do not compare.", p.Name))
		}
	}
	return all
}

// A note is the message of a row.
type note struct {
	Subject, Text, Output string
}

func notes(run *record.Run) []note {
	var all []note
	for _, row := range run.Rows {
		if row.Message != "" {
			text, output, _ := strings.Cut(row.Message, "\n")
			if row.Status == record.Failed && row.Log != "" {
				text += " (whole log: " + row.Log + ")"
			}
			all = append(all, note{fmt.Sprintf("%s, %s: %s", row.Problem, row.Strategy, row.Status), text, output})
		}
	}
	return all
}

// Text writes a run's tables for a terminal.
func Text(w io.Writer, run *record.Run) error {
	for _, warning := range warnings(run) {
		fmt.Fprintf(w, "WARNING: %s\n\n", warning)
	}
	for i, s := range sections(run) {
		fmt.Fprintf(w, "%s\n%s\n\n", s.Title, s.Caption)
		if err := s.Table.Text(w); err != nil {
			return err
		}
		fmt.Fprintln(w)
		if all := notes(run); i == 0 && len(all) > 0 {
			for _, n := range all {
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

func markdown(w io.Writer, run *record.Run) error {
	escape := table.EscapeMarkdown
	for _, warning := range warnings(run) {
		fmt.Fprintf(w, "> **Warning:** %s\n\n", escape(warning))
	}
	for _, s := range sections(run) {
		fmt.Fprintf(w, "## %s\n\n%s\n\n", escape(s.Title), escape(s.Caption))
		if err := s.Table.Markdown(w); err != nil {
			return err
		}
		fmt.Fprintln(w)
	}
	for i, n := range notes(run) {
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
func latex(w io.Writer, run *record.Run) error {
	fmt.Fprintln(w, `% Needs \usepackage{booktabs}.`)
	for _, warning := range warnings(run) {
		fmt.Fprintf(w, "\\textbf{%s}\\par\n", table.EscapeLaTeX(warning))
	}
	for _, s := range sections(run) {
		fmt.Fprintf(w, "\n%% %s. %s\n", table.EscapeLaTeX(s.Title), table.EscapeLaTeX(s.Caption))
		s.Table.LaTeX(w)
	}
	return nil
}
