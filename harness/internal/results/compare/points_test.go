package compare_test

import (
	"testing"

	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/results/compare"
)

func TestPointsAreJudgedAsDimensionsAre(t *testing.T) {
	for name, c := range map[string]struct {
		points      int
		errorFactor number.Value
		regressions int
	}{
		"nothing":                         {96, 1, 0},
		"more points":                     {97, 1, 1},
		"a larger error":                  {96, 1.1, 1},
		"fewer points and a larger error": {80, 1.1, 0},
	} {
		before, after := noisy(1), noisy(2)
		before.Rows[0].Points = 96
		after.Rows[0].Points = c.points
		after.Rows[0].MaxError *= c.errorFactor
		if got := compare.Runs(before, after, compare.Limits{Threshold: 0.15, Alpha: 0.01}).Regressions(); got != c.regressions {
			t.Errorf("%s: %d regressions, want %d", name, got, c.regressions)
		}
	}
}
