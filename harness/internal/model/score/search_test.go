package score_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/internal/near"
)

// scripted is a nested strategy with prescribed errors: the truth is the first
// unit vector, all basis vectors are too, and errors[m-1][i] is that of sample i at dimension m.
type scripted struct {
	errors [][]float64
	grows  bool
	series bool // it keeps its coefficients and adds one, so that an answer moves no more than its error
	built  int
}

func (s *scripted) Build(dimension int) (*model.Outline, error) {
	s.built = min(dimension, len(s.errors))
	return &model.Outline{Sizes: []int{s.built}, Grows: s.grows}, nil
}

func (s *scripted) Bases(model.Library) (model.Library, error) {
	return model.Library{slices.Repeat([][]float64{{1}}, s.built)}, nil
}

func (*scripted) SetPoints([][]float64) error { return nil }

func (s *scripted) Evaluate(m int, indices ...int) (answers []model.Answer, _ error) {
	for i := 0; len(indices) < len(s.errors[0]) && (i > 0 || len(indices) == 0); i++ {
		indices = append(indices, i)
	}
	for _, i := range indices {
		c := make([]float64, m)
		for k, left := 0, 1.0; k < m; k++ {
			if s.series || k == m-1 {
				c[k] = left - s.errors[k][i]
				left = s.errors[k][i]
			}
		}
		answers = append(answers, model.Answer{Coefficients: c})
	}
	return answers, nil
}

func TestSearchFindsWhatTryingEverythingFinds(t *testing.T) {
	const count = 30
	samples := given(t, slices.Repeat([][]float64{{1}}, count))
	reached := 0
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 0))
		// The errors fall on the whole, from 1 to as little as 1e-12, but jump about on the way.
		plugin := &scripted{errors: dense.New(1+rng.IntN(150), count), grows: seed%2 == 0, series: seed%4 < 2}
		limit := 1 + rng.IntN(200)
		decades := 12 * rng.Float64()
		var worst []float64
		for m, errors := range plugin.errors {
			level := math.Pow(10, -decades*float64(m)/float64(len(plugin.errors))-rng.Float64())
			for i := range errors {
				errors[i] = 1 - (1 - level*rng.Float64()/float64(1+i%2*1000)) // as it will be rounded
			}
			worst = append(worst, slices.Max(errors))
		}
		worst = worst[:min(limit, len(worst))]
		tolerance := math.Pow(10, -1.3*decades*rng.Float64())
		want := slices.IndexFunc(worst, func(e float64) bool { return e <= tolerance })
		if want >= 0 {
			reached++
		} else {
			want = floats.MinIdx(worst)
		}
		search := score.NewSearch(plugin, samples, limit)
		if seed%3 == 0 { // an earlier, looser search must change nothing
			_, _ = search.Find(tolerance * (1 + 100*rng.Float64()))
		}
		found, err := search.Find(tolerance)
		if err != nil || found.Dimension != want+1 && (worst[want] <= tolerance || worst[found.Dimension-1] > 1.001*worst[want]) {
			t.Fatalf("seed %d: found %+v (%v), want dimension %d", seed, found.Point, err, want+1)
		}
		for _, p := range found.Curve {
			if !near.Relative(p.MaxError, worst[p.Dimension-1], 1e-6) {
				t.Fatalf("seed %d: the curve has %+v, want %g", seed, p, worst[p.Dimension-1])
			}
		}
	}
	if reached < 40 || reached > 160 {
		t.Errorf("%d of 200 cases reach the tolerance; the test should see both outcomes", reached)
	}
}

func TestSearchGoesOnPastSamplesWithoutAnAnswer(t *testing.T) {
	const count, sick = 30, 7
	samples := given(t, slices.Repeat([][]float64{{1}}, count))
	for _, c := range []struct{ cured, want int }{{cured: 3, want: 7}, {cured: 12, want: 12}, {cured: 1000, want: 7}} {
		plugin := &scripted{errors: dense.New(200, count), grows: true}
		for k, errors := range plugin.errors {
			floats.AddConst(math.Exp2(-float64(k+1)), errors)
			if k+1 < c.cured {
				errors[sick] = math.NaN()
			}
		}
		found, err := score.NewSearch(plugin, samples, 200).Find(1e-2)
		if err != nil {
			t.Fatal(err)
		}
		if found.Dimension != c.want || !(found.MaxError <= 1e-2) || plugin.built > 60 {
			t.Errorf("with answers everywhere from dimension %d: found %+v after building %d", c.cured, found.Point, plugin.built)
		}
	}
}
