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
	wonBy  []string // the keys of the columns that they go by
}

// A podium is the outcome of one contest.
type podium struct {
	*standings.Case
	winners   []*winner
	undecided []string // the titles for which the times have too few readings
	toState   bool     // whether a decoder competed, so that queries count up to the state
}

func newPodium(c *standings.Case) podium {
	p := podium{Case: c}
	for _, award := range c.Awards() {
		title := when(len(award.Entries) > 1, "joint ") + string(award.Title) + when(award.Unwarned, " unwarned") + on(award.Timed)
		if len(award.Entries) == 0 {
			p.undecided = append(p.undecided, title)
		}
		p.toState = p.toState || award.ToState
		for _, e := range award.Entries {
			w := p.winner(e)
			w.titles = append(w.titles, title)
			w.wonBy = append(w.wonBy, decidedBy(award).key)
		}
	}
	return p
}

// winner returns an entry's place on the podium, and makes one if it has none.
func (p *podium) winner(e *standings.Entry) *winner {
	if i := slices.IndexFunc(p.winners, func(w *winner) bool { return w.Entry == e }); i >= 0 {
		return p.winners[i]
	}
	w := &winner{Entry: e}
	p.winners = append(p.winners, w)
	return w
}

// decidedBy returns the column that an award goes by.
func decidedBy(award standings.Award) column {
	switch award.Title {
	case standings.Smallest, standings.SmallestLatent:
		return dimensionColumn
	case standings.Cheapest:
		return offlineColumn
	case standings.Fastest:
		return queryColumn(award.ToState)
	}
	return maxErrorColumn
}

// answer returns the section that says which strategy to use for each problem.
func (v *view) answer() section {
	hasMean := func(problem string) bool { return v.Problem(problem).MeanError.Known() }
	if len(v.having(maxErrorColumn)) == 0 && !slices.ContainsFunc(v.standings.Problems, hasMean) {
		return section{}
	}
	var podiums []podium
	for _, c := range v.standings.Contests() {
		podiums = append(podiums, newPodium(c))
	}
	if podiums == nil {
		return section{}
	}
	columns := v.answerColumns(podiums)
	t := &table.Table{Header: append([]string{"problem", "strategy", "best as"}, titles(columns...)...), Labels: 3, Grouped: true}
	t.Spare = titles(snapshotsColumn, storedColumn, batchColumn)
	if slices.Contains(t.Header, stateColumn.title) {
		t.Spare = append(t.Spare, onlineColumn.title)
	}
	t.Spare = append(t.Spare, titles(breakEvenColumn, pointsColumn, cellsColumn)...)
	for _, p := range podiums {
		t.Rows = append(t.Rows, v.podiumRows(p, columns)...)
	}
	return section{
		Title:   "Which strategy to use",
		Advice:  v.advice(),
		Caption: v.answerCaption(),
		Table:   t,
		Legend:  v.answerLegend(t),
		Class:   "answer",
	}
}

// answerColumns returns the figures that the winners have. The first is always the largest error.
func (v *view) answerColumns(podiums []podium) []column {
	var named []*standings.Entry
	for _, p := range podiums {
		for _, w := range p.winners {
			named = append(named, w.Entry)
		}
	}
	columns := []column{
		forecastColumn, freshColumn, dimensionColumn, cellsColumn, pointsColumn, storedColumn, snapshotsColumn,
		offlineColumn, onlineColumn, batchColumn, stateColumn, breakEvenColumn,
	}
	if !slices.ContainsFunc(podiums, func(p podium) bool { return p.toState }) {
		columns = without(columns, storedColumn, stateColumn)
	}
	if !partitioned(named) {
		columns = without(columns, cellsColumn)
	}
	return append([]column{maxErrorColumn}, v.filled(named, columns...)...)
}

func without(columns []column, these ...column) []column {
	return slices.DeleteFunc(columns, func(c column) bool { return slices.Contains(titles(these...), c.title) })
}

