package leaderboard

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/standings"
	"github.com/rombench/rombench/harness/internal/results/table"
)

// Rules says how places are given.
const Rules = "Models that meet the tolerance are ranked by their dimension, and then by the vectors that they store. " +
	"Latent dimensions are ranked apart, and a dimension that was given is not ranked. " +
	"Models that miss it come behind all of those, by their largest error. " +
	"The place by snapshots is among all that meet it. Times are not ranked, since they were taken on different occasions."

var (
	cells      = standings.Exact(func(r *record.Row) int { return r.Cells })
	solves     = standings.Exact(func(r *record.Row) int { return r.TruthSolves })
	freshError = standings.Error((*record.Row).FreshError)
)

// Places returns a line for each of a run's own entries, with its place among the published ones and the best of those.
func Places(run *record.Run) *table.Table {
	t := &table.Table{
		Header: []string{"problem", "strategy", "status", "place", "best published", "dim", "max error", "by snapshots"},
		Labels: 5, Grouped: true, Spare: []string{"by snapshots", "best published", "max error", "dim"},
	}
	for _, contest := range standings.New(run).Contests() {
		placings := contest.Placings()
		for _, p := range placings {
			if isPublished(p) {
				continue
			}
			line := table.Row{Warnings: warnings(p.Entry)}
			if !slices.ContainsFunc(placings, isPublished) {
				why := cmp.Or(run.Problem(p.Problem).Unranked, "no published row was set this task")
				p = standings.Placing{Entry: p.Entry}
				line.Notes = []table.Note{{Text: "not ranked, since " + why}}
			}
			line.Cells = table.Plain(contest.Problem+contest.Settings, contest.Name(p.Entry), p.Status().Name(), place(p),
				bestPublished(contest, placings, p.By), size(p.Entry), median(p.Entry, standings.MaxError), among(p.BySnapshots))
			t.Rows = append(t.Rows, line)
		}
	}
	return t
}

func isPublished(p standings.Placing) bool { return p.Rows[0].Published() }

// bestPublished names the first published entry that was ranked by the same dimension, or else the first of all.
func bestPublished(contest *standings.Case, placings []standings.Placing, by standings.Measure) string {
	rivals := slices.DeleteFunc(slices.Clone(placings), func(p standings.Placing) bool {
		return !isPublished(p) || p.By == standings.NoMeasure
	})
	if len(rivals) == 0 {
		return table.None
	}
	alike := func(p standings.Placing) bool { return by != standings.ByError && p.By == by }
	best := rivals[max(slices.IndexFunc(rivals, alike), 0)]
	if best.By == standings.ByError {
		return contest.Name(best.Entry) + ": " + median(best.Entry, standings.MaxError)
	}
	return contest.Name(best.Entry) + ": " + size(best.Entry)
}

// ranking returns all entries of a contest that apply to its problem, best first.
func ranking(contest *standings.Case) *table.Table {
	t := &table.Table{Labels: 3, Header: []string{
		"place", "strategy", "status", "dim", "stored", "max error", "fresh error", "snapshots", "by snapshots", "solves", "speed-up",
	}}
	for _, p := range contest.Placings() {
		if p.Status() == record.NotApplicable {
			continue
		}
		t.Rows = append(t.Rows, table.Row{Warnings: warnings(p.Entry), Cells: table.Plain(
			place(p), contest.Name(p.Entry), p.Status().Name(), size(p.Entry), count(p.Entry, standings.Stored),
			median(p.Entry, standings.MaxError), median(p.Entry, freshError),
			count(p.Entry, standings.Snapshots), among(p.BySnapshots), count(p.Entry, solves),
			table.Digits(p.Spread(speedUp).Median),
		)})
	}
	return t
}

func place(p standings.Placing) string {
	switch {
	case p.By == standings.NotByDimension:
		return "none, " + string(p.By)
	case p.By != standings.NoMeasure:
		return among(p.Place) + " by " + string(p.By)
	case p.Diverged():
		return "none, diverged"
	}
	return table.None
}

func among(p standings.Place) string {
	text := fmt.Sprintf("%s of %d", humanize.Ordinal(p.Rank), p.Of)
	switch {
	case p.Rank == 0:
		return table.None
	case p.Shared:
		return "joint " + text
	}
	return text
}

func warnings(e *standings.Entry) (all []string) {
	for _, row := range e.Rows {
		all = append(all, row.Warnings...)
	}
	return slices.Compact(slices.Sorted(slices.Values(all)))
}

func median(e *standings.Entry, f standings.Figure) string {
	return table.Scientific(e.Spread(f).Median)
}

func count(e *standings.Entry, f standings.Figure) string {
	if n := e.Spread(f).Median; !math.IsNaN(n) {
		return fmt.Sprintf("%.10g", n)
	}
	return table.None
}

// size returns an entry's dimension, with what it takes to compare it with another.
func size(e *standings.Entry) string {
	words := []string{count(e, standings.Size)}
	if e.Latent() {
		words = append(words, "latent")
	}
	if e.Given() {
		words = append(words, "given")
	}
	text := strings.Join(words, " ")
	if e.Spread(cells).Median > 1 {
		text += ", " + count(e, cells) + " cells"
	}
	return text
}
