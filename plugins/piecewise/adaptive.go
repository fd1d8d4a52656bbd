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
	"github.com/rombench/rombench/shared"
)

// A cell is a box with its training set and a model that was fitted there.
type cell[Model any] struct {
	trainingSet
	model Model
	// worst is the model's largest known error.
	worst float64
	// cost is the mean over the training set of error/tolerance, to the design's power. Cuts are compared by it.
	cost      float64
	fitted    int // the number of points at the last fit
	dimension int // of the design at the last fit
	refits    int // after failed audits
	passed    bool
	// A draft has only the basis of its model, and its errors are those of the best approximations.
	draft bool
}

// A trainer is the part of a refinement that differs between snapshots and trajectories.
type trainer[Model any] interface {
	// places returns where a box may be cut, the widest direction first.
	places(box fem.Box) []place
	// solve has the truth solved at the cells' points.
	solve(ctx context.Context, cells ...*cell[Model]) error
	// fit sets a cell's model, and returns its errors on the training set. It is called for several cells at once.
	// With pointwise terms it makes a draft, since most cells are soon cut or dropped, and their points would be wasted.
	fit(ctx context.Context, c *cell[Model]) ([]float64, error)
	// complete is fit for a draft that is to become a model.
	complete(ctx context.Context, c *cell[Model]) ([]float64, error)
	// audit tests on fresh points, because the set that a model was fitted to flatters it. The given
	// cell is the worst of those that have not passed, and meets the goal on its training set.
	audit(ctx context.Context, r *refinement[Model], c *cell[Model]) error
	// library returns that of the refinement's cells.
	library(r *refinement[Model]) shared.Library
}

// A refinement grows an adaptive partition. Its training points come from a supply, which may run dry.
type refinement[Model any] struct {
	*design
	task    *shared.Task
	trainer trainer[Model]
	supply  *supply
	goal    float64 // the error that a cell must not exceed
	tree    *partition.Tree
	cells   []*cell[Model]
	note    string
}

// refine builds the adaptive library. It starts from the whole box, and takes the cell with the
// largest error again and again. If that error is above the goal the cell is cut in two, and
// otherwise it is audited on fresh points. The library is done when every cell has passed its audit.
func refine[Model any](
	ctx context.Context, task *shared.Task, d *design, t trainer[Model], s *supply, whole fem.Box,
) (shared.Library, error) {
	r := &refinement[Model]{
		design: d, task: task, trainer: t, supply: s, goal: d.safety * reducedbasis.Tolerance(task),
		tree:  partition.Whole(whole),
		cells: []*cell[Model]{{trainingSet: trainingSet{box: whole}}},
	}
	err := r.train(ctx, r.cells...)
	for c := r.worstOpen(); c != nil && err == nil && r.note == ""; c = r.worstOpen() {
		switch {
		case c.worst > r.goal:
			err = r.divide(ctx, c)
		case len(r.drafts()) > 0:
			err = r.complete(ctx)
		default:
			err = t.audit(ctx, r, c)
		}
	}
	if err == nil {
		err = r.complete(ctx)
	}
	if err != nil {
		return nil, err
	}
	if s.exhausted() && r.note == "" {
		r.note = "it reached " + s.limit + " before it had trained and checked every cell in full"
	}
	return t.library(r), nil
}

// open returns the cells that have not passed.
func (r *refinement[Model]) open() []*cell[Model] {
	return slices.DeleteFunc(slices.Clone(r.cells), func(c *cell[Model]) bool { return c.passed })
}

func (r *refinement[Model]) drafts() []*cell[Model] {
	return slices.DeleteFunc(slices.Clone(r.cells), func(c *cell[Model]) bool { return !c.draft })
}

// worstOpen returns the cell with the largest error among those that have not passed, or nil if all have.
func (r *refinement[Model]) worstOpen() *cell[Model] {
	open := r.open()
	if len(open) == 0 {
		return nil
	}
	return slices.MaxFunc(open, func(a, b *cell[Model]) int { return cmp.Compare(a.worst, b.worst) })
}

// divide cuts a cell in two. If it cannot, it enlarges the models, or says in the note why it stops.
func (r *refinement[Model]) divide(ctx context.Context, c *cell[Model]) error {
	if c.dimension < r.dimension {
		return r.train(ctx, c)
	}
	if r.prefersVectors() {
		return r.enlarge(ctx, c)
	}
	stop := func(limit string) error {
		if r.canEnlarge() {
			return r.enlarge(ctx, c)
		}
		r.note = fmt.Sprintf("it stopped at %s, with an error of %.2e left at its own training points", limit, c.worst)
		return nil
	}
	if len(r.cells) == r.maxCells {
		return stop(fmt.Sprintf("max_cells = %d", r.maxCells))
	}
	places := r.trainer.places(c.box)
	if len(places) == 0 {
		return stop("a cell that cannot be cut")
	}
	cuts, err := r.candidates(ctx, c, places)
	if err != nil {
		return err
	}
	if len(cuts) == 0 {
		return stop(r.supply.limit)
	}
	best := r.bestCut(cuts)
	if err := r.train(ctx, best.below, best.above); err != nil {
		return err
	}
	k := slices.Index(r.cells, c)
	r.tree.Split(k, best.direction, best.at)
	r.cells[k] = best.below
	r.cells = append(r.cells, best.above)
	releaseSnapshots(r.cells, r.task.Problem.Unknowns())
	return nil
}

