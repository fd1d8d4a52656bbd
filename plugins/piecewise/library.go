package piecewise

import (
	"context"

	"github.com/rombench/rombench/fem/parallel"
	"github.com/rombench/rombench/plugins/internal/partition"
	"github.com/rombench/rombench/shared"
)

// A model is a nested library of one cell.
type model interface {
	shared.Library
	shared.Grower
}

// library has one model for each cell of a partition.
type library struct {
	tree   *partition.Tree
	models []model
}

func (l *library) Grow(ctx context.Context, dimension int) error {
	return parallel.Try(len(l.models), func(k int) error { return l.models[k].Grow(ctx, dimension) })
}

func (l *library) Cells() []shared.Cell {
	cells := make([]shared.Cell, len(l.models))
	for k, m := range l.models {
		cells[k] = shared.Cell{Box: l.tree.Boxes[k], Basis: m.Cells()[0].Basis}
	}
	return cells
}

func (l *library) Evaluate(y, coefficients []float64) (int, error) {
	k := l.tree.Locate(y)
	_, err := l.models[k].Evaluate(y, coefficients)
	return k, err
}
