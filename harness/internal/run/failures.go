package run

import (
	"cmp"
	"context"
	"fmt"

	"github.com/rombench/rombench/harness/internal/bench"
	"github.com/rombench/rombench/harness/internal/plan"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// gatherTraining has a solver that skips its failures solve the training points of all the problem's jobs,
// and returns where it has failed. It returns nil for any other problem.
func gatherTraining(ctx context.Context, pr *plan.Problem, b *bench.Bench) (*truth.Failures, error) {
	fallible, ok := b.Truth.(truth.Fallible)
	if !ok {
		return nil, nil
	}
	for _, j := range pr.Jobs {
		if j.Failure != nil || j.Inapplicable != "" {
			continue
		}
		if _, err := j.Truth(ctx, b); err != nil {
			return nil, cmp.Or(context.Cause(ctx), fmt.Errorf("%s: %w", pr.Name, err))
		}
	}
	return new(fallible.Failures()), nil
}

// recordFailures tells the user, now and in the record, of the points that were left out.
func (e *execution) recordFailures(pr *plan.Problem, failures *truth.Failures) {
	stored := e.run.Problem(pr.Name)
	if failures != nil && failures.Count > 0 {
		stored.Notices = append(stored.Notices, failures.Notice)
		e.display.Printf("%s: %s", pr.Name, failures.Notice)
	}
}
