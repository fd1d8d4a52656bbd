package truth

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
)

// Each solves at the points, and calls visit, concurrently and in no fixed order, with the figures of
// some solutions at a time. Solution i is first written to storage(i), unless storage is nil.
// A solution that has no residual gets NaN for it. The outputs of a trajectory are those of each of its states in turn.
func Each(ctx context.Context, t Truth, points [][]float64, storage func(i int) []float64, visit func([]fem.Snapshot)) error {
	system, solvesHere := t.(System)
	outputs, linear := t.Space().Outputs.(Linear)
	if !solvesHere || !linear {
		return eachStored(ctx, t, points, storage, visit)
	}
	// The solver takes norms and functionals while a block is still in the cache, and need not store it at all.
	return system.Solver().EachSnapshot(ctx, points, storage, func(block []fem.Snapshot) {
		for k, s := range block {
			block[k].Outputs = outputs.combine(points[s.Index], s.Outputs)
		}
		visit(block)
	})
}

// eachStored is Each for any truth.
func eachStored(
	ctx context.Context, t Truth, points [][]float64, storage func(i int) []float64, visit func([]fem.Snapshot),
) error {
	space := t.Space()
	step := min(len(points), space.Batch())
	if storage == nil {
		buffer := dense.New(step, space.Length())
		storage = func(i int) []float64 { return buffer[i%step] }
	}
	for lo := 0; lo < len(points); lo += step {
		some := points[lo:min(lo+step, len(points))]
		u := make([][]float64, len(some))
		for k := range u {
			u[k] = storage(lo + k)
		}
		residuals, err := t.Snapshots(ctx, u, some)
		if err != nil {
			return err
		}
		if residuals == nil {
			residuals = slices.Repeat([]float64{math.NaN()}, len(u))
		}
		block := make([]fem.Snapshot, len(u))
		frames := space.Times.Frames()
		states := space.States(u...)
		norms := space.Inner.Norms(states)
		outputs := space.Outputs.At(space.Times.Points(some), states)
		for k := range block {
			block[k] = fem.Snapshot{
				Index:    lo + k,
				Norm:     RMS(norms[k*frames:][:frames]),
				Residual: residuals[k],
				Outputs:  slices.Concat(outputs[k*frames:][:frames]...),
			}
			if !dense.Finite(block[k].Outputs) {
				return &fem.PointError{Point: some[k], Cause: errors.New("an output of the solution is not finite")}
			}
		}
		visit(block)
	}
	return nil
}
