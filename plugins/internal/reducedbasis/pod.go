package reducedbasis

import (
	"context"
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/sampling"
	"github.com/rombench/rombench/shared/subspace"
)

// POD is the proper orthogonal decomposition of as many random snapshots as the
// option "snapshots" says. It is a nested shared.Library.
type POD struct {
	*subspace.Galerkin
	task   *shared.Task
	points [][]float64 // until they are solved
	modes  [][]float64 // that are not yet in the space
}

// NewPOD returns the empty basis on box. The key selects its training stream.
func NewPOD(task *shared.Task, box fem.Box, key uint64) *POD {
	points := sampling.Training(task.Seed, key).Draw(task.Options.Int("snapshots"), box, task.Problem.Log)
	return &POD{Galerkin: subspace.NewGalerkin(task), task: task, points: points}
}

// Grow implements shared.Grower.
func (p *POD) Grow(ctx context.Context, dimension int) error {
	if p.points != nil {
		snapshots, err := p.task.Truth.Snapshots(ctx, p.points)
		if err != nil {
			return err
		}
		if p.modes, err = modes(p.task, snapshots); err != nil {
			return err
		}
		p.points = nil
	}
	count := min(dimension-p.Dimension(), len(p.modes))
	p.Extend(p.modes[:count]...)
	p.modes = p.modes[count:]
	return nil
}

// Note implements shared.Noter.
func (p *POD) Note() string {
	if len(p.modes) > 0 {
		return ""
	}
	return "every mode of the snapshots is in use; more snapshots would give more"
}

// modes leaves out directions a hundred times finer than the tolerance, which makes the decomposition cheap.
func modes(task *shared.Task, snapshots [][]float64) ([][]float64, error) {
	resolution := task.Tolerance / 100 / slices.Max(task.Problem.Inner.Norms(snapshots))
	modes, _, err := subspace.POD(task.Problem.Inner, snapshots, math.MaxInt, min(max(resolution, subspace.Dependent), 1e-3))
	return modes, err
}
