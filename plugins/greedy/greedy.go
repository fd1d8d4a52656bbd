// Package greedy is the strategy greedy: a weak greedy reduced basis with Galerkin or least-squares projection.
package greedy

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
		Name: "greedy", Version: "1.3.0", Nested: true, Time: true, Pointwise: true, Needs: ladder.Operators,
		Summary: "weak greedy reduced basis on random training sets, with Galerkin or least-squares projection",
		Options: []shared.Option{reducedbasis.TrainingOption, subspace.ProjectionOption, hyper.Option},
	}
}

// Plan implements shared.Planner.
func (Strategy) Plan(s shared.Setting) (shared.Plan, error) {
	return shared.Plan{Nested: true}, reducedbasis.CheckProjection(s)
}

// Build implements shared.Strategy.
func (Strategy) Build(ctx context.Context, task *shared.Task) (shared.Library, error) {
	if task.Times != nil {
		model := reducedbasis.NewPODGreedy(task)
		return model, model.Grow(ctx, task.Dimension)
	}
	if task.HasPointwise {
		model := reducedbasis.NewPointwiseGreedy(task)
		return model, model.Grow(ctx, task.Dimension)
	}
	model := reducedbasis.NewGreedy(task, task.Problem.Box, 0)
	return model, model.Grow(ctx, task.Dimension)
}
