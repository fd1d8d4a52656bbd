package reducedbasis

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/shared"
)

// reweightings is how often FitPOD corrects its weights. More would fit the
// particular snapshots and not the cell.
const reweightings = 4

// FitPOD returns a POD space of the given snapshots. Plain POD minimises the mean square
// error, but a tolerance is on the largest. So, as in Lawson's algorithm, it multiplies each
// snapshot's weight by √(its error / the largest error) and decomposes again. It keeps the
// space with the least largest error. With pointwise terms the model is a *Draft.
func FitPOD(ctx context.Context, task *shared.Task, points, snapshots [][]float64, dimension int) (shared.Library, error) {
	span := NewSpan(task, snapshots, 0)
	weights := slices.Clone(span.Weights)
	remainders := span.remainders(task, snapshots)
	var best [][]float64
	least := math.Inf(1)
	for range 1 + reweightings {
		directions, err := span.Directions(weights)
		if err != nil {
			return nil, err
		}
		// If all the modes fit in the space, no weights can improve on it.
		if len(directions) <= dimension {
			if best == nil {
				best = directions
			}
			break
		}
		directions = directions[:dimension]
		approximations, err := approximate(ctx, task, span, directions, points)
		if err != nil {
			return nil, err
		}
		// An error has a part within the span, and the remainder, which is orthogonal to it.
		errors := span.Errors(approximations)
		for i, e := range errors {
			errors[i] = math.Hypot(e, remainders[i])
		}
		worst := slices.Max(errors)
		if best == nil || worst < least {
			best = directions
			least = worst
		}
		for i, e := range errors {
			weights[i] *= math.Sqrt(e / worst)
		}
	}
	if task.HasPointwise {
		return newDraft(task, span, best, points), nil
	}
	return projectOnto(ctx, task, points, span.Vectors(best))
}

// approximate returns the coordinates, in the span, of what the space of the directions makes of each snapshot.
// On an elliptic problem that is the solution of the projected problem. On any other
// a projection costs solves, so the best approximation stands in for it.
func approximate(ctx context.Context, task *shared.Task, span *Span, directions, points [][]float64) ([][]float64, error) {
	coefficients := dense.MulTrans(span.Coordinates, directions)
	if task.Problem.General == nil && !task.HasPointwise {
		model, err := projectOnto(ctx, task, points, span.Vectors(directions))
		if err != nil {
			return nil, err
		}
		for i, y := range points {
			if _, err := model.Evaluate(y, coefficients[i]); err != nil {
				return nil, err
			}
		}
	}
	return dense.Mul(coefficients, directions), nil
}

// projectOnto returns the projection onto the span of the vectors, which can grow no further.
// The points are those of the snapshots.
func projectOnto(ctx context.Context, task *shared.Task, points, vectors [][]float64) (Model, error) {
	model := newModel(task, Middle(task, points))
	defer model.Seal()
	_, err := model.Add(ctx, vectors...)
	return model, err
}

// A Draft is the model of a steady equation with pointwise terms. It has its basis, but its points
// cost far more, and are chosen only by Complete. So a space that is not kept is cheap.
type Draft struct {
	*equilibrium
	// BestErrors has those of the snapshots' best approximations, in the task's measure.
	BestErrors []float64
}

// newDraft returns the draft on the space of some directions in the span of the snapshots at the points.
func newDraft(task *shared.Task, span *Span, directions, points [][]float64) *Draft {
	d := &Draft{equilibrium: equilibriumOn(task, span, directions, points)}
	for i, coefficients := range dense.MulTrans(span.Coordinates, directions) {
		missed := slices.Clone(span.Coordinates[i])
		for k, direction := range directions {
			dense.AddScaled(missed, -coefficients[k], direction)
		}
		d.BestErrors = append(d.BestErrors, span.Weights[i]*floats.Norm(missed, 2))
	}
	return d
}

// Complete chooses the points. The draft is then a shared.Library and shared.HyperReduced.
func (d *Draft) Complete(ctx context.Context) error { return d.resize(ctx, len(d.modes)) }

// FitGreedy returns the strong greedy space of the given snapshots: each step adds
// the one with the largest error. Since the errors are known, it needs no residual.
// With pointwise terms they are those of the best approximation, and the model is a *Draft.
func FitGreedy(ctx context.Context, task *shared.Task, points, snapshots [][]float64, dimension int) (shared.Library, error) {
	if task.HasPointwise {
		span := NewSpan(task, snapshots, 0)
		var remainders pool
		for i, row := range dense.Clone(span.Coordinates) {
			dense.Scale(row, span.Weights[i])
			remainders = append(remainders, [][]float64{row})
		}
		directions, err := remainders.takeWorst(dimension)
		if err != nil {
			return nil, err
		}
		return newDraft(task, span, directions, points), nil
	}
	model := newModel(task, Middle(task, points))
	defer model.Seal()
	for model.Dimension() < dimension {
		errors, err := Errors(task, model, model.Dimension(), points, snapshots)
		if err != nil {
			return nil, err
		}
		added, err := model.Add(ctx, snapshots[firstLargest(errors)])
		if err != nil {
			return nil, err
		}
		if added == 0 {
			break // even the worst snapshot lies in the space
		}
	}
	return model, nil
}
