// Package adaptive is the strategy taylor-adaptive: the Taylor polynomial about
// the centre, grown by the largest coefficient of the reduced margin.
package adaptive

import (
	"context"

	"github.com/rombench/rombench/plugins/internal/taylor"
	"github.com/rombench/rombench/shared"
)

// Strategy implements shared.Strategy.
type Strategy struct{}

// Describe implements shared.Strategy.
func (Strategy) Describe() shared.Description {
	return shared.Description{
		Name: "taylor-adaptive", Version: "1.0.0", Nested: true,
		Summary: "Taylor polynomial grown by the largest neighbour in the reduced margin",
		Options: []shared.Option{taylor.OnlineOption},
	}
}

// Build implements shared.Strategy.
func (Strategy) Build(ctx context.Context, task *shared.Task) (shared.Library, error) {
	model := taylor.NewModel(task, task.Problem.Box, taylor.Adaptive)
	return model, model.Grow(ctx, task.Dimension)
}
