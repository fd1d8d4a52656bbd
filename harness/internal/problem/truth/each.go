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
// A solution that has no residual gets NaN for it.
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
	const mostNumbers = 32 << 20
	space := t.Space()
	step := min(len(points), max(2*fem.BlockSize, mostNumbers/space.Unknowns()))
	if storage == nil {
		buffer := dense.New(step, space.Unknowns())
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
		outputs := space.Outputs.At(some, u)
		for k, norm := range space.Inner.Norms(u) {
			if !dense.Finite(outputs[k]) {
				return &fem.PointError{Point: some[k], Cause: errors.New("an output of the solution is not finite")}
			}
			block[k] = fem.Snapshot{Index: lo + k, Norm: norm, Residual: residuals[k], Outputs: outputs[k]}
		}
		visit(block)
	}
	return nil
}
