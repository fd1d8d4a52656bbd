package score_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/internal/near"
)

func TestJointSearchFindsWhatTryingEverythingFinds(t *testing.T) {
	const count = 2
	samples := given(t, slices.Repeat([][]float64{{1}}, count))
	reached := 0
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 0))
		var folds []score.Fold
		worst := make([]float64, 50)
		for range 3 {
			// The errors jump about, so a dimension that serves each fold alone may serve no other.
			errors := dense.New(40+rng.IntN(10), count)
			worst = worst[:min(len(worst), len(errors))]
			for m := range worst {
				errors[m][rng.IntN(count)] = math.Pow(10, -float64(m)/10-2*rng.Float64())
				worst[m] = max(worst[m], slices.Max(errors[m]))
			}
			folds = append(folds, score.Fold{Samples: samples, Visit: func(use func(score.Nested) error) error {
				return use(&scripted{errors: errors})
			}})
		}
		tolerance := math.Pow(10, -7*rng.Float64())
		want := slices.IndexFunc(worst, func(e float64) bool { return e <= tolerance })
		if want >= 0 {
			reached++
		} else {
			want = floats.MinIdx(worst)
		}
		found, err := score.NewJointSearch(folds, 100).Find(tolerance)
		if err != nil || found.Dimension != want+1 || !near.Relative(found.MaxError, worst[want], 1e-6) {
			t.Fatalf("seed %d: found %+v (%v), want %g at dimension %d", seed, found, err, worst[want], want+1)
		}
	}
	if reached < 10 || reached > 50 {
		t.Errorf("%d of 60 cases reach the tolerance; the test should see both outcomes", reached)
	}
}

func TestAFoldWithoutAnswersDoesNotHideTheErrorsOfTheOthers(t *testing.T) {
	samples := given(t, [][]float64{{1}})
	var folds []score.Fold
	for _, errors := range [][][]float64{{{math.NaN()}, {math.NaN()}}, {{0.5}, {0.25}}} {
		folds = append(folds, score.Fold{Samples: samples, Visit: func(use func(score.Nested) error) error {
			return use(&scripted{errors: errors})
		}})
	}
	found, err := score.NewJointSearch(folds, 100).Find(0.3)
	if err != nil || found.Point != (score.Point{Dimension: 2, MaxError: 0.25}) {
		t.Errorf("found %+v (%v)", found, err)
	}
}
