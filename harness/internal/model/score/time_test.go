package score_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/internal/near"
)

// trajectories returns samples in the Euclidean norm, whose output is the first entry of a state.
func trajectories(t *testing.T, folder string, times truth.Times, solutions [][]float64) *score.Samples {
	t.Helper()
	n := len(solutions[0]) / times.Frames()
	var identity []fem.Entry
	for i := range int32(n) {
		identity = append(identity, fem.Entry{Row: i, Col: i, Value: 1})
	}
	first := dense.New(1, n)
	first[0][0] = 1
	var points [][]float64
	for i := range solutions {
		points = append(points, []float64{float64(i)})
	}
	space := &truth.Space{Times: times, Inner: fem.NewSparse(n, identity), Outputs: truth.Linear{Vectors: first}}
	samples, err := score.Solve(t.Context(), table{space, solutions}, points, folder, func(int) {})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(samples.Close)
	return samples
}

func TestATrajectoryIsScoredByTheRootMeanSquareOfItsStates(t *testing.T) {
	times := truth.Times{Stored: []float64{1, 2}, Training: 1}
	// The model spans the first entry. It is right about that at the first time, and wrong by 3 at the second.
	library := model.Library{{{2, 0}}}
	answers := []model.Answer{{Coefficients: []float64{1.5}}, {Coefficients: []float64{3}}}
	for _, folder := range []string{"", t.TempDir()} {
		samples := trajectories(t, folder, times, [][]float64{{3, 0, 3, 4}}).Relative()
		scores, err := samples.Score(library, answers)
		if err != nil {
			t.Fatal(err)
		}
		best, err := samples.Best(library, answers)
		if err != nil {
			t.Fatal(err)
		}
		norm := math.Sqrt((9 + 25) / 2.0)
		for name, pair := range map[string][2]float64{
			"norm":               {samples.Norms[0], norm},
			"training norm":      {samples.TrainingNorms()[0], 3},
			"error":              {scores.Max, math.Sqrt(25/2.0) / norm},
			"first error":        {samples.OverTime(scores)[0], 0},
			"second error":       {samples.OverTime(scores)[1], 5 / norm},
			"forecast error":     {samples.ForecastError(scores), 1},
			"output error":       {scores.OutputError, 3},
			"best approximation": {best.Max, math.Sqrt(16/2.0) / norm},
		} {
			if !near.Absolute(pair[0], pair[1], 1e-14) {
				t.Errorf("the %s is %v, not %v", name, pair[0], pair[1])
			}
		}
	}
}

// truncating is a nested strategy whose model of dimension m is the first m entries of each state.
type truncating struct {
	states [][]float64
	frames int
	built  int
}

func (s *truncating) Build(dimension int) (*model.Outline, error) {
	s.built = min(dimension, len(s.states[0]))
	return &model.Outline{Sizes: []int{s.built}, Grows: true}, nil
}

func (s *truncating) Bases(model.Library) (model.Library, error) {
	units := dense.New(s.built, len(s.states[0]))
	for k, v := range units {
		v[k] = 1
	}
	return model.Library{units}, nil
}

func (*truncating) SetPoints([][]float64) error { return nil }

func (s *truncating) Evaluate(m int, indices ...int) (answers []model.Answer, _ error) {
	if len(indices) == 0 {
		for i := range len(s.states) / s.frames {
			indices = append(indices, i)
		}
	}
	for _, i := range indices {
		for _, state := range s.states[i*s.frames:][:s.frames] {
			answers = append(answers, model.Answer{Coefficients: state[:m]})
		}
	}
	return answers, nil
}

func TestSearchFindsTheDimensionOfTrajectories(t *testing.T) {
	const count, frames, n, tolerance = 12, 5, 90, 1e-4
	times := truth.Times{Stored: []float64{1, 2, 3, 4, 5}, Training: frames}
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 0))
		solutions := dense.New(count, frames*n)
		decay := 0.7 + 0.15*rng.Float64()
		for _, u := range solutions {
			for k := range u {
				u[k] = rng.NormFloat64() * math.Pow(decay, float64(k%n))
			}
		}
		want := 0
		for _, u := range solutions {
			m, tail := n, 0.0
			for ; tail <= tolerance*tolerance; m-- {
				for k := range frames {
					tail += u[k*n+m-1] * u[k*n+m-1] / frames
				}
			}
			want = max(want, m+1)
		}
		samples := trajectories(t, "", times, solutions)
		plugin := &truncating{states: samples.Space.States(solutions...), frames: frames}
		found, err := score.NewSearch(plugin, samples, n).Find(tolerance)
		if err != nil || found.Dimension != want {
			t.Fatalf("seed %d: found %+v and %v, want the dimension %d", seed, found, err, want)
		}
	}
}
