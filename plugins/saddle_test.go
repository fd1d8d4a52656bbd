package plugins_test

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/internal/near"
	"github.com/rombench/rombench/plugins/greedy"
	"github.com/rombench/rombench/plugins/pod"
	"github.com/rombench/rombench/plugins/quadratic"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/sampling"
	"github.com/rombench/rombench/shared/subspace"
)

// A channel is Stokes flow on a staggered grid, between walls, with an inflow on the left and a free outlet.
// Its parameters are the lengths of its two halves, and the viscosity.
type channel struct {
	viscosity [2]float64 // the range
	// compliance over the viscosity is the pressure's own term, as in nearly incompressible elasticity.
	compliance float64
	forced     bool // by a body force, in place of the inflow
	euclidean  bool // the norm is that of the identity, and not H¹ for the velocity with L² for the pressure
	// equation, unless it is nil, gives a factor on each equation.
	equation func(row int, constraint bool) float64
}

// The grid has so many cells each way.
const channelCells = 8

// The unknowns of cell (i, j) are u on its right, v at its top and p. A velocity on a wall is none, and has the number -1.
func channelUnknown(field, i, j int) int32 {
	const m = channelCells
	if i < 0 || i >= m || j < 0 || j >= m || field == 1 && j == m-1 {
		return -1
	}
	return int32([]int{0, m * m, 2*m*m - m}[field] + j*m + i)
}

// channelTerms returns, for one half, the second differences in x and in y, the first differences, and the pressure's mass.
func channelTerms(half int) (terms [5][]fem.Entry) {
	const m = channelCells
	add := func(term int, row, col int32, value float64) {
		if row >= 0 && col >= 0 {
			terms[term] = append(terms[term], fem.Entry{Row: row, Col: col, Value: value})
		}
	}
	spring := func(term int, a, b int32) {
		add(term, a, a, 1)
		add(term, b, b, 1)
		add(term, a, b, -1)
		add(term, b, a, -1)
	}
	for i := half * m / 2; i < (half+1)*m/2; i++ {
		for j := range m + 1 {
			p := channelUnknown(2, i, j)
			for field := range 2 {
				here := channelUnknown(field, i, j)
				behind := [2]int32{channelUnknown(field, i-1, j), channelUnknown(field, i, j-1)}
				spring(0, here, behind[0])
				spring(1, here, behind[1])
				add(2+field, p, here, -1.0/m)
				add(2+field, here, p, -1.0/m)
				add(2+field, p, behind[field], 1.0/m)
				add(2+field, behind[field], p, 1.0/m)
			}
			add(4, p, p, 1.0/(m*m))
		}
	}
	return terms
}

func (c channel) problem() *fem.Problem {
	const m, n = channelCells, 3*channelCells*channelCells - channelCells
	factor := func(row int32) float64 {
		if c.equation == nil {
			return 1
		}
		return c.equation(int(row), row >= channelUnknown(2, 0, 0))
	}
	system := &fem.Affine{}
	viscosity := formula.Y(2)
	var inner []fem.Entry
	for half := range 2 {
		length := formula.Y(half)
		terms := channelTerms(half)
		inner = slices.Concat(inner, terms[0], terms[1], terms[4])
		system.Theta = append(system.Theta,
			formula.Div.Of(viscosity, length), formula.Mul.Of(viscosity, length), formula.Number(1), length,
			formula.Div.Of(formula.Mul.Of(formula.Number(-c.compliance), length), viscosity))
		for _, entries := range terms {
			for k, e := range entries {
				entries[k].Value *= factor(e.Row)
			}
			system.Matrices = append(system.Matrices, fem.NewSparse(n, entries))
		}
	}
	if c.euclidean {
		inner = nil
		for i := range int32(n) {
			inner = append(inner, fem.Entry{Row: i, Col: i, Value: 1})
		}
	}
	load := make([]float64, n)
	for j := range m {
		row := channelUnknown(2, 0, j)
		if c.forced {
			row = channelUnknown(0, j, j/2)
		}
		load[row] = -factor(row) * float64(j*j*(m-j))
	}
	system.Loads = [][]float64{load}
	system.Phi = []formula.Expr{formula.Number(1)}
	box := fem.Box{Lo: []float64{0.4, 0.4, c.viscosity[0]}, Hi: []float64{2.5, 2.5, c.viscosity[1]}}
	return &fem.Problem{Domain: fem.Domain{Box: box, Log: []bool{false, false, true}}, Inner: fem.NewSparse(n, inner), General: system}
}

