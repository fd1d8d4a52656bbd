package run

import (
	"context"
	"runtime"
	"slices"
	"time"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/machine/process"
	"github.com/rombench/rombench/shared/ladder"
)

// price returns the time of one truth solve, once for each repeat. A data set has none.
func (b *bench) price(ctx context.Context) ([]float64, error) {
	times := []float64{}
	for b.problem.Rung != ladder.Data && len(times) < b.study.Repeats {
		var seconds float64
		err := process.Undisturbed(ctx, func() (err error) {
			seconds, err = b.truthSeconds(ctx)
			return err
		})
		if err != nil {
			return nil, err
		}
		times = append(times, seconds)
	}
	return times, nil
}

// truthSeconds times the truth solver as a query is timed, on one thread, and
// at its best: set up, warm, and on a batch. A user's solver has its times on record.
func (b *bench) truthSeconds(ctx context.Context) (float64, error) {
	points, count := b.samples.Points, min(len(b.samples.Points), 4*fem.BlockSize)
	if b.problem.Unknowns > 100_000 {
		count = min(count, fem.BlockSize)
	}
	var elapsed time.Duration
	solved := 0
	// The copies are only room for the solutions, whose pages have been touched.
	err := b.samples.Truth.Copy(b.samples.All()[:count], func(u [][]float64) error {
		if b.truth.Source != nil {
			for block := range slices.Chunk(points, count) {
				recorded, err := b.truth.Source.Snapshots(ctx, u[:len(block)], block)
				if err != nil {
					return err
				}
				elapsed, solved = elapsed+recorded, solved+len(block)
			}
			return nil
		}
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
