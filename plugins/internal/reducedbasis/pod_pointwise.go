package reducedbasis

import (
	"context"

	"github.com/rombench/rombench/shared"
)

// PointwisePOD is POD on a steady equation with pointwise terms. It is a nested shared.Library.
type PointwisePOD struct{ *equilibrium }

// NewPointwisePOD decomposes the snapshots. The model is ready once it has grown.
func NewPointwisePOD(ctx context.Context, task *shared.Task) (*PointwisePOD, error) {
	points := task.Draw(task.Budget(wantedSnapshots(task)))
	snapshots, err := task.Truth.Snapshots(ctx, points)
	if err != nil {
		return nil, err
	}
	span := NewSpan(task, snapshots, task.FixedDimension)
	directions, err := span.Directions(span.Weights)
	if err != nil {
		return nil, err
	}
	return &PointwisePOD{equilibriumOn(task, span, directions, points)}, nil
}

// Grow implements shared.Grower.
func (p *PointwisePOD) Grow(ctx context.Context, dimension int) error {
	return p.resize(ctx, dimension)
}

// Note implements shared.Noter.
func (p *PointwisePOD) Note() string {
	return snapshotNote(p.task, wantedSnapshots(p.task), p.dimension == len(p.modes))
}
