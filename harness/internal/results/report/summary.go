package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/standings"
	"github.com/rombench/rombench/harness/internal/results/table"
)

// page returns the report without its pictures: the answer first, and then the evidence.
func (v *view) page() *page {
	sections := []section{
		v.answer(), v.places(), v.totals(), v.grid(), v.profileSection(), v.results(), v.fieldErrors(),
		v.costs(), v.diagnostics(), v.truth(), v.publication(),
	}
	return &page{
		Run: v.Run, Title: "rombench: " + v.Study.Name, PlotDir: plotDir, Warnings: v.warnings(), Notes: v.notes(),
		Sections: slices.DeleteFunc(sections, func(s section) bool { return s.Table == nil }),
	}
}

func (v *view) publication() section {
	title, caption, t := v.published.Compare(v.Run)
	return section{Title: title, Caption: caption, Table: t}
}

func (v *view) anyLatent() bool {
	return slices.ContainsFunc(v.standings.Entries, (*standings.Entry).Latent)
}

// hasPoints reports whether any problem of a run has pointwise terms.
func hasPoints(run *record.Run) bool {
	return slices.ContainsFunc(run.Problems, func(p record.Problem) bool { return p.Points > 0 })
}

func partitioned(entries []*standings.Entry) bool {
	return slices.ContainsFunc(entries, func(e *standings.Entry) bool { return e.Spread(cellsColumn.Figure).Hi > 1 })
}

// entryTable returns a table with a line for each entry: its problem, its strategy, a third label, and its figures.
// A column in which no entry has a figure is left out.
func (v *view) entryTable(
	entries []*standings.Entry, third string, label func(*standings.Entry) table.Cell, columns ...column,
) *table.Table {
	columns = v.filled(entries, columns...)
	t := &table.Table{Header: append([]string{"problem", "strategy", third}, titles(columns...)...), Labels: 3, Grouped: true}
	for _, e := range entries {
		cells := append(table.Plain(e.Problem, flagged(e.Label(), e)), label(e))
		for _, c := range columns {
			cells = append(cells, v.cell(c, e))
		}
		t.Rows = append(t.Rows, table.Row{Cells: cells})
	}
	return t
}

// having returns the entries that have a figure.
func (v *view) having(c column) []*standings.Entry {
	return slices.DeleteFunc(slices.Clone(v.standings.Entries), func(e *standings.Entry) bool {
		return math.IsNaN(e.Spread(c.Figure).Median)
	})
}

func (v *view) results() section {
	columns := []column{
		divergedColumn, maxErrorColumn, forecastColumn, bestColumn, freshColumn, freshDivergedColumn, rmsColumn, outputColumn,
		dimensionColumn, cellsColumn, pointsColumn, storedColumn, snapshotsColumn, solvesColumn,
		offlineColumn, onlineColumn, batchColumn, stateColumn, speedUpColumn, memoryColumn,
	}
	spare := titles(memoryColumn, outputColumn, rmsColumn, storedColumn, speedUpColumn, solvesColumn,
		batchColumn, snapshotsColumn, freshColumn, bestColumn, pointsColumn)
	if !slices.ContainsFunc(v.Problems, func(p record.Problem) bool { return !v.published.Studies(&p) }) {
		columns = without(columns, outputColumn)
	}
	if v.anyLatent() {
		// A narrow table must drop the online time before the state time, since alone it would flatter a decoder.
		spare = append(spare, onlineColumn.title)
	} else {
		columns = without(columns, stateColumn)
	}
	if !partitioned(v.standings.Entries) {
		spare = append(titles(cellsColumn), spare...)
	}
	t := v.entryTable(v.standings.Entries, "status", outcome, columns...)
	for i, e := range v.standings.Entries {
		t.Rows[i].Cells[1].Detail = v.provenance(e)
		t.Rows[i].Warnings = warningsOf(e)
		t.Rows[i].Notes = notesOf(e)
	}
	t.Spare = spare
	return section{Title: "Results of " + v.Study.Name, Caption: v.caption(), Table: t, Legend: v.resultsLegend(t), Noted: true}
}

