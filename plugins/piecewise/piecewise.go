// Package piecewise is the strategy piecewise: a partition of the parameter box
// with a small local model on each cell, as in section 4.2 of Bonito et al.,
// "Nonlinear methods for model reduction".
package piecewise

import (
	"context"
	"fmt"

	"github.com/rombench/rombench/plugins/internal/partition"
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
			shared.IntOption("cells", 8, 1, shared.MaxCells, "number of cells, all along the most sensitive direction"),
			shared.FloatOption("eta", 1, 0, 1e6, "in place of cells: the paper's parameter, smaller for more cells in more directions"),
		},
	}
}

// Plan implements shared.Planner.
func (Strategy) Plan(s shared.Setting) (shared.Plan, error) {
	tree, err := fixedPartition(s)
	if err != nil {
		return shared.Plan{}, err
	}
	return shared.Plan{Nested: true, Cells: len(tree.Boxes)}, nil
}

// Build implements shared.Strategy.
func (Strategy) Build(ctx context.Context, task *shared.Task) (shared.Library, error) {
	tree, err := fixedPartition(task.Setting)
	if err != nil {
		return nil, err
	}
	l := &library{tree: tree}
	for _, box := range tree.Boxes {
		l.models = append(l.models, taylor.New(task, box, taylor.Adaptive))
	}
	return l, l.Grow(ctx, task.Dimension)
}

// fixedPartition returns the partition that cells or eta asks for.
func fixedPartition(s shared.Setting) (*partition.Tree, error) {
	grading := partition.OneSided{}
	if !s.Options.Given("eta") {
		return partition.Tensor(s.Domain.Box, partition.ByCount(&s.Domain, grading, s.Options.Int("cells"))), nil
	}
	eta := s.Options.Float("eta")
	switch {
	case s.Options.Given("cells"):
		return nil, &shared.OptionError{Option: "eta", Reason: "cells and eta both set the partition; give only one"}
	case eta == 0:
		return nil, &shared.OptionError{Option: "eta", Reason: "it must be above 0; try 1"}
	}
	cuts, cells := partition.ByEta(&s.Domain, grading, eta, shared.MaxCells)
	if cells <= shared.MaxCells {
		return partition.Tensor(s.Domain.Box, cuts), nil
	}
	enough := max(eta, 1e-12)
	for count := cells; count > shared.MaxCells; {
		enough *= 1.05
		_, count = partition.ByEta(&s.Domain, grading, enough, 0)
	}
	return nil, &shared.OptionError{Option: "eta", Reason: fmt.Sprintf(
		"%g asks for %.3g cells, and the limit is %d; try %.2g or more", eta, cells, shared.MaxCells, 1.06*enough)}
}
