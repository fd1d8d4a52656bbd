// Package pod is the strategy pod: proper orthogonal decomposition of random
// snapshots, with Galerkin or least-squares projection.
package pod

import (
	"context"

	"github.com/rombench/rombench/plugins/internal/reducedbasis"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/hyper"
	"github.com/rombench/rombench/shared/ladder"
	"github.com/rombench/rombench/shared/subspace"
)

// Strategy implements shared.Strategy and shared.Planner.
type Strategy struct{}

// Describe implements shared.Strategy.
func (Strategy) Describe() shared.Description {
	return shared.Description{
		Name: "pod", Version: "1.3.0", Nested: true, Time: true, Pointwise: true, Needs: ladder.Operators,
		Summary: "proper orthogonal decomposition of random snapshots, with Galerkin or least-squares projection",
		Options: []shared.Option{
			shared.IntOption("snapshots", 1000, 1, 1_000_000,
				"number of random snapshots; by default 100 with time, 300 with pointwise terms, and 50 with both"),
			subspace.ProjectionOption,
			hyper.Option,
		},
	}
}

// Plan implements shared.Planner.
func (Strategy) Plan(s shared.Setting) (shared.Plan, error) {
	return shared.Plan{Nested: true}, reducedbasis.CheckProjection(s)
}

// Build implements shared.Strategy.
func (Strategy) Build(ctx context.Context, task *shared.Task) (shared.Library, error) {
	if task.Times != nil {
		model, err := reducedbasis.NewUnsteadyPOD(ctx, task)
		if err != nil {
			return nil, err
		}
		return model, model.Grow(ctx, task.Dimension)
	}
	if task.HasPointwise {
		model, err := reducedbasis.NewPointwisePOD(ctx, task)
		if err != nil {
			return nil, err
		}
		return model, model.Grow(ctx, task.Dimension)
	}
	model := reducedbasis.NewPOD(task, task.Problem.Box, 0)
	return model, model.Grow(ctx, task.Dimension)
}
