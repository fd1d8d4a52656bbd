package report

import (
	"math"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"

	"github.com/rombench/rombench/harness/internal/results/figure"
	"github.com/rombench/rombench/harness/internal/results/rank"
	"github.com/rombench/rombench/harness/internal/results/standings"
	"github.com/rombench/rombench/harness/internal/results/table"
	"github.com/rombench/rombench/harness/internal/results/web"
)

// This file says what costs least in all, to build and to query, for each number of queries.

const totalName = "total"

// totals returns the section with a line for each range of queries.
func (v *view) totals() section {
	t := &table.Table{
		Header:  []string{"problem", "queries", "least total time", offlineColumn.title, "each query"},
		Labels:  3,
		Grouped: true,
	}
	toState := false
	solves := false
	closeCall := false
	for _, c := range v.standings.Heats() {
		race := c.Race()
		toState = toState || race.ToState
		for _, lead := range race.Leads {
			t.Rows = append(t.Rows, leadRow(c, race, lead))
			solves = solves || race.Ways[lead.Index].Entry == nil
			closeCall = closeCall || race.Rivals(lead) != nil
		}
	}
	if t.Rows == nil {
		return section{}
	}
	return section{
		Title: "Which is quickest for your number of queries", Table: t, Class: web.Answer, Picture: totalName,
		Caption: sentences(
			"The total time is that to build a model, and then to answer so many queries one by one. "+
				"Only models that meet the tolerance take part.",
			when(solves, "The truth solver needs no build, and solves for each query on one thread.")),
		Legend: sentences(
			when(closeCall, "A lead is too close to call if it is less than the times can vary."),
			when(closeCall && v.Study.Repeats < 3, "Run with --repeats 3 to see by how much they do."),
			when(toState, "On a problem where a decoder takes part, each query is timed up to the full vector."),
			when(toState && solves, `A linear model then takes the lead later than its "pays after", which goes by its online time.`)),
	}
}

// advice says in a sentence for each contest what to use. Of very many it says nothing, since they would bury the table.
func (v *view) advice() (all []note) {
	const most = 12
	for _, c := range v.standings.Heats() {
		race := c.Race()
		var steps []string
		for _, lead := range race.Leads {
			steps = append(steps, recommendation(c, race, lead))
		}
		if steps != nil {
			text := "For the least time in all, to build and to query, use " + english.OxfordWordSeries(steps, "and") + "."
			all = append(all, note{Problem: c.Problem, Subject: c.Problem + c.Settings + on(c.Timed), Text: text})
		}
	}
	if len(all) > most {
		return nil
	}
	return all
}

// recommendation names a leader, how far it leads, and what must be said against it.
func recommendation(c *standings.Case, race standings.Race, lead rank.Lead) string {
	way := race.Ways[lead.Index]
	text := wayName(c, way)
	switch {
	case len(race.Leads) == 1:
		text += " for any number of queries"
	case math.IsInf(lead.To, 1):
		text += " beyond"
	case lead.To == 1:
		text += " for one query"
	default:
		text += " up to " + queries(lead.To) + when(lead.From == 1, " queries")
	}
	var doubts []string
	if way.Entry != nil {
		doubts = reservations(way.Entry)
		if way.Entry.Warned() {
			doubts = append(doubts, "has a warning")
		}
	}
	if race.Rivals(lead) != nil {
		doubts = append(doubts, "a close call")
	}
	return text + when(doubts != nil, " ("+strings.Join(doubts, "; ")+")")
}

