// Package rbf is the strategy pod-rbf: proper orthogonal decomposition, with the
// coefficients interpolated by radial basis functions. It needs nothing but data.
package rbf

import (
	"context"
	"fmt"
	"math"
	"slices"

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
	count := task.Budget(task.Options.Int("snapshots"))
	points, sites := distinct(task, task.Draw(count))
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
	// Row k holds the coefficient of mode k in each snapshot.
	values := dense.MulTrans(m.directions, m.span.Coordinates)
	m.interpolant, err = choose(task.Options.String("kernel"), sites, values, m.span.Weights)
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
			points = append(points, y)
			sites = append(sites, site)
		}
	}
	return points, sites
}

// choose interpolates with the named kernel, or with that whose weighted leave-one-out errors have the least norm.
func choose(name string, sites, values [][]float64, weights []float64) (*interpolant, error) {
	fits := make([]*interpolant, len(kernels))
	scores := slices.Repeat([]float64{math.Inf(1)}, len(kernels))
	parallel.For(len(kernels), func(i int) {
		if !kernels[i].isCandidate(name, sites) {
			return
		}
		s := newSystem(kernels[i], sites)
		if s == nil {
			return
		}
		fits[i] = s.interpolate(values)
		scores[i] = math.MaxFloat64 // a fit without a score still beats no fit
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

// isCandidate reports whether the option "kernel", set to name, tries k on these sites. The choice "auto"
// always tries the kernel of degree 0. It skips another if its polynomials need every site, so that none can be left out.
func (k kernel) isCandidate(name string, sites [][]float64) bool {
	if name != "auto" {
		return name == k.name
	}
	return k.degree == 0 || k.polynomials(len(sites[0])) < len(sites)
}

// A model is a nested shared.Library. All modes are interpolated at once, and expanded as they are wanted.
type model struct {
	task        *shared.Task
	span        *reducedbasis.Span
	directions  [][]float64 // of the modes, in the span
	basis       [][]float64
	interpolant *interpolant
	site        []float64 // memory for Evaluate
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
	m.interpolant.at(site, coefficients[:min(len(coefficients), len(m.basis))])
	return 0, nil
}

func (m *model) Note() string {
	note := fmt.Sprintf("the %s kernel on %d snapshots", m.interpolant.name, len(m.interpolant.sites))
	allModes := len(m.basis) == len(m.directions)
	if limits := reducedbasis.SnapshotNote(m.task, allModes); limits != "" {
		note += "; " + limits
	}
	return note
}
