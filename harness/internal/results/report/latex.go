package report

import (
	"io"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/standings"
	"github.com/rombench/rombench/harness/internal/results/table"
)

// latex writes the page's tables for a paper. The widest are divided, so that each makes one comparison.
func (v *view) latex(p *page, w io.Writer) error {
	var floats []table.Float
	for _, s := range p.Sections {
		switch s.Title {
		case v.answer().Title:
			floats = append(floats, v.answerFloat(s))
		case v.grid().Title:
			floats = append(floats, v.gridFloats()...)
		case v.results().Title:
			floats = slices.Concat(floats, v.problemFloats(s.Table), v.detailFloats(s.Table))
		default:
			floats = append(floats, v.withMisses(table.Float{
				Label: s.Title, Title: s.Title, Caption: s.Caption, Legend: s.Legend,
				Table: s.Table.Without("language", breakEvenColumn.title),
			}))
		}
	}
	// A paper may take tables from several runs, and a table may be copied without the warnings above it.
	for i, f := range floats {
		floats[i].Label = v.Study.Name + v.Excerpt.Suffix() + ":" + f.Label
		floats[i].Caption = sentences(f.Caption, when(v.Excerpt != nil, "This is a part of a run."))
	}
	return table.LaTeX(w, p.Warnings, floats)
}

func (v *view) answerFloat(s section) table.Float {
	t := s.Table.With(titles(maxErrorColumn, dimensionColumn, cellsColumn)...)
	for _, row := range t.Rows {
		row.Cells[1].Strong = false // In print, bold is kept for the figures that won.
	}
	caption := sentences(s.Caption, "Max error is the largest over the test samples, and dim the dimension of the model.")
	return table.Float{Label: "best", Title: s.Title, Caption: caption, Legend: v.answerLegend(t), Table: t}
}

// gridFloats sets the strategies against the problems, in one table for their quality and in one for the time of a query.
func (v *view) gridFloats() []table.Float {
	cases := v.standings.Cases()
	grid := func(figure func(*standings.Case) column) *table.Table {
		t := &table.Table{Header: []string{"strategy"}, Labels: 1}
		for _, c := range cases {
			t.Header = append(t.Header, c.Problem+c.Settings)
		}
		for _, method := range v.standings.Methods {
			row := table.Row{Cells: table.Plain(method)}
			for _, c := range cases {
				row.Cells = append(row.Cells, v.figureOrOutcome(figure(c), c.Of(method)))
			}
			t.Rows = append(t.Rows, row)
		}
		return t
	}
	quality, name := v.quality()
	caption := sentences("A model that is not ok has its status in place of a figure.", v.caption())
	return []table.Float{
		{
			Label: "quality", Title: "The " + name + " of each strategy on each problem", Caption: caption,
			Legend: sentences(when(quality.key == dimensionColumn.key, v.dimensionLegend()), v.apartLegend(), v.flagLegend()),
			Table:  grid(func(*standings.Case) column { return quality }),
		},
		{
			Label: "queries", Title: "The time of a query of each strategy on each problem", Caption: caption,
			Legend: sentences(when(v.anyLatent(), "On a problem with a decoder, all times are to the full vector."),
				v.unitLegend(), v.flagLegend()),
			Table: grid(gridQuery),
		},
	}
}

// figureOrOutcome returns the cell of a grid, for the one entry that belongs there or for none.
func (v *view) figureOrOutcome(c column, entries []*standings.Entry) table.Cell {
	if len(entries) == 0 {
		return table.Cell{Text: table.None}
	}
	e := entries[0]
	cell := outcome(e)
	if e.Status() == record.OK {
		cell = v.cell(c, e)
	}
	cell.Text = flagged(cell.Text, e)
	return cell
}

func (v *view) dimensionLegend() string {
	return sentences(
		when(partitioned(v.standings.Entries), "For a model with several cells, the dimension is that of the largest."),
		v.givenLegend(),
		when(v.anyLatent(), "A latent dimension counts a decoder's coordinates."))
}

