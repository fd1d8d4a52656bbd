package rbf

import (
	"context"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/plugins/internal/partition"
	"github.com/rombench/rombench/plugins/internal/radial"
	"github.com/rombench/rombench/plugins/internal/reducedbasis"
	"github.com/rombench/rombench/shared"
)

// trajectories is the default number of snapshots on a problem with time, where each is a whole integration.
const trajectories = 100

// histories is a nested shared.Library that interpolates the coefficient of each mode at each time over the parameters.
type histories struct {
	shared.Unsteady
	task        *shared.Task
	set         *reducedbasis.Archive
	basis       [][]float64
	interpolant *radial.Interpolant
	limit       string // for the note, if modes were dropped
	// The memory for Evolve.
	site, values []float64
}

func wantedTrajectories(task *shared.Task) int {
	if task.Options.Given("snapshots") {
		return task.Options.Int("snapshots")
	}
	return trajectories
}

func buildHistories(ctx context.Context, task *shared.Task) (shared.Library, error) {
	points, sites := radial.Distinct(&task.Problem.Domain, task.Draw(task.Budget(wantedTrajectories(task))))
	kept := keptModes(task, len(points)*len(task.Times))
	set, err := reducedbasis.Collect(ctx, task, points, kept)
	if err != nil {
		return nil, err
	}
	// The functions are ordered by mode and then by time, so that the leading ones make up a smaller model.
	times := len(task.Times)
	values := dense.New(set.Rank()*times, len(sites))
	weights := make([]float64, len(sites))
	for i, h := range set.Trajectories() {
		weights[i] = h.Weight
		for k, state := range h.States {
			for mode, c := range state {
				values[mode*times+k][i] = c
			}
		}
	}
	m := &histories{task: task, set: set, site: make([]float64, task.Problem.Dim()), values: make([]float64, len(values))}
	if set.Dropped() {
		m.limit = droppedNote(kept)
	}
	m.interpolant, err = radial.Choose(task.Options.String("kernel"), sites, values, weights)
	if err != nil {
		return nil, err
	}
	return m, m.Grow(ctx, task.Dimension)
}

func (m *histories) Grow(_ context.Context, dimension int) error {
	dimension = min(dimension, m.set.Rank())
	m.basis = m.set.Basis(max(dimension, len(m.basis)))
	return nil
}

func (m *histories) Cells() []shared.Cell { return reducedbasis.Cells(m.task, m.basis) }

func (m *histories) Evolve(y []float64, _ []int, coefficients [][]float64) error {
	times := len(coefficients)
	dimension := min(len(coefficients[0]), len(m.basis))
	site := partition.Position(m.site, &m.task.Problem.Domain, y)
	m.interpolant.At(site, m.values[:dimension*times])
	for k, state := range coefficients {
		for mode := range dimension {
			state[mode] = m.values[mode*times+k]
		}
	}
	return nil
}

func (m *histories) Note() string {
	return interpolationNote(m.set.Note(wantedTrajectories(m.task)), m.interpolant) + m.limit
}