// resultsLegend explains those of the table's columns and marks that it has.
func (v *view) resultsLegend(t *table.Table) string {
	shows := func(c column) bool { return slices.Contains(t.Header, c.title) }
	return sentences(
		when(v.standings.Sweeps(standings.Seed), "Rows that differ only in their training seed are shown as one, "+
			"by the median and the range of the seeds that gave a model. "+
			"In the median of an error, a seed that failed counts as the worst."),
		when(v.Study.Relative && shows(outputColumn), "The output error is absolute."),
		when(shows(divergedColumn), "Diverged counts the samples at which a model gave no answer. "+
			"Its errors are those of the rest, and it wins nothing."),
		when(v.anyTime(), trajectoryLegend),
		when(shows(forecastColumn), forecastLegend),
		when(shows(bestColumn), bestLegend),
		when(shows(freshColumn), freshLegend),
		when(shows(pointsColumn), pointsLegend),
		v.givenLegend(),
		v.unitLegend(),
		when(v.anyLatent(), latentLegend),
	)
}

func (v *view) caption() string {
	s := v.Study
	goal := "Scored"
	if s.Tolerance > 0 && !v.standings.Sweeps(standings.Tolerance) {
		goal = fmt.Sprintf("Tolerance %g", s.Tolerance)
	}
	return sentences(fmt.Sprintf("%s on %s.", goal, v.samples()),
		when(s.Relative, "Errors are relative, each to the norm of its solution."),
		v.timesCaption())
}

// samples says what the errors were taken on.
func (v *view) samples() string {
	var all []string
	for _, p := range v.Problems {
		drawn := v.SamplesOf(&p)
		drawn.Count = p.Samples
		text := drawn.String()
		switch {
		case p.Parameters == 0 && !p.Steady():
			text = "the single trajectory of " + p.Name
		case p.Failures != nil && len(p.Failures.Samples) > 0:
			drawn.Count += len(p.Failures.Samples)
			text = fmt.Sprintf("the %d of %v that %s could solve", p.Samples, drawn, p.Name)
		case p.Folds != nil:
			text = fmt.Sprintf("all %d samples of %s, each held out in one of %d folds", p.Samples, p.Name, len(p.Folds))
		case v.isData(p.Name) && p.Steady():
			text = fmt.Sprintf("%d held-out samples of %s", p.Samples, p.Name)
		case v.isData(p.Name):
			text = fmt.Sprintf("%d of the trajectories of %s", p.Samples, p.Name)
		}
		if !slices.Contains(all, text) {
			all = append(all, text)
		}
	}
	if all == nil {
		return v.Study.Samples.String()
	}
	return strings.Join(all, ", and ")
}

// costs sets out all the times of each row. It leaves out rows under timing rules 1,
// which have only the offline and online times that the results show already.
func (v *view) costs() section {
	entries := v.having(processorColumn)
	if len(entries) == 0 {
		return section{}
	}
	language := func(e *standings.Entry) table.Cell { return table.Cell{Text: e.Rows[0].Language} }
	t := v.entryTable(entries, "language", language, offlineColumn, processorColumn, startupColumn, onlineColumn, batchColumn,
		stateColumn, breakEvenColumn)
	t.Spare = append([]string{"language"}, titles(offlineColumn, onlineColumn)...)
	return section{Title: "Costs", Table: t, Caption: sentences(
		"Processor is the build's time on all threads, and start-up comes before the build. State is the time of a query and "+
			"of the way to the full vector.",
		when(slices.Contains(t.Header, batchColumn.title), "Batch is that of one query among many that are answered at once."),
		when(v.anyLatent(), "A decoder's online and batch times leave out the decoding, so it is judged by its state time."),
		v.unitLegend(), v.flagLegend())}
}

