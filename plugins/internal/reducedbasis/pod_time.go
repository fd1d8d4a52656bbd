package reducedbasis

import (
	"context"
	"math"
	"slices"

	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/subspace"
)

// UnsteadyPOD is the proper orthogonal decomposition of every step of random trajectories, as many as
// the option "snapshots" says and the budget allows. It is a nested shared.Library and a shared.Evolver.
type UnsteadyPOD struct {
	evolution
	modes [][]float64
}

// NewUnsteadyPOD decomposes the trajectories, and returns the model of no vectors.
func NewUnsteadyPOD(ctx context.Context, task *shared.Task) (*UnsteadyPOD, error) {
	// If no parameter has a range, the draws are all one point.
	points := slices.CompactFunc(task.Draw(task.Budget(wantedSnapshots(task))), slices.Equal)
	// A fixed dimension may need modes that the tolerance does not.
	for fineness := 1.0; ; fineness /= 1000 {
		modes, err := decompose(ctx, task, points, fineness)
		if err != nil {
			return nil, err
		}
		if len(modes) >= task.FixedDimension || fineness < subspace.Dependent*1e4 {
			return &UnsteadyPOD{evolution: newEvolution(task), modes: modes}, nil
		}
	}
}

// decompose returns all the modes of the trajectories, down to their usual resolution times the fineness.
func decompose(ctx context.Context, task *shared.Task, points [][]float64, fineness float64) ([][]float64, error) {
	stream := subspace.Stream{Inner: task.Problem.Inner}
	err := task.Dynamics.Steps(ctx, points, func(_ int, states [][]float64) error {
		m := measureOf(task, states)
		stream.Resolution = fineness * m.resolution * m.weight
		return stream.Add(states, m.weight)
	})
	if err != nil {
		return nil, err
	}
	modes, _, err := stream.Modes(math.MaxInt)
	return modes, err
}

// Grow implements shared.Grower.
func (p *UnsteadyPOD) Grow(_ context.Context, dimension int) error {
	p.project(p.modes[:min(dimension, len(p.modes))])
	return nil
}

// Note implements shared.Noter.
func (p *UnsteadyPOD) Note() string {
	return snapshotNote(p.task, wantedSnapshots(p.task), len(p.stepper.Basis()) == len(p.modes))
}

// wantedSnapshots returns the number of trajectories that the option "snapshots" asks for.
func wantedSnapshots(task *shared.Task) int {
	if task.Options.Given("snapshots") {
		return task.Options.Int("snapshots")
	}
	return usualTrajectories
}
