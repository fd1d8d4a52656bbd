// Package rbf is the strategy pod-rbf: proper orthogonal decomposition, with the
// coefficients interpolated by radial basis functions. It needs nothing but data.
package rbf

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/parallel"
	"github.com/rombench/rombench/plugins/internal/partition"
	"github.com/rombench/rombench/plugins/internal/reducedbasis"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/ladder"
)

// Strategy implements shared.Strategy.
type Strategy struct{}

// Describe implements shared.Strategy.
func (Strategy) Describe() shared.Description {
	choices := []string{"auto"}
	for _, k := range kernels {
		choices = append(choices, k.name)
	}
	return shared.Description{
		Name: "pod-rbf", Version: "1.0.0", Nested: true, Needs: ladder.Data,
		Summary: "proper orthogonal decomposition, with coefficients interpolated by radial basis functions",
		Options: []shared.Option{
			shared.IntOption("snapshots", 1000, 1, 10_000, "number of random snapshots, if there are so many"),
			shared.StringOption("kernel", "auto", choices, "auto takes the one with the least leave-one-out error"),
		},
	}
}

// Build implements shared.Strategy.
func (Strategy) Build(ctx context.Context, task *shared.Task) (shared.Library, error) {
	points, sites := distinct(task, task.Draw(task.Budget(task.Options.Int("snapshots"))))
	snapshots, err := task.Truth.Snapshots(ctx, points)
	if err != nil {
		return nil, err
	}
	m := &model{
		task: task,
		span: reducedbasis.NewSpan(task, snapshots, task.FixedDimension),
		site: make([]float64, task.Problem.Dim()),
	}
	if m.directions, err = m.span.Directions(m.span.Weights); err != nil {
		return nil, err
	}
	m.interpolant, err = choose(task.Options.String("kernel"), sites, dense.MulTrans(m.directions, m.span.Coordinates),
		m.span.Weights)
	if err != nil {
		return nil, err
	}
	return m, m.Grow(ctx, task.Dimension)
}

// distinct returns the points without their repeats, which data may have, and their positions in the unit box.
func distinct(task *shared.Task, all [][]float64) (points, sites [][]float64) {
	for _, y := range all {
		site := partition.Position(make([]float64, len(y)), &task.Problem.Domain, y)
		if !slices.ContainsFunc(sites, func(other []float64) bool { return slices.Equal(site, other) }) {
			points, sites = append(points, y), append(sites, site)
		}
	}
	return points, sites
}

// choose interpolates with the named kernel, or with that whose weighted leave-one-out errors have the least norm.
func choose(name string, sites, values [][]float64, weights []float64) (*interpolant, error) {
	fits := make([]*interpolant, len(kernels))
	scores := slices.Repeat([]float64{math.Inf(1)}, len(kernels))
	parallel.For(len(kernels), func(i int) {
		// Polynomials that need every site would leave none to be left out.
		if name != kernels[i].name && (name != "auto" || i > 0 && kernels[i].polynomials(len(sites[0])) >= len(sites)) {
			return
		}
		s := newSystem(kernels[i], sites)
		if s == nil {
			return
		}
		fits[i] = s.interpolate(values)
		scores[i] = math.MaxFloat64
		if name == "auto" {
			errors := s.leaveOneOut(fits[i], values)
			floats.Mul(errors, weights)
			if dense.Finite(errors) {
				scores[i] = floats.Norm(errors, 2)
			}
		}
	})
	if best := fits[floats.MinIdx(scores)]; best != nil {
		return best, nil
	}
	return nil, fmt.Errorf("with kernel = %q the interpolation matrix of these %d points is singular; "+
		"try another kernel, or fewer snapshots", name, len(sites))
}

// A model is a nested shared.Library. All modes are interpolated at once, and expanded as they are wanted.
type model struct {
	task        *shared.Task
	span        *reducedbasis.Span
	directions  [][]float64 // of the modes, in the span
	basis       [][]float64
	interpolant *interpolant
	site        []float64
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
	m.interpolant.at(partition.Position(m.site, &m.task.Problem.Domain, y), coefficients[:min(len(coefficients), len(m.basis))])
	return 0, nil
}

func (m *model) Note() string {
	note := fmt.Sprintf("the %s kernel on %d snapshots; ", m.interpolant.name, len(m.interpolant.sites))
	return strings.TrimSuffix(note+reducedbasis.SnapshotNote(m.task, len(m.basis) == len(m.directions)), "; ")
}
