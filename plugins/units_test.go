package plugins_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/internal/near"
	"github.com/rombench/rombench/plugins/greedy"
	"github.com/rombench/rombench/plugins/pod"
	rbf "github.com/rombench/rombench/plugins/pod-rbf"
	"github.com/rombench/rombench/plugins/quadratic"
	adaptive "github.com/rombench/rombench/plugins/taylor-adaptive"
	apriori "github.com/rombench/rombench/plugins/taylor-apriori"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/sampling"
)

// units are the factors on a problem's load, its matrices, its inner product and each of its parameters.
type units struct {
	load, matrices, inner float64
	parameters            [2]float64
}

var ownUnits = units{1, 1, 1, [2]float64{1, 1}}

func times(a *fem.Sparse, factor float64) *fem.Sparse {
	entries := slices.Collect(a.All())
	for k := range entries {
		entries[k].Value *= factor
	}
	return fem.NewSparse(a.Order(), entries)
}

func (u units) box(b fem.Box) fem.Box {
	scaled := fem.Box{Lo: slices.Clone(b.Lo), Hi: slices.Clone(b.Hi)}
	for j, factor := range u.parameters {
		scaled.Lo[j] *= factor
		scaled.Hi[j] *= factor
	}
	return scaled
}

// drift returns the general problem of that name in these units.
func (u units) drift() *fem.Problem {
	p := drift(formula.Number(1))
	p.Box = u.box(p.Box)
	p.Inner = times(p.Inner, u.inner)
	dense.Scale(p.General.Loads[0], u.load)
	for j, a := range p.General.Matrices {
		p.General.Matrices[j] = times(a, u.matrices/u.parameters[j])
	}
	return p
}

// rod returns an elliptic problem in these units: a rod on an elastic bed, each half with a stiffness of its own.
// It is its own mirror image, so that strategies meet ties, which rounding must not decide.
func (u units) rod() *fem.Problem {
	const n = 41
	p := &fem.Problem{
		Domain:   fem.Domain{Box: u.box(fem.Box{Lo: []float64{0.2, 0.2}, Hi: []float64{3, 3}})},
		Constant: times(tridiagonal(n, -0.1, 0.25, -0.1), u.matrices),
		Inner:    times(tridiagonal(n, -1, 2, -1), u.inner),
		Load:     slices.Repeat([]float64{u.load}, n),
	}
	for j, unit := range u.parameters {
		var springs []fem.Entry
		for i := int32(j * (n / 2)); i < int32((j+1)*(n/2)); i++ {
			springs = append(springs,
				fem.Entry{Row: i, Col: i, Value: 1}, fem.Entry{Row: i, Col: i + 1, Value: -1},
				fem.Entry{Row: i + 1, Col: i, Value: -1}, fem.Entry{Row: i + 1, Col: i + 1, Value: 1})
		}
		p.Terms = append(p.Terms, times(fem.NewSparse(n, springs), u.matrices/unit))
	}
	must(p.Derive())
	return p
}

// An outcome is what may not depend on units.
type outcome struct {
	size  string
	error float64
}

// outcome builds a model to a hundredth: of each solution's norm, or else of that at the centre.
// It returns false if the strategy does not apply.
func (r row) outcome(t *testing.T, p *fem.Problem, relative bool) (outcome, bool) {
	const share, dimension = 1e-2, 6
	task := r.task(p, share, dimension)
	centre := must(task.Truth.Snapshots(t.Context(), [][]float64{p.Centre()}))
	task.Tolerance = share * p.Inner.Norms(centre)[0]
	if !relative {
		task.RelativeTolerance = 0
	}
	if !r.applies(task) {
		return outcome{}, false
	}
	library := must(r.Build(t.Context(), task))
	var sizes []int
	for _, cell := range library.Cells() {
		sizes = append(sizes, len(cell.Basis))
	}
	if decoder, ok := library.(interface{ Latent() int }); ok {
		sizes = append(sizes, decoder.Latent())
	}
	return outcome{fmt.Sprint(sizes), worst(t, task, library)}, true
}

func TestNoResultDependsOnUnits(t *testing.T) {
	t.Parallel()
	few := []any{"partition", "adaptive", "dimension", 3, "snapshots", 20, "validation", 50, "max_cells", 16}
	trials := 4
	if testing.Short() {
		trials = 1
	}
	random := sampling.Training(1, 0)
	factor := func() float64 { return math.Pow(10, 24*random()-12) }
	for _, r := range []row{
		with(apriori.Strategy{}), with(adaptive.Strategy{}), with(adaptive.Strategy{}, "online", "galerkin"),
		with(greedy.Strategy{}, "training", 20), with(greedy.Strategy{}, "training", 20, "projection", "least-squares"),
		with(pod.Strategy{}, "snapshots", 40), with(pod.Strategy{}, "snapshots", 40, "projection", "galerkin"),
		with(rbf.Strategy{}, "snapshots", 40),
		with(quadratic.Strategy{}, "snapshots", 60, "validation", 20),
		with(quadratic.Strategy{}, "snapshots", 60, "dimension", 3),
		with(cells, "cells", 3), with(cells, "partition", "symmetric", "cells", 3, "local", "pod", "snapshots", 20),
		with(cells, few...), with(cells, slices.Concat(few, []any{"local", "greedy"})...),
	} {
		for _, problem := range []func(units) *fem.Problem{units.rod, units.drift} {
			for _, relative := range []bool{false, true} {
				want, applies := r.outcome(t, problem(ownUnits), relative)
				if !applies {
					continue
				}
				for range trials {
					u := units{factor(), factor(), factor(), [2]float64{factor(), factor()}}
					p := problem(u)
					got, _ := r.outcome(t, p, relative)
					if got.size != want.size || !near.Relative(got.error, want.error, 1e-4) {
						t.Errorf("%v (elliptic %t, relative %t) in the units %.1e: got %v, want %v",
							r, p.General == nil, relative, u, got, want)
					}
				}
			}
		}
	}
}

// Whatever else a strategy solves for, it trains on the first points that Task.Draw gives to all.
func TestStrategiesTrainOnTheSamePoints(t *testing.T) {
	t.Parallel()
	const count = 24
	for _, c := range []struct {
		row
		corners int // that take the place of the first points
	}{
		{with(pod.Strategy{}, "snapshots", count), 0},
		{with(rbf.Strategy{}, "snapshots", count), 0},
		{with(quadratic.Strategy{}, "snapshots", count, "dimension", 2), 4},
		{with(cells, "cells", 1, "local", "pod", "snapshots", count), 0},
		{with(cells, "partition", "adaptive", "dimension", 2, "snapshots", count, "validation", 10, "max_cells", 2), 0},
	} {
		p := ownUnits.rod()
		task := c.task(p, 1e-2, 3)
		must(c.Build(t.Context(), task))
		common := must(shared.LocalTask(c, p, 1, 1)).Draw(count)
		for _, y := range common[c.corners:] {
			if !task.Truth.(*ledger).points[fmt.Sprint(y)] {
				t.Errorf("%v did not train at %v", c.row, y)
				break
			}
		}
	}
}
