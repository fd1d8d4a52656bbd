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
)

// A cell is a box with its training set and a model that was fitted there.
type cell struct {
	trainingSet
	model shared.Library
	// worst is the model's largest known error.
	worst float64
	// cost is the mean of (error/tolerance)⁸ over the training set. Cuts are compared by it,
	// because it follows the largest errors without hanging on a single point.
	cost   float64
	refits int // after failed audits
	passed bool
}

// A refinement grows an adaptive partition. Its training points come from a supply, which may run dry.
type refinement struct {
	design
	task   *shared.Task
	supply *supply
	goal   float64 // the error that a cell must not exceed
}

// refine builds the adaptive library. It starts from the whole box, and takes the cell with the
// largest error again and again. If that error is above the goal the cell is cut in two, and
// otherwise it is audited on fresh points. The library is done when every cell has passed its audit.
func refine(ctx context.Context, task *shared.Task, d design) (shared.Library, error) {
	d.dimension = min(d.dimension, task.Dimension)
	r := &refinement{design: d, task: task, supply: newSupply(task, d.local), goal: d.safety * reducedbasis.Tolerance(task)}
	maxCells := task.Options.Int("max_cells")

	l := &library[shared.Library]{tree: partition.Whole(task.Problem.Box)}
	cells := []*cell{{trainingSet: trainingSet{box: task.Problem.Box}}}
	if err := r.train(ctx, cells); err != nil {
		return nil, err
	}
	for c := worstOpen(cells); c != nil; c = worstOpen(cells) {
		if c.worst <= r.goal {
			if err := r.audit(ctx, c); err != nil {
				return nil, err
			}
			continue
		}
		if len(cells) == maxCells {
			l.note = fmt.Sprintf("stopped at max_cells = %d, with a training error of %.2e", maxCells, c.worst)
			break
		}
		cuts, err := r.tryCuts(ctx, c)
		if err != nil {
			return nil, err
		}
		if len(cuts) == 0 {
			l.note = fmt.Sprintf("stopped at max_snapshots = %d, with a training error of %.2e", task.MaxSnapshots, c.worst)
			break
		}
		best := r.bestCut(cuts)
		if err := r.train(ctx, []*cell{best.below, best.above}); err != nil {
			return nil, err
		}
		k := slices.Index(cells, c)
		l.tree.Split(k, best.direction, best.at)
		cells[k] = best.below
		cells = append(cells, best.above)
		releaseSnapshots(cells, task.Problem.Unknowns())
	}

	if r.supply.exhausted() && l.note == "" {
		l.note = fmt.Sprintf("max_snapshots = %d cut the training or the validation short", task.MaxSnapshots)
	}
	for _, c := range cells {
		l.models = append(l.models, c.model)
	}
	return l, nil
}

// worstOpen returns the cell with the largest error among those that have not passed, or nil if all have.
func worstOpen(cells []*cell) *cell {
	open := slices.DeleteFunc(slices.Clone(cells), func(c *cell) bool { return c.passed })
	if len(open) == 0 {
		return nil
	}
	return slices.MaxFunc(open, func(a, b *cell) int { return cmp.Compare(a.worst, b.worst) })
}

// maxRefits is how often a model that fails its audit is fitted again before its cell is cut.
const maxRefits = 3

