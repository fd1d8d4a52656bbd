// Package piecewise is the strategy piecewise: a partition of the parameter box
// with a small local model on each cell, as in section 4.2 of Bonito et al.,
// "Nonlinear methods for model reduction".
//
// A graded or symmetric partition is fixed beforehand, and the strategy is then
// nested. An adaptive one is grown until models of a given dimension suffice.
// On a problem with time it cuts the time too, and on one with pointwise terms each cell has its own points.
package piecewise

import (
	"context"
	"fmt"
	"slices"

	"github.com/rombench/rombench/plugins/internal/reducedbasis"
	"github.com/rombench/rombench/plugins/internal/taylor"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/hyper"
	"github.com/rombench/rombench/shared/ladder"
	"github.com/rombench/rombench/shared/subspace"
)

// Strategy implements shared.Strategy and shared.Planner.
type Strategy struct{}

// Describe implements shared.Strategy.
func (Strategy) Describe() shared.Description {
	return shared.Description{
		Name: "piecewise", Version: "1.3.0", Time: true, Pointwise: true, Needs: ladder.Operators,
		Summary: "a partition of the box with a local model on each cell",
		Options: []shared.Option{
			shared.StringOption("partition", "graded", []string{"graded", "symmetric", "adaptive"},
				"how the box is cut; adaptive by default where the problem is not elliptic"),
			shared.StringOption("local", "taylor", []string{"taylor", "greedy", "pod"},
				"the model on each cell; pod by default where the problem is not elliptic"),
			shared.IntOption("cells", 8, 1, shared.MaxCells,
				"graded or symmetric: cells along the most sensitive direction"),
			shared.FloatOption("eta", 1, 0, 1e6,
				"in place of cells: the paper's parameter, smaller for more cells in more directions"),
			shared.IntOption("dimension", 8, 1, 100_000,
				"adaptive: vectors on each cell; with time or pointwise terms, by default as many as a few cells need"),
			shared.IntOption("max_cells", 256, 1, shared.MaxCells,
				"adaptive: give up at this many cells"),
			shared.IntOption("directions", 0, 0, 10_000,
				"adaptive: directions tried for each cut; 0 is dimension + 1"),
			shared.FloatOption("safety", 0.95, 0.01, 1,
				"adaptive: the share of the tolerance that training errors may take; "+
					"0.8 by default where the problem is not elliptic, and 0.6 where it is steady with pointwise terms"),
			shared.IntOption("validation", 4000, 0, 1_000_000,
				"adaptive: fresh points, over the whole box, that the models must then pass; "+
					"by default 50 with time, and otherwise 300 with pointwise terms"),
			shared.IntOption("snapshots", 200, 1, 1_000_000,
				"adaptive or pod: random snapshots in each cell; by default, with time 4 for each parameter and 4 more, "+
					"and otherwise with pointwise terms 3 for each vector"),
			reducedbasis.TrainingOption,
			taylor.OnlineOption,
			subspace.ProjectionOption,
			hyper.Option,
		},
	}
}

// A design is what the options come to in a setting.
type design struct {
	adaptive bool
	local    string
	// Each adaptive cell has so many vectors, which are fitted to so many snapshots.
	dimension, snapshots int
	safety               float64
	validation           int
	maxCells             int
	// cellValidation is the fewest validation points of a steady cell, however small its share.
	cellValidation int
	// power is that of the norm in which the errors of cuts are compared.
	power       float64
	favoursTime bool
	// If the design enlarges, the dimension is only the first, and rises whenever no more cuts can be made.
	enlarges bool
	// It then stops cutting at fewSnapshots. If snapshotsPerVector is not 0, those of a cell rise with the dimension.
	fewSnapshots, snapshotsPerVector int
}

// Trajectories and nonlinear solves cost so much that a search for the many cells that a small dimension may need is left to
// those who ask for it. By default there are few cells, and few snapshots are spent on finding them.
const (
	fewCells           = 16
	fewTrajectories    = 200
	fewSteadySnapshots = 1000
)

func elliptic(s shared.Setting) bool { return s.Rung == ladder.Elliptic }

// designFor reads the options. The defaults are the paper's, which need an elliptic problem. On
// any other they are replaced, unless the user gave that option or one that relies on its default.
func designFor(s shared.Setting) *design {
	o := s.Options
	d := &design{
		adaptive:   o.String("partition") == "adaptive",
		local:      o.String("local"),
		dimension:  o.Int("dimension"),
		snapshots:  o.Int("snapshots"),
		safety:     o.Float("safety"),
		validation: o.Int("validation"),
		maxCells:   o.Int("max_cells"),
		power:      8, // It follows the largest errors without hanging on a single point.
	}
	noneGiven := func(options ...string) bool { return !slices.ContainsFunc(options, o.Given) }
	if !elliptic(s) {
		if noneGiven("partition", "cells", "eta", "training") {
			d.adaptive = true
		}
		if noneGiven("local", "online") {
			d.local = "pod"
		}
		if noneGiven("safety") {
			// Layers and resonances give errors with narrow peaks, which the validation can miss.
			d.safety = 0.8
		}
	}
	if s.FixedDimension > 0 && !o.Given("dimension") {
		d.dimension = s.FixedDimension
		if !o.Given("snapshots") {
			d.snapshots = max(d.snapshots, 2*d.dimension)
		}
	}
	if s.HasEquation && noneGiven("dimension", "max_cells") {
		d.enlarges = s.FixedDimension == 0
		d.maxCells = fewCells
	}
	switch {
	case s.Times != nil:
		d.fewSnapshots = fewTrajectories
		// A trajectory costs many solves, and brings a cell many states.
		if noneGiven("snapshots") {
			d.snapshots = 4 * (s.Domain.Dim() + 1)
		}
		if noneGiven("validation") {
			d.validation = 50
		}
		if s.HasPointwise {
			// Near a shock the largest error hardly falls until a cell is very small, so it would hide what a cut gains.
			d.power = 2
			d.favoursTime = true
		}
	case s.HasPointwise:
		d.fewSnapshots = fewSteadySnapshots
		// Each snapshot has an assembly of its own, and a factorisation for each step of Newton's method.
		if noneGiven("snapshots") {
			d.snapshotsPerVector = 3
			d.snapshots = max(24, d.snapshotsPerVector*d.dimension)
		}
		if noneGiven("validation") {
			d.validation = 300
			d.cellValidation = 40
		}
		if noneGiven("safety") {
			// So few points see less of the largest errors.
			d.safety = 0.6
		}
	}
	return d
}

