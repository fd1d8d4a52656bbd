package compare_test

import (
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/results/compare"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// stepped returns a run on an equation that the harness steps, whose first row has a forecast error of half its tolerance.
func stepped(seed uint64) *record.Run {
	run := noisy(seed)
	p := &run.Problems[0]
	p.Kind = "heat"
	p.Rung = "snapshots"
	p.Times = []float64{0.1, 0.2, 0.3}
	p.TrainingTimes = 2
	run.Rows[0].ForecastError = new(number.Value(0.05))
	return run
}

func TestVerdictsOnTrajectories(t *testing.T) {
	for name, c := range map[string]struct {
		forecast    number.Value
		dimension   int
		truthTime   float64
		regressions int
	}{
		"nothing":                           {0.05, 9, 1, 0},
		"a worse forecast":                  {0.06, 9, 1, 1},
		"a smaller model":                   {0.06, 8, 1, 0},
		"a smaller model that misses later": {0.2, 8, 1, 1},
		"slower stepping":                   {0.05, 9, 2, 1},
	} {
		after := stepped(2)
		after.Rows[0].ForecastError = &c.forecast
		after.Rows[0].Dimension = c.dimension
		scale(after.Problems[0].TruthSeconds, c.truthTime)
		got := compare.Runs(stepped(1), after, compare.Limits{Threshold: 0.15, Alpha: 0.01}).Regressions()
		if got != c.regressions {
			t.Errorf("%s: %d regressions, want %d", name, got, c.regressions)
		}
	}
}

func TestRunsWithOtherTimesDoNotCompare(t *testing.T) {
	for want, change := range map[string]func(*record.Problem){
		"and 2 from 0.1 to 0.2":        func(p *record.Problem) { p.Times = p.Times[:2] },
		"and 3 from 0.1 to 0.4":        func(p *record.Problem) { p.Times[2] = 0.4 },
		"and none":                     func(p *record.Problem) { *p = record.Problem{Name: "p"} },
		"different times, 0.2 and 0.1": func(p *record.Problem) { p.TrainingTimes = 1 },
	} {
		after := stepped(2)
		change(&after.Problems[0])
		if err := compare.Comparable(stepped(1), after); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	rounded := stepped(2)
	rounded.Problems[0].Times[2] = float64(float32(0.3))
	if err := compare.Comparable(stepped(1), rounded); err != nil {
		t.Error(err)
	}
}
