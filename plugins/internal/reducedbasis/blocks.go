package reducedbasis

import (
	"context"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/ladder"
	"github.com/rombench/rombench/shared/subspace"
)

const (
	// mostHeld is the most numbers of a data set that are in memory at once, which take 512 MiB.
	mostHeld = 64 << 20
	// numbersOfModes is what the modes of a larger data set take by default. Up to five times as many are held for a moment.
	numbersOfModes = 8 << 20
)

// ModesThatFit returns how many modes of a large data set are kept by default: the given number, or fewer if they are long.
func ModesThatFit(task *shared.Task, most int) int {
	return min(most, max(fem.BlockSize, numbersOfModes/task.Problem.Unknowns()))
}

// Large reports whether so many states are a data set that is too large to be held whole.
func Large(task *shared.Task, states int) bool {
	return task.Rung == ladder.Data && states*task.Problem.Unknowns() > mostHeld
}

// SpanInBlocks is NewSpan for the snapshots at the points, of which it holds one block at a time.
// It keeps so many modes in any case, and drops others as Collect does. It reports whether it has had to.
func SpanInBlocks(ctx context.Context, task *shared.Task, points [][]float64, modes int) (s *Span, dropped bool, err error) {
	s = &Span{}
	a := archiveOfModes(task, modes)
	for block := range slices.Chunk(points, fem.BlockSize) {
		snapshots, err := task.Truth.Snapshots(ctx, block)
		if err != nil {
			return nil, false, err
		}
		// Once they are weighted, the snapshots of a block are all to be resolved alike, as the states of a trajectory are.
		norms := task.Problem.Inner.Norms(snapshots)
		largest := 0.0
		for i, weight := range weights(task, norms) {
			dense.Scale(snapshots[i], weight)
			largest = max(largest, weight*norms[i])
		}
		s.Norms = append(s.Norms, norms...)
		resolution := max(min(Tolerance(task)/100, largest/1000), subspace.Dependent*largest)
		if _, err := a.add(nil, snapshots, measure{norm: largest, weight: 1, resolution: resolution}); err != nil {
			return nil, false, err
		}
	}
	s.Basis = a.span.Vectors
	s.Weights = weights(task, s.Norms)
	for _, t := range a.trajectories {
		s.Coordinates = append(s.Coordinates, widened(t.States, a.Rank())...)
	}
	for i, c := range s.Coordinates {
		dense.Scale(c, reciprocal(s.Weights[i]))
	}
	return s, a.Dropped(), nil
}

// Dropped reports whether modes were dropped to bound the memory.
func (a *Archive) Dropped() bool {
	return slices.ContainsFunc(a.trajectories, func(t *Trajectory) bool { return slices.Max(t.Lost) > 0 })
}
