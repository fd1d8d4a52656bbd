package piecewise

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/parallel"
	"github.com/rombench/rombench/plugins/internal/partition"
	"github.com/rombench/rombench/plugins/internal/reducedbasis"
	"github.com/rombench/rombench/plugins/internal/taylor"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/ladder"
	"github.com/rombench/rombench/shared/sampling"
)

// A cell is a box with its training set, a model that was fitted there, and that model's largest error on the set.
type cell struct {
	box               fem.Box
	points, snapshots [][]float64 // the last snapshots may be missing
	model             shared.Library
	worst             float64
	tail              float64 // a smooth stand-in for worst: the mean of the errors' eighth powers
	audits            int     // that it has failed
	passed            bool
}

// keptBytes bounds the snapshots that waiting cells hold. Past it they are solved for again.
const keptBytes = 1 << 30

type refinement struct {
	*shared.Task
	design
	streams uint64 // the training streams used so far
	// What the budget has left for random points, and for the centres of Taylor expansions.
	points, centres int
}

// refine cuts the worst cell in two until every cell's model meets the tolerance on its training set,
// and then on fresh points.
func refine(ctx context.Context, task *shared.Task, d design) (shared.Library, error) {
	d.dimension = min(d.dimension, task.Dimension)
	r := &refinement{Task: task, design: d, points: task.Budget(math.MaxInt)}
	if d.local == "taylor" {
		r.centres = r.points / 4 // beside that of the whole box
		r.points -= r.centres + 1
	}
	goal := d.safety * reducedbasis.Tolerance(task)
	limit := task.Options.Int("max_cells")
	l := &library[shared.Library]{tree: partition.Whole(task.Problem.Box)}
	cells := []*cell{{box: task.Problem.Box}}
	r.fill(cells, r.snapshots)
	if err := r.fitAll(ctx, cells); err != nil {
		return nil, err
	}
	for {
		open := slices.DeleteFunc(slices.Clone(cells), func(c *cell) bool { return c.passed })
		if len(open) == 0 {
			break
		}
		worst := slices.MaxFunc(open, func(a, b *cell) int { return cmp.Compare(a.worst, b.worst) })
		if worst.worst <= goal {
			if err := r.audit(ctx, worst, goal); err != nil {
				return nil, err
			}
			continue
		}
		if len(cells) == limit {
			l.note = fmt.Sprintf("stopped at max_cells = %d, with a training error of %.2e", limit, worst.worst)
			break
		}
		j, halves, err := r.split(ctx, worst)
		if err != nil {
			return nil, err
		}
		if halves == nil {
			l.note = fmt.Sprintf("stopped at max_snapshots = %d, with a training error of %.2e", task.MaxSnapshots, worst.worst)
			break
		}
		k := slices.Index(cells, worst)
		l.tree.Split(k, j, halves[0].box.Hi[j])
		cells[k] = halves[0]
		cells = append(cells, halves[1])
		r.release(cells)
	}
	if r.points == 0 && l.note == "" {
		l.note = fmt.Sprintf("max_snapshots = %d cut the training or the validation short", task.MaxSnapshots)
	}
	for _, c := range cells {
		l.models = append(l.models, c.model)
	}
	return l, nil
}

// secondChances is how often a model that fails its audit is fitted again before its cell is cut.
const secondChances = 3

// audit tests a model, which has seen its training set and so is flattered by
// it, on fresh points. The cell gets the share of them that a test sample has
// of falling in it. The worst offenders join its training set.
func (r *refinement) audit(ctx context.Context, c *cell, goal float64) error {
	count := int(math.Ceil(float64(r.Options.Int("validation")) * partition.Probability(&r.Problem.Domain, c.box)))
	for points := range slices.Chunk(r.draw(count, c.box), 16*fem.BlockSize) {
		snapshots, err := r.Truth.Snapshots(ctx, points)
		if err != nil {
			return err
		}
		errors, err := reducedbasis.Errors(r.Task, c.model, r.dimension, points, snapshots)
		if err != nil {
			return err
		}
		if i := floats.MaxIdx(errors); errors[i] > goal {
			c.points = append(c.points, points[i])
			c.worst = max(c.worst, errors[i])
		}
	}
	c.passed = c.worst <= goal
	if c.passed || c.audits == secondChances {
		return nil
	}
	c.audits++
	return r.fit(ctx, c)
}

// draw returns count fresh points of box, or as many as the budget has left.
// On the whole box they are those that every strategy trains on.
func (r *refinement) draw(count int, box fem.Box) [][]float64 {
	count = min(count, r.points)
	r.points -= count
	r.streams++
	if slices.Equal(box.Lo, r.Problem.Lo) && slices.Equal(box.Hi, r.Problem.Hi) {
		return r.Draw(count)
	}
	return sampling.Training(r.Seed, r.streams).Draw(count, box, r.Problem.Log)
}

