package reducedbasis

import (
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/shared/sampling"
	"github.com/rombench/rombench/shared/subspace"
)

// A pool holds what a space still misses of some trajectories: for each, weighted coordinates in one orthonormal basis.
type pool [][][]float64

// leading returns at most count POD modes of all that the pool holds.
func (p pool) leading(count int) ([][]float64, error) {
	return leadingModes(slices.Concat(p...), count)
}

// takeWorst makes at most count steps of the strong POD-greedy algorithm, and returns their modes. Each step takes the
// leading mode of the trajectory with the largest remainder, and removes it from all.
func (p pool) takeWorst(count int) (modes [][]float64, err error) {
	for len(modes) < count {
		squares := make([]float64, len(p))
		for i, rows := range p {
			for _, row := range rows {
				squares[i] += dense.Dot(row, row)
			}
		}
		mode, err := leadingModes(p[firstLargest(squares)], 1)
		if err != nil || len(mode) == 0 {
			return modes, err
		}
		p.remove(mode)
		modes = append(modes, mode...)
	}
	return modes, nil
}

// remove takes orthonormal directions out of every row. Where only rounding errors would be left of it, it becomes zero.
func (p pool) remove(directions [][]float64) {
	const rounding = 1e-7
	for _, rows := range p {
		for _, row := range rows {
			before := dense.Dot(row, row)
			for _, direction := range directions {
				dense.AddScaled(row[:len(direction)], -dense.Dot(direction, row), direction)
			}
			if dense.Dot(row, row) <= rounding*rounding*before {
				clear(row)
			}
		}
	}
}

// leadingModes returns at most count POD modes of coordinates, by randomised subspace iteration (Halko, Martinsson
// and Tropp, SIAM Review 53, 2011). For a few modes of many vectors that is far quicker than a full decomposition.
func leadingModes(rows [][]float64, count int) ([][]float64, error) {
	const oversampling, iterations = 8, 2
	if len(rows) == 0 || len(rows[0]) == 0 {
		return nil, nil
	}
	random := sampling.Training(0, 0)
	combinations := dense.New(min(count+oversampling, len(rows)), len(rows))
	for _, c := range combinations {
		for i := range c {
			c[i] = random() - 0.5
		}
	}
	span := subspace.Basis{Inner: Euclidean(len(rows[0]))}
	for range 1 + iterations {
		span.Vectors = nil
		span.Extend(dense.Mul(combinations, rows), subspace.Dependent)
		combinations = dense.MulTrans(span.Vectors, rows)
	}
	directions, _, err := subspace.Principal(dense.MulTrans(combinations, combinations))
	return dense.Mul(directions[:min(count, len(directions))], span.Vectors), err
}