// podiumRows returns the winners of a contest, then what is left open, and last what doing nothing achieves.
func (v *view) podiumRows(p podium, columns []column) (rows []table.Row) {
	remark := func(who string, what table.Cell, maxError string) {
		cells := append(table.Plain(p.Problem+p.Settings, who), what, table.Cell{Text: maxError})
		rows = append(rows, table.Row{Cells: append(cells, slices.Repeat(table.Plain(table.None), len(columns)-1)...)})
	}
	for _, w := range p.winners {
		rows = append(rows, v.winnerRow(p.Case, w, columns))
	}
	if p.undecided != nil {
		remark(undecided, table.Cell{Text: strings.Join(p.undecided, ", "), Detail: "too few repeats"}, table.None)
	}
	if rows == nil {
		remark("none", table.Cell{Text: whyNoWinner(p.Case)}, table.None)
	}
	if solvingIsQuicker(p.Case) {
		remark(theTruth, table.Cell{Text: "quicker to solve", Detail: doesNotPay, Strong: true}, table.None)
	}
	if mean := v.Problem(p.Problem).MeanError; mean.Known() {
		tolerance := p.Entries[0].Goal.Tolerance
		meets := tolerance > 0 && float64(mean) <= tolerance
		what := table.Cell{Text: "doing nothing", Detail: when(meets, meetsTolerance), Strong: meets}
		remark(theMean, what, table.Scientific(float64(mean)))
	}
	return rows
}

// Words of the answer's table that its legend explains.
const (
	undecided      = "undecided"
	theMean        = "the mean"
	meetsTolerance = "meets the tolerance"
	theTruth       = "the truth solver"
	doesNotPay     = "reduction does not pay here"
)

// solvingIsQuicker reports whether some models are ok, and none of them answers sooner than the truth solver.
func solvingIsQuicker(c *standings.Case) bool {
	ok := slices.DeleteFunc(slices.Clone(c.Entries), func(e *standings.Entry) bool { return e.Status() != record.OK })
	return len(ok) > 0 && !slices.ContainsFunc(ok, func(e *standings.Entry) bool { return !slowerThanSolving(e) })
}

// slowerThanSolving reports whether a query takes longer than a solve, with every seed. Without a solver it does not.
func slowerThanSolving(e *standings.Entry) bool { return e.Spread(speedUpColumn.Figure).Hi < 1 }

func whyNoWinner(c *standings.Case) string {
	switch {
	case slices.ContainsFunc(c.Entries, func(e *standings.Entry) bool { return e.Status() == record.OK }):
		return "no model earned a title"
	case slices.ContainsFunc(c.Entries, (*standings.Entry).Diverged):
		return "no model answered at every sample"
	}
	return "no strategy gave a model"
}

func (v *view) winnerRow(c *standings.Case, w *winner, columns []column) table.Row {
	cells := []table.Cell{
		{Text: c.Problem + c.Settings},
		{Text: c.Name(w.Entry), Detail: v.provenance(w.Entry), Strong: w.Status() == record.OK},
		{Text: strings.Join(w.titles, ", "), Detail: strings.Join(reservations(w.Entry), ", ")},
	}
	for _, column := range columns {
		cell := v.cell(column, w.Entry)
		cell.Strong = slices.Contains(w.wonBy, column.key)
		cells = append(cells, cell)
	}
	return table.Row{Cells: cells, Warnings: warningsOf(w.Entry)}
}

// reservations returns what must be said against a winner.
func reservations(e *standings.Entry) (all []string) {
	switch {
	case e.Status() != record.OK && len(e.Rows) > 1:
		all = append(all, "only "+outcome(e).Text)
	case e.Status() != record.OK:
		all = append(all, "none met the tolerance")
	case e.MissesFresh() && e.Goal.Tolerance > 0:
		all = append(all, "misses the tolerance on fresh points")
	case e.MissesFresh():
		all = append(all, "no answer at some fresh points")
	}
	if e.Status() == record.OK && e.MissesForecast() {
		all = append(all, "misses the tolerance in its forecast")
	}
	if slowerThanSolving(e) {
		all = append(all, "slower than a solve")
	}
	if idle := e.WorseThan(); idle != "" {
		all = append(all, "worse than "+idle)
	}
	return all
}

