// Command rombench-nearest is a strategy that needs only data: it answers with the snapshot at the nearest
// training point. It prints all that it learns, and first asks for the point peek, unless that is 0.
package main

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/ladder"
)

type nearest struct{ points, snapshots [][]float64 }

func (nearest) Describe() shared.Description {
	return shared.Description{
		Name: "nearest", Version: "1", Summary: "the nearest snapshot", Nested: true, Needs: ladder.Data,
		Options: []shared.Option{
			shared.IntOption("snapshots", 8, 1, 1000, "how many to take"), shared.FloatOption("peek",
				0, 0, 1000, "a point to ask for"),
		},
	}
}

func (nearest) Build(ctx context.Context, task *shared.Task) (shared.Library, error) {
	if peek := task.Options.Float("peek"); peek != 0 {
		if _, err := task.Truth.Snapshots(ctx, [][]float64{{peek}}); err != nil {
			return nil, err
		}
	}
	points := task.Draw(task.Budget(task.Options.Int("snapshots")))
	snapshots, err := task.Truth.Snapshots(ctx, points)
	fmt.Println("tolerance", task.Tolerance, "points", points, "snapshots", snapshots)
	size := min(task.Dimension, len(points))
	return nearest{points[:size], snapshots[:size]}, err
}

func (n nearest) Cells() []shared.Cell { return []shared.Cell{{Basis: n.snapshots}} }

func (n nearest) Evaluate(y, coefficients []float64) (int, error) {
	best := 0
	for k, point := range n.points[:min(len(coefficients), len(n.points))] {
		if floats.Distance(y, point, 2) < floats.Distance(y, n.points[best], 2) {
			best = k
		}
	}
	coefficients[best] = 1
	return 0, nil
}

func main() { shared.Serve(nearest{}) }
