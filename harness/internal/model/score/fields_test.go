package score_test

import (
	"math"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/internal/near"
)

func TestEachFieldOfATrajectoryHasItsOwnError(t *testing.T) {
	space := &truth.Space{
		Times: truth.Times{Stored: []float64{1, 2}, Training: 2},
		// What joins the two fields is no part of either's norm.
		Inner: fem.NewSparse(2, []fem.Entry{
			{Row: 0, Col: 0, Value: 4}, {Row: 0, Col: 1, Value: 1}, {Row: 1, Col: 0, Value: 1}, {Row: 1, Col: 1, Value: 1},
		}),
		Outputs:  truth.Linear{},
		Fields:   truth.Fields{Names: []string{"p", "v"}, Of: []uint8{0, 1}},
		Standard: &truth.Standard{Scales: []float64{100, 1}},
	}
	solutions := table{space, [][]float64{{3, 1, 4, 7}, {1, 1, 1, 1}}}
	samples, err := score.Solve(t.Context(), solutions, [][]float64{{0}, {1}}, "", func(int) {})
	if err != nil {
		t.Fatal(err)
	}
	// At the first sample p is off by 1 at the first time, and v by 2 at the second. At the other there is no answer.
	var answers []model.Answer
	for _, state := range [][]float64{{2, 1}, {4, 5}, {math.NaN(), 0}, {0, 0}} {
		answers = append(answers, model.Answer{Coefficients: state})
	}
	for name, c := range map[string]struct {
		samples *score.Samples
		want    []float64
	}{
		"absolute": {samples, []float64{100 * math.Sqrt2, math.Sqrt2}},
		"relative": {samples.Relative(), []float64{0.2, math.Sqrt2 / 5}},
	} {
		scores, err := c.samples.Score(model.Library{{{1, 0}, {0, 1}}}, answers)
		if err != nil {
			t.Fatal(err)
		}
		for k, want := range c.want {
			if got := scores.FieldErrors[k]; got.Field != space.Fields.Names[k] || !near.Relative(float64(got.MaxError), want, 1e-12) {
				t.Errorf("%s: got %v, want %v", name, got, want)
			}
		}
	}
}
