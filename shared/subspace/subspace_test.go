package subspace_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/rombench/rombench/fem/checkerboard"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/internal/near"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/subspace"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

type none struct{}

func (none) Describe() shared.Description                                { return shared.Description{} }
func (none) Build(context.Context, *shared.Task) (shared.Library, error) { return nil, nil }

func newTask(s float64) *shared.Task {
	return must(shared.LocalTask(none{}, must(checkerboard.Board{S: s, AMin: 0.05, Mesh: 24, Degree: 1}.Problem()), 1e-4, 1))
}

func TestBasisStaysOrthonormalAndRevealsRank(t *testing.T) {
	task := newTask(8) // its snapshots are dependent to rounding after a few dozen
	u := must(task.Truth.Snapshots(t.Context(), task.Draw(200)))
	b := subspace.Basis{Inner: task.Problem.Inner}
	if rank := b.Extend(u, subspace.Dependent); rank < 15 || rank > 150 {
		t.Errorf("rank %d", rank)
	}
	for i, row := range b.Coordinates(b.Vectors) {
		row[i]--
		if !near.Absolute(math.Sqrt(dense.Dot(row, row)), 0, 1e-12) {
			t.Fatalf("vector %d is not orthonormal to the others", i)
		}
	}
	if added := b.Extend(u, 2*subspace.Dependent) + b.Extend(dense.New(1, len(u[0])), 0); added != 0 {
		t.Errorf("%d dependent vectors were added", added)
	}
}

func TestPODResolvesTinySingularValues(t *testing.T) {
	task := newTask(1)
	b := subspace.Basis{Inner: task.Problem.Inner}
	b.Extend(must(task.Truth.Snapshots(t.Context(), task.Draw(2))), 0)
	// These have the singular values 5 and 5e-10, and the basis as their modes.
	snapshots := dense.Mul([][]float64{{3, 4e-10}, {4, -3e-10}}, b.Vectors)
	modes, singular, err := subspace.POD(b.Inner, snapshots, 5, subspace.Dependent)
	if err != nil || len(modes) != 2 || !near.Absolute(singular[0], 5, 1e-12) || !near.Relative(singular[1], 5e-10, 1e-4) {
		t.Fatalf("%d modes, singular values %v, error %v", len(modes), singular, err)
	}
	if c := b.Coordinates(modes); !near.Absolute(math.Abs(c[0][0]*c[1][1]), 1, 1e-8) {
		t.Errorf("the modes have coordinates %v", c)
	}
}

func TestGalerkinReproducesItsSnapshotsAndBoundsItsError(t *testing.T) {
	task := newTask(2)
	points := append(task.Draw(60), task.Problem.Lo)
	u := must(task.Truth.Snapshots(t.Context(), points))
	g := subspace.NewGalerkin(task)
	g.Extend(u[:3]...)
	g.Extend(u[3:10]...)
	for _, n := range []int{2, 10} {
		errs := must(shared.Errors(task.Problem, g, n, points, u))
		bounds := must(g.Bound(t.Context(), points, n))
		if worst := slices.Max(errs[:n]); !near.Absolute(worst, 0, 1e-12) {
			t.Errorf("dimension %d misses its own snapshots by %g", n, worst)
		}
		for i := n; i < len(points); i++ {
			// The effectivity is at most the contrast of the coefficient.
			if !(errs[i] <= bounds[i] && bounds[i] <= 2/0.05*errs[i]) {
				t.Errorf("dimension %d, point %d: error %g, bound %g", n, i, errs[i], bounds[i])
			}
		}
	}
}