// split tries the directions of the greatest contrast, and returns the one whose halves have the least errors.
// The halves inherit the cell's snapshots. For a trial they get just enough more for their errors to mean something.
// There are no halves if the budget allows no trial.
func (r *refinement) split(ctx context.Context, c *cell) (j int, halves []*cell, err error) {
	if err := r.solve(ctx, c); err != nil {
		return 0, nil, err
	}
	domain := &r.Problem.Domain
	directions := partition.ByContrast(domain, c.box)
	// A space of m vectors resolves about m parameters, and halving the last of them can free a vector.
	directions = directions[:min(len(directions), cmp.Or(r.Options.Int("directions"), r.dimension+1))]

	var tried []int
	var trials []*cell
	for _, j := range directions {
		below, above := c.box.Split(j, partition.Middle(domain, c.box, j))
		pair := []*cell{c.restrict(below), c.restrict(above)}
		if r.affords(pair, min(r.snapshots, max(r.snapshots/2, 4*r.dimension))) {
			tried, trials = append(tried, j), append(trials, pair...)
		}
	}
	if err := r.fitAll(ctx, trials); err != nil || trials == nil {
		return 0, nil, err
	}
	costs := make([]float64, len(tried))
	for k := range costs {
		costs[k] = trials[2*k].tail + trials[2*k+1].tail
	}
	// Outside the elliptic class it may take several cuts to gain anything, and chance would
	// then slice one direction for ever. So a near tie, 9% in the errors, goes to the widest.
	enough := slices.Min(costs)
	if r.Rung != ladder.Elliptic {
		enough *= 2
	}
	best := slices.IndexFunc(costs, func(cost float64) bool { return !(cost > enough) })
	halves = trials[2*best : 2*best+2]
	r.fill(halves, r.snapshots)
	return tried[best], halves, r.fitAll(ctx, halves)
}

// affords fills the training sets of a trial up to count points, and reports whether the budget was enough for it.
func (r *refinement) affords(pair []*cell, count int) bool {
	if r.local == "taylor" {
		r.centres -= len(pair)
		if r.centres < 0 {
			return false
		}
	}
	r.fill(pair, count)
	return min(len(pair[0].points), len(pair[1].points)) >= min(count, 2*r.dimension)
}

// fill brings each cell's training set up to count points. Outside the elliptic class its corners come first.
func (r *refinement) fill(cells []*cell, count int) {
	for _, c := range cells {
		for _, y := range partition.Corners(c.box) {
			if r.Rung != ladder.Elliptic && r.points > 0 &&
				!slices.ContainsFunc(c.points, func(p []float64) bool { return slices.Equal(p, y) }) {
				c.points = append(c.points, y)
				r.points = r.points - 1
			}
		}
		c.points = append(c.points, r.draw(max(0, count-len(c.points)), c.box)...)
	}
}

// restrict returns the cell on a part of c's box, with the snapshots that lie in it.
func (c *cell) restrict(box fem.Box) *cell {
	part := &cell{box: box}
	for i, y := range c.points {
		if box.Contains(y) {
			part.points = append(part.points, y)
			part.snapshots = append(part.snapshots, c.snapshots[i])
		}
	}
	return part
}

func (r *refinement) fitAll(ctx context.Context, cells []*cell) error {
	return parallel.Try(len(cells), func(k int) error { return r.fit(ctx, cells[k]) })
}

func (r *refinement) fit(ctx context.Context, c *cell) (err error) {
	if err := r.solve(ctx, c); err != nil {
		return err
	}
	switch {
	case r.local == "pod":
		c.model, err = reducedbasis.FitPOD(ctx, r.Task, c.points, c.snapshots, r.dimension)
	case r.local == "greedy":
		c.model, err = reducedbasis.FitGreedy(ctx, r.Task, c.points, c.snapshots, r.dimension)
	case c.model == nil: // an expansion does not depend on the training set
		model := taylor.NewModel(r.Task, c.box, taylor.Adaptive)
		c.model = model
		err = model.Grow(ctx, r.dimension)
	}
	if err != nil {
		return err
	}
	errors, err := reducedbasis.Errors(r.Task, c.model, r.dimension, c.points, c.snapshots)
	if err == nil {
		c.worst = slices.Max(errors)
		c.tail = math.Pow(floats.Norm(errors, 8)/reducedbasis.Tolerance(r.Task), 8) / float64(len(errors))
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
func (r *refinement) release(cells []*cell) {
	bytes := 0
	for _, c := range slices.SortedStableFunc(slices.Values(cells), func(a, b *cell) int {
		return cmp.Compare(b.worst, a.worst)
	}) {
		bytes += 8 * len(c.snapshots) * r.Problem.Unknowns()
		if c.passed || bytes > keptBytes {
			c.snapshots = nil
		}
	}
}
