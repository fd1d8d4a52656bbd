package report

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/results/figure"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/standings"
)

// Past this many problems or panels, only the first are pictured: a page of thousands would not open.
const mostPictured = 36

func (v *view) pictures() []picture {
	const tolerance, dimension, budget = standings.Tolerance, standings.Dimension, standings.Budget
	marks := sentences(
		when(v.standings.HasTolerance(), "A marker is a reported model, hollow if it misses its tolerance."),
		when(slices.ContainsFunc(v.standings.Entries, (*standings.Entry).Diverged),
			"A model that diverged is hollow, and has the error of the rest."),
		when(v.standings.Sweeps(tolerance), "The least tolerance is drawn."),
		when(v.standings.Sweeps(standings.Seed), "Lines and markers are medians over the seeds, and bands and bars their range."))
	sweepsNothing := v.running(dimension, tolerance, budget) == ""
	work := sentences(
		"Lower left is better. The Pareto front is that of the models that always answer and have no warning.",
		when(v.mixed() != nil, "No front is drawn for times from several machines."),
		v.unitLegend(),
		marks,
		when(sweepsNothing, "A list for tolerance, dimension or max_snapshots makes curves of the points."),
	)
	against := func(name, title string, cost costOf, keys ...standings.Key) picture {
		return picture{
			Name:    name,
			Title:   "Error against " + title,
			Caption: work,
			Figure:  v.workPrecision(cost, v.running(keys...)),
		}
	}
	online := against("online", "online cost", queryCost, dimension, tolerance, budget)
	online.Caption += when(v.anyLatent(), " In a panel with a decoder, all queries are taken to the state.")
	offline := against("offline", "offline cost", always(standings.Offline, offlineAxis), dimension, tolerance, budget)
	snapshots := against("snapshots", "snapshots", always(standings.Snapshots, snapshotsAxis), budget, dimension, tolerance)
	snapshots.Caption += " Solves that give no snapshot, such as those for Taylor terms, are not counted here."
	all := []picture{
		v.totalPicture(),
		v.profilePicture(),
		{Name: "convergence", Title: "Error against dimension", Caption: marks, Figure: v.convergence()},
		v.distribution(),
		online, offline, snapshots,
	}
	if v.anyLatent() {
		state := against("state", "state time", always(standings.State, stateAxis), dimension, tolerance, budget)
		all = append(all, state)
	}
	all = append(all, picture{Name: "trade", Title: "Cells against dimension", Figure: v.trade(),
		Caption: "The linear models that are ok. Those that differ only in cells, eta or dimension are joined, " +
			"with the marker of the first."})
	return slices.DeleteFunc(append(all, v.maps()...), func(p picture) bool { return len(p.Panels) == 0 })
}

// running returns the first of the keys that the study sweeps, or "". A curve runs along it, and each other swept
// key makes panels.
func (v *view) running(keys ...standings.Key) standings.Key {
	if i := slices.IndexFunc(keys, v.standings.Sweeps); i >= 0 {
		return keys[i]
	}
	return ""
}

func (v *view) errorAxis() figure.Axis {
	return figure.Axis{Label: "largest " + when(v.Study.Relative, "relative ") + "error", Log: true}
}

// pen returns the look that a strategy has in every picture.
func (v *view) pen(method string) figure.Pen {
	return figure.Pen(slices.Index(v.standings.Methods, method))
}

func (v *view) entriesOf(method string) []*standings.Entry {
	return slices.DeleteFunc(slices.Clone(v.standings.Entries), func(e *standings.Entry) bool { return e.Method != method })
}

// warned marks a name in a picture, which may come to stand without a caption.
const warned = " (has a warning)"

// legendLabel names a strategy, and marks it as a decoder or as warned if any of its rows is.
func (v *view) legendLabel(method string) string {
	entries := v.entriesOf(method)
	return method + when(slices.ContainsFunc(entries, (*standings.Entry).Latent), " (latent)") +
		when(slices.ContainsFunc(entries, (*standings.Entry).Warned), warned)
}

func (v *view) series(method string, points []figure.Point) figure.Series {
	return figure.Series{Label: v.legendLabel(method), Pen: v.pen(method), Joined: len(points) > 1, Points: points}
}

// perCase returns a figure with a panel for each case that has a series to show.
func (v *view) perCase(cases []*standings.Case, panel func(*standings.Case) *figure.Curves) figure.Figure {
	var f figure.Figure
	for _, c := range cases {
		if p := panel(c); p.Series != nil {
			p.Title = v.published.Abbreviate(c.Problem) + c.Settings + on(c.Timed)
			f.Panels = append(f.Panels, p)
			if len(f.Panels) == mostPictured {
				break
			}
		}
	}
	f.Columns = v.panelsAcross(len(f.Panels))
	return f
}

// panelsAcross returns how many panels of curves stand side by side. Many strategies need the larger ones.
func (v *view) panelsAcross(panels int) int {
	if panels == 4 || len(v.standings.Methods) > 7 {
		return 2
	}
	return 3
}

