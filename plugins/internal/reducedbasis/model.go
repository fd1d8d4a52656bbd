package reducedbasis

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/plugins/internal/partition"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/subspace"
)

// Tolerance returns the level to which the task holds Errors.
func Tolerance(task *shared.Task) float64 { return cmp.Or(task.RelativeTolerance, task.Tolerance) }

// Errors is shared.Errors in the task's measure, absolute or relative.
func Errors(task *shared.Task, model shared.Library, dimension int, points, snapshots [][]float64) ([]float64, error) {
	errors, err := shared.Errors(task.Problem, model, dimension, points, snapshots)
	if err == nil && task.RelativeTolerance > 0 {
		floats.Mul(errors, weights(task, task.Problem.Inner.Norms(snapshots)))
	}
	return errors, err
}

// firstLargest returns the index of the first error that is the largest but for rounding. The relative errors
// of an empty space are all 1, and a choice among them by their last bits would change with the problem's units.
func firstLargest(errors []float64) int {
	const rounding = 1e-9
	largest := floats.MaxIdx(errors)
	for i, e := range errors[:largest] {
		if e >= (1-rounding)*errors[largest] {
			return i
		}
	}
	return largest
}

// Cells returns the one cell with the given basis. Where every solution is zero that
// is empty, which the protocol does not allow, so the zero vector stands for it.
func Cells(task *shared.Task, basis [][]float64) []shared.Cell {
	if len(basis) == 0 {
		basis = dense.New(1, task.Problem.Unknowns())
	}
	return []shared.Cell{{Basis: basis}}
}

// Model is a projection that can be returned as a library even if its space is empty.
type Model struct {
	*subspace.Projection
	task *shared.Task
}

// newModel returns the empty model. The anchor is a point at which a snapshot is taken.
func newModel(task *shared.Task, anchor []float64) Model {
	return Model{Projection: subspace.NewAnchored(task, anchor), task: task}
}

// Middle returns the point that is nearest to the mean of them all, in their positions in the box.
// As the anchor of a projection it takes no snapshot of its own.
func Middle(task *shared.Task, points [][]float64) []float64 {
	positions := dense.Clone(points)
	mean := make([]float64, task.Problem.Dim())
	for i, y := range points {
		partition.Position(positions[i], &task.Problem.Domain, y)
		dense.AddScaled(mean, 1/float64(len(points)), positions[i])
	}
	distances := make([]float64, len(points))
	for i, position := range positions {
		distances[i] = floats.Distance(position, mean, 2)
	}
	return points[floats.MinIdx(distances)]
}

// Cells implements shared.Library.
func (m Model) Cells() []shared.Cell { return Cells(m.task, m.Projection.Cells()[0].Basis) }

// weights returns the factors that put the errors of snapshots with these norms in the task's measure.
func weights(task *shared.Task, norms []float64) []float64 {
	w := slices.Repeat([]float64{1}, len(norms))
	if task.RelativeTolerance > 0 {
		for i, norm := range norms {
			w[i] = reciprocal(norm)
		}
	}
	return w
}

// reciprocal returns 1/norm, or 0 if that is not finite: a zero solution has no relative error, and needs no vector.
func reciprocal(norm float64) float64 {
	if w := 1 / norm; w > 0 && !math.IsInf(w, 0) {
		return w
	}
	return 0
}