// trialSize returns how many points each half of a trial cut should have, and how many it must, given those of the cell.
func (d *design) trialSize(s shared.Setting, whole int) (wanted, needed int) {
	if s.Times != nil {
		// The halves of a cut in time have all the cell's points, and fewer would flatter those of the other cuts.
		return d.snapshots, min(whole, (d.snapshots+1)/2)
	}
	wanted = min(d.snapshots, max(d.snapshots/2, 4*d.dimension))
	return wanted, min(wanted, 2*d.dimension)
}

// check refuses an option that has no effect, which would put a false label on the row.
func (d *design) check(s shared.Setting) error {
	o := s.Options
	rules := []struct {
		options []string
		applies bool
		needs   string
	}{
		{[]string{"cells", "eta"}, !d.adaptive, `partition = "graded" or "symmetric"`},
		{[]string{"dimension", "max_cells", "directions", "safety", "validation"}, d.adaptive, `partition = "adaptive"`},
		{[]string{"snapshots"}, d.adaptive || d.local == "pod", `partition = "adaptive" or local = "pod"`},
		{[]string{"training"}, !d.adaptive && d.local == "greedy", `local = "greedy" on a fixed partition`},
		{[]string{"online"}, d.local == "taylor" || o.String("online") == "galerkin", `local = "taylor"`},
		{[]string{"projection", "hyper"}, d.local != "taylor", `local = "greedy" or "pod"`},
	}
	for _, rule := range rules {
		for _, option := range rule.options {
			if o.Given(option) && !rule.applies {
				return &shared.OptionError{
					Option: option,
					Reason: fmt.Sprintf("it applies only with %s; set that, or remove it", rule.needs),
				}
			}
		}
	}
	if m := d.dimension; d.adaptive && s.Times == nil && d.snapshots < 2*m {
		return &shared.OptionError{Option: "dimension", Reason: fmt.Sprintf(
			"%d vectors would fit the %d snapshots of a cell and nothing else; set snapshots to %d or more", m, d.snapshots, 2*m)}
	}
	return nil
}

// Plan implements shared.Planner.
func (Strategy) Plan(s shared.Setting) (shared.Plan, error) {
	d := designFor(s)
	if err := d.check(s); err != nil {
		return shared.Plan{}, err
	}
	switch {
	case !elliptic(s) && !d.adaptive:
		return shared.Plan{}, shared.NotApplicableError(
			`graded and symmetric cells need the weights of an elliptic problem; partition = "adaptive" does not`)
	case !elliptic(s) && d.local == "taylor":
		return shared.Plan{}, shared.NotApplicableError(
			`Taylor expansions need an elliptic problem; local = "pod" or "greedy" does not`)
	case d.adaptive && d.local == "taylor" && s.Budget(2) < 2:
		return shared.Plan{}, shared.NotApplicableError(
			"an adaptive Taylor cell needs two snapshots, its centre and one to test it; max_snapshots is 1")
	case d.adaptive:
		return shared.Plan{}, reducedbasis.CheckProjection(s)
	}
	tree, err := fixedPartition(s)
	if err != nil {
		return shared.Plan{}, err
	}
	cells := len(tree.Boxes)
	if s.Budget(cells) < cells {
		reason := fmt.Sprintf("each of the %d cells needs a snapshot, and max_snapshots is %d", cells, s.MaxSnapshots)
		return shared.Plan{}, shared.NotApplicableError(reason)
	}
	return shared.Plan{Nested: true, Cells: cells}, nil
}

// Build implements shared.Strategy.
func (Strategy) Build(ctx context.Context, task *shared.Task) (shared.Library, error) {
	d := designFor(task.Setting)
	if !d.adaptive {
		return buildFixed(ctx, task, d.local)
	}
	d.dimension = min(d.dimension, task.Dimension)
	points := newSupply(task, d.local)
	if task.Times == nil {
		return refine(ctx, task, d, &steady{design: d, task: task, supply: points}, points, task.Problem.Box)
	}
	trainer := newUnsteady(task, d, points)
	return refine(ctx, task, d, trainer, points, trainer.domain.Box)
}
