package reducedbasis

import (
	"context"
	"math"
	"slices"

	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/hyper"
	"github.com/rombench/rombench/shared/subspace"
)

// UnsteadyPOD is the proper orthogonal decomposition of every step of random trajectories, as many as
// the option "snapshots" says and the budget allows. It is a nested shared.Library and a shared.Evolver.
type UnsteadyPOD struct {
	evolution
}

// NewUnsteadyPOD decomposes the trajectories, and returns the model of no vectors.
func NewUnsteadyPOD(ctx context.Context, task *shared.Task) (*UnsteadyPOD, error) {
	// If no parameter has a range, the draws are all one point.
	points := slices.CompactFunc(task.Draw(task.Budget(wantedSnapshots(task))), slices.Equal)
	model := &UnsteadyPOD{evolution: evolution{nested: newNested(task)}}
	if task.HasPointwise {
		return model, model.learn(ctx, points)
	}
	// A fixed dimension may need modes that the tolerance does not.
	for fineness := 1.0; ; fineness /= 1000 {
		modes, err := decompose(ctx, task, points, fineness)
		if err != nil {
			return nil, err
		}
		if len(modes) >= task.FixedDimension || fineness < subspace.Dependent*1e4 {
			model.modes = modes
			return model, nil
		}
	}
}

// learn decomposes the trajectories and keeps them, since the points of the pointwise terms are fitted to them.
func (p *UnsteadyPOD) learn(ctx context.Context, points [][]float64) error {
	archive := &Archive{task: p.task, span: subspace.Basis{Inner: p.task.Problem.Inner}, fewest: p.task.FixedDimension}
	if err := archive.Solve(ctx, points); err != nil {
		return err
	}
	if err := archive.rotate(archive.Rank()); err != nil {
		return err
	}
	var examples []hyper.Example
	for _, t := range archive.trajectories {
		examples = append(examples, hyper.Example{Point: t.Point, Weight: t.Weight, States: t.States})
	}
	p.modes = archive.span.Vectors
	p.examples = func(int) []hyper.Example { return examples }
	return nil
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
func (p *UnsteadyPOD) Grow(ctx context.Context, dimension int) error { return p.resize(ctx, dimension) }

// Note implements shared.Noter.
func (p *UnsteadyPOD) Note() string {
	return snapshotNote(p.task, wantedSnapshots(p.task), p.dimension == len(p.modes))
}

// wantedSnapshots returns the number of snapshots that the option "snapshots" asks for.
func wantedSnapshots(task *shared.Task) int {
	if task.Options.Given("snapshots") {
		return task.Options.Int("snapshots")
	}
	return usualSnapshots(task)
}
