package report

import (
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/record"
)

// hyperReduced returns a run of three models of a problem with 256 points, whose truth takes so many seconds.
func hyperReduced(truthSeconds float64) *record.Run {
	run := &record.Run{
		Study:    record.Study{Name: "points", Tolerance: 0.01},
		Problems: []record.Problem{{Name: "shock", Parameters: 2, Points: 256, MeanError: 1, TruthSeconds: []float64{truthSeconds}}},
	}
	for _, model := range []struct {
		name              string
		dimension, points int
		seconds           float64
	}{{"galerkin", 5, 256, 1}, {"quadrature", 6, 96, 0.1}, {"regression", 7, 0, 0.01}} {
		r := record.EmptyRow(record.OK, "")
		r.Problem = "shock"
		r.Method = model.name
		r.Strategy = model.name
		r.Tolerance = 0.01
		r.MaxError = 0.009
		r.Dimension = model.dimension
		r.Cells = 1
		r.Points = model.points
		r.OfflineSeconds = []float64{1}
		r.OnlineSeconds = []float64{model.seconds}
		r.SetSpeedUp([]float64{truthSeconds})
		run.Rows = append(run.Rows, r)
	}
	return run
}

func TestPointsAreShownOnlyWhereAProblemHasAny(t *testing.T) {
	files := render(t, hyperReduced(10))
	contains(t, files["table.md"], "| all 256 |", "| 6 | 1 | 96 |", "| 7 | 1 | 0 |", "| parameters | points |")
	contains(t, files["results.csv"], ",points ", ",256 ", ",96 ")
	contains(t, files["bench.txt"], "Unit points assume=exact", " 96 points", " 0 points")
	affine := render(t, mixed())
	for name, word := range map[string]string{"table.md": "| points |", "bench.txt": "points", "results.csv": ",0\n"} {
		if strings.Contains(affine[name], word) {
			t.Errorf("%s of a run without points has %q", name, word)
		}
	}
}

func TestTheVerdictSaysWhereReductionDoesNotPay(t *testing.T) {
	for _, c := range []struct {
		truthSeconds          float64
		someSlower, allSlower bool
	}{{10, false, false}, {0.5, true, false}, {0.001, true, true}} {
		text := render(t, hyperReduced(c.truthSeconds))["table.md"]
		if strings.Contains(text, "slower than a solve") != c.someSlower || strings.Contains(text, doesNotPay) != c.allSlower {
			t.Errorf("with a solve of %g s, got\n%s", c.truthSeconds, text)
		}
	}
}