// A place is where one parameter, or the time, has a given value.
type place struct {
	direction int
	at        float64
}

// A cut divides a cell at a place.
type cut[Model any] struct {
	place
	below, above *cell[Model]
}

func (c cut[_]) cost() float64 { return c.below.cost + c.above.cost }

// candidates returns the cuts to choose from. Unlike the others, a cut in time
// takes no new trajectory. So if the design favours it, and it gains, no other is tried.
func (r *refinement[Model]) candidates(ctx context.Context, c *cell[Model], places []place) ([]cut[Model], error) {
	const gain = 0.85 // in the errors
	k := slices.IndexFunc(places, func(p place) bool { return p.direction == r.task.Problem.Dim() })
	if r.favoursTime && k >= 0 {
		cuts, err := r.tryCuts(ctx, c, places[k:k+1])
		if err != nil || len(cuts) == 1 && cuts[0].cost()/2 <= math.Pow(gain, r.power)*c.cost {
			return cuts, err
		}
	}
	return r.tryCuts(ctx, c, places)
}

// tryCuts halves a cell at each of the first places, in their order, and fits models to
// the halves. They inherit the cell's snapshots, and get just enough more for their errors
// to mean something. A cut for which the supply is too short is left out.
func (r *refinement[Model]) tryCuts(ctx context.Context, c *cell[Model], places []place) ([]cut[Model], error) {
	if err := r.trainer.solve(ctx, c); err != nil {
		return nil, err
	}
	// A space of m vectors resolves about m parameters, and halving the last of them can free a vector.
	tries := cmp.Or(r.task.Options.Int("directions"), r.dimension+1)
	var cuts []cut[Model]
	var halves []*cell[Model]
	for _, p := range places[:min(len(places), tries)] {
		lower, upper := c.box.Split(p.direction, p.at)
		below := &cell[Model]{trainingSet: c.within(lower)}
		above := &cell[Model]{trainingSet: c.within(upper)}
		wanted, needed := r.trialSize(r.task.Setting, len(c.points))
		if r.supply.fillTrial(&below.trainingSet, &above.trainingSet, wanted, needed) {
			cuts = append(cuts, cut[Model]{place: p, below: below, above: above})
			halves = append(halves, below, above)
		}
	}
	return cuts, r.fit(ctx, halves...)
}

// bestCut returns the first of the cuts whose halves cost the least.
//
// Outside the elliptic class it may take several cuts to gain anything, and chance could then
// slice one direction for ever. So there a cut whose errors are within 9% of
// the least counts as a tie, and the widest direction wins it by coming first.
func (r *refinement[Model]) bestCut(cuts []cut[Model]) cut[Model] {
	enough := math.Inf(1)
	for _, c := range cuts {
		enough = min(enough, c.cost())
	}
	if !elliptic(r.task.Setting) {
		enough *= math.Pow(2, r.power/8)
	}
	return cuts[slices.IndexFunc(cuts, func(c cut[Model]) bool { return !(c.cost() > enough) })]
}

// train gives the cells training sets of the full size, and fits their models.
func (r *refinement[Model]) train(ctx context.Context, cells ...*cell[Model]) error {
	var unfit []*cell[Model]
	for _, c := range cells {
		r.supply.fill(&c.trainingSet, r.snapshots)
		if len(c.points) > c.fitted || c.dimension < r.dimension {
			unfit = append(unfit, c)
		}
	}
	return r.fit(ctx, unfit...)
}

// fit fits each cell's model to its training set, and measures it there.
func (r *refinement[Model]) fit(ctx context.Context, cells ...*cell[Model]) error {
	for _, c := range cells {
		c.fitted = len(c.points)
		c.dimension = r.dimension
		c.draft = r.task.HasPointwise
	}
	return r.measure(ctx, cells, r.trainer.fit)
}

// complete turns the drafts into models, and measures those.
func (r *refinement[Model]) complete(ctx context.Context) error {
	drafts := r.drafts()
	for _, c := range drafts {
		c.draft = false
	}
	return r.measure(ctx, drafts, r.trainer.complete)
}

// measure runs a step of the trainer on each cell, and records the errors that it returns.
func (r *refinement[Model]) measure(
	ctx context.Context, cells []*cell[Model], step func(context.Context, *cell[Model]) ([]float64, error),
) error {
	if err := r.trainer.solve(ctx, cells...); err != nil {
		return err
	}
	return parallel.Try(len(cells), func(k int) error {
		c := cells[k]
		errors, err := step(ctx, c)
		if err != nil {
			return err
		}
		c.worst = slices.Max(errors)
		c.cost = math.Pow(floats.Norm(errors, r.power)/reducedbasis.Tolerance(r.task), r.power) / float64(len(errors))
		return nil
	})
}
