package piecewise

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/parallel"
	"github.com/rombench/rombench/plugins/internal/partition"
	"github.com/rombench/rombench/plugins/internal/reducedbasis"
	"github.com/rombench/rombench/plugins/internal/taylor"
	"github.com/rombench/rombench/shared"
)

// steady is the trainer of a steady problem, where each cell has its own snapshots and is judged alone.
type steady struct {
	*design
	task *shared.Task
}

type steadyCell = cell[shared.Library]

func (s steady) places(box fem.Box) (places []place) {
	domain := &s.task.Problem.Domain
	for _, j := range partition.ByContrast(domain, box) {
		places = append(places, place{direction: j, at: partition.Middle(domain, box, j)})
	}
	return places
}

func (s steady) solve(ctx context.Context, cells ...*steadyCell) error {
	return parallel.Try(len(cells), func(k int) error { return cells[k].solve(ctx, s.task.Truth) })
}

func (s steady) fit(ctx context.Context, c *steadyCell) ([]float64, error) {
	model, err := s.localModel(ctx, c)
	if err != nil {
		return nil, err
	}
	c.model = model
	return reducedbasis.Errors(s.task, model, s.dimension, c.points, c.snapshots)
}

// localModel returns the model that the option "local" asks for on a cell.
func (s steady) localModel(ctx context.Context, c *steadyCell) (shared.Library, error) {
	switch s.local {
	case "pod":
		return reducedbasis.FitPOD(ctx, s.task, c.points, c.snapshots, s.dimension)
	case "greedy":
		return reducedbasis.FitGreedy(ctx, s.task, c.points, c.snapshots, s.dimension)
	}
	// An expansion does not depend on the training set, so it is made only once.
	if c.model != nil {
		return c.model, nil
	}
	model := taylor.NewModel(s.task, c.box, taylor.Adaptive)
	return model, model.Grow(ctx, s.dimension)
}

// maxRefits is how often a model that fails its audit is fitted again before its cell is cut.
const maxRefits = 3

// audit gives a cell its share of the validation points, which is the chance that a test sample falls in it.
// The worst point of each batch joins the training set if it misses the goal.
func (steady) audit(ctx context.Context, r *refinement[shared.Library], c *steadyCell) error {
	const batch = 16 * fem.BlockSize
	share := partition.Probability(&r.task.Problem.Domain, c.box)
	count := int(math.Ceil(share * float64(r.validation)))
	for points := range slices.Chunk(r.supply.draw(count, c.box), batch) {
		snapshots, err := r.task.Truth.Snapshots(ctx, points)
		if err != nil {
			return err
		}
		errors, err := reducedbasis.Errors(r.task, c.model, r.dimension, points, snapshots)
		if err != nil {
			return err
		}
		if i := floats.MaxIdx(errors); errors[i] > r.goal {
			c.points = append(c.points, points[i])
			c.worst = max(c.worst, errors[i])
		}
	}
	c.passed = c.worst <= r.goal
	if c.passed || c.refits == maxRefits {
		return nil
	}
	c.refits++
	return r.fit(ctx, c)
}

func (steady) library(r *refinement[shared.Library]) shared.Library {
	l := &library[shared.Library]{tree: r.tree, note: r.note}
	for _, c := range r.cells {
		l.models = append(l.models, c.model)
	}
	return l
}
