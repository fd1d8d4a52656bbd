package piecewise

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/parallel"
	"github.com/rombench/rombench/plugins/internal/partition"
	"github.com/rombench/rombench/plugins/internal/reducedbasis"
	"github.com/rombench/rombench/shared"
)

// unsteady is the trainer of a problem with time. Its boxes have t last, and its cells share their trajectories.
//
// A cell is fitted and cut by its own error, which it makes from the true state at the start of its period.
// But it hands that error on to the next, so only the whole library can be audited.
type unsteady struct {
	*design
	task    *shared.Task
	domain  fem.Domain
	supply  *supply
	archive *reducedbasis.Archive
	solved  int // the number of the supply's points that are in the archive
}

type (
	unsteadyCell       = cell[*reducedbasis.Piece]
	unsteadyRefinement = refinement[*reducedbasis.Piece]
)

func newUnsteady(task *shared.Task, d *design, s *supply) *unsteady {
	p := task.Problem
	domain := fem.Domain{
		Box: fem.Box{Lo: append(slices.Clip(p.Lo), task.Times[0]), Hi: append(slices.Clip(p.Hi), slices.Max(task.Times))},
		Log: make([]bool, p.Dim()+1),
	}
	copy(domain.Log, p.Log)
	return &unsteady{design: d, task: task, domain: domain, supply: s, archive: reducedbasis.NewArchive(task)}
}

// period returns the stored times that lie in a box.
func (u *unsteady) period(box fem.Box) reducedbasis.Period {
	t := box.Dim() - 1
	first, _ := slices.BinarySearch(u.task.Times, box.Lo[t])
	end, _ := slices.BinarySearch(u.task.Times, math.Nextafter(box.Hi[t], math.Inf(1)))
	return reducedbasis.Period{First: first, End: end}
}

// places cuts the time midway between two stored times. It leaves
// the time of a forecast whole, since that needs all that the early states can teach.
func (u *unsteady) places(box fem.Box) (places []place) {
	times := u.task.Times
	period := u.period(box)
	for _, j := range partition.ByContrast(&u.domain, box) {
		switch {
		case box.Lo[j] == box.Hi[j]:
		case j < u.task.Problem.Dim():
			places = append(places, place{direction: j, at: partition.Middle(&u.domain, box, j)})
		case period.End-period.First > 1 && u.task.TrainingTimes == len(times):
			k := (period.First + period.End) / 2
			places = append(places, place{direction: j, at: (times[k-1] + times[k]) / 2})
		}
	}
	return places
}

// solve solves for all the points that have been handed out, among which are the cells'.
func (u *unsteady) solve(ctx context.Context, _ ...*unsteadyCell) error {
	err := u.archive.Solve(ctx, u.supply.issued[u.solved:])
	u.solved = len(u.supply.issued)
	u.supply.holds(u.archive.Bytes())
	return err
}

func (u *unsteady) fit(ctx context.Context, c *unsteadyCell) (errors []float64, err error) {
	if c.model, err = u.archive.Fit(c.points, u.period(c.box), u.dimension, u.local == "greedy"); err != nil {
		return nil, err
	}
	if !c.draft {
		return u.complete(ctx, c)
	}
	for _, y := range c.points {
		errors = append(errors, u.archive.BestErrors(c.model, y)...)
	}
	return errors, ctx.Err()
}

func (u *unsteady) complete(ctx context.Context, c *unsteadyCell) (errors []float64, err error) {
	if err := u.archive.Complete(ctx, c.model, c.points); err != nil {
		return nil, err
	}
	for _, y := range c.points {
		errors = append(errors, u.archive.Errors(c.model, y)...)
	}
	return errors, ctx.Err()
}

// audit steps through the library at all the known points, and if it passes there, at fresh ones.
func (u *unsteady) audit(ctx context.Context, r *unsteadyRefinement, worst *unsteadyCell) error {
	aim := u.safety * reducedbasis.Tolerance(u.task)
	library := u.chain(r)
	errors := u.errors(library)
	drawsFresh := slices.Max(errors) <= aim
	if drawsFresh {
		u.supply.draw(u.validation, u.task.Problem.Box)
		if err := u.solve(ctx); err != nil {
			return err
		}
		errors = u.errors(library)
	}
	largest := slices.Max(errors)
	if largest <= aim {
		for _, c := range r.cells {
			c.passed = true
		}
		return nil
	}
	taught := u.teach(r, errors, aim)
	if drawsFresh && r.prefersVectors() {
		return r.enlarge(ctx, r.cells...)
	}
	if len(taught) > 0 {
		return r.fit(ctx, taught...)
	}
	// Every cell meets the goal on the way of the trajectories that fail, so it is their errors that add up.
	r.goal = math.Nextafter(worst.worst*min(max(aim/largest, 0.5), 0.9), -1)
	return nil
}

// teach adds to each cell the point, among those where the library misses the aim, at which
// the cell's own error is furthest above the goal. It returns the cells that have such a point.
func (u *unsteady) teach(r *unsteadyRefinement, errors []float64, aim float64) (taught []*unsteadyCell) {
	lessons := make([][]float64, len(r.cells))
	parallel.For(len(r.cells), func(k int) {
		c := r.cells[k]
		largest := r.goal
		for i, y := range u.supply.issued {
			if errors[i] <= aim || !c.box.Contains(y) || c.has(y) {
				continue
			}
			if own := slices.Max(u.archive.Errors(c.model, y)); own > largest {
				largest = own
				lessons[k] = y
			}
		}
	})
	for k, y := range lessons {
		if y != nil {
			c := r.cells[k]
			c.points = append(c.points, y)
			taught = append(taught, c)
		}
	}
	return taught
}

// errors returns the error of the library's trajectory, up to the last training time, at each point that has been handed out.
func (u *unsteady) errors(library *chain) []float64 {
	errors := make([]float64, len(u.supply.issued))
	parallel.For(len(errors), func(i int) {
		y := u.supply.issued[i]
		cells := make([]int, u.task.TrainingTimes)
		coefficients := dense.New(len(cells), u.dimension)
		library.evolve(new(passage), y, cells, coefficients)
		trajectory := u.archive.At(y)
		each := make([]float64, len(cells))
		for k, cell := range cells {
			each[k] = u.archive.Error(trajectory, k, library.pieces[cell], coefficients[k])
		}
		errors[i] = floats.Norm(each, 2) / math.Sqrt(float64(len(each)))
	})
	return errors
}

func (u *unsteady) library(r *unsteadyRefinement) shared.Library { return u.chain(r) }

func (u *unsteady) chain(r *unsteadyRefinement) *chain {
	var pieces []*reducedbasis.Piece
	for _, c := range r.cells {
		pieces = append(pieces, c.model)
	}
	return newChain(u.task, r.tree, pieces, r.note)
}
