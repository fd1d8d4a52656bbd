package reducedbasis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/subspace"
)

// reweightings is how often FitPOD corrects its weights. More would fit the
// particular snapshots and not the cell.
const reweightings = 4

// FitPOD returns a POD space of the given snapshots. Plain POD minimises the
// mean square error, but a tolerance is on the largest. So it raises the weight
// of each snapshot by its error, as Lawson's algorithm does, and keeps the best.
func FitPOD(task *shared.Task, points, snapshots [][]float64, dimension int) (*subspace.Galerkin, error) {
	span, err := modes(task, snapshots)
	if err != nil {
		return nil, err
	}
	weighted, euclidean := dense.Transpose(task.Problem.Inner.Form(span, snapshots)), identity(len(span))
	var best *subspace.Galerkin
	least := math.Inf(1)
	for range 1 + reweightings {
		leading, _, err := subspace.POD(euclidean, weighted, dimension, subspace.Dependent)
		if err != nil {
			return nil, err
		}
		g := subspace.NewGalerkin(task)
		g.Extend(dense.Mul(leading, span)...)
		errors, err := shared.Errors(task.Problem, g, dimension, points, snapshots)
		if err != nil {
			return nil, err
		}
		worst := slices.Max(errors)
		if best == nil || worst < least {
			best, least = g, worst
		}
		if len(span) <= dimension {
			break
		}
		for i, e := range errors {
			dense.Scale(weighted[i], math.Sqrt(e/worst))
		}
	}
	return best, nil
}

func identity(n int) *fem.Sparse {
	var ones []fem.Entry
	for i := range int32(n) {
		ones = append(ones, fem.Entry{Row: i, Col: i, Value: 1})
	}
	return fem.NewSparse(n, ones)
}

// FitGreedy returns the strong greedy space of the given snapshots: as their
// errors are known, it picks by them and needs no residual.
func FitGreedy(task *shared.Task, points, snapshots [][]float64, dimension int) (*subspace.Galerkin, error) {
	g := subspace.NewGalerkin(task)
	for errors := task.Problem.Inner.Norms(snapshots); g.Extend(snapshots[floats.MaxIdx(errors)]) > 0 && g.Dimension() < dimension; {
		var err error
		if errors, err = shared.Errors(task.Problem, g, g.Dimension(), points, snapshots); err != nil {
			return nil, err
		}
	}
	return g, nil
}
