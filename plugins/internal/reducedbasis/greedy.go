// Package reducedbasis builds reduced bases from snapshots on a box of
// parameters. Online they use subspace.Projection on a steady linear problem, and a Stepper on any other.
package reducedbasis

import (
	"context"
	"fmt"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/sampling"
)

// TrainingOption sets the size of the greedy algorithm's training sets.
var TrainingOption = shared.IntOption("training", 96, 1, 1_000_000, "random points that each greedy step chooses from")

// Greedy is the weak greedy algorithm with random training sets, of Cohen,
// Dahmen, DeVore and Nichols, ESAIM: M2AN 54 (2020). It is a nested shared.Library.
//
// It starts from u at the centre. Each step draws a fresh training set and adds
// the snapshot at the point whose residual has the largest dual norm. The
// certified bound is a worse guide: dividing by the coercivity constant draws
// the choice to the weak corner long after the error there has gone.
type Greedy struct {
	Model
	box       fem.Box
	draws     sampling.Stream
	snapshots int
	exhausted bool
}

// NewGreedy returns the empty basis on box. The key selects its training stream.
func NewGreedy(task *shared.Task, box fem.Box, key uint64) *Greedy {
	return &Greedy{Model: newModel(task, box.Centre()), box: box, draws: sampling.Training(task.Seed, key)}
}

// spent reports whether the budget forbids another snapshot.
func (g *Greedy) spent() bool { return g.task.Budget(g.snapshots+1) <= g.snapshots }

// Grow implements shared.Grower.
func (g *Greedy) Grow(ctx context.Context, dimension int) error {
	for g.Dimension() < dimension && !g.exhausted && !g.spent() {
		y, err := g.choose(ctx)
		if err != nil {
			return err
		}
		snapshot, err := g.task.Truth.Snapshots(ctx, [][]float64{y})
		if err != nil {
			return err
		}
		added, err := g.Add(ctx, snapshot...)
		if err != nil {
			return err
		}
		g.snapshots++
		// The first snapshot does not count, because u may vanish at the centre alone.
		g.exhausted = added == 0 && g.snapshots > 1
	}
	return nil
}

// choose returns the point of the next snapshot.
func (g *Greedy) choose(ctx context.Context) ([]float64, error) {
	if g.snapshots == 0 {
		return g.box.Centre(), nil
	}
	training := g.draws.Draw(g.task.Options.Int("training"), g.box, g.task.Problem.Log)
	indicators, err := g.Indicators(ctx, training, g.task.RelativeTolerance > 0)
	if err != nil {
		return nil, err
	}
	return training[firstLargest(indicators)], nil
}

// Note implements shared.Noter.
func (g *Greedy) Note() string { return greedyNote(g.task, g.exhausted, g.Dimension(), g.snapshots) }

// greedyNote says what stopped a greedy algorithm that has so many vectors and snapshots.
func greedyNote(task *shared.Task, exhausted bool, vectors, snapshots int) string {
	switch {
	case exhausted:
		return fmt.Sprintf("the space is exhausted at %d vectors: the worst snapshot already lies in it", vectors)
	case task.Budget(snapshots+1) <= snapshots:
		return fmt.Sprintf("it stopped at max_snapshots = %d: each vector takes one", snapshots)
	}
	return ""
}
