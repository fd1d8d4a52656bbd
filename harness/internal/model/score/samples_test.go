package score_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/internal/near"
)

// A table is a truth whose solution at the point i is row i.
type table struct {
	space *truth.Space
	rows  [][]float64
}

func (t table) Space() *truth.Space { return t.space }

func (t table) Snapshots(_ context.Context, u, points [][]float64) ([]float64, error) {
	for i, y := range points {
		copy(u[i], t.rows[int(y[0])])
	}
	return nil, nil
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
	source := table{&truth.Space{Inner: fem.NewSparse(len(identity), identity), Outputs: truth.Linear{}}, solutions}
	samples, err := score.Solve(t.Context(), source, points, folder, func(int) {})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(samples.Solutions.Close)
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
	library := model.Library{random(5, n), random(5, n)}
	var answers []model.Answer
	for _, c := range random(count, 5) {
		answers = append(answers, model.Answer{Cell: rng.IntN(2), Coefficients: c})
	}
	decoder := model.Decoder(func(latent [][]float64) ([][]float64, error) {
		return dense.Mul(latent, library[0]), nil
	})
	for _, m := range []model.Model{library, decoder} {
		inMemory, err := given(t, solutions).Score(m, answers)
		onDisk, other := givenIn(t, t.TempDir(), solutions).Score(m, answers)
		if err != nil || other != nil || !slices.Equal(inMemory.Errors, onDisk.Errors) {
			t.Fatalf("the errors differ between memory (%v) and disk (%v)", err, other)
		}
		states, _ := m.States(answers)
		for i, u := range solutions {
			if want := floats.Distance(u, states[i], 2); !near.Relative(onDisk.Errors[i], want, 1e-13) {
				t.Fatalf("sample %d has the error %g, want %g", i, onDisk.Errors[i], want)
			}
		}
	}
}
