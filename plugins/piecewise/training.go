package piecewise

import (
	"cmp"
	"context"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/shared"
)

// A trainingSet is some points of a box, with the snapshots of the leading ones.
// The others are solved for when they are needed.
type trainingSet struct {
	box               fem.Box
	points, snapshots [][]float64
}

func (t *trainingSet) has(y []float64) bool {
	return slices.ContainsFunc(t.points, func(point []float64) bool { return slices.Equal(point, y) })
}

// solve computes the snapshots that are missing.
func (t *trainingSet) solve(ctx context.Context, truth shared.Truth) error {
	more, err := truth.Snapshots(ctx, t.points[len(t.snapshots):])
	t.snapshots = append(t.snapshots, more...)
	return err
}

// within returns the part of the set that lies in a smaller box. No snapshot may be missing.
func (t *trainingSet) within(box fem.Box) trainingSet {
	part := trainingSet{box: box}
	for i, y := range t.points {
		if box.Contains(y) {
			part.points = append(part.points, y)
			part.snapshots = append(part.snapshots, t.snapshots[i])
		}
	}
	return part
}

// keptBytes bounds the memory of the snapshots that waiting cells hold.
const keptBytes = 1 << 30

// releaseSnapshots frees the snapshots of the cells that have passed. Of the others it keeps
// what fits in keptBytes, preferring the cells with the largest errors, whose turn comes first.
func releaseSnapshots(cells []*cell, unknowns int) {
	worstFirst := slices.Clone(cells)
	slices.SortStableFunc(worstFirst, func(a, b *cell) int { return cmp.Compare(b.worst, a.worst) })
	bytes := 0
	for _, c := range worstFirst {
		bytes += 8 * len(c.snapshots) * unknowns
		if c.passed || bytes > keptBytes {
			c.snapshots = nil
		}
	}
}