// problemFloats returns a table for each problem, which sets the strategies' errors and sizes against their times.
func (v *view) problemFloats(results *table.Table) (floats []table.Float) {
	for _, c := range v.standings.Cases(standings.Tolerance, standings.Dimension, standings.Budget) {
		columns := v.filled(c.Entries, dimensionColumn, cellsColumn, pointsColumn, offlineColumn, onlineColumn, stateColumn)
		if !partitioned(c.Entries) {
			columns = without(columns, cellsColumn)
		}
		if !slices.ContainsFunc(c.Entries, (*standings.Entry).Latent) {
			columns = without(columns, stateColumn)
		}
		t := results.With(titles(append(columns, maxErrorColumn)...)...)
		t.Rows = slices.DeleteFunc(t.Rows, func(r table.Row) bool { return r.Cells[0].Text != c.Problem })
		shows := func(c column) bool { return slices.Contains(t.Header, c.title) }
		alone := v.within(c.Problem)
		f := v.withMisses(table.Float{
			Label: "results:" + c.Problem,
			Title: "The strategies on " + c.Problem,
			Caption: sentences(
				"Max error is the largest error over the test samples, and dim the dimension of the model.",
				when(shows(offlineColumn), "Offline is the time to build it, and online that of one query."),
				when(!v.Study.Relative, "Errors are absolute."),
				alone.caption()),
			Legend: sentences(
				when(shows(cellsColumn), "N counts cells, each with up to dim vectors."),
				alone.resultsLegend(t), alone.flagLegend()),
			Table: t,
		})
		f.Table = f.Table.Without(t.Header[0])
		floats = append(floats, f)
	}
	return floats
}

// within returns the view of one problem, whose captions say nothing of the others.
func (v *view) within(problem string) *view {
	run := *v.Run
	run.Problems = []record.Problem{*v.Problem(problem)}
	run.Rows = v.RowsOf(problem)
	alone := newView(&run, v.published)
	if alone.mixed() != nil {
		run.Rows = v.Rows // The cells number the machines as the whole run does, and so must the caption.
	}
	return alone
}

// detailFloats returns the other figures of the models, in a table for each kind.
func (v *view) detailFloats(results *table.Table) (floats []table.Float) {
	models := v.having(maxErrorColumn)
	add := func(f table.Float, columns ...column) {
		if columns = v.filled(models, columns...); len(columns) > 0 {
			f.Table = v.entryTable(models, "status", outcome, columns...)
			f.Legend = v.flagLegend()
			floats = append(floats, v.withMisses(f))
		}
	}
	shows := func(c column) bool { return slices.Contains(results.Header, c.title) }
	errors := []column{maxErrorColumn, rmsColumn, freshColumn}
	if shows(outputColumn) {
		errors = append(errors, outputColumn)
	}
	add(table.Float{Label: "errors", Title: "Errors", Caption: sentences(
		"The largest "+v.errorKind()+" error over the test samples, and the root mean square (RMS).",
		when(shows(freshColumn), freshLegend),
		when(shows(outputColumn), "The output error is absolute."),
	)}, errors...)
	add(table.Float{Label: "time", Title: "Errors over time", Caption: sentences(
		"Errors are "+v.errorKind()+".",
		when(shows(forecastColumn), forecastLegend),
		when(shows(bestColumn), bestLegend),
	)}, forecastColumn, bestColumn)
	add(table.Float{
		Label: "diverged", Title: "Points without an answer",
		Caption: "Diverged counts the test samples at which a model gave no answer, and fresh diverged the fresh points.",
	}, divergedColumn, freshDivergedColumn)
	add(table.Float{
		Label: "resources", Title: "Resources",
		Caption: "The vectors that a model stores, the snapshots and truth solves that it was built from, and its peak memory.",
	}, storedColumn, snapshotsColumn, solvesColumn, memoryColumn)
	add(table.Float{
		Label: "savings", Title: "Time saved",
		Caption: "The speed-up is the time of a truth solve over that of a query. " +
			"A model pays after so many queries; for fewer, solving each is quicker.",
	}, speedUpColumn, breakEvenColumn)
	return floats
}

const missMark = "†"

// withMisses tells how each entry of a table ended without a column for that. A strategy that missed the tolerance gets a mark,
// and one without a model has its status in place of a figure.
// Tables of anything but entries stay as they are.
func (v *view) withMisses(f table.Float) table.Float {
	if f.Table.Labels < 2 || !f.Table.Grouped {
		return f
	}
	entries := map[[2]string]*standings.Entry{}
	for _, e := range v.standings.Entries {
		entries[[2]string{e.Problem, flagged(e.Label(), e)}] = e
	}
	f.Table = f.Table.Without("status")
	marked := false
	for _, row := range f.Table.Rows {
		name := &row.Cells[1]
		e := entries[[2]string{row.Cells[0].Text, name.Text}]
		if e == nil || e.Status() == record.OK {
			continue
		}
		if len(e.Scored()) == 0 && len(row.Cells) > f.Table.Labels {
			row.Cells[f.Table.Labels] = outcome(e)
			continue
		}
		missed := e.Count(record.NotReached) > 0
		name.Text += when(missed, missMark)
		marked = marked || missed
		if e.Count(record.NotReached) < len(e.Rows) {
			name.Detail = strings.TrimPrefix(name.Detail+", "+outcome(e).Text, ", ")
		}
	}
	f.Legend = sentences(when(marked, missMark+"Missed the tolerance, or gave no answer at some sample."), f.Legend)
	return f
}
