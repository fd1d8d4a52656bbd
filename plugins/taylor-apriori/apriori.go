// Package apriori is the strategy taylor-apriori: the Taylor polynomial about
// the centre on the lower set of the largest ρ^-ν.
package apriori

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
		Name: "taylor-apriori", Version: "1.0.0", Nested: true,
		Summary: "Taylor polynomial on the lower set of the largest rho^-nu",
		Options: []shared.Option{taylor.OnlineOption},
	}
}

// Build implements shared.Strategy.
func (Strategy) Build(ctx context.Context, task *shared.Task) (shared.Library, error) {
	model := taylor.NewModel(task, task.Problem.Box, taylor.APriori)
	return model, model.Grow(ctx, task.Dimension)
}
