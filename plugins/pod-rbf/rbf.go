// Package rbf is the strategy pod-rbf: proper orthogonal decomposition, with the
// coefficients interpolated by radial basis functions. It needs nothing but data.
package rbf

import (
	"context"
	"fmt"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/plugins/internal/partition"
	"github.com/rombench/rombench/plugins/internal/radial"
	"github.com/rombench/rombench/plugins/internal/reducedbasis"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/ladder"
)

// Strategy implements shared.Strategy and shared.Planner.
type Strategy struct{}

// Describe implements shared.Strategy.
func (Strategy) Describe() shared.Description {
	return shared.Description{
		Name: "pod-rbf", Version: "1.2.0", Nested: true, Needs: ladder.Data, Time: true,
		Summary: "proper orthogonal decomposition, with coefficients interpolated by radial basis functions",
		Options: []shared.Option{
			shared.IntOption("snapshots", 1000, 1, 10_000,
				fmt.Sprintf("number of random snapshots, if there are so many; with time, %d trajectories by default", trajectories)),
			shared.IntOption("modes", usualModes, 1, 10_000,
				"number of modes that is kept in any case, with time or of a large data set; by default fewer if they are long"),
			shared.StringOption("kernel", "auto", radial.Kernels(), "auto takes the one with the least leave-one-out error"),
		},
	}
}

// Plan implements shared.Planner.
func (Strategy) Plan(s shared.Setting) (shared.Plan, error) {
	if s.TrainingTimes < len(s.Times) {
		return shared.Plan{}, shared.NotApplicableError(
			"it interpolates between the trajectories that it has seen, so it cannot forecast the times after train_until")
	}
	return shared.Plan{Nested: true}, nil
}

// Build implements shared.Strategy.
func (s Strategy) Build(ctx context.Context, task *shared.Task) (shared.Library, error) {
	if _, err := s.Plan(task.Setting); err != nil {
		return nil, err
	}
	if task.Times != nil {
		return buildHistories(ctx, task)
	}
	count := task.Budget(task.Options.Int("snapshots"))
	points, sites := radial.Distinct(&task.Problem.Domain, task.Draw(count))
	m := &model{task: task, site: make([]float64, task.Problem.Dim())}
	err := m.learnSpan(ctx, points)
	if err != nil {
		return nil, err
	}
	if m.directions, err = m.span.Directions(m.span.Weights); err != nil {
		return nil, err
	}
	// Row k holds the coefficient of mode k in each snapshot.
	values := dense.MulTrans(m.directions, m.span.Coordinates)
	m.interpolant, err = radial.Choose(task.Options.String("kernel"), sites, values, m.span.Weights)
	if err != nil {
		return nil, err
	}
	return m, m.Grow(ctx, task.Dimension)
}

// usualModes is the number of modes that is kept in any case. It does not follow Task.Dimension, since the model is nested.
const usualModes = 300

// keptModes returns the number of modes that is kept in any case of so many states.
func keptModes(task *shared.Task, states int) int {
	if !task.Options.Given("modes") && reducedbasis.Large(task, states) {
		return reducedbasis.ModesThatFit(task, usualModes)
	}
	return task.Options.Int("modes")
}

// interpolationNote starts the note of a model, given what it has learnt from.
func interpolationNote(data string, interpolant *radial.Interpolant) string {
	return fmt.Sprintf("it solves no equation, but interpolates between %s, with the %s kernel", data, interpolant.Kernel())
}

// droppedNote ends the note of a model whose snapshots needed more modes than it keeps.
func droppedNote(kept int) string {
	return fmt.Sprintf("; trailing modes were dropped to bound the memory, and the option modes, which is %d here, keeps more", kept)
}

// A model is a nested shared.Library. All modes are interpolated at once, and expanded as they are wanted.
type model struct {
	task        *shared.Task
	span        *reducedbasis.Span
	directions  [][]float64 // of the modes, in the span
	basis       [][]float64
	interpolant *radial.Interpolant
	site        []float64 // memory for Evaluate
	limit       string    // for the note, if modes were dropped
}

// learnSpan takes in the snapshots at the points: all at once, unless they are too large for that.
func (m *model) learnSpan(ctx context.Context, points [][]float64) error {
	if reducedbasis.Large(m.task, len(points)) {
		kept := keptModes(m.task, len(points))
		span, dropped, err := reducedbasis.SpanInBlocks(ctx, m.task, points, kept)
		if dropped {
			m.limit = droppedNote(kept)
		}
		m.span = span
		return err
	}
	snapshots, err := m.task.Truth.Snapshots(ctx, points)
	if err != nil {
		return err
	}
	m.span = reducedbasis.NewSpan(m.task, snapshots, m.task.FixedDimension)
	return nil
}

func (m *model) Grow(_ context.Context, dimension int) error {
	dimension = min(dimension, len(m.directions))
	if dimension > len(m.basis) {
		m.basis = append(m.basis, m.span.Vectors(m.directions[len(m.basis):dimension])...)
	}
	return nil
}

func (m *model) Cells() []shared.Cell { return reducedbasis.Cells(m.task, m.basis) }

func (m *model) Evaluate(y, coefficients []float64) (int, error) {
	site := partition.Position(m.site, &m.task.Problem.Domain, y)
	m.interpolant.At(site, coefficients[:min(len(coefficients), len(m.basis))])
	return 0, nil
}

func (m *model) Note() string {
	note := interpolationNote(fmt.Sprintf("%d snapshots", len(m.span.Coordinates)), m.interpolant)
	allModes := len(m.basis) == len(m.directions) && m.limit == ""
	if limits := reducedbasis.SnapshotNote(m.task, allModes); limits != "" {
		note += "; " + limits
	}
	return note + m.limit
}
