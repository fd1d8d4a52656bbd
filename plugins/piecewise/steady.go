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

// steady is the trainer of a steady problem, where each cell is judged alone.
type steady struct {
	*design
	task   *shared.Task
	supply *supply
	// solved has the snapshots at the supply's first points, if the cells share them.
	solved [][]float64
}

type steadyCell = cell[shared.Library]

func (s *steady) places(box fem.Box) (places []place) {
	domain := &s.task.Problem.Domain
	for _, j := range partition.ByContrast(domain, box) {
		places = append(places, place{direction: j, at: partition.Middle(domain, box, j)})
	}
	return places
}

func (s *steady) solve(ctx context.Context, cells ...*steadyCell) error {
	if err := s.solveShared(ctx); err != nil {
		return err
	}
	return parallel.Try(len(cells), func(k int) error {
		c := cells[k]
		more, err := s.snapshotsAt(ctx, c.points[len(c.snapshots):])
		c.snapshots = append(c.snapshots, more...)
		return err
	})
}

// solveShared solves for all the points that have been handed out to be shared.
func (s *steady) solveShared(ctx context.Context) error {
	if len(s.solved) == len(s.supply.issued) {
		return nil
	}
	more, err := s.task.Truth.Snapshots(ctx, s.supply.issued[len(s.solved):])
	s.solved = append(s.solved, more...)
	s.supply.holds(8 * len(s.solved) * s.task.Problem.Unknowns())
	return err
}

// snapshotsAt returns those at some of the supply's points. If they are shared, solveShared must have run.
func (s *steady) snapshotsAt(ctx context.Context, points [][]float64) (snapshots [][]float64, err error) {
	if !s.supply.shares {
		return s.task.Truth.Snapshots(ctx, points)
	}
	for _, y := range points {
		i := slices.IndexFunc(s.supply.issued, func(point []float64) bool { return slices.Equal(point, y) })
		snapshots = append(snapshots, s.solved[i])
	}
	return snapshots, nil
}

func (s *steady) fit(ctx context.Context, c *steadyCell) ([]float64, error) {
	model, err := s.localModel(ctx, c)
	if err != nil {
		return nil, err
	}
	c.model = model
	if draft, ok := model.(*reducedbasis.Draft); ok {
		return draft.BestErrors, ctx.Err()
	}
	return s.errors(model, c.points, c.snapshots)
}

func (s *steady) complete(ctx context.Context, c *steadyCell) ([]float64, error) {
	if draft, ok := c.model.(*reducedbasis.Draft); ok {
		if err := draft.Complete(ctx); err != nil {
			return nil, err
		}
	}
	return s.errors(c.model, c.points, c.snapshots)
}

// errors returns those of a model. Where it finds no solution, the error is infinite.
func (s *steady) errors(model shared.Library, points, snapshots [][]float64) ([]float64, error) {
	errors, err := reducedbasis.Errors(s.task, model, s.dimension, points, snapshots)
	for i, e := range errors {
		if math.IsNaN(e) {
			errors[i] = math.Inf(1)
		}
	}
	return errors, err
}

// localModel returns the model that the option "local" asks for on a cell.
func (s *steady) localModel(ctx context.Context, c *steadyCell) (shared.Library, error) {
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
func (s *steady) audit(ctx context.Context, r *refinement[shared.Library], c *steadyCell) error {
	const batch = 16 * fem.BlockSize
	share := partition.Probability(&r.task.Problem.Domain, c.box)
	count := max(int(math.Ceil(share*float64(r.validation))), r.cellValidation)
	fresh := s.supply.draw(count, c.box)
	if err := s.solveShared(ctx); err != nil {
		return err
	}
	for points := range slices.Chunk(fresh, batch) {
		snapshots, err := s.snapshotsAt(ctx, points)
		if err != nil {
			return err
		}
		errors, err := s.errors(c.model, points, snapshots)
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

func (*steady) library(r *refinement[shared.Library]) shared.Library {
	l := &library[shared.Library]{tree: r.tree, note: r.note}
	for _, c := range r.cells {
		l.models = append(l.models, c.model)
	}
	return l
}
