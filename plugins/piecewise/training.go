package piecewise

import (
	"cmp"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/plugins/internal/reducedbasis"
)

// A trainingSet is some points of a box, with the snapshots of the leading ones.
// The others are solved for when they are needed. Trajectories are kept elsewhere, since cells share them.
type trainingSet struct {
	box               fem.Box
	points, snapshots [][]float64
}

func (t *trainingSet) has(y []float64) bool { return reducedbasis.Contains(t.points, y) }

// within returns the part of the set that lies in a smaller box.
func (t *trainingSet) within(box fem.Box) trainingSet {
	part := trainingSet{box: box}
	for i, y := range t.points {
		if !box.Contains(y) {
			continue
		}
		part.points = append(part.points, y)
		if i < len(t.snapshots) {
			part.snapshots = append(part.snapshots, t.snapshots[i])
		}
	}
	return part
}

// keptBytes bounds the memory of the snapshots that waiting cells hold, and that of the trajectories.
const keptBytes = 1 << 30

// releaseSnapshots frees the snapshots of the cells that have passed. Of the others it keeps
// what fits in keptBytes, preferring the cells with the largest errors, whose turn comes first.
func releaseSnapshots[Model any](cells []*cell[Model], unknowns int) {
	worstFirst := slices.Clone(cells)
	slices.SortStableFunc(worstFirst, func(a, b *cell[Model]) int { return cmp.Compare(b.worst, a.worst) })
	bytes := 0
	for _, c := range worstFirst {
		bytes += 8 * len(c.snapshots) * unknowns
		if c.passed || bytes > keptBytes {
			c.snapshots = nil
		}
	}
}
