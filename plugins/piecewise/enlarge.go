package piecewise

import (
	"context"

	"github.com/rombench/rombench/plugins/internal/reducedbasis"
)

func (r *refinement[Model]) canEnlarge() bool { return r.enlarges && r.dimension < r.mostVectors() }

// prefersVectors reports whether larger models are now a better cure than further snapshots.
func (r *refinement[Model]) prefersVectors() bool {
	return r.canEnlarge() && len(r.supply.issued) > r.fewSnapshots
}

// mostVectors returns the dimension beyond which a design is not enlarged.
func (r *refinement[Model]) mostVectors() int {
	// A query then takes about as long as a truth solve, so larger cells would be of no use.
	const useless = 200
	most := min(useless, r.task.Dimension, r.task.Problem.Unknowns())
	if r.task.Times == nil && r.snapshotsPerVector == 0 {
		// More vectors would fit the snapshots of a cell and nothing else.
		most = min(most, r.snapshots/2)
	}
	return most
}

// enlarge raises the dimension by a quarter, and fits the given cells again. The others follow if they ever miss the goal.
func (r *refinement[Model]) enlarge(ctx context.Context, cells ...*cell[Model]) error {
	r.dimension = min(r.dimension+max(r.dimension/4, 1), r.mostVectors())
	r.snapshots = max(r.snapshots, r.snapshotsPerVector*r.dimension)
	r.goal = r.safety * reducedbasis.Tolerance(r.task)
	return r.train(ctx, cells...)
}
