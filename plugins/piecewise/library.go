package piecewise

import (
	"context"

	"github.com/rombench/rombench/plugins/internal/partition"
	"github.com/rombench/rombench/shared"
)

// A library has one model, itself a library of one cell, for each cell of a partition.
type library[Model shared.Library] struct {
	tree   *partition.Tree
	models []Model
	note   string
}

func (l *library[_]) Cells() []shared.Cell {
	cells := make([]shared.Cell, len(l.models))
	for k, m := range l.models {
		cells[k] = shared.Cell{Box: l.tree.Boxes[k], Basis: m.Cells()[0].Basis}
	}
	return cells
}

func (l *library[_]) Evaluate(y, coefficients []float64) (int, error) {
	k := l.tree.Locate(y)
	_, err := l.models[k].Evaluate(y, coefficients)
	return k, err
}

func (l *library[_]) Note() string { return l.note }

// Points implements shared.HyperReduced.
func (l *library[_]) Points() (most int) {
	for _, m := range l.models {
		if reduced, ok := shared.Library(m).(shared.HyperReduced); ok {
			most = max(most, reduced.Points())
		}
	}
	return most
}

func (l *library[_]) bounder(k int) (shared.Bounder, bool) {
	b, ok := shared.Library(l.models[k]).(shared.Bounder)
	return b, ok
}

func (l *library[_]) Bounded() bool {
	b, ok := l.bounder(0)
	return ok && b.Bounded()
}

// Bound asks each cell's model about the points that lie in that cell.
func (l *library[_]) Bound(ctx context.Context, points [][]float64, dimension int) ([]float64, error) {
	members := make([][]int, len(l.models))
	cellPoints := make([][][]float64, len(l.models))
	for i, y := range points {
		k := l.tree.Locate(y)
		members[k] = append(members[k], i)
		cellPoints[k] = append(cellPoints[k], y)
	}
	bounds := make([]float64, len(points))
	for k := range l.models {
		bounder, _ := l.bounder(k)
		local, err := bounder.Bound(ctx, cellPoints[k], dimension)
		if err != nil {
			return nil, err
		}
		for m, i := range members[k] {
			bounds[i] = local[m]
		}
	}
	return bounds, nil
}