func leadRow(c *standings.Case, race standings.Race, lead rank.Lead) table.Row {
	way := race.Ways[lead.Index]
	row := table.Row{
		Cells: table.Plain(c.Problem+c.Settings+on(c.Timed), queryRange(lead), wayName(c, way), table.None, table.Seconds(way.Each)),
	}
	var remarks []string
	if way.Entry != nil {
		row.Cells[2].Strong = true
		row.Cells[3].Text = table.Seconds(way.Fixed)
		row.Warnings = warningsOf(way.Entry)
		remarks = reservations(way.Entry)
	}
	var rivals []string
	for _, rival := range race.Rivals(lead) {
		rivals = append(rivals, wayName(c, rival))
	}
	if rivals != nil {
		remarks = append(remarks, "too close to call against "+english.WordSeries(rivals, "and"))
	}
	row.Cells[2].Detail = strings.Join(remarks, ", ")
	return row
}

func wayName(c *standings.Case, way standings.Way) string {
	if way.Entry == nil {
		return theTruth
	}
	return c.Name(way.Entry)
}

func queryRange(lead rank.Lead) string {
	from, to := queries(lead.From), queries(lead.To)
	endless := math.IsInf(lead.To, 1)
	switch {
	case endless && lead.From == 1:
		return "any number"
	case endless:
		return from + " or more"
	case from == to:
		return from
	}
	return from + " to " + to
}

func (v *view) totalPicture() picture {
	return picture{
		Name:  totalName,
		Title: "Total time against queries",
		Caption: "The time to build a model that meets the tolerance, and to answer so many queries. The lowest curve wins, " +
			"and a marker shows where it takes the lead. Of a strategy's several settings, the quickest is drawn at each number.",
		Figure: v.perCase(v.standings.Heats(), v.totalPanel),
	}
}

func (v *view) totalPanel(c *standings.Case) *figure.Curves {
	panel := &figure.Curves{
		X: figure.Axis{Label: "queries", Log: true},
		Y: figure.Axis{Label: "total time (s)", Log: true},
	}
	race := c.Race()
	if race.Leads == nil {
		return panel
	}
	panel.Remark = when(race.ToState, "queries up to the state")
	counts := drawnCounts(race.Leads)
	if race.Ways[0].Entry == nil {
		points := totalCurve(race, counts, func(way standings.Way) bool { return way.Entry == nil })
		panel.Series = append(panel.Series, figure.Series{Label: theTruth, Joined: true, Reference: true, Points: points})
	}
	for _, method := range v.standings.Methods {
		isOwn := func(way standings.Way) bool { return way.Entry != nil && way.Entry.Method == method }
		if points := totalCurve(race, counts, isOwn); points != nil {
			panel.Series = append(panel.Series, v.series(method, points))
		}
	}
	return panel
}

// drawnCounts returns the numbers of queries that the curves pass through: those at which the lead changes, and round
// ones from well before the first change to well after the last. Before that, the curves of the models are level.
func drawnCounts(leads []rank.Lead) (counts []float64) {
	first, last := 1.0, 1e6
	if len(leads) > 1 {
		first = leads[1].From / 30
		last = leads[len(leads)-1].From * 30
	}
	for _, lead := range leads[1:] {
		counts = append(counts, lead.From)
	}
	power := math.Pow10(max(0, int(math.Floor(math.Log10(first)))))
	for ; power < last; power *= 10 {
		for _, step := range []float64{1, 1.5, 2, 3, 5, 7} {
			counts = append(counts, math.Floor(step*power))
		}
	}
	counts = append(counts, power)
	slices.Sort(counts)
	return slices.Compact(counts)
}

// totalCurve returns the least total of some of the ways at each count, or nil if none of them has times.
func totalCurve(race standings.Race, counts []float64, isOwn func(standings.Way) bool) (points []figure.Point) {
	for _, n := range counts {
		least := math.Inf(1)
		for _, way := range race.Ways {
			if isOwn(way) && way.Total(n) < least {
				least = way.Total(n)
			}
		}
		takesLead := slices.ContainsFunc(race.Leads[1:], func(l rank.Lead) bool { return l.From == n && isOwn(race.Ways[l.Index]) })
		if least < math.Inf(1) {
			points = append(points, figure.Point{X: n, Y: least, Mark: takesLead})
		}
	}
	return points
}