// language returns an entry's language where not all are written in one.
func (v *view) language(e *standings.Entry) string {
	return when(len(v.languages) > 1, e.Rows[0].Language)
}

func (v *view) answerCaption() string {
	if !v.standings.HasTolerance() {
		return "At equal settings: the most accurate model and, of those that are no worse than doing nothing, " +
			"the cheapest to build and the fastest to query. Errors are " + v.errorKind() + "."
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
	says := func(word string) bool {
		return slices.ContainsFunc(t.Rows, func(r table.Row) bool { return strings.Contains(r.Cells[2].Text, word) })
	}
	names := func(who string) bool {
		return slices.ContainsFunc(t.Rows, func(r table.Row) bool { return r.Cells[1].Text == who })
	}
	shows := func(c column) bool { return slices.Contains(t.Header, c.title) }
	meanSuffices := slices.ContainsFunc(t.Rows, func(r table.Row) bool { return r.Cells[2].Detail == meetsTolerance })
	return sentences(
		when(meanSuffices, "Where the mean meets the tolerance, no model is needed and the titles say little: "+
			"tighten the tolerance."),
		when(names(theTruth), "Where the truth solver is named, it is quicker than a query of any model that is ok."),
		when(names(theMean), "Doing nothing is to answer every query with the mean solution."),
		when(v.anyTime(), trajectoryLegend),
		when(shows(forecastColumn), forecastLegend),
		when(shows(freshColumn), freshLegend),
		when(shows(offlineColumn), "Offline is the time to build, and online that of a query."),
		v.unitLegend(),
		when(shows(breakEvenColumn), "A model pays after so many queries: for fewer, solving each on one thread is quicker."),
		when(shows(cellsColumn), "N counts cells, each with up to dim vectors."),
		when(shows(pointsColumn), pointsLegend),
		when(says("joint"), "Joint winners are too close to call."),
		when(names(undecided), "A title is undecided if no model leads by more than a single timing can vary; "+
			"run with --repeats 3."),
		when(says("unwarned"), "Unwarned is the best of those without a warning."),
		v.givenLegend(),
		when(shows(stateColumn), latentLegend+" Where a decoder competes, fastest and total times go by the state time of all."),
		when(shows(stateColumn) && shows(breakEvenColumn), `A linear model's "pays after" goes by its online time.`),
		when(!v.standings.HasTolerance(), v.apartLegend()),
	)
}

const (
	freshLegend  = "The fresh error is at points that had no part in choosing the model."
	pointsLegend = "Points counts those at which a model evaluates the problem's pointwise terms, in the cell that has most."
	latentLegend = "A latent dimension counts a decoder's coordinates, and is not ranked against linear ones. " +
		"State is the time to the full vector, which is where a decoder's query ends."
)

func (v *view) givenLegend() string {
	return when(slices.ContainsFunc(v.standings.Entries, v.marksGiven),
		"A given dimension was an input, and cannot be the smallest.")
}

// apartLegend names the strategies whose own dimension keeps them from being compared at equal settings.
func (v *view) apartLegend() string {
	apart := slices.DeleteFunc(slices.Clone(v.standings.Methods), func(method string) bool {
		return !slices.ContainsFunc(v.entriesOf(method), (*standings.Entry).Apart)
	})
	return when(len(apart) > 0, "A strategy with a dimension of its own is not ranked here: "+strings.Join(apart, "; ")+".")
}

// sentences joins those of its arguments that are not empty.
func sentences(all ...string) string {
	return strings.Join(slices.DeleteFunc(all, func(s string) bool { return s == "" }), " ")
}

// when returns the sentence if the condition holds, and otherwise nothing.
func when(condition bool, sentence string) string {
	if !condition {
		return ""
	}
	return sentence
}
