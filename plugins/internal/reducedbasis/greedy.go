// Package reducedbasis builds reduced bases from snapshots on a box of
// parameters. Online they all use Galerkin projection.
package reducedbasis

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/sampling"
	"github.com/rombench/rombench/shared/subspace"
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
	*subspace.Galerkin
	task      *shared.Task
	box       fem.Box
	draws     sampling.Stream
	exhausted bool
}

// NewGreedy returns the empty basis on box. The key selects its training stream.
func NewGreedy(task *shared.Task, box fem.Box, key uint64) *Greedy {
	return &Greedy{Galerkin: subspace.NewGalerkin(task), task: task, box: box, draws: sampling.Training(task.Seed, key)}
}

// Grow implements shared.Grower.
func (g *Greedy) Grow(ctx context.Context, dimension int) error {
	for g.Dimension() < dimension && !g.exhausted {
		y := g.box.Centre()
		if g.Dimension() > 0 {
			training := g.draws.Draw(g.task.Options.Int("training"), g.box, g.task.Problem.Log)
			residuals, err := g.Residuals(ctx, training, g.Dimension())
			if err != nil {
				return err
			}
			y = training[floats.MaxIdx(residuals)]
		}
		snapshot, err := g.task.Truth.Snapshots(ctx, [][]float64{y})
		if err != nil {
			return err
		}
		g.exhausted = g.Extend(snapshot...) == 0
	}
	return nil
}

// Note implements shared.Noter.
func (g *Greedy) Note() string {
	if !g.exhausted {
		return ""
	}
	return fmt.Sprintf("the space is exhausted at %d vectors: the worst snapshot already lies in it", g.Dimension())
}
