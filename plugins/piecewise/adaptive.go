package piecewise

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/parallel"
	"github.com/rombench/rombench/plugins/internal/partition"
	"github.com/rombench/rombench/plugins/internal/reducedbasis"
	"github.com/rombench/rombench/plugins/internal/taylor"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/sampling"
)

// A cell is a box with its training set, a model that was fitted there, and that model's largest error on the set.
type cell struct {
	box               fem.Box
	points, snapshots [][]float64 // the last snapshots may be missing
	model             shared.Library
	worst             float64
}

// keptBytes bounds the snapshots that waiting cells hold. Past it they are solved for again.
const keptBytes = 1 << 30

type refinement struct {
	*shared.Task
	dimension int
	streams   uint64 // the training streams used so far
}

// refine cuts the worst cell in two until every cell's model meets the tolerance on its training set.
func refine(ctx context.Context, task *shared.Task) (shared.Library, error) {
	r := &refinement{Task: task, dimension: min(task.Options.Int("dimension"), task.Dimension)}
	goal, limit := task.Options.Float("safety")*task.Tolerance, task.Options.Int("max_cells")
	l := &library[shared.Library]{tree: partition.Whole(task.Problem.Box)}
	cells := []*cell{{box: task.Problem.Box}}
	if err := r.fitAll(ctx, cells, task.Options.Int("snapshots")); err != nil {
		return nil, err
	}
	for {
		worst := slices.MaxFunc(cells, func(a, b *cell) int { return cmp.Compare(a.worst, b.worst) })
		if worst.worst <= goal {
			break
		}
		if len(cells) == limit {
			l.note = fmt.Sprintf("stopped at max_cells = %d, with a training error of %.2e", limit, worst.worst)
			break
		}
		j, halves, err := r.split(ctx, worst)
		if err != nil {
			return nil, err
		}
		k := slices.Index(cells, worst)
		l.tree.Split(k, j, halves[0].box.Hi[j])
		cells[k] = halves[0]
		cells = append(cells, halves[1])
		r.release(cells, goal)
	}
	for _, c := range cells {
		l.models = append(l.models, c.model)
	}
	return l, nil
}

// split tries the directions of the greatest contrast, and returns the one whose halves have the least errors.
// The halves inherit the cell's snapshots. For a trial they get just enough more for their errors to mean something.
func (r *refinement) split(ctx context.Context, c *cell) (j int, halves []*cell, err error) {
	if err := r.solve(ctx, c); err != nil {
		return 0, nil, err
	}
	domain, full := &r.Problem.Domain, r.Options.Int("snapshots")
	directions := make([]int, c.box.Dim())
	for j := range directions {
		directions[j] = j
	}
	slices.SortStableFunc(directions, func(a, b int) int {
		return cmp.Compare(partition.Contrast(domain, c.box, b), partition.Contrast(domain, c.box, a))
	})
	directions = directions[:min(len(directions), r.Options.Int("directions"))]

	var trials []*cell
	for _, j := range directions {
		below, above := c.box.Split(j, partition.Middle(domain, c.box, j))
		trials = append(trials, c.restrict(below), c.restrict(above))
	}
	if err := r.fitAll(ctx, trials, min(full, max(full/4, 4*r.dimension))); err != nil {
		return 0, nil, err
	}
	best, cost := 0, func(k int) float64 { return math.Hypot(trials[2*k].worst, trials[2*k+1].worst) }
	for k := range directions {
		if cost(k) < cost(best) {
			best = k
		}
	}
	halves = trials[2*best : 2*best+2]
	return directions[best], halves, r.fitAll(ctx, halves, full)
}

// restrict returns the cell on a part of c's box, with the snapshots that lie in it.
func (c *cell) restrict(box fem.Box) *cell {
	part := &cell{box: box}
	for i, y := range c.points {
		if box.Contains(y) {
			part.points, part.snapshots = append(part.points, y), append(part.snapshots, c.snapshots[i])
		}
	}
	return part
}

// fitAll fills each cell's training set up to count points, and fits its model.
func (r *refinement) fitAll(ctx context.Context, cells []*cell, count int) error {
	for _, c := range cells {
		r.streams++
		c.points = append(c.points, sampling.Training(r.Seed, r.streams).Draw(max(0, count-len(c.points)), c.box, r.Problem.Log)...)
	}
	return parallel.Try(len(cells), func(k int) error { return r.fit(ctx, cells[k]) })
}

func (r *refinement) fit(ctx context.Context, c *cell) (err error) {
	if err := r.solve(ctx, c); err != nil {
		return err
	}
	switch local := r.Options.String("local"); {
	case local == "pod":
		c.model, err = reducedbasis.FitPOD(r.Task, c.snapshots, r.dimension)
	case local == "greedy":
		c.model, err = reducedbasis.FitGreedy(r.Task, c.points, c.snapshots, r.dimension)
	case c.model == nil: // an expansion does not depend on the training set
		model := taylor.NewModel(r.Task, c.box, taylor.Adaptive)
		c.model, err = model, model.Grow(ctx, r.dimension)
	}
	if err != nil {
		return err
	}
	errors, err := shared.Errors(r.Problem, c.model, r.dimension, c.points, c.snapshots)
	if err == nil {
		c.worst = slices.Max(errors)
	}
	return err
}

// solve computes the snapshots that a cell lacks.
func (r *refinement) solve(ctx context.Context, c *cell) error {
	more, err := r.Truth.Snapshots(ctx, c.points[len(c.snapshots):])
	c.snapshots = append(c.snapshots, more...)
	return err
}

// release lets go of the snapshots of cells that are done, and of the best of the others if there are too many.
func (r *refinement) release(cells []*cell, goal float64) {
	bytes := 0
	for _, c := range slices.SortedStableFunc(slices.Values(cells), func(a, b *cell) int { return cmp.Compare(b.worst, a.worst) }) {
		if bytes += 8 * len(c.snapshots) * r.Problem.Unknowns(); c.worst <= goal || bytes > keptBytes {
			c.snapshots = nil
		}
	}
}
