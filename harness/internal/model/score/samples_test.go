package score_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/internal/near"
)

// A table is a source whose solution at the point i is row i.
type table [][]float64

func (t table) Snapshots(_ context.Context, u, points [][]float64) (time.Duration, error) {
	for i, y := range points {
		copy(u[i], t[int(y[0])])
	}
	return 0, nil
}

// given returns samples with these solutions, in the Euclidean norm.
func given(t *testing.T, solutions [][]float64) *score.Samples { return givenIn(t, "", solutions) }

func givenIn(t *testing.T, folder string, solutions [][]float64) *score.Samples {
	t.Helper()
	var identity []fem.Entry
	for i := range int32(len(solutions[0])) {
		identity = append(identity, fem.Entry{Row: i, Col: i, Value: 1})
	}
	var points [][]float64
	for i := range solutions {
		points = append(points, []float64{float64(i)})
	}
	source := &truth.Truth{Problem: &fem.Problem{Inner: fem.NewSparse(len(identity), identity)}, Source: table(solutions)}
	samples, err := score.Solve(t.Context(), source, points, folder, func(int) {})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(samples.Truth.Close)
	return samples
}

func TestErrorsAreTheDistancesWhereverTheSolutionsAre(t *testing.T) {
	const count, n = 300, 70
	rng := rand.New(rand.NewPCG(1, 0))
	random := func(rows, cols int) [][]float64 {
		m := dense.New(rows, cols)
		for k := range rows * cols {
			m[k/cols][k%cols] = rng.NormFloat64()
		}
		return m
	}
	solutions := random(count, n)
	library := model.Model{Bases: score.Bases{random(5, n), random(5, n)}}
	var answers []model.Answer
	for _, c := range random(count, 5) {
		answers = append(answers, model.Answer{Cell: rng.IntN(2), Coefficients: c})
	}
	decoder := model.Model{Decode: func(latent [][]float64) ([][]float64, error) {
		return dense.Mul(latent, library.Bases[0]), nil
	}}
	for _, m := range []model.Model{library, decoder} {
		inMemory, _, err := given(t, solutions).Score(m, answers)
		onDisk, _, other := givenIn(t, t.TempDir(), solutions).Score(m, answers)
		if err != nil || other != nil || !slices.Equal(inMemory, onDisk) {
			t.Fatalf("the errors differ between memory (%v) and disk (%v)", err, other)
		}
		states, _ := m.States(answers)
		for i, u := range solutions {
			if want := floats.Distance(u, states[i], 2); !near.Relative(onDisk[i], want, 1e-13) {
				t.Fatalf("sample %d has the error %g, want %g", i, onDisk[i], want)
			}
		}
	}
}
