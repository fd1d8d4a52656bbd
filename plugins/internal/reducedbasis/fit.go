package reducedbasis

import (
	"context"
	"math"
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/shared"
)

// reweightings is how often FitPOD corrects its weights. More would fit the
// particular snapshots and not the cell.
const reweightings = 4

// FitPOD returns a POD space of the given snapshots. Plain POD minimises the
// mean square error, but a tolerance is on the largest. So it raises the weight
// of each snapshot by its error, as Lawson's algorithm does, and keeps the best.
//
// Outside the elliptic class a projection costs solves, so there the
// error that sets a weight is that of the best approximation.
func FitPOD(ctx context.Context, task *shared.Task, points, snapshots [][]float64, dimension int) (Model, error) {
	span := NewSpan(task, snapshots, 0)
	weights := slices.Clone(span.Weights)
	remainders := span.remainders(task, snapshots)
	project := func(directions [][]float64) (Model, error) {
		m := newModel(task)
		defer m.Seal()
		_, err := m.Add(ctx, span.Vectors(directions)...)
		return m, err
	}
	var best [][]float64
	least := math.Inf(1)
	for range 1 + reweightings {
		directions, err := span.Directions(weights)
		if err != nil {
			return Model{}, err
		}
		if len(directions) <= dimension {
			if best == nil {
				best = directions
			}
			break
		}
		directions = directions[:dimension]
		coefficients := dense.MulTrans(span.Coordinates, directions)
		if task.Problem.General == nil {
			m, err := project(directions)
			for i := 0; i < len(points) && err == nil; i++ {
				_, err = m.Evaluate(points[i], coefficients[i])
			}
			if err != nil {
				return Model{}, err
			}
		}
		errors := span.Errors(dense.Mul(coefficients, directions))
		for i, e := range errors {
			errors[i] = math.Hypot(e, remainders[i])
		}
		worst := slices.Max(errors)
		if best == nil || worst < least {
			best, least = directions, worst
		}
		for i, e := range errors {
			weights[i] *= math.Sqrt(e / worst)
		}
	}
	return project(best)
}

// FitGreedy returns the strong greedy space of the given snapshots: as their
// errors are known, it picks by them and needs no residual.
func FitGreedy(ctx context.Context, task *shared.Task, points, snapshots [][]float64, dimension int) (Model, error) {
	p := newModel(task)
	defer p.Seal()
	for added := 1; added > 0 && p.Dimension() < dimension; {
		errors, err := Errors(task, p, p.Dimension(), points, snapshots)
		if err != nil {
			return Model{}, err
		}
		if added, err = p.Add(ctx, snapshots[firstLargest(errors)]); err != nil {
			return Model{}, err
		}
	}
	return p, nil
}
