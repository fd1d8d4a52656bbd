package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/results/figure"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/standings"
	"github.com/rombench/rombench/harness/internal/results/table"
)

// This file shows and marks the times of a problem whose rows come from several machines.

// shownFor returns the column as it is shown for an entry. Only a column of times changes.
func (c column) shownFor(e *standings.Entry) column {
	if c.IsTime() && e.Unit() == standings.Solves {
		c.Figure = c.In(standings.Solves)
		c.format = func(solves float64) string { return table.Digits(solves) + " solves" }
	}
	return c
}

// inUnit returns a cost and its axis in the unit of a case.
func inUnit(c *standings.Case, cost standings.Figure, x figure.Axis) (standings.Figure, figure.Axis) {
	unit := c.Entries[0].Unit()
	switch unit {
	case standings.Solves:
		x.Label = strings.Replace(x.Label, "(s)", "(truth solves)", 1)
	case standings.OwnSeconds:
		x.Label = strings.Replace(x.Label, "(s)", "(s, on different machines)", 1)
	}
	return cost.In(unit), x
}

// on returns the words that confine a title or a heading to the place where times were taken, if there is one.
func on(timed string) string { return when(timed != "", " on "+timed) }

// provenance returns an entry's language and machine, each where not all have the same.
func (v *view) provenance(e *standings.Entry) string {
	return strings.Join(slices.DeleteFunc([]string{v.language(e), e.Timed()}, func(s string) bool { return s == "" }), ", ")
}

// mixed returns the problems whose times do not all compare.
func (v *view) mixed() (problems []string) {
	for _, e := range v.standings.Entries {
		if e.Timed() != "" && !slices.Contains(problems, e.Problem) {
			problems = append(problems, e.Problem)
		}
	}
	return problems
}

// numbersMachines reports whether the report must tell machines apart, within a problem or from one problem to the next.
func (v *view) numbersMachines() bool { return v.mixed() != nil || len(v.Machines()) > 1 }

func (v *view) anySolves() bool {
	return slices.ContainsFunc(v.standings.Entries, func(e *standings.Entry) bool { return e.Unit() == standings.Solves })
}

// unitLegend explains times that are not in seconds.
func (v *view) unitLegend() string {
	return when(v.anySolves(), "A time in solves is divided by that of a truth solve on the row's own machine. "+
		"Such times are a guide, and are not ranked across machines.")
}

// mixtureWarnings says which problems have times that do not compare.
func (v *view) mixtureWarnings() []string {
	if v.mixed() == nil {
		return nil
	}
	return []string{sentences(
		fmt.Sprintf("The rows of %s come from different machines or thread counts, or follow different timing rules or "+
			"prices of a snapshot, so their times do not compare.", strings.Join(v.mixed(), ", ")),
		"Errors, dimensions and snapshots do. Times are ranked only within one machine.")}
}

// timesCaption says how and where the times were taken.
func (v *view) timesCaption() string {
	most := v.Study.Repeats
	for _, source := range v.Sources {
		most = max(most, source.Study.Repeats)
	}
	times := "Times are from one repeat"
	switch {
	case most > v.Study.Repeats:
		times = fmt.Sprintf("Times are medians of %d to %d repeats", v.Study.Repeats, most)
	case most > 1:
		times = fmt.Sprintf("Times are medians of %d repeats", most)
	}
	machines := v.Machines()
	if v.numbersMachines() {
		for i := range machines {
			machines[i] = standings.MachineName(i) + ": " + machines[i]
		}
	}
	return fmt.Sprintf("%s on %s.", times, strings.Join(machines, "; "))
}

// solveCell returns the time of a truth solve of a problem, in each of the merged runs that has rows here.
func (v *view) solveCell(p *record.Problem) string {
	var texts []string
	for _, row := range v.RowsOf(p.Name) {
		seconds := v.TruthOf(&row)
		if len(seconds) == 0 {
			continue
		}
		text := table.Seconds(number.Median(seconds))
		// Only a merged run keeps a time for each machine of one problem.
		if v.numbersMachines() && (row.Source > 0 || !slices.Contains(v.mixed(), p.Name)) {
			text += on(standings.MachineName(slices.Index(v.Machines(), row.Machine.String())))
		}
		if !slices.Contains(texts, text) {
			texts = append(texts, text)
		}
	}
	if len(texts) > 1 {
		return strings.Join(texts, "; ")
	}
	text := table.Seconds(number.Median(p.TruthSeconds))
	if texts != nil {
		text = texts[0]
	}
	return text + when(p.SolverStartup > 0, " (start-up "+table.Seconds(p.SolverStartup)+")")
}
