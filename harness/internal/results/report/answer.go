package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/standings"
	"github.com/rombench/rombench/harness/internal/results/table"
)

// A winner is an entry with all that it is best at.
type winner struct {
	*standings.Entry
	titles []string
	won    []standings.Title
}

func winners(c *standings.Case) (all []*winner) {
	for _, award := range c.Awards() {
		title := string(award.Title)
		if len(award.Entries) > 1 {
			title = "joint " + title
		}
		if award.Unwarned {
			title += " unwarned"
		}
		for _, e := range award.Entries {
			i := slices.IndexFunc(all, func(w *winner) bool { return w.Entry == e })
			if i < 0 {
				i, all = len(all), append(all, &winner{Entry: e})
			}
			all[i].titles, all[i].won = append(all[i].titles, title), append(all[i].won, award.Title)
		}
	}
	return all
}

// decidedBy has the column that each title goes by.
var decidedBy = map[standings.Title]column{
	standings.MostAccurate: maxErrorColumn, standings.Smallest: dimensionColumn, standings.SmallestLatent: dimensionColumn,
	standings.Cheapest: offlineColumn, standings.Fastest: onlineColumn, standings.FastestState: stateColumn, standings.Closest: maxErrorColumn,
}

// answer returns the section that says which strategy to use for each problem.
func (v *view) answer() section {
	contests := v.standings.Contests()
	podiums, named := make([][]*winner, len(contests)), []*standings.Entry(nil)
	for i, c := range contests {
		podiums[i] = winners(c)
		for _, w := range podiums[i] {
			named = append(named, w.Entry)
		}
	}
	if named == nil {
		return section{}
	}
	columns := []column{maxErrorColumn, dimensionColumn, cellsColumn, storedColumn, snapshotsColumn, offlineColumn, onlineColumn, batchColumn, stateColumn, breakEvenColumn}
	spare := titles(snapshotsColumn, storedColumn, batchColumn)
	if !slices.ContainsFunc(named, (*standings.Entry).Latent) {
		columns = without(columns, storedColumn, stateColumn)
	}
	if !partitioned(named) {
		columns = without(columns, cellsColumn)
	}
	missed := slices.ContainsFunc(named, func(e *standings.Entry) bool { return e.Status() != record.OK })
	if columns = v.filled(named, columns...); v.standings.HasTolerance() && !missed {
		spare = append(spare, maxErrorColumn.title)
	}
	t := &table.Table{Header: append([]string{"problem", "strategy", "best as"}, titles(columns...)...), Labels: 3, Grouped: true, Spare: spare}
	for i, c := range contests {
		if podiums[i] == nil {
			t.Add(append([]string{c.Problem + c.Settings, "none", "no strategy gave a model"}, slices.Repeat([]string{table.None}, len(columns))...)...)
		}
		for _, w := range podiums[i] {
			t.Rows = append(t.Rows, v.winnerRow(c, w, columns))
		}
	}
	return section{Title: "Which strategy to use", Caption: v.answerCaption(), Table: t, Legend: v.answerLegend(t), Class: "answer"}
}

func without(columns []column, these ...column) []column {
	return slices.DeleteFunc(columns, func(c column) bool { return slices.Contains(titles(these...), c.title) })
}

func (v *view) winnerRow(c *standings.Case, w *winner, columns []column) table.Row {
	cells := []table.Cell{{Text: c.Problem + c.Settings}, {Text: c.Name(w.Entry), Detail: v.language(w.Entry), Strong: true}, {Text: strings.Join(w.titles, ", ")}}
	if w.Status() != record.OK {
		cells[1].Strong, cells[2].Detail = false, "none met the tolerance"
		if len(w.Rows) > 1 {
			cells[2].Detail = "only " + outcome(w.Entry).Text
		}
	}
	for _, column := range columns {
		cell := v.cell(column, w.Entry)
		cell.Strong = slices.ContainsFunc(w.won, func(t standings.Title) bool { return decidedBy[t].key == column.key })
		cells = append(cells, cell)
	}
	return table.Row{Cells: cells, Warnings: warningsOf(w.Entry)}
}

// language returns an entry's language where not all are written in one.
func (v *view) language(e *standings.Entry) string {
	return when(len(v.languages) > 1, e.Rows[0].Language)
}

func (v *view) answerCaption() string {
	if !v.standings.HasTolerance() {
		return fmt.Sprintf("At equal settings: the most accurate model and, whatever their errors, the cheapest to build and the fastest to query. Errors are %s.", v.errorKind())
	}
	goal := fmt.Sprintf("the %s tolerance", v.errorKind())
	if !v.standings.Sweeps(standings.Tolerance) {
		goal += fmt.Sprintf(" %g", v.Study.Tolerance)
	}
	if v.standings.Sweeps(standings.Seed) {
		goal += " with every seed"
	}
	return "Of the models that meet " + goal + ": the smallest, the cheapest to build and the fastest to query."
}

// answerLegend explains those of the table's words that it has.
func (v *view) answerLegend(t *table.Table) string {
	has := func(word string) bool {
		return slices.ContainsFunc(t.Rows, func(r table.Row) bool { return strings.Contains(r.Cells[2].Text, word) })
	}
	return sentences(
		"Offline is the time to build, and online that of a query: the more queries, the more the fastest gains on the cheapest.",
		when(slices.Contains(t.Header, breakEvenColumn.title), "A model pays after so many queries; for fewer, solving each on one thread is quicker."),
		when(slices.Contains(t.Header, cellsColumn.title), "N counts cells, each with up to dim vectors."),
		when(has("joint"), "Joint winners are too close to call."),
		when(has("unwarned"), "Unwarned is the best of those without a warning."),
		when(slices.Contains(t.Header, stateColumn.title), latentLegend),
	)
}

const latentLegend = "A latent dimension counts a decoder's coordinates, and is not ranked against linear ones; state is the time to the full vector."

func sentences(all ...string) string {
	return strings.Join(slices.DeleteFunc(all, func(s string) bool { return s == "" }), " ")
}

func when(condition bool, sentence string) string {
	if !condition {
		return ""
	}
	return sentence
}
