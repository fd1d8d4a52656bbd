package run

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/rombench/rombench/harness/internal/bench"
	"github.com/rombench/rombench/harness/internal/plan"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/harness/internal/results/record"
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

// dropOutdated removes the rows that an earlier run has scored on other test samples than the solver can solve now,
// as after a retry. It reports whether there were any.
func (e *execution) dropOutdated(pr *plan.Problem, now *truth.Failures) bool {
	stored := e.run.Problem(pr.Name)
	if now == nil || stored.Failures == nil || slices.Equal(stored.Failures.Samples, now.Samples) {
		return false
	}
	e.display.Printf("%s: the solver now fails at other test samples than before, so its rows are measured again", pr.Name)
	e.run.Rows = slices.DeleteFunc(e.run.Rows, func(r record.Row) bool { return r.Problem == pr.Name && r.Scored() })
	return true
}

// recordFailures stores the points that were left out, and tells the user of them.
func (e *execution) recordFailures(pr *plan.Problem, failures *truth.Failures) {
	stored := e.run.Problem(pr.Name)
	stored.Failures = failures
	if failures != nil && failures.Count > 0 {
		stored.Notices = append(stored.Notices, failures.Notice)
		e.display.Printf("%s: %s", pr.Name, failures.Notice)
	}
}
