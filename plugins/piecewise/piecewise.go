// Package piecewise is the strategy piecewise: a partition of the parameter box
// with a small local model on each cell, as in section 4.2 of Bonito et al.,
// "Nonlinear methods for model reduction".
//
// A graded or symmetric partition is fixed beforehand, and the strategy is then
// nested. An adaptive one is grown until models of a given dimension suffice.
package piecewise

import (
	"context"
	"fmt"

	"github.com/rombench/rombench/plugins/internal/reducedbasis"
	"github.com/rombench/rombench/plugins/internal/taylor"
	"github.com/rombench/rombench/shared"
)

// Strategy implements shared.Strategy and shared.Planner.
type Strategy struct{}

// Describe implements shared.Strategy.
func (Strategy) Describe() shared.Description {
	return shared.Description{
		Name: "piecewise", Version: "1.0.0",
		Summary: "a partition of the box with a local model on each cell",
		Options: []shared.Option{
			shared.StringOption("partition", "graded", []string{"graded", "symmetric", "adaptive"}, "how the box is cut"),
			shared.StringOption("local", "taylor", []string{"taylor", "greedy", "pod"}, "the model on each cell"),
			shared.IntOption("cells", 8, 1, shared.MaxCells, "graded or symmetric: cells along the most sensitive direction"),
			shared.FloatOption("eta", 1, 0, 1e6, "in place of cells: the paper's parameter, smaller for more cells in more directions"),
			shared.IntOption("dimension", 8, 1, 100_000, "adaptive: vectors on each cell"),
			shared.IntOption("max_cells", 256, 1, shared.MaxCells, "adaptive: give up at this many cells"),
			shared.IntOption("directions", 0, 0, 10_000, "adaptive: directions tried for each cut; 0 is dimension + 1"),
			shared.FloatOption("safety", 0.95, 0.01, 1, "adaptive: the share of the tolerance that training errors may take"),
			shared.IntOption("validation", 4000, 0, 1_000_000, "adaptive: fresh points, over the whole box, that the models must then pass"),
			shared.IntOption("snapshots", 200, 1, 1_000_000, "adaptive or pod: random snapshots in each cell"),
			reducedbasis.TrainingOption,
			taylor.OnlineOption,
		},
	}
}

// Plan implements shared.Planner.
func (Strategy) Plan(s shared.Setting) (shared.Plan, error) {
	o := s.Options
	adaptive, local := o.String("partition") == "adaptive", o.String("local")
	// An option that has no effect would put a false label on the row.
	for _, rule := range []struct {
		options []string
		applies bool
		needs   string
	}{
		{[]string{"cells", "eta"}, !adaptive, `partition = "graded" or "symmetric"`},
		{[]string{"dimension", "max_cells", "directions", "safety", "validation"}, adaptive, `partition = "adaptive"`},
		{[]string{"snapshots"}, adaptive || local == "pod", `partition = "adaptive" or local = "pod"`},
		{[]string{"training"}, !adaptive && local == "greedy", `local = "greedy" on a fixed partition`},
		{[]string{"online"}, local == "taylor" || o.String("online") == "galerkin", `local = "taylor"`},
	} {
		for _, option := range rule.options {
			if o.Given(option) && !rule.applies {
				return shared.Plan{}, &shared.OptionError{Option: option, Reason: fmt.Sprintf("it applies only with %s; set that, or remove it", rule.needs)}
			}
		}
	}
	if adaptive {
		if m := o.Int("dimension"); o.Int("snapshots") < 2*m {
			return shared.Plan{}, &shared.OptionError{Option: "dimension", Reason: fmt.Sprintf(
				"%d vectors would fit the %d snapshots of a cell and nothing else; set snapshots to %d or more", m, o.Int("snapshots"), 2*m)}
		}
		return shared.Plan{}, nil
	}
	tree, err := fixedPartition(s)
	if err != nil {
		return shared.Plan{}, err
	}
	return shared.Plan{Nested: true, Cells: len(tree.Boxes)}, nil
}

// Build implements shared.Strategy.
func (Strategy) Build(ctx context.Context, task *shared.Task) (shared.Library, error) {
	if task.Options.String("partition") == "adaptive" {
		return refine(ctx, task)
	}
	return buildFixed(ctx, task)
}
