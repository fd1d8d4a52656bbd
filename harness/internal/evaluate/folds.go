package evaluate

import (
	"context"
	"fmt"
	"math"

	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/row"
)

// refit lends use a model that is trained on all points of a cross-validated data set, at the row's dimension.
// No point is left to check it at, so the model of the first fold must have the errors that were recorded.
func refit(ctx context.Context, setup row.Setup, stored record.Row, use func(row.Built) error) error {
	fold := setup.Bench.Folds[0]
	searched := row.Recalled(stored.Dimension)
	err := row.Build(ctx, setup.On(fold), searched, func(built row.Built) error {
		scores, _, err := built.Score(fold.Samples)
		if err != nil {
			return err
		}
		if len(stored.Errors) != len(setup.Bench.Samples.Points) {
			return fmt.Errorf("the row has %d errors for %d samples; run the study again",
				len(stored.Errors), len(setup.Bench.Samples.Points))
		}
		for k, i := range fold.Positions {
			now, was := scores.Errors[k], stored.Errors[i]
			if !sameError(now, was, fold.Samples) && (score.Answered(now) || score.Answered(was)) {
				return fmt.Errorf("this is not the model that was scored: its error at sample %d is %.4g, and the row has %.4g; "+
					"restore what has changed, or run the study again", i, now, was)
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return row.Build(ctx, setup, searched, use)
}

// sameError reports whether a model that was built again has an error that was recorded.
func sameError(now, was float64, samples *score.Samples) bool {
	return score.Answered(now) && math.Abs(now-was) <= 1e-3*now+samples.Noise()
}