// errorPanel returns a panel of the error against x, with a series for each strategy that has points. It names those
// that have no model.
func (v *view) errorPanel(
	c *standings.Case, x figure.Axis, running standings.Key, points func([]*standings.Entry) []figure.Point,
) *figure.Curves {
	panel := &figure.Curves{X: x, Y: v.errorAxis(), Level: c.Entries[0].Goal.Tolerance}
	absent := map[record.Status][]string{}
	for _, method := range v.standings.Methods {
		var scored []*standings.Entry
		for _, e := range c.Of(method) {
			panel.Level = min(panel.Level, e.Goal.Tolerance)
			if e.Typical() != nil {
				scored = append(scored, e)
			}
			status := e.Status()
			lacksModel := status == record.Failed || status == record.NotApplicable
			if lacksModel && !slices.Contains(absent[status], method) {
				absent[status] = append(absent[status], method)
			}
		}
		slices.SortStableFunc(scored, func(a, b *standings.Entry) int {
			return cmp.Compare(running.Of(a.Goal), running.Of(b.Goal))
		})
		if points := points(scored); len(points) > 0 {
			panel.Series = append(panel.Series, v.series(method, points))
		}
	}
	var remarks []string
	for _, status := range []record.Status{record.Failed, record.NotApplicable} {
		if methods := absent[status]; len(methods) > 3 {
			remarks = append(remarks, fmt.Sprintf("%s: %d strategies", status.Name(), len(methods)))
		} else if methods != nil {
			remarks = append(remarks, status.Name()+": "+strings.Join(methods, ", "))
		}
	}
	panel.Remark = strings.Join(remarks, "; ")
	return panel
}

// reported returns the markers of those entries that have the figure.
func reported(entries []*standings.Entry, cost standings.Figure) (points []figure.Point) {
	for _, e := range entries {
		x, y := e.Spread(cost), e.Spread(standings.MaxError)
		if x.Median > 0 {
			points = append(points, figure.Point{
				X: x.Median, XRange: [2]float64{x.Lo, x.Hi}, Y: y.Median, YRange: [2]float64{y.Lo, y.Hi}, Mark: true,
				Hollow: e.Status() != record.OK})
		}
	}
	return points
}

// A costOf returns the cost that the errors of a case are drawn against.
type costOf func(*standings.Case) (standings.Figure, figure.Axis)

func always(cost standings.Figure, x figure.Axis) costOf {
	return func(*standings.Case) (standings.Figure, figure.Axis) { return cost, x }
}

var (
	offlineAxis   = figure.Axis{Label: "offline time (s)", Log: true}
	onlineAxis    = figure.Axis{Label: "time of a query (s)", Log: true}
	stateAxis     = figure.Axis{Label: "time of a query and its state (s)", Log: true}
	snapshotsAxis = figure.Axis{Label: "snapshots", Log: true, Whole: true}
)

func queryCost(c *standings.Case) (standings.Figure, figure.Axis) {
	if standings.ToState(c.Entries) {
		return standings.State, stateAxis
	}
	return standings.Online, onlineAxis
}

func (v *view) workPrecision(of costOf, running standings.Key) figure.Figure {
	return v.perCase(v.standings.Cases(running), func(c *standings.Case) *figure.Curves {
		cost, x := of(c)
		cost, x = inUnit(c, cost, x)
		panel := v.errorPanel(c, x, running, func(entries []*standings.Entry) []figure.Point { return reported(entries, cost) })
		for _, p := range c.Front(cost) {
			panel.Front = append(panel.Front, figure.Point{X: p.Cost, Y: p.Error})
		}
		return panel
	})
}

// convergence shows the reported models, and between them the errors that the search for a dimension saw.
func (v *view) convergence() figure.Figure {
	running := v.running(standings.Dimension, standings.Tolerance)
	return v.perCase(v.standings.Cases(running), func(c *standings.Case) *figure.Curves {
		return v.errorPanel(c, figure.Axis{Label: "dimension", Log: true, Whole: true}, running,
			func(entries []*standings.Entry) []figure.Point {
				points := reported(entries, standings.Size)
				if len(points) == 0 {
					return nil
				}
				// The first entry has the least tolerance, so its search went furthest.
				for dimension, y := range entries[0].Curve() {
					x := float64(dimension)
					if !slices.ContainsFunc(points, func(p figure.Point) bool { return p.X == x }) {
						points = append(points, figure.Point{X: x, Y: y.Median, YRange: [2]float64{y.Lo, y.Hi}})
					}
				}
				slices.SortStableFunc(points, func(a, b figure.Point) int { return cmp.Compare(a.X, b.X) })
				return points
			})
	})
}

var sizeOption = regexp.MustCompile(` (cells|eta|dimension|max_cells)=\S+`)

// trade shows what a smaller dimension costs in cells.
func (v *view) trade() figure.Figure {
	// Without a tolerance the models are not equally good, so their sizes trade nothing.
	if !v.standings.HasTolerance() {
		return figure.Figure{}
	}
	family := func(method string) string { return sizeOption.ReplaceAllString(method, "") }
	cells := func(e *standings.Entry) float64 { return e.Spread(cellsColumn.Figure).Median }
	return v.perCase(v.standings.Cases(standings.Dimension), func(c *standings.Case) *figure.Curves {
		panel := &figure.Curves{
			X: figure.Axis{Label: "dimension m", Log: true, Whole: true},
			Y: figure.Axis{Label: "cells N", Log: true, Whole: true},
		}
		entries := slices.DeleteFunc(slices.Clone(c.Entries), func(e *standings.Entry) bool {
			return e.Status() != record.OK || e.Latent()
		})
		slices.SortStableFunc(entries, func(a, b *standings.Entry) int { return cmp.Compare(cells(a), cells(b)) })
		if len(entries) == 0 || cells(entries[len(entries)-1]) == 1 {
			return panel
		}
		for _, first := range v.standings.Methods {
			s := figure.Series{Label: family(first), Pen: v.pen(first), Joined: true}
			entries = slices.DeleteFunc(entries, func(e *standings.Entry) bool {
				if family(e.Method) == s.Label {
					s.Points = append(s.Points, figure.Point{X: e.Spread(standings.Size).Median, Y: cells(e), Mark: true})
				}
				return family(e.Method) == s.Label
			})
			if s.Points != nil {
				panel.Series = append(panel.Series, s)
			}
		}
		return panel
	})
}
