package compare

import (
	"fmt"
	"slices"
	"sort"

	"golang.org/x/perf/benchmath"

	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/table"
)

const (
	// With fewer repeats a median has no 95% interval, and times are not judged.
	fewestRepeats = 6
	mostRepeats   = 1000
)

// An obstacle keeps times from being judged. The zero obstacle is none.
type obstacle struct{ brief, note string }

var (
	otherRules = obstacle{
		"other timing rules", "The two versions of rombench take times by different rules: run both sides with one version.",
	}
	otherMachine = obstacle{"other machine", "Times from different machines or thread counts are not judged: run both sides on one."}
	noTime       = obstacle{"no valid time", "Some times are missing or not positive: run the study again."}
)

// between returns what keeps the times of two rows from being judged.
func between(was, now *record.Row) obstacle {
	switch {
	case was.Rules != now.Rules:
		return otherRules
	case !alike(was.Machine, now.Machine):
		return otherMachine
	}
	return obstacle{}
}

// alike counts the nodes of a cluster as one machine if they agree in all else.
func alike(a, b machine.Machine) bool {
	b.Node = a.Node
	return a.String() == b.String()
}

// truthTimes judges the harness's own solver on a problem. Of a merged run it takes the times on a machine that both have.
func (c *Comparison) truthTimes(problem string, before, after *record.Run, sameRules bool) {
	var was, now record.TruthTime
	for _, a := range before.TruthTimes() {
		for _, b := range after.TruthTimes() {
			better := was.Seconds == nil || !alike(was.Machine, now.Machine) && alike(a.Machine, b.Machine)
			if a.Problem == problem && b.Problem == problem && better {
				was, now = a, b
			}
		}
	}
	var hindrance obstacle
	switch {
	case !sameRules:
		hindrance = otherRules
	case !alike(was.Machine, now.Machine):
		hindrance = otherMachine
	}
	c.times(problem, "(truth solver)", "truth time", was.Seconds, now.Seconds, hindrance)
}

// times applies benchstat's statistics: medians with 95% intervals, and the Mann-Whitney test.
func (c *Comparison) times(problem, strategy, figure string, before, after []float64, hindrance obstacle) {
	if len(before) == 0 || len(after) == 0 {
		return
	}
	var texts [2]string
	var medians [2]float64
	for i, values := range [][]float64{before, after} {
		summary := benchmath.AssumeNothing.Summary(sample(values), 0.95)
		medians[i] = summary.Center
		texts[i] = table.Seconds(summary.Center)
		if len(values) >= fewestRepeats {
			texts[i] += " ± " + summary.PctRangeString()
		}
	}
	ch := change{problem, strategy, figure, texts[0], texts[1], relative(medians[0], medians[1]), "", same}
	switch {
	case hindrance != obstacle{}:
		c.refrain(&ch, hindrance)
	case !(min(slices.Min(before), slices.Min(after)) > 0):
		c.refrain(&ch, noTime)
	case !c.limits.decidable(len(before), len(after)):
		c.refrain(&ch, c.tooFew())
	default:
		test := benchmath.AssumeNothing.Compare(sample(before), sample(after))
		ratio := medians[1] / medians[0]
		ch.p = test.String()
		if test.P < c.limits.Alpha && max(ratio, 1/ratio) > 1+c.limits.Threshold {
			ch.verdict = judge(ratio-1, false)
		}
		c.ratios[figure] = append(c.ratios[figure], ratio)
	}
	c.changes = append(c.changes, ch)
}

// refrain marks a time as not judged.
func (c *Comparison) refrain(ch *change, why obstacle) {
	ch.verdict = unjudged
	ch.p = why.brief
	c.Note(why.note)
}

func sample(values []float64) *benchmath.Sample {
	return benchmath.NewSample(slices.Clone(values), &benchmath.DefaultThresholds)
}

// decidable reports whether any m times and n others could differ significantly. The
// test goes by ranks, so its p is least, 2/C(m+n, n), where the two do not overlap.
func (l Limits) decidable(m, n int) bool {
	ranks := make([]float64, m+n)
	for i := range ranks {
		ranks[i] = float64(i)
	}
	if min(m, n) < fewestRepeats {
		return false
	}
	return benchmath.AssumeNothing.Compare(sample(ranks[:m]), sample(ranks[m:])).P < l.Alpha
}

// tooFew returns the obstacle of too few repeats, with the number that would be enough.
func (l Limits) tooFew() obstacle {
	needed := sort.Search(mostRepeats+1, func(n int) bool { return n >= fewestRepeats && l.decidable(n, n) })
	cure := fmt.Sprintf("run both sides with --repeats %d or more", needed)
	if needed > mostRepeats {
		cure = "raise --alpha"
	}
	return obstacle{"too few repeats", fmt.Sprintf("There are too few repeats to judge times at p < %g: %s.", l.Alpha, cure)}
}
