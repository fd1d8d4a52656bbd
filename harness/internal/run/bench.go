package run

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"time"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/cli/progress"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// A bench is a problem that is ready for strategies: its solver is set up and its truth is known.
type bench struct {
	*Plan
	problem    *problem.Instance
	truth      *truth.Truth
	samples    *score.Samples
	groundwork *groundwork // nil without diagnostics
}

// open tells the user what was assumed of a problem, and opens it.
func open(ctx context.Context, in *problem.Instance, folder *record.Folder, display *progress.Display) (*truth.Truth, error) {
	for _, notice := range in.Notices {
		display.Printf("%s: %s", in.Name, notice)
	}
	return in.Open(ctx, problem.Workplace{Folder: folder.Path, Logf: display.Printf})
}

// prepare sets up a problem's solver and computes its truth.
func (p *Plan) prepare(ctx context.Context, pr *subject, folder *record.Folder, display *progress.Display) (*bench, error) {
	runtime.GC() // so that the last problem's truth makes room for this one's
	// By default garbage may grow as large as the truth itself. A GiB or two is plenty.
	debug.SetGCPercent(int(min(max(100<<30/pr.Bytes(pr.Count()), 5), 100)))
	bar := display.Bar("truth: "+pr.Name, pr.Count())
	defer bar.Done()
	display.Logf("%s: %d truth solutions of %d unknowns", pr.Name, pr.Count(), pr.Unknowns)
	t, err := open(ctx, pr.Instance, folder, display)
	b := &bench{Plan: p, problem: pr.Instance, truth: t}
	if err == nil {
		b.samples, err = score.Solve(ctx, t, pr.Points(), bar.Add)
	}
	if err != nil {
		return nil, cmp.Or(context.Cause(ctx), fmt.Errorf("%s: %w", pr.Name, err))
	}
	return b, nil
}

// truthSeconds times the truth solver as a query is timed, on one thread, and
// at its best: set up, warm, and on a batch.
func (b *bench) truthSeconds(ctx context.Context) (float64, error) {
	count := min(len(b.samples.Points), 4*fem.BlockSize)
	if b.samples.Problem.Unknowns() > 100_000 {
		count = min(count, fem.BlockSize)
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	start, solved := time.Now(), 0
	for ; time.Since(start) < 30*time.Millisecond; solved += count {
		// The solutions come out the same to the bit, so they may land on the old ones.
		if _, err := b.truth.Solver.Snapshots(ctx, b.samples.Truth[:count], b.samples.Points[:count]); err != nil {
			return 0, err
		}
	}
	return time.Since(start).Seconds() / float64(solved), nil
}

// survey records what is known of the problem whatever the strategy.
func (b *bench) survey(ctx context.Context, stored *record.Problem) (err error) {
	stored.MaxResidual, stored.MaxNorm, stored.TruthSeconds = b.samples.MaxResidual, slices.Max(b.samples.Norms), nil
	for range b.study.Repeats {
		seconds, err := b.truthSeconds(ctx)
		if err != nil {
			return err
		}
		stored.TruthSeconds = append(stored.TruthSeconds, seconds)
	}
	if refiner, ok := b.problem.Definition.(problem.Refiner); ok {
		distance, err := refiner.Discretisation(ctx, b.samples.Points, b.samples.Truth, b.samples.Norms)
		if err != nil {
			return err
		}
		stored.Discretisation = record.Number(distance)
	}
	if b.study.Diagnostics {
		b.groundwork, err = b.layGroundwork(ctx)
	}
	return err
}
