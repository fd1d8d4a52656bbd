// Package compare judges one run against another, for a pull request.
// docs/comparing.md states the rules.
package compare

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/perf/benchmath"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/table"
)

const (
	// Errors are equal if they differ by less than errorAllowance of their size,
	// plus noiseAllowance of the solutions' norm for the rounding of the truth.
	errorAllowance = 1e-6
	noiseAllowance = fem.Accuracy / 20
	// With fewer repeats a median has no 95% interval, and times are not judged.
	enoughRepeats = 6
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
	limits  Limits
	changes []change
	added   []record.Row
	caveats []string
	common  int                  // rows that both runs have
	ratios  map[string][]float64 // of the medians of each time, new over old
	untimed bool                 // whether some time had too few repeats
}

// Runs compares two runs, row by row.
func Runs(before, after *record.Run, limits Limits) *Comparison {
	c := &Comparison{limits: limits, ratios: map[string][]float64{}}
	find := func(run *record.Run, like record.Row) int {
		return slices.IndexFunc(run.Rows, func(r record.Row) bool { return r.Problem == like.Problem && r.Strategy == like.Strategy })
	}
	for _, was := range before.Rows {
		if i := find(after, was); i >= 0 {
			c.common++
			c.rows(&was, &after.Rows[i], before.Problem(was.Problem).MaxNorm)
		} else {
			c.changes = append(c.changes, change{was.Problem, was.Strategy, "row", string(was.Status), "vanished", "", "", regressed})
		}
	}
	for _, row := range after.Rows {
		if find(before, row) < 0 {
			c.added = append(c.added, row)
		}
	}
	for _, was := range before.Problems {
		if now := after.Problem(was.Name); now != nil {
			c.times(was.Name, "(truth solver)", "truth time", was.TruthSeconds, now.TruthSeconds)
		}
	}
	c.caveats = caveats(before, after)
	if c.untimed {
		c.caveats = append(c.caveats, fmt.Sprintf("There are too few repeats to judge times: run both sides with --repeats %d or more.", enoughRepeats))
	}
	return c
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

func (c *Comparison) rows(was, now *record.Row, norm float64) {
	add := func(figure, before, after, delta string, v verdict) {
		c.changes = append(c.changes, change{was.Problem, was.Strategy, figure, before, after, delta, "", v})
	}
	status := now.Status.Rank() - was.Status.Rank()
	add("status", string(was.Status), string(now.Status), "", judge(float64(status), false))
	if was.Status == record.Failed || now.Status == record.Failed {
		return
	}

	before, after := float64(was.MaxError), float64(now.MaxError)
	rise := after - before
	if math.Abs(rise) <= errorAllowance*max(before, after)+noiseAllowance*norm {
		rise = 0
	}
	// A smaller model that still meets the tolerance is expected to have a larger error.
	smaller := now.Status == record.OK && now.Dimension <= was.Dimension && now.Cells <= was.Cells && now.Dimension+now.Cells < was.Dimension+was.Cells
	add("max error", table.Scientific(before), table.Scientific(after), relative(before, after), judge(rise, smaller))

	// A model that missed the tolerance may grow in order to come closer.
	closer := was.Status == record.NotReached && rise < 0
	count := func(figure string, before, after int, excused bool) {
		add(figure, strconv.Itoa(before), strconv.Itoa(after), fmt.Sprintf("%+d", after-before), judge(float64(after-before), excused))
	}
	count("dimension", was.Dimension, now.Dimension, closer)
	count("cells", was.Cells, now.Cells, closer)
	count("solves", was.TruthSolves, now.TruthSolves, true)
	c.times(was.Problem, was.Strategy, "offline time", was.OfflineSeconds, now.OfflineSeconds)
	c.times(was.Problem, was.Strategy, "online time", was.OnlineSeconds, now.OnlineSeconds)
}

// times applies benchstat's statistics: medians with 95% intervals, and the Mann-Whitney test.
func (c *Comparison) times(problem, strategy, figure string, before, after []float64) {
	if len(before) == 0 || len(after) == 0 {
		return
	}
	var samples [2]*benchmath.Sample
	var texts [2]string
	var medians [2]float64
	for i, values := range [][]float64{before, after} {
		samples[i] = benchmath.NewSample(slices.Clone(values), &benchmath.Thresholds{CompareAlpha: c.limits.Alpha})
		summary := benchmath.AssumeNothing.Summary(samples[i], 0.95)
		if medians[i], texts[i] = summary.Center, table.Seconds(summary.Center); len(values) >= enoughRepeats {
			texts[i] += " ± " + summary.PctRangeString()
		}
	}
	ch := change{problem, strategy, figure, texts[0], texts[1], relative(medians[0], medians[1]), "too few repeats", same}
	if min(len(before), len(after)) < enoughRepeats {
		c.untimed = true
	} else {
		test, ratio := benchmath.AssumeNothing.Compare(samples[0], samples[1]), medians[1]/medians[0]
		if ch.p = test.String(); test.P < c.limits.Alpha && max(ratio, 1/ratio) > 1+c.limits.Threshold {
			ch.verdict = judge(ratio-1, false)
		}
		c.ratios[figure] = append(c.ratios[figure], ratio)
	}
	c.changes = append(c.changes, ch)
}

// relative words the step from one figure to another, whatever their sizes.
func relative(before, after float64) string {
	switch ratio := after / before; {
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

// caveats lists the ways in which two runs did not measure the same thing.
func caveats(before, after *record.Run) (all []string) {
	a, b := before.Study, after.Study
	if a.Samples.Hash != b.Samples.Hash {
		all = append(all, fmt.Sprintf("The runs differ in their samples: %v, then %v.", a.Samples, b.Samples))
	}
	if a.Tolerance != b.Tolerance || a.MaxDimension != b.MaxDimension {
		all = append(all, fmt.Sprintf("The runs differ in tolerance or max_dimension: %g and %d, then %g and %d.", a.Tolerance, a.MaxDimension, b.Tolerance, b.MaxDimension))
	}
	for _, was := range before.Problems {
		if now := after.Problem(was.Name); now == nil {
			all = append(all, fmt.Sprintf("The runs differ in their problems: only the old one has %s.", was.Name))
		} else if now.Hash != was.Hash {
			all = append(all, fmt.Sprintf("The runs differ in the problem that they call %s.", was.Name))
		}
	}
	machines := func(run *record.Run) string {
		return strings.Join(slices.Compact(slices.Sorted(slices.Values(append(run.Machines(), run.Machine.String())))), "; ")
	}
	if machines(before) != machines(after) {
		all = append(all, fmt.Sprintf("The runs differ in machine or threads, so their times say little: %s, then %s.", machines(before), machines(after)))
	}
	for i, run := range []*record.Run{before, after} {
		if side := []string{"old", "new"}[i]; len(run.Rows) < run.Planned {
			all = append(all, fmt.Sprintf("The %s run is partial: it has %d of %d rows.", side, len(run.Rows), run.Planned))
		}
	}
	if failures := after.Failures(); failures > 0 {
		all = append(all, fmt.Sprintf("In the new run, %d of %d rows failed.", failures, len(after.Rows)))
	}
	return all
}
