package reducedbasis

import (
	"context"
	"fmt"
	"strings"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/sampling"
)

// POD is the proper orthogonal decomposition of as many random snapshots as the
// option "snapshots" says and the budget allows. It is a nested shared.Library.
type POD struct {
	Model
	points     [][]float64
	span       *Span       // nil until they are solved
	directions [][]float64 // of the modes that are not yet in the space
}

// NewPOD returns the empty basis on box. The key selects its training stream.
func NewPOD(task *shared.Task, box fem.Box, key uint64) *POD {
	count := task.Budget(task.Options.Int("snapshots"))
	points := sampling.Training(task.Seed, key).Draw(count, box, task.Problem.Log)
	return &POD{Model: newModel(task, Middle(task, points)), points: points}
}

// Grow implements shared.Grower.
func (p *POD) Grow(ctx context.Context, dimension int) error {
	if p.span == nil {
		snapshots, err := p.task.Truth.Snapshots(ctx, p.points)
		if err != nil {
			return err
		}
		p.span = NewSpan(p.task, snapshots, p.task.FixedDimension)
		if p.directions, err = p.span.Directions(p.span.Weights); err != nil {
			return err
		}
	}
	count := min(dimension-p.Dimension(), len(p.directions))
	_, err := p.Add(ctx, p.span.Vectors(p.directions[:count])...)
	p.directions = p.directions[count:]
	return err
}

// Note implements shared.Noter.
func (p *POD) Note() string { return SnapshotNote(p.task, len(p.directions) == 0) }

// SnapshotNote says what limited a model of the random snapshots that the option "snapshots" asks for.
func SnapshotNote(task *shared.Task, allModes bool) string {
	return snapshotNote(task, task.Options.Int("snapshots"), allModes)
}

func snapshotNote(task *shared.Task, wanted int, allModes bool) string {
	var notes []string
	if task.Budget(wanted) < wanted {
		notes = append(notes, fmt.Sprintf("max_snapshots allows %d of the %d snapshots", task.MaxSnapshots, wanted))
	}
	if allModes {
		notes = append(notes, "the snapshots have no further modes, so a larger space needs more snapshots")
	}
	return strings.Join(notes, "; ")
}
