package compare_test

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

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
	row := func(strategy string, worst record.Number) record.Row {
		return record.Row{Problem: "p", Strategy: strategy, Status: record.OK, Dimension: 9, Cells: 3, TruthSolves: 50, MaxError: worst, Costs: record.Costs{OfflineSeconds: times(), OnlineSeconds: times()}}
	}
	return &record.Run{Planned: 2, Problems: []record.Problem{{Name: "p", MaxNorm: 0.2, TruthSeconds: times()}}, Rows: []record.Row{row("coarse", 1e-2), row("fine", 1e-12)}}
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
		"nothing":        {func(*record.Run, *record.Row) {}, 0, "## rombench: No regression"},
		"rounding":       {func(r *record.Run, row *record.Row) { row.MaxError += 1e-12; r.Rows[1].MaxError += 1e-15 }, 0, "allowance for rounding"},
		"error":          {func(_ *record.Run, row *record.Row) { row.MaxError *= 1.001 }, 1, "1.00e-02"},
		"tiny error":     {func(r *record.Run, _ *record.Row) { r.Rows[1].MaxError *= 2 }, 1, "2.00e-12"},
		"vector":         {func(_ *record.Run, row *record.Row) { row.Dimension++ }, 1, "+1"},
		"cell":           {func(_ *record.Run, row *record.Row) { row.Cells++ }, 1, "| cells"},
		"smaller model":  {func(_ *record.Run, row *record.Row) { row.Dimension--; row.MaxError *= 1.2 }, 0, "1 figure improved"},
		"solves":         {func(_ *record.Run, row *record.Row) { row.TruthSolves++ }, 0, "### Other changes"},
		"status":         {func(_ *record.Run, row *record.Row) { row.Status = record.NotReached }, 1, "not-reached"},
		"renamed":        {func(_ *record.Run, row *record.Row) { row.Strategy = "a|b"; scale(row.OfflineSeconds, 100) }, 1, `a\|b`},
		"slower":         {func(_ *record.Run, row *record.Row) { scale(row.OnlineSeconds, 1.3) }, 1, "p=0.000 n=10"},
		"a bit slower":   {func(_ *record.Run, row *record.Row) { scale(row.OnlineSeconds, 1.05) }, 0, "±"},
		"faster":         {func(_ *record.Run, row *record.Row) { scale(row.OfflineSeconds, 0.5) }, 0, "1 figure improved"},
		"truth":          {func(r *record.Run, _ *record.Row) { scale(r.Problems[0].TruthSeconds, 1.3) }, 1, "truth time"},
		"one repeat":     {func(_ *record.Run, row *record.Row) { row.OnlineSeconds = []float64{5} }, 0, "too few repeats to judge"},
		"other samples":  {func(r *record.Run, _ *record.Row) { r.Study.Samples.Hash = "x" }, 0, "differ in their samples"},
		"other matrices": {func(r *record.Run, _ *record.Row) { r.Problems[0].Hash = "x" }, 0, "differ in the problem"},
		"other machine":  {func(_ *record.Run, row *record.Row) { row.Machine.Threads = 7 }, 0, "differ in machine"},
	} {
		after := noisy(2)
		c.change(after, &after.Rows[0])
		comparison := compare.Runs(noisy(1), after, compare.Limits{Threshold: 0.15, Alpha: 0.01})
		var text strings.Builder
		if err := comparison.Markdown(&text); err != nil || comparison.Regressions() != c.regressions || !strings.Contains(text.String(), c.want) {
			t.Errorf("%s: %d regressions, want %d and %q in:\n%s", name, comparison.Regressions(), c.regressions, c.want, &text)
		}
		if name == "renamed" && !regexp.MustCompile(`means: offline time [-+]\d\.\d%`).MatchString(text.String()) {
			t.Errorf("a new row is in the mean: %s", &text)
		}
	}
}
