// Package compare judges one run against another, for a pull request.
// docs/comparing.md states the rules.
package compare

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"sync"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/table"
)

const (
	// Errors are equal if they differ by less than errorAllowance of their size,
	// plus noiseAllowance of the solutions' norm for the rounding of the truth.
	errorAllowance = 1e-6
	noiseAllowance = fem.Accuracy / 20
)

// Limits say when a slowdown counts.
type Limits struct {
	Threshold float64 // relative
	Alpha     float64 // the p-value must be below it
}

type verdict int

const (
	same    verdict = iota
	changed         // for neither better nor worse
	unjudged
	improved
	regressed
)

// A change is one figure of one row, before and after.
type change struct {
	problem, strategy, figure string
	old, new, delta, p        string
	verdict                   verdict
}

// Comparison is the outcome of Runs.
type Comparison struct {
	limits   Limits
	changes  []change
	added    []record.Row
	warnings []warning
	caveats  []string
	common   int                  // rows that both runs have
	ratios   map[string][]float64 // of the medians of each time that was judged, new over old
	tooFew   func() obstacle
}

// A warning is one of a row in the old or the new run.
type warning struct{ problem, strategy, side, text string }

// Runs compares two runs, row by row.
func Runs(before, after *record.Run, limits Limits) *Comparison {
	c := &Comparison{
		limits:  limits,
		ratios:  map[string][]float64{},
		tooFew:  sync.OnceValue(limits.tooFew),
		caveats: caveats(before, after),
	}
	matched := make([]bool, len(after.Rows))
	sameRules := true
	for _, was := range before.Rows {
		i := counterpart(&was, after.Rows)
		if i < 0 {
			c.vanished(&was)
			continue
		}
		now := &after.Rows[i]
		c.common++
		matched[i] = true
		sameRules = sameRules && was.Rules == now.Rules
		c.rows(&was, now, before.Scale(was.Problem))
		c.costs(&was, now, priceRise(before.Problem(was.Problem), before.TruthOf(&was), after.TruthOf(now)))
	}
	for i, row := range after.Rows {
		if !matched[i] {
			c.added = append(c.added, row)
		}
	}
	for _, was := range before.Problems {
		now := after.Problem(was.Name)
		switch {
		case now == nil:
		case was.HasOwnSolver():
			c.price(&was, now)
		default:
			c.truthTimes(was.Name, before, after, sameRules)
		}
	}
	c.warn("new", after)
	c.warn("old", before)
	return c
}

// vanished notes a row that the new run lacks. That is a regression, unless its strategy did not apply anyway.
func (c *Comparison) vanished(was *record.Row) {
	c.changes = append(c.changes, change{
		problem:  was.Problem,
		strategy: was.Strategy,
		figure:   "row",
		old:      was.Status.Name(),
		new:      "vanished",
		verdict:  judge(1, was.Status == record.NotApplicable),
	})
}

// counterpart finds a row among others by its label, or else by its method and
// goal, since the label of a row changes when a study comes to sweep a setting.
func counterpart(row *record.Row, others []record.Row) int {
	sameLabel := func(r record.Row) bool { return r.Problem == row.Problem && r.Strategy == row.Strategy }
	if i := slices.IndexFunc(others, sameLabel); i >= 0 {
		return i
	}
	return slices.IndexFunc(others, func(r record.Row) bool {
		return r.Problem == row.Problem && r.Method == row.Method && r.Goal == row.Goal
	})
}

func (c *Comparison) warn(side string, run *record.Run) {
	for _, row := range run.Rows {
		for _, text := range row.Warnings {
			c.warnings = append(c.warnings, warning{row.Problem, row.Strategy, side, text})
		}
	}
}

// Note adds a remark to the verdict.
func (c *Comparison) Note(caveat string) {
	if !slices.Contains(c.caveats, caveat) {
		c.caveats = append(c.caveats, caveat)
	}
}

// Regressions counts the figures that got worse.
func (c *Comparison) Regressions() int { return len(c.with(regressed)) }

func (c *Comparison) with(verdicts ...verdict) []change {
	return slices.DeleteFunc(slices.Clone(c.changes), func(ch change) bool { return !slices.Contains(verdicts, ch.verdict) })
}

// judge returns the verdict on a figure of which less is better. A rise that is excused is only a change.
func judge(rise float64, excused bool) verdict {
	switch {
	case rise == 0:
		return same
	case rise < 0:
		return improved
	case excused:
		return changed
	}
	return regressed
}

