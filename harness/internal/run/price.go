package run

import (
	"context"
	"runtime"
	"slices"
	"time"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/machine/process"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// price records the time of one truth solve. The harness's own solver is timed once for each repeat.
// A user's solver has one price, which strategies are charged from here on. A data set has none.
func (b *bench) price(ctx context.Context, stored *record.Problem) error {
	stored.TruthSeconds = []float64{}
	if solver, ok := b.truth.Source.(truth.Priced); ok {
		return recordPrice(ctx, solver, stored)
	}
	for b.truth.Source == nil && len(stored.TruthSeconds) < b.study.Repeats {
		var seconds float64
		err := process.Undisturbed(ctx, func() (err error) {
			seconds, err = b.truthSeconds(ctx)
			return err
		})
		if err != nil {
			return err
		}
		stored.TruthSeconds = append(stored.TruthSeconds, seconds)
	}
	return nil
}

func recordPrice(ctx context.Context, solver truth.Priced, stored *record.Problem) error {
	price, err := solver.Price(ctx)
	if err != nil {
		return err
	}
	stored.TruthSeconds = []float64{price.Snapshot.Seconds()}
	stored.SolverStartup = price.Startup.Seconds()
	const notice = "the time of a solve includes the solver's start-up, since all its calls had one size; " +
		"allow a batch of 2 or more, or have it write seconds.txt"
	if price.WithStartup && !slices.Contains(stored.Notices, notice) {
		stored.Notices = append(slices.Clip(stored.Notices), notice)
	}
	return nil
}

// truthSeconds times the truth solver as a query is timed, on one thread, and
// at its best: set up, warm, and on a batch.
func (b *bench) truthSeconds(ctx context.Context) (float64, error) {
	points := b.samples.Points
	count := min(len(b.samples.Points), 4*fem.BlockSize)
	if b.problem.Unknowns > 100_000 {
		count = min(count, fem.BlockSize)
	}
	var elapsed time.Duration
	solved := 0
	// The copies are only room for the solutions, whose pages have been touched.
	err := b.samples.Truth.Copy(b.samples.All()[:count], func(u [][]float64) error {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
		for start := time.Now(); elapsed < 30*time.Millisecond; elapsed, solved = time.Since(start), solved+count {
			if _, err := b.truth.Solver.Snapshots(ctx, u, points[:count]); err != nil {
				return err
			}
		}
		return nil
	})
	return elapsed.Seconds() / float64(solved), err
}