// audit tests a cell's model on fresh points, because the set that it was fitted to flatters it.
// The cell's share of the validation points is the chance that a test sample falls in it.
// The worst point of each batch joins the training set if it misses the goal.
func (r *refinement) audit(ctx context.Context, c *cell) error {
	const batch = 16 * fem.BlockSize
	share := partition.Probability(&r.task.Problem.Domain, c.box)
	count := int(math.Ceil(share * float64(r.task.Options.Int("validation"))))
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

// A cut divides a cell where one parameter has a given value.
type cut struct {
	direction    int
	at           float64
	below, above *cell
}

func (c cut) cost() float64 { return c.below.cost + c.above.cost }

// tryCuts halves a cell in each of the directions of the greatest contrast, in that order, and fits
// models to the halves. They inherit the cell's snapshots, and get just enough more for their errors
// to mean something. A cut for which the supply is too short is left out.
func (r *refinement) tryCuts(ctx context.Context, c *cell) ([]cut, error) {
	if err := c.solve(ctx, r.task.Truth); err != nil {
		return nil, err
	}
	domain := &r.task.Problem.Domain
	directions := partition.ByContrast(domain, c.box)
	// A space of m vectors resolves about m parameters, and halving the last of them can free a vector.
	tries := cmp.Or(r.task.Options.Int("directions"), r.dimension+1)
	directions = directions[:min(len(directions), tries)]
	wanted := min(r.snapshots, max(r.snapshots/2, 4*r.dimension))
	needed := min(wanted, 2*r.dimension)

	var cuts []cut
	var halves []*cell
	for _, j := range directions {
		at := partition.Middle(domain, c.box, j)
		lower, upper := c.box.Split(j, at)
		below := &cell{trainingSet: c.within(lower)}
		above := &cell{trainingSet: c.within(upper)}
		if r.supply.fillTrial(&below.trainingSet, &above.trainingSet, wanted, needed) {
			cuts = append(cuts, cut{direction: j, at: at, below: below, above: above})
			halves = append(halves, below, above)
		}
	}
	return cuts, r.fitAll(ctx, halves)
}

// bestCut returns the first of the cuts whose halves cost the least.
//
// Outside the elliptic class it may take several cuts to gain anything, and chance could then
// slice one direction for ever. So there a cut within twice the least cost, which is 9% in
// the errors, counts as a tie, and the widest direction wins it by coming first.
func (r *refinement) bestCut(cuts []cut) cut {
	enough := math.Inf(1)
	for _, c := range cuts {
		enough = min(enough, c.cost())
	}
	if !elliptic(r.task.Setting) {
		enough *= 2
	}
	return cuts[slices.IndexFunc(cuts, func(c cut) bool { return !(c.cost() > enough) })]
}

// train gives the cells training sets of the full size, and fits their models.
func (r *refinement) train(ctx context.Context, cells []*cell) error {
	for _, c := range cells {
		r.supply.fill(&c.trainingSet, r.snapshots)
	}
	return r.fitAll(ctx, cells)
}

func (r *refinement) fitAll(ctx context.Context, cells []*cell) error {
	return parallel.Try(len(cells), func(k int) error { return r.fit(ctx, cells[k]) })
}

// fit fits a cell's model to its training set, and measures it there.
func (r *refinement) fit(ctx context.Context, c *cell) error {
	if err := c.solve(ctx, r.task.Truth); err != nil {
		return err
	}
	model, err := r.localModel(ctx, c)
	if err != nil {
		return err
	}
	errors, err := reducedbasis.Errors(r.task, model, r.dimension, c.points, c.snapshots)
	if err != nil {
		return err
	}
	c.model = model
	c.worst = slices.Max(errors)
	c.cost = math.Pow(floats.Norm(errors, 8)/reducedbasis.Tolerance(r.task), 8) / float64(len(errors))
	return nil
}

// localModel returns the model that the option "local" asks for on a cell.
func (r *refinement) localModel(ctx context.Context, c *cell) (shared.Library, error) {
	switch r.local {
	case "pod":
		return reducedbasis.FitPOD(ctx, r.task, c.points, c.snapshots, r.dimension)
	case "greedy":
		return reducedbasis.FitGreedy(ctx, r.task, c.points, c.snapshots, r.dimension)
	}
	// An expansion does not depend on the training set, so it is made only once.
	if c.model != nil {
		return c.model, nil
	}
	model := taylor.NewModel(r.task, c.box, taylor.Adaptive)
	return model, model.Grow(ctx, r.dimension)
}
