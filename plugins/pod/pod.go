// Package pod is the strategy pod: proper orthogonal decomposition of random
// snapshots, with Galerkin or least-squares projection.
package pod

import (
	"context"

	"github.com/rombench/rombench/plugins/internal/reducedbasis"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/ladder"
	"github.com/rombench/rombench/shared/subspace"
)

// Strategy implements shared.Strategy.
type Strategy struct{}

// Describe implements shared.Strategy.
func (Strategy) Describe() shared.Description {
	return shared.Description{
		Name: "pod", Version: "1.2.0", Nested: true, Needs: ladder.Operators,
		Summary: "proper orthogonal decomposition of random snapshots, with Galerkin or least-squares projection",
		Options: []shared.Option{
			shared.IntOption("snapshots", 1000, 1, 1_000_000, "number of random snapshots"), subspace.ProjectionOption,
		},
	}
}

// Build implements shared.Strategy.
func (Strategy) Build(ctx context.Context, task *shared.Task) (shared.Library, error) {
	model := reducedbasis.NewPOD(task, task.Problem.Box, 0)
	return model, model.Grow(ctx, task.Dimension)
}
