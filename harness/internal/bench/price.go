package bench

import (
	"context"
	"runtime"
	"time"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/machine/process"
	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// surveyPrice finds the time of one truth solve. The harness's own solver is timed once for each repeat.
// A user's solver has one price, which strategies are charged from here on.
func (b *Bench) surveyPrice(ctx context.Context, s *Survey) error {
	s.TruthSeconds = []float64{}
	if solver, ok := b.Truth.(truth.Priced); ok {
		return askPrice(ctx, solver, s)
	}
	if !b.Problem.Offers.Has(capability.Equation) {
		return nil
	}
	for range b.Study.Repeats {
		var seconds float64
		err := process.Undisturbed(ctx, func() (err error) {
			seconds, err = b.timeSolver(ctx)
			return err
		})
		if err != nil {
			return err
		}
		s.TruthSeconds = append(s.TruthSeconds, seconds)
	}
	return nil
}

// askPrice enters the price of a user's solver.
func askPrice(ctx context.Context, solver truth.Priced, s *Survey) error {
	price, err := solver.Price(ctx)
	if err != nil {
		return err
	}
	s.TruthSeconds = []float64{price.Snapshot.Seconds()}
	s.SolverStartup = price.Startup
	if price.WithStartup {
		s.Notices = append(s.Notices, "the time of a solve includes the solver's start-up, since all its calls had one size; "+
			"allow a batch of 2 or more, or have it write seconds.txt")
	}
	return nil
}

// timeSolver returns the seconds of one solve. It times the solver as a query
// is timed, on one thread, and at its best: set up, warm, and on a batch.
func (b *Bench) timeSolver(ctx context.Context) (float64, error) {
	const enough = 30 * time.Millisecond
	count := min(len(b.Samples.Points), 4*fem.BlockSize)
	space := b.Truth.Space()
	if space.Unknowns() > 100_000 || !space.Times.Steady() {
		count = min(count, fem.BlockSize, space.Batch())
	}
	u := dense.New(count, space.Length())
	for _, solution := range u {
		clear(solution) // touches its pages, so that no page fault is timed
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	var elapsed time.Duration
	solved := 0
	start := time.Now()
	for elapsed < enough {
		if _, err := b.Truth.Snapshots(ctx, u, b.Samples.Points[:count]); err != nil {
			return 0, err
		}
		elapsed = time.Since(start)
		solved += count
	}
	return elapsed.Seconds() / float64(solved), nil
}
