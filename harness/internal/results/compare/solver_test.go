package compare_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/compare"
	"github.com/rombench/rombench/harness/internal/results/record"
)

func TestOneTimingOfASolverIsNoRegression(t *testing.T) {
	// The rows take about a second of their own, and 50 snapshots.
	priced := func(seed uint64, rules int, price, own float64) *record.Run {
		run := noisy(seed)
		run.Problems[0].Rung = "snapshots"
		run.Problems[0].TruthSeconds = slices.Repeat([]float64{price}, 10)
		for i := range run.Rows {
			row := &run.Rows[i]
			row.Rules = rules
			for k, seconds := range row.OfflineSeconds {
				row.OfflineSeconds[k] = own*seconds + price*float64(row.TruthSolves)
			}
		}
		return run
	}
	for name, c := range map[string]struct {
		rules       int
		price, own  float64
		regressions int
		want        string
	}{
		"a dearer timing":          {3, 0.2, 1, 0, "No regression"},
		"a slower strategy":        {3, 0.1, 3, 2, "offline time"},
		"behind a cheaper timing":  {3, 0.05, 3, 2, "at the old price"},
		"a time for each snapshot": {2, 0.2, 1, 0, "times not judged"},
	} {
		comparison := compare.Runs(priced(1, c.rules, 0.1, 1), priced(2, c.rules, c.price, c.own), compare.Limits{Threshold: 0.15,
			Alpha: 0.01})
		var text strings.Builder
		if err := comparison.Markdown(&text); err != nil || comparison.Regressions() != c.regressions ||
			!strings.Contains(text.String(), c.want) {
			t.Errorf("%s: %d regressions, want %d and %q in:\n%s", name, comparison.Regressions(), c.regressions, c.want, &text)
		}
	}
}
