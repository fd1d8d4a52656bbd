package reducedbasis

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/ladder"
	"github.com/rombench/rombench/shared/subspace"
)

// Collect returns the archive of the stored states at the points, for a strategy that learns from data alone.
// Its basis is their POD modes. It resolves them to a hundredth of the tolerance, or more finely if the study
// fixes a dimension that needs it. Where that takes more than three times the given
// number of modes, as noise does, it drops all but twice that number.
func Collect(ctx context.Context, task *shared.Task, points [][]float64, modes int) (*Archive, error) {
	a := archiveOfModes(task, modes)
	err := task.Dynamics.Trajectories(ctx, points, func(i int, states [][]float64) error {
		if _, err := a.add(points[i], states, measureOfStored(task, states)); err != nil {
			return err
		}
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	return a, a.rotate(a.Rank())
}

// archiveOfModes returns an empty archive that keeps so many modes in any case, or as many as the study fixes.
func archiveOfModes(task *shared.Task, modes int) *Archive {
	return &Archive{
		task:   task,
		span:   subspace.Basis{Inner: task.Problem.Inner},
		fewest: task.FixedDimension,
		most:   max(modes, task.FixedDimension),
	}
}

// rotate makes the leading POD modes of the states the archive's basis.
func (a *Archive) rotate(count int) error {
	correlation := dense.New(a.Rank(), a.Rank())
	for _, t := range a.trajectories {
		t.States = widened(t.States, a.Rank())
		dense.AddMul(correlation, t.Weight*t.Weight, dense.Transpose(t.States), t.States)
	}
	directions, _, err := subspace.Principal(correlation)
	if err != nil {
		return err
	}
	for _, t := range a.trajectories {
		for k, c := range dense.MulTrans(t.States, directions) {
			t.States[k] = c[:count]
			t.Lost[k] = math.Hypot(t.Lost[k], floats.Norm(c[count:], 2))
		}
	}
	a.span.Vectors = dense.Mul(directions[:count], a.span.Vectors)
	return nil
}

// Trajectories returns them in the order in which they were taken in.
func (a *Archive) Trajectories() []*Trajectory { return a.trajectories }

// Rank returns the number of vectors in the basis.
func (a *Archive) Rank() int { return len(a.span.Vectors) }

// Basis returns the first vectors of the basis, which is orthonormal in the problem's inner product.
func (a *Archive) Basis(count int) [][]float64 { return a.span.Vectors[:count:count] }

// Note says how many trajectories there are, and whether the budget allowed fewer than were wanted.
func (a *Archive) Note(wanted int) string {
	task := a.task
	note := fmt.Sprintf("%d trajectories", len(a.trajectories))
	if len(a.trajectories) == 1 {
		note = "1 trajectory"
	}
	switch {
	case len(a.trajectories) != task.MaxSnapshots || task.MaxSnapshots >= wanted:
		return note
	case task.Rung == ladder.Data:
		// The size of a data set reaches a strategy as a budget, so the two cannot be told apart.
		return note + ", all that it may have"
	}
	return note + ", all that max_snapshots allows"
}
