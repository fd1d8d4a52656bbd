package points

import (
	"slices"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/tabular"
)

// takeChosen takes the points from a part of a table, whose chosen columns come first among its Columns.
func (s *Set) takeChosen(m *arrays.Matrix, columns int, names []string) error {
	var header []string
	for _, column := range m.Columns[:m.Cols] {
		header = append(header, column.Name)
	}
	order := tabular.FindColumns(header, names)
	if order != nil && !slices.Contains(order, -1) {
		columns = m.Cols
	} else {
		for j, k := range order {
			if k >= 0 && k != j {
				return s.source.Errorf("the chosen columns are %s, and the parameters are %s; choose a column for each, in their order",
					input.List(header), input.List(names))
			}
		}
		order = nil
	}
	rows := m.Rows
	if err := s.take(m, columns); err != nil || m.Rows != rows {
		return err // A table that has been transposed has its header beside the points, and not above them.
	}
	s.Columns = m.Columns
	if !slices.Contains(header, "") {
		s.Names = header
	}
	if order != nil {
		s.Names = pick(header, order)
		for i, row := range s.Rows {
			s.Rows[i] = pick(row, order)
		}
	}
	return nil
}

func pick[T any](items []T, order []int) (picked []T) {
	for _, k := range order {
		picked = append(picked, items[k])
	}
	return picked
}