func (v *view) diagnostics() section {
	entries := v.having(emptyColumn)
	if len(v.filled(entries, stressColumn, floorColumn, boundColumns[0])) == 0 && !partitioned(entries) {
		return section{}
	}
	t := v.entryTable(entries, "status", outcome, append([]column{
		stressColumn, dimensionColumn, floorColumn, cellsColumn, emptyColumn, aPrioriColumn,
	}, boundColumns...)...)
	t.Spare = append([]string{"status"}, titles(aPrioriColumn, boundColumns[1], boundColumns[2], cellsColumn)...)
	has := func(c column) bool { return slices.Contains(t.Header, c.title) }
	return section{Title: "Diagnostics", Table: t, Caption: sentences(
		when(has(stressColumn), "The stress error is on fresh points, and on corners unless the solver is your own."),
		when(has(floorColumn), "Below the floor, no single linear space meets the tolerance."),
		"Empty cells had no test sample.",
		when(has(aPrioriColumn), "The bound on N is the paper's, for Taylor polynomials of this dimension."),
		when(has(boundColumns[0]), "Effectivity is the plugin's error bound over its error."), v.flagLegend())}
}

func (v *view) truth() section {
	t := &table.Table{
		Header:  []string{"problem", "unknowns", "parameters"},
		Labels:  1,
		Grouped: true,
	}
	if v.anyTime() {
		t.Header = append(t.Header, "stored times")
	}
	if hasPoints(v.Run) {
		t.Header = append(t.Header, pointsColumn.title)
	}
	t.Header = append(t.Header, "largest norm", "largest residual", "discretisation error", "one solve")
	for _, p := range v.Problems {
		if p.HasOwnSolver() { // the user's solver shows no system
			p.MaxResidual = math.NaN()
		}
		if len(p.TruthSeconds) > 0 {
			sizes := []string{p.Name, strconv.Itoa(p.Unknowns), strconv.Itoa(p.Parameters)}
			if v.anyTime() {
				sizes = append(sizes, cmp.Or(when(!p.Steady(), strconv.Itoa(len(p.Times))), table.None))
			}
			if hasPoints(v.Run) {
				sizes = append(sizes, cmp.Or(when(p.Points > 0, strconv.Itoa(p.Points)), table.None))
			}
			t.Add(append(sizes, table.Digits(p.MaxNorm), table.Scientific(p.MaxResidual),
				table.Scientific(float64(p.Discretisation)), v.solveCell(&p))...)
		}
	}
	t.Spare = []string{"parameters"}
	if t.Rows == nil {
		return section{}
	}
	caption := sentences(
		"Errors are "+v.errorKind()+", and measured against these solutions, not against the PDE: "+
			"the discretisation error, an absolute estimate in the energy norm, comes on top.",
		"The speed-up is one solve over one query, both on one thread.",
		when(v.mixed() != nil, "Each row has the solve of its own machine."),
		when(v.anyTime(), "On a problem with time, each is a whole trajectory."),
		when(v.anyLatent(), "A decoder's query ends at its state."),
	)
	return section{Title: "The truth solver", Caption: caption, Table: t}
}

// warnings returns what must be known before any figure is quoted.
func (v *view) warnings() []string {
	all := slices.Clone(v.Notices)
	if v.Excerpt != nil {
		all = append(all, sentences(
			fmt.Sprintf("This is a part of a run: %d of its %d rows were chosen.", len(v.Rows), v.Excerpt.Rows),
			"Titles and ranks are worked out on this part alone.", when(v.Excerpt.Unfinished, "The run was not finished.")))
	}
	if v.Shard.Count > 1 {
		all = append(all, fmt.Sprintf("This is shard %v of the study. Join all with rombench merge.", v.Shard))
	}
	if len(v.Rows) < v.Planned {
		all = append(all, fmt.Sprintf("This run is partial: it has %d of %d rows. Finish it with --resume.",
			len(v.Rows), v.Planned))
	}
	for _, row := range v.Rows {
		if n := row.Violations(); n > 0 {
			all = append(all, fmt.Sprintf("BOUND VIOLATED: the error bound of %s on %s is below its true error at %d samples.",
				row.Strategy, row.Problem, n))
		}
	}
	return append(all, v.mixtureWarnings()...)
}

// notes returns what was assumed of the problems.
func (v *view) notes() (all []note) {
	for _, p := range v.Problems {
		for _, notice := range p.Notices {
			all = append(all, note{Problem: p.Name, Subject: p.Name, Text: notice})
		}
	}
	return all
}
