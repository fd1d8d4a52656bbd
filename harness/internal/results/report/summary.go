package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/table"
)

// A section is a table with what a reader needs to read it right.
type section struct {
	Title, Caption string
	Table          *table.Table
}

// sections returns a run's tables, the main one first.
func sections(run *record.Run) []section {
	columns := mainColumns
	if slices.ContainsFunc(run.Problems, func(p record.Problem) bool { return p.Board == nil }) {
		columns = slices.Insert(slices.Clone(columns), 2, outputColumn)
	}
	all := []section{{"Results of " + run.Study.Name, caption(run), rowTable(run.Rows, columns)}}
	if slices.ContainsFunc(run.Rows, func(r record.Row) bool { return r.Diagnostics != nil }) {
		all = append(all, section{"Diagnostics", "The stress error is on fresh points and corners. Below the floor, no single linear space meets the tolerance. " +
			"Empty cells had no test sample. The bound on N is the paper's, for Taylor polynomials of this dimension. " +
			"Effectivity is the plugin's error bound over its error.", rowTable(run.Rows, diagnosticColumns)})
	}
	all = append(all, truthSection(run))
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
	t := &table.Table{Header: []string{"problem", "unknowns", "parameters", "largest norm", "largest residual", "discretisation error", "one solve"}, Labels: 1}
	for _, p := range run.Problems {
		if len(p.TruthSeconds) > 0 {
			t.Add(p.Name, strconv.Itoa(p.Unknowns), strconv.Itoa(p.Parameters), table.Digits(p.MaxNorm),
				table.Scientific(p.MaxResidual), table.Scientific(float64(p.Discretisation)), table.Seconds(record.Median(p.TruthSeconds)))
		}
	}
	return section{"The truth solver", "Errors are absolute, and measured against these solutions, not against the PDE: the discretisation error, an estimate in the energy norm, comes on top. " +
		"The speed-up is one solve over one online query, both on one thread.", t}
}

// warnings returns what must be known before any figure is quoted.
func warnings(run *record.Run) []string {
	var all []string
	if run.Shard.Count > 1 {
		all = append(all, fmt.Sprintf("This is shard %v of the study. Join all with rombench merge.", run.Shard))
	}
	if len(run.Rows) < run.Planned {
		all = append(all, fmt.Sprintf("This run is partial: it has %d of %d rows. Finish it with --resume.", len(run.Rows), run.Planned))
	}
	for _, row := range run.Rows {
		if n := row.Violations(); n > 0 {
			all = append(all, fmt.Sprintf("BOUND VIOLATED: the error bound of %s on %s is below its true error at %d samples.", row.Strategy, row.Problem, n))
		}
	}
	for _, p := range run.Problems {
		rows := run.RowsOf(p.Name)
		if slices.ContainsFunc(rows, func(r record.Row) bool { return r.Machine.String() != rows[0].Machine.String() }) {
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

// summary returns the page of a run, without its pictures.
func summary(run *record.Run) *page {
	return &page{Run: run, Title: "rombench: " + run.Study.Name, PlotDir: plotDir, Warnings: warnings(run), Sections: sections(run), Notes: notes(run)}
}
