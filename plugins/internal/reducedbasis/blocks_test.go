package reducedbasis_test

import (
	"context"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/internal/near"
	"github.com/rombench/rombench/plugins/internal/reducedbasis"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/sampling"
)

// scaled is a truth whose solution is its point times the tenth power of the first parameter.
type scaled struct{ shared.Truth }

func (scaled) Snapshots(_ context.Context, points [][]float64) ([][]float64, error) {
	u := dense.Clone(points)
	for i, y := range points {
		for range 10 {
			dense.Scale(u[i], y[0])
		}
	}
	return u, nil
}

func TestASpanInBlocksResolvesSmallAndLargeSnapshotsAlike(t *testing.T) {
	const unknowns = 30
	cube := fem.Box{Lo: make([]float64, unknowns), Hi: floats.Span(make([]float64, unknowns), 1, 2)}
	points := sampling.NumPy(1).Draw(50, cube, nil)
	task := &shared.Task{Problem: &fem.Problem{Inner: reducedbasis.Euclidean(unknowns)}, Truth: scaled{}}
	task.RelativeTolerance = 1e-6
	want, _ := scaled{}.Snapshots(t.Context(), points)

	span, dropped, err := reducedbasis.SpanInBlocks(t.Context(), task, points, 10)
	if err != nil || dropped {
		t.Fatalf("got %v and %v", dropped, err)
	}
	for i, u := range span.Vectors(span.Coordinates) {
		if distance := span.Weights[i] * floats.Distance(u, want[i], 2); !near.Absolute(distance, 0, 1e-8) {
			t.Errorf("snapshot %d is off by %g", i, distance)
		}
	}

	span, dropped, err = reducedbasis.SpanInBlocks(t.Context(), task, points, 4)
	if err != nil || !dropped || len(span.Basis) > 12 {
		t.Errorf("a limit of 4 modes gives %v, %v and %d modes", err, dropped, len(span.Basis))
	}
}