// errorAndBest returns the largest relative error of a library at fresh points, and that of the best approximation in its space.
func errorAndBest(t *testing.T, task *shared.Task, library shared.Library) (got, best float64) {
	t.Helper()
	p := task.Problem
	points := sampling.LibStdCxx(7).Draw(40, p.Box, p.Log)
	u := must(task.Truth.Snapshots(t.Context(), points))
	norms := p.Inner.Norms(u)
	errors := must(shared.Errors(p, library, task.Dimension, points, u))
	space := subspace.Basis{Inner: p.Inner, Vectors: library.Cells()[0].Basis}
	dense.AddMul(u, -1, space.Coordinates(u), space.Vectors)
	for i, rest := range p.Inner.Norms(u) {
		got = max(got, errors[i]/norms[i])
		best = max(best, rest/norms[i])
	}
	return got, best
}

var saddleRows = []row{with(pod.Strategy{}, "snapshots", 100), with(greedy.Strategy{}, "training", 32)}

func TestSaddlePointsComeNearTheBestApproximation(t *testing.T) {
	if testing.Short() {
		t.Skip("this test is slow")
	}
	t.Parallel()
	for name, c := range map[string]channel{
		"honey":             {viscosity: [2]float64{1e6, 2e6}},
		"air":               {viscosity: [2]float64{1e-6, 2e-6}, euclidean: true},
		"rock":              {viscosity: [2]float64{1e11, 1e12}, compliance: 1e-5, forced: true, euclidean: true},
		"rubber":            {viscosity: [2]float64{0.1, 10}, compliance: 0.01, forced: true},
		"any viscosity":     {viscosity: [2]float64{1e-6, 1e6}},
		"any, with a force": {viscosity: [2]float64{1e-6, 1e6}, forced: true, euclidean: true},
	} {
		for _, r := range saddleRows {
			task := r.task(c.problem(), 1e-3, 24)
			got, best := errorAndBest(t, task, must(r.Build(t.Context(), task)))
			if !(got <= 2*best && best <= 0.02) {
				t.Errorf("%s, %v: the error is %.1e, and that of the best approximation %.1e", name, r, got, best)
			}
		}
	}
}

func TestSaddlePointsIgnoreTheScalingOfTheEquations(t *testing.T) {
	t.Parallel()
	blocks := func(_ int, constraint bool) float64 {
		if constraint {
			return -1e11
		}
		return 1
	}
	rows := func(row int, _ bool) float64 { return math.Pow(-10, float64(row%9-4)) }
	for _, r := range saddleRows {
		for _, compliance := range []float64{0, 1e-4} {
			var want float64
			for k, equation := range []func(int, bool) float64{nil, blocks, rows} {
				task := r.task(channel{viscosity: [2]float64{1, 3}, compliance: compliance, equation: equation}.problem(), 1e-3, 8)
				got, _ := errorAndBest(t, task, must(r.Build(t.Context(), task)))
				want = cmp.Or(want, got)
				if !near.Relative(got, want, 1e-4) {
					t.Errorf("%v, compliance %g, scaling %d: the error is %g, and unscaled %g", r, compliance, k, got, want)
				}
			}
		}
	}
}

// With the shape fixed, one snapshot has both fields of every solution, but the space needs two.
func TestGreedySeesAnErrorThatLeavesNoResidual(t *testing.T) {
	t.Parallel()
	p := channel{viscosity: [2]float64{0.01, 100}}.problem()
	copy(p.Hi, p.Lo[:2])
	for _, relative := range []float64{0, 1e-3} {
		r := with(greedy.Strategy{})
		task := r.task(p, 1e-3, 2)
		task.RelativeTolerance = relative
		if got, _ := errorAndBest(t, task, must(r.Build(t.Context(), task))); !(got <= 1e-8) {
			t.Errorf("relative tolerance %g: the error is %g", relative, got)
		}
	}
}

func TestASaddlePointTakesNoFurtherSnapshot(t *testing.T) {
	t.Parallel()
	p := channel{viscosity: [2]float64{1e5, 1e6}}.problem()
	for _, r := range []row{
		with(greedy.Strategy{}), with(pod.Strategy{}), with(quadratic.Strategy{}, "dimension", 3),
		with(cells, "dimension", 4), with(cells, "dimension", 4, "local", "greedy"),
	} {
		for _, budget := range []int{1, 12} {
			task := r.task(p, 1e-3, 12)
			task.MaxSnapshots = budget
			if !r.applies(task) {
				continue
			}
			library := must(r.Build(t.Context(), task))
			if used := len(task.Truth.(*ledger).points); used > budget {
				t.Errorf("%v takes %d snapshots of %d", r, used, budget)
			}
			if e := worst(t, task, library); budget > 1 && !(e < 0.2) {
				t.Errorf("%v has the error %g", r, e)
			}
		}
	}
}