// rows judges the status, the error and the counts of a row. The norm is that of the problem's solutions.
func (c *Comparison) rows(was, now *record.Row, norm float64) {
	add := func(figure, before, after, delta string, v verdict) {
		c.changes = append(c.changes, change{was.Problem, was.Strategy, figure, before, after, delta, "", v})
	}
	status := now.Status.Rank() - was.Status.Rank()
	add("status", was.Status.Name(), now.Status.Name(), "", judge(float64(status), false))
	if !was.Scored() || !now.Scored() {
		return
	}
	sameRules := was.Rules == now.Rules
	if sameRules && was.Goal != now.Goal {
		c.Note("The runs differ in the tolerance, dimension, max_snapshots or training_seed of rows with the same name.")
	}

	// A smaller model that still meets a tolerance is expected to have a larger error. Vectors and latent
	// coordinates do not compare.
	sameUnit := was.Latent == now.Latent
	smaller := sameUnit && now.Dimension <= was.Dimension && now.Cells <= was.Cells && now.Points <= was.Points &&
		now.Dimension+now.Cells+now.Points < was.Dimension+was.Cells+was.Points
	accuracy := func(figure string, before, after float64, excused bool) (rise float64) {
		if math.Abs(after-before) > errorAllowance*max(before, after)+noiseAllowance*norm {
			rise = after - before
		}
		add(figure, table.Scientific(before), table.Scientific(after), relative(before, after), judge(rise, excused))
		return rise
	}
	traded := smaller && now.Status == record.OK && now.Tolerance > 0
	rise := accuracy("max error", float64(was.MaxError), float64(now.MaxError), traded)
	if was.ForecastError != nil && now.ForecastError != nil {
		before, after := float64(*was.ForecastError), float64(*now.ForecastError)
		// A smaller model is not excused for a forecast that met the tolerance and no longer does.
		lost := before <= now.Tolerance && after > now.Tolerance
		accuracy("forecast error", before, after, traded && !lost)
	}

	// A model that missed its tolerance, or has none, may grow in order to come closer.
	closer := (was.Status == record.NotReached || was.Tolerance == 0) && rise < 0
	count := func(figure string, before, after int, excused bool) {
		step := after - before
		add(figure, strconv.Itoa(before), strconv.Itoa(after), fmt.Sprintf("%+d", step), judge(float64(step), excused))
	}
	step := now.Dimension - was.Dimension
	if sameUnit {
		add("dimension", dimension(was), dimension(now), fmt.Sprintf("%+d", step), judge(float64(step), closer))
	} else {
		add("dimension", dimension(was), dimension(now), "", changed)
	}
	count("cells", was.Cells, now.Cells, closer)
	if max(was.Points, now.Points) > 0 {
		count("points", was.Points, now.Points, closer)
	}
	count("solves", was.TruthSolves, now.TruthSolves, true)
	if was.Snapshots.Known() && now.Snapshots.Known() {
		count("snapshots", int(was.Snapshots), int(now.Snapshots), true)
	}
}

// costs judges the times of a row. The price of a snapshot has risen by so many seconds, which is none of the strategy's doing.
func (c *Comparison) costs(was, now *record.Row, priceRise float64) {
	if !was.Scored() || !now.Scored() {
		return
	}
	hindrance := between(was, now)
	c.offlineTimes(was, now, priceRise)
	c.times(was.Problem, was.Strategy, "online time", was.OnlineSeconds, now.OnlineSeconds, hindrance)
	c.times(was.Problem, was.Strategy, "state time", was.StateSeconds, now.StateSeconds, hindrance)
	c.times(was.Problem, was.Strategy, "batch time", was.BatchSeconds, now.BatchSeconds, hindrance)
}

func dimension(row *record.Row) string {
	if row.Latent {
		return fmt.Sprint(row.Dimension, " latent")
	}
	return strconv.Itoa(row.Dimension)
}

// relative words the step from one figure to another, whatever their sizes.
func relative(before, after float64) string {
	ratio := after / before
	switch {
	case before == after:
		return "0%"
	case before == 0:
		return "from 0"
	case ratio > 10 || ratio < 0.1:
		return "×" + table.Digits(ratio)
	case math.Abs(ratio-1) < 1e-3:
		return fmt.Sprintf("%+.1g%%", 100*(ratio-1))
	default:
		return fmt.Sprintf("%+.1f%%", 100*(ratio-1))
	}
}
