package piecewise

import (
	"context"
	"fmt"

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
		task := new(*task)
		task.MaxSnapshots = (task.MaxSnapshots + k) / len(tree.Boxes) // even shares, which add up to the whole
		switch local {
		case "greedy":
			f.models = append(f.models, reducedbasis.NewGreedy(task, box, uint64(k)))
		case "pod":
			f.models = append(f.models, reducedbasis.NewPOD(task, box, uint64(k)))
		default:
			f.models = append(f.models, taylor.NewModel(task, box, taylor.Adaptive))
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
		cells = cells | 1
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
	enough := max(eta, 1e-12)
	for count := count; count > shared.MaxCells; {
		enough *= 1.05
		_, count = partition.ByEta(&s.Domain, grading, enough, 0)
	}
	return nil, &shared.OptionError{Option: "eta", Reason: fmt.Sprintf(
		"%g asks for %.3g cells, and the limit is %d; try %.2g or more", eta, count, shared.MaxCells, 1.06*enough)}
}
