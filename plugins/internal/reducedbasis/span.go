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

// Span holds snapshots by their coordinates in an orthonormal basis, so that
// whatever is fitted to them afterwards is free of the mesh.
type Span struct {
	Basis       [][]float64
	Coordinates [][]float64 // a row for each snapshot
	Norms       []float64
	// Weights put the snapshots' errors in the task's measure: 1, or 1 over the norm.
	Weights []float64
}

// NewSpan returns the span of the snapshots, without the directions that are a hundred times
// finer than the tolerance, which makes it cheap. If a number of vectors is wanted whatever
// the tolerance, it resolves finer directions until it has twice that number, or all there are.
func NewSpan(task *shared.Task, snapshots [][]float64, wanted int) *Span {
	s := &Span{Norms: task.Problem.Inner.Norms(snapshots)}
	s.Weights = weights(task, s.Norms)
	resolution := Tolerance(task) / 100
	if task.RelativeTolerance == 0 {
		// A resolution is relative to a snapshot's norm, and an absolute tolerance asks most of the largest.
		resolution *= reciprocal(slices.Max(s.Norms))
	}
	basis := subspace.Basis{Inner: task.Problem.Inner}
	resolution = min(resolution, 1e-3)
	enough := min(2*wanted, len(snapshots))
	for {
		basis.Extend(snapshots, max(resolution, subspace.Dependent))
		if len(basis.Vectors) >= enough || resolution <= subspace.Dependent {
			break
		}
		resolution /= 30
	}
	s.Basis = basis.Vectors
	s.Coordinates = basis.Coordinates(snapshots)
	return s
}

// Directions returns the coordinates of all the POD modes of the snapshots times the weights.
func (s *Span) Directions(weights []float64) ([][]float64, error) {
	if len(s.Basis) == 0 {
		return nil, nil
	}
	weighted := dense.Clone(s.Coordinates)
	for i, row := range weighted {
		dense.Scale(row, weights[i])
	}
	directions, _, err := subspace.POD(Euclidean(len(s.Basis)), weighted, math.MaxInt, subspace.Dependent)
	return directions, err
}

// Vectors returns the vectors that have the given coordinates.
func (s *Span) Vectors(coordinates [][]float64) [][]float64 { return dense.Mul(coordinates, s.Basis) }

// Errors returns the weighted distance of each snapshot from a vector of the span, given by its coordinates.
func (s *Span) Errors(coordinates [][]float64) []float64 {
	errors := make([]float64, len(coordinates))
	for i, c := range coordinates {
		errors[i] = s.Weights[i] * floats.Distance(c, s.Coordinates[i], 2)
	}
	return errors
}

// remainders returns the weighted distance of each snapshot from the span.
func (s *Span) remainders(task *shared.Task, snapshots [][]float64) []float64 {
	var norms []float64
	differences := dense.New(min(len(snapshots), 2*fem.BlockSize), task.Problem.Unknowns())
	for first := 0; first < len(snapshots); first += len(differences) {
		block := differences[:min(len(differences), len(snapshots)-first)]
		for i, d := range block {
			copy(d, snapshots[first+i])
		}
		dense.AddMul(block, -1, s.Coordinates[first:first+len(block)], s.Basis)
		norms = append(norms, task.Problem.Inner.Norms(block)...)
	}
	floats.Mul(norms, s.Weights)
	return norms
}

// Euclidean returns the inner product of coordinates.
func Euclidean(n int) *fem.Sparse {
	var ones []fem.Entry
	for i := range int32(n) {
		ones = append(ones, fem.Entry{Row: i, Col: i, Value: 1})
	}
	return fem.NewSparse(n, ones)
}
