package compare_test

import (
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/results/compare"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// noisy returns a run of two rows whose times scatter by a tenth.
func noisy(seed uint64) *record.Run {
	rng := rand.New(rand.NewPCG(seed, 0))
	times := func() (seconds []float64) {
		for range 10 {
			seconds = append(seconds, 0.95+0.1*rng.Float64())
		}
		return seconds
	}
	row := func(strategy string, worst number.Value) record.Row {
		return record.Row{
			Problem:     "p",
			Strategy:    strategy,
			Method:      strategy,
			Goal:        record.Goal{Tolerance: 0.1},
			Status:      record.OK,
			Dimension:   9,
			Cells:       3,
			TruthSolves: 50,
			MaxError:    worst,
			Costs:       record.Costs{OfflineSeconds: times(), OnlineSeconds: times()},
		}
	}
	return &record.Run{
		Planned:  2,
		Problems: []record.Problem{{Name: "p", MaxNorm: 0.2, TruthSeconds: times()}},
		Rows:     []record.Row{row("coarse", 1e-2), row("fine", 1e-12)},
	}
}

func scale(times []float64, factor float64) {
	for i := range times {
		times[i] *= factor
	}
}

func TestVerdicts(t *testing.T) {
	for name, c := range map[string]struct {
		change      func(run *record.Run, row *record.Row)
		regressions int
		want        string
	}{
		"nothing": {func(*record.Run, *record.Row) {}, 0, "## rombench: No regression"},
		"rounding": {
			func(r *record.Run, row *record.Row) {
				row.MaxError += 1e-12
				r.Rows[1].MaxError += 1e-15
			}, 0, "allowance for rounding",
		},
		"error":         {func(_ *record.Run, row *record.Row) { row.MaxError *= 1.001 }, 1, "1.00e-02"},
		"tiny error":    {func(r *record.Run, _ *record.Row) { r.Rows[1].MaxError *= 2 }, 1, "2.00e-12"},
		"vector":        {func(_ *record.Run, row *record.Row) { row.Dimension++ }, 1, "+1"},
		"cell":          {func(_ *record.Run, row *record.Row) { row.Cells++ }, 1, "| cells"},
		"smaller model": {func(_ *record.Run, row *record.Row) { row.Dimension--; row.MaxError *= 1.2 }, 0, "1 figure improved"},
		"no tolerance": {
			func(_ *record.Run, row *record.Row) { row.Tolerance = 0; row.Dimension--; row.MaxError *= 1.2 }, 1, "1.20e-02",
		},
		"decoder": {func(_ *record.Run, row *record.Row) { row.Latent, row.Dimension = true, 2 }, 0, "0 figures improved"},
		"worse decoder": {func(_ *record.Run, row *record.Row) {
			row.Latent = true
			row.Dimension = 2
			row.MaxError = 0.05
		}, 1, "2 latent"},
		"snapshots": {func(_ *record.Run, row *record.Row) { row.Snapshots++ }, 0, "| snapshots"},
		"failed": {func(_ *record.Run, row *record.Row) {
			row.Status = record.Failed
			row.Message = "no luck"
		}, 1, "coarse on p: no luck"},
		"solves": {func(_ *record.Run, row *record.Row) { row.TruthSolves++ }, 0, "### Other changes"},
		"status": {func(_ *record.Run, row *record.Row) { row.Status = record.NotReached }, 1, "missed"},
		"renamed": {func(_ *record.Run, row *record.Row) {
			row.Strategy, row.Method = "a|b", "a|b"
			scale(row.OfflineSeconds, 100)
		}, 1, `a\|b`},
		"slower":       {func(_ *record.Run, row *record.Row) { scale(row.OnlineSeconds, 1.3) }, 1, "p=0.000 n=10"},
		"a bit slower": {func(_ *record.Run, row *record.Row) { scale(row.OnlineSeconds, 1.05) }, 0, "±"},
		"faster":       {func(_ *record.Run, row *record.Row) { scale(row.OfflineSeconds, 0.5) }, 0, "1 figure improved"},
		"truth":        {func(r *record.Run, _ *record.Row) { scale(r.Problems[0].TruthSeconds, 1.3) }, 1, "truth time"},
		"one repeat": {
			func(_ *record.Run, row *record.Row) { row.OnlineSeconds = []float64{5} }, 0, "too few repeats to judge",
		},
		"no number": {func(_ *record.Run, row *record.Row) { row.OnlineSeconds[3] = math.NaN() }, 0, "times not judged"},
		"other rules": {
			func(_ *record.Run, row *record.Row) { row.Rules++; scale(row.OnlineSeconds, 9) }, 0, "times not judged",
		},
		"warning": {func(_ *record.Run, row *record.Row) { row.Warnings = []string{"it caches <b>"} }, 0, "it caches &lt;b"},
		"inapplicable": {func(_ *record.Run, row *record.Row) {
			row.Status = record.NotApplicable
			row.Dimension = 0
		}, 1, "0 figures improved"},
		"other seed": {func(_ *record.Run, row *record.Row) { row.TrainingSeed = 2 }, 0, "training_seed of rows"},
		"swept": {func(r *record.Run, row *record.Row) {
			twin := *row
			twin.Strategy = "coarse seed=2"
			twin.TrainingSeed = 2
			twin.Dimension = 30
			row.Strategy = "coarse seed=0"
			r.Rows = slices.Insert(r.Rows, 0, twin)
		}, 0, "| coarse seed=2"},
		"other samples":  {func(r *record.Run, _ *record.Row) { r.Study.Samples.Hash = "x" }, 0, "their samples differ"},
		"other matrices": {func(r *record.Run, _ *record.Row) { r.Problems[0].Hash = "x" }, 0, "differ in the problem"},
		"slower machine": {func(_ *record.Run, row *record.Row) {
			row.Machine.CPU = "older"
			scale(row.OnlineSeconds, 3)
		}, 0, "other machine"},
		"other machine": {func(_ *record.Run, row *record.Row) { row.Machine.Threads = 7 }, 0, "times not judged"},
	} {
		after := noisy(2)
		c.change(after, &after.Rows[0])
		comparison := compare.Runs(noisy(1), after, compare.Limits{Threshold: 0.15, Alpha: 0.01})
		var text strings.Builder
		if err := comparison.Markdown(&text); err != nil || comparison.Regressions() != c.regressions ||
			!strings.Contains(text.String(), c.want) {
			t.Errorf("%s: %d regressions, want %d and %q in:\n%s", name, comparison.Regressions(), c.regressions, c.want, &text)
		}
		if name == "renamed" && !regexp.MustCompile(`means: offline time [-+]\d\.\d%`).MatchString(text.String()) {
			t.Errorf("a new row is in the mean: %s", &text)
		}
	}
}

// The least p of n repeats a side is 2/C(2n, n): 0.0022 for 6, 0.00058 for 7, 4.1e-5 for 9 and 1.1e-5 for 10.
func TestASlowdownThatCouldNotShowIsNotCalledNoRegression(t *testing.T) {
	for _, c := range []struct {
		repeats int
		alpha   float64
		want    string
	}{
		{1, 0.5, "--repeats 6 "}, {6, 0.001, "--repeats 7 "}, {7, 0.001, "Regression in 1"}, {9, 2e-5, "--repeats 10 "},
		{10, 2e-5, "Regression in 1"},
	} {
		before, after := noisy(1), noisy(2)
		was := &before.Rows[0].OnlineSeconds
		now := &after.Rows[0].OnlineSeconds
		*was = (*was)[:c.repeats]
		*now = (*now)[:c.repeats]
		scale(*now, 100)
		var text strings.Builder
		_ = compare.Runs(before, after, compare.Limits{Threshold: 0.15, Alpha: c.alpha}).Markdown(&text)
		if strings.Contains(text.String(), "No regression") || !strings.Contains(text.String(), c.want) {
			t.Errorf("%+v:\n%s", c, &text)
		}
	}
}

func TestARowThatNeverAppliedIsNoRegression(t *testing.T) {
	before := noisy(1)
	before.Rows[0].Status = record.NotApplicable
	same, gone, applies := noisy(2), noisy(2), noisy(2)
	same.Rows[0].Status = record.NotApplicable
	gone.Rows = gone.Rows[1:]
	for i, after := range []*record.Run{same, gone, applies} {
		var text strings.Builder
		_ = compare.Runs(before, after, compare.Limits{Threshold: 0.15, Alpha: 0.01}).Markdown(&text)
		if !strings.Contains(text.String(), "No regression") ||
			strings.Contains(text.String(), "1 figure improved") != (after == applies) {
			t.Errorf("%d:\n%s", i, &text)
		}
	}
}
