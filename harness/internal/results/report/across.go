package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/rombench/rombench/harness/internal/results/figure"
	"github.com/rombench/rombench/harness/internal/results/rank"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/standings"
	"github.com/rombench/rombench/harness/internal/results/table"
)

// across reports whether there is anything to compare across problems.
func (v *view) across() bool { return len(v.standings.Problems) > 1 && len(v.standings.Methods) > 1 }

// quality returns what tells good models from bad: their size at a tolerance, or else their error.
func (v *view) quality() (c column, name string) {
	if v.standings.HasTolerance() {
		return dimensionColumn, "dimension"
	}
	return maxErrorColumn, v.errorAxis().Label
}

// grid returns the section of strategies against problems.
func (v *view) grid() section {
	if !v.across() {
		return section{}
	}
	quality, name := v.quality()
	t := &table.Table{Header: append([]string{"problem"}, v.standings.Methods...), Labels: 1, Grouped: true}
	for _, c := range v.standings.Cases() {
		row := table.Row{Cells: table.Plain(c.Problem + c.Settings)}
		for _, method := range v.standings.Methods {
			cell := table.Cell{Text: table.None}
			for _, e := range c.Of(method) {
				cell = v.gridCell(e, quality, gridQuery(c))
			}
			row.Cells = append(row.Cells, cell)
		}
		t.Rows = append(t.Rows, row)
	}
	return section{Title: "Strategies against problems", Table: t, Class: "grid", Caption: sentences(
		"The "+name+", and the time of a query. Otherwise a strategy has missed the tolerance, has failed "+
			"with an error, or is not applicable to the problem. The table of results says why.",
		when(v.anyLatent(), "In a line with a decoder, all times are to the state."), v.unitLegend(), v.flagLegend())}
}

// gridQuery returns the time by which the queries of a case compare.
func gridQuery(c *standings.Case) column {
	return queryColumn(slices.ContainsFunc(c.Entries, func(e *standings.Entry) bool {
		return e.Latent() && e.Status() == record.OK
	}))
}

// gridCell returns an entry's quality and time of a query if it is ok, and otherwise how it ended.
func (v *view) gridCell(e *standings.Entry, quality, query column) (cell table.Cell) {
	switch {
	case e.Status() == record.OK:
		cell = table.Cell{Text: v.cell(quality, e).Text, Detail: v.cell(query, e).Text}
		cell.Text += when(e.Apart() && !v.standings.HasTolerance(), " at dim "+v.cell(dimensionColumn, e).Text)
	case e.Count(e.Status()) == len(e.Rows):
		cell = statusCell(e.Status())
		cell.Detail = when(e.Diverged() && len(e.Rows) == 1, divergedColumn.title)
	default:
		cell = outcome(e)
	}
	cell.Text = flagged(cell.Text, e)
	return cell
}

func (v *view) flagLegend() string {
	return when(slices.ContainsFunc(v.standings.Entries, (*standings.Entry).Warned),
		"(!) marks a warning, which the table of results has in full.")
}

// A profiled figure has a profile for each method, or nil for one that takes no part.
type profiled struct {
	title, name string
	profiles    []rank.Profile
}

func (v *view) profiles() []profiled {
	quality, name := v.quality()
	best := standings.MostAccurate
	if v.standings.HasTolerance() {
		best = standings.Smallest
	}
	query := onlineColumn.title
	if v.anyLatent() {
		query = "query"
	}
	return slices.DeleteFunc([]profiled{
		{quality.title, name, v.standings.Profiles(best)},
		{offlineColumn.title, "offline time", v.standings.Profiles(standings.Cheapest)},
		{query, query + " time", v.standings.Profiles(standings.Fastest)},
	}, func(p profiled) bool { return p.profiles == nil })
}

const profilesName = "profiles"

// profileSection counts how each strategy's rows ended, and reads its profiles at one factor.
func (v *view) profileSection() section {
	if !v.across() {
		return section{}
	}
	const factor = 2
	t := &table.Table{Header: []string{"strategy"}, Labels: 1}
	all := v.profiles()
	for _, status := range statuses {
		t.Header = append(t.Header, status.Name())
	}
	for _, p := range all {
		t.Header = append(t.Header, fmt.Sprintf("%s within %d×", p.title, factor))
	}
	for m, method := range v.standings.Methods {
		cells := []string{v.legendLabel(method)}
		for _, status := range statuses {
			n := 0
			for _, e := range v.entriesOf(method) {
				n += e.Count(status)
			}
			cells = append(cells, strconv.Itoa(n))
		}
		for _, p := range all {
			cells = append(cells, cmp.Or(when(p.profiles[m] == nil, table.None), strconv.Itoa(p.profiles[m].Within(factor))))
		}
		t.Add(cells...)
	}
	return section{Title: "Performance profiles", Table: t, Picture: profilesName, Caption: sentences(
		"How each strategy's rows ended, and in how many it is ok and within a factor of the best strategy there. "+
			"There is no mean, which a missing row would flatter.",
		when(v.standings.HasTolerance() && v.anyLatent(), "Decoders take no part in the profile of the dimension."),
		when(slices.ContainsFunc(v.standings.Entries, v.marksGiven), "A given dimension does not count."),
		when(v.anyLatent(), "Where a decoder competes, all queries are taken to the state."),
		when(v.mixed() != nil, "The profiles of times leave out what was timed on several machines."),
		when(v.Sources != nil, "Only tasks that every strategy was given count towards a factor."),
		v.apartLegend())}
}

func (v *view) profilePicture() picture {
	p := picture{Name: profilesName, Title: "Performance profiles", Caption: "After Dolan and Moré: higher is better. " +
		"A curve starts at the share of the rows in which the strategy is best, and ends at the share in which it is ok."}
	p.Columns = v.panelsAcross(3)
	if !v.across() {
		return p
	}
	for _, f := range v.profiles() {
		widest := 2.0
		for _, profile := range f.profiles {
			widest = max(widest, profile.Worst())
		}
		panel := &figure.Curves{
			Title: f.name,
			X:     figure.Axis{Label: "factor over the best", Log: true, Whole: true},
			Y:     figure.Axis{Label: "share of the rows", Hi: 1},
		}
		for m, method := range v.standings.Methods {
			phase := (float64(m) + 0.5) / float64(len(f.profiles))
			if f.profiles[m] != nil {
				panel.Series = append(panel.Series, v.series(method, steps(f.profiles[m], math.Pow(widest, 1.2), phase)))
			}
		}
		p.Panels = append(p.Panels, panel)
	}
	return p
}

// steps returns a profile's graph up to a factor. It has a marker on its way up and one on its top,
// both shifted by a phase so that equal graphs do not hide each other's.
func steps(p rank.Profile, end, phase float64) (points []figure.Point) {
	marks := []float64{p.Worst() * math.Pow(end/p.Worst(), phase)}
	if p.Worst() > 1 {
		marks = append(marks, math.Pow(p.Worst(), phase))
	}
	factors := slices.Concat(p[:p.Within(end)], marks, []float64{1, end})
	slices.Sort(factors)
	for i, x := range slices.Compact(factors) {
		if i > 0 {
			points = append(points, figure.Point{X: x, Y: points[len(points)-1].Y})
		}
		points = append(points, figure.Point{X: x, Y: float64(p.Within(x)) / float64(len(p)), Mark: slices.Contains(marks, x)})
	}
	return points
}
