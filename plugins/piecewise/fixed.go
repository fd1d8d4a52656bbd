package piecewise

import (
	"context"
	"fmt"
	"math"

	"github.com/rombench/rombench/fem"

	"github.com/rombench/rombench/fem/parallel"
	"github.com/rombench/rombench/plugins/internal/partition"
	"github.com/rombench/rombench/plugins/internal/reducedbasis"
	"github.com/rombench/rombench/plugins/internal/taylor"
	"github.com/rombench/rombench/shared"
)

// fixed is a library on a fixed partition. Its models are nested, and grow in parallel.
type fixed struct {
	library[taylor.Model]
}

func (f *fixed) Grow(ctx context.Context, dimension int) error {
	return parallel.Try(len(f.models), func(k int) error { return f.models[k].Grow(ctx, dimension) })
}

// buildFixed puts the named local model on each cell of the fixed partition.
func buildFixed(ctx context.Context, task *shared.Task, local string) (shared.Library, error) {
	tree, err := fixedPartition(task.Setting)
	if err != nil {
		return nil, err
	}
	f := &fixed{library[taylor.Model]{tree: tree}}
	if task.MaxSnapshots > 0 && local != "taylor" {
		f.note = fmt.Sprintf("the %d cells share max_snapshots = %d evenly", len(tree.Boxes), task.MaxSnapshots)
	}
	for k, box := range tree.Boxes {
		// The cells get even shares of the budget, which add up to the whole.
		cellTask := new(*task)
		cellTask.MaxSnapshots = (task.MaxSnapshots + k) / len(tree.Boxes)
		switch local {
		case "greedy":
			f.models = append(f.models, reducedbasis.NewGreedy(cellTask, box, uint64(k)))
		case "pod":
			f.models = append(f.models, reducedbasis.NewPOD(cellTask, box, uint64(k)))
		default:
			f.models = append(f.models, taylor.NewModel(cellTask, box, taylor.Adaptive))
		}
	}
	return f, f.Grow(ctx, task.Dimension)
}

// fixedPartition returns the partition that cells or eta asks for.
func fixedPartition(s shared.Setting) (*partition.Tree, error) {
	var grading partition.Grading = partition.OneSided{}
	cells := s.Options.Int("cells")
	if s.Options.String("partition") == "symmetric" {
		if s.Options.Given("cells") && cells%2 == 0 {
			return nil, &shared.OptionError{
				Option: "cells",
				Reason: fmt.Sprintf("a symmetric partition has an odd number; try %d or %d", cells-1, cells+1),
			}
		}
		grading = partition.Symmetric{}
		if cells%2 == 0 {
			cells++ // only the default can be even here
		}
	}
	if !s.Options.Given("eta") {
		return partition.Tensor(s.Domain.Box, partition.ByCount(&s.Domain, grading, cells)), nil
	}
	eta := s.Options.Float("eta")
	switch {
	case s.Options.Given("cells"):
		return nil, &shared.OptionError{Option: "eta", Reason: "cells and eta both set the partition; give only one"}
	case eta == 0:
		return nil, &shared.OptionError{Option: "eta", Reason: "it must be above 0; try 1"}
	}
	cuts, count := partition.ByEta(&s.Domain, grading, eta, shared.MaxCells)
	if count <= shared.MaxCells {
		return partition.Tensor(s.Domain.Box, cuts), nil
	}
	return nil, &shared.OptionError{
		Option: "eta",
		Reason: fmt.Sprintf("%g asks for %.3g cells, and the limit is %d; try %.2g or more",
			eta, count, shared.MaxCells, suggestEta(&s.Domain, grading, eta)),
	}
}

// suggestEta returns a value above eta whose partition is within shared.MaxCells.
func suggestEta(d *fem.Domain, grading partition.Grading, eta float64) float64 {
	eta = max(eta, 1e-12)
	for count := math.Inf(1); count > shared.MaxCells; {
		eta *= 1.05
		_, count = partition.ByEta(d, grading, eta, 0)
	}
	return 1.06 * eta // which is still enough when rounded to two digits
}
