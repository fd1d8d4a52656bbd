package e2e

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/harness/internal/strategy/host"
)

// restepper fails unless the SDK steps the equation to the states that the harness sends. Its model is on a random basis.
const restepper = `
import numpy as np
from numpy.testing import assert_allclose
import rombench

class Restepper(rombench.Strategy):
    name, version, summary = "restepper", "1.0.0", "steps the equation again"
    needs = rombench.Rung.OPERATORS
    knows_time = True

    def build(self, task):
        points = task.draw(3)
        assert task.times == task.equation.time.stored
        for y, steps, stored in zip(points, task.dynamics.steps(points), task.dynamics.trajectories(points), strict=True):
            assert_allclose(steps, task.equation.steps(y)[:9], rtol=0, atol=1e-12)
            assert_allclose(stored, task.equation.solve(y)[:4], rtol=0, atol=1e-12)
        return rombench.SteppedGalerkin(task, task.rng.normal(size=(4, task.problem.unknowns)))

rombench.serve(Restepper())
`

// restless returns an equation in which every coefficient uses t. Its first row
// fixes a value, and its last is a constraint that ties two unknowns together.
func restless(order int, theta float64) *equation.Equation {
	const n = 6
	stiffness := []fem.Entry{{Row: 0, Col: 0, Value: 1}, {Row: n - 1, Col: n - 1, Value: 2}, {Row: n - 1, Col: n - 2, Value: -1}}
	var mass []fem.Entry
	for i := int32(1); i < n-1; i++ {
		mass = append(mass, fem.Entry{Row: i, Col: i, Value: float64(i)})
		for k, value := range []float64{-4, 9, -3} {
			stiffness = append(stiffness, fem.Entry{Row: i, Col: i - 1 + int32(k), Value: value})
		}
	}
	moving := func(pace float64) []formula.Expr {
		return []formula.Expr{formula.Add.Of(formula.Y(0), formula.Sin.Of(formula.Mul.Of(formula.Number(pace), formula.Y(1))))}
	}
	e := &equation.Equation{
		Parameters: 1,
		Unknowns:   n,
		Rate:       equation.Operator{Matrices: []*fem.Sparse{fem.NewSparse(n, mass)}, Coefficients: moving(1)},
		Stiffness:  equation.Operator{Matrices: []*fem.Sparse{fem.NewSparse(n, stiffness)}, Coefficients: moving(2)},
		Load:       equation.Vector{Vectors: [][]float64{{1, 2, 3, 4, 5, 6}}, Coefficients: moving(3)},
		Initial:    equation.Vector{Vectors: [][]float64{{0, 1, 0, -1, 0, 1}}, Coefficients: moving(4)},
		Time:       equation.Time{End: 0.9, Steps: 12, Every: 2, Theta: theta},
	}
	if order == 2 {
		e.Acceleration = equation.Operator{Matrices: e.Rate.Matrices, Coefficients: moving(5)}
		e.InitialRate = equation.Vector{Vectors: [][]float64{{0, 2, 1, 0, 1, 0}}, Coefficients: moving(6)}
	}
	return e
}

func TestPythonStepsAndProjectsAsGoDoes(t *testing.T) {
	slow(t)
	u := newUser(t)
	command := u.pythonPlugin(restepper)
	for _, e := range []*equation.Equation{restless(1, 1), restless(2, 0.5)} {
		holdToGo(t, command, e)
	}
}

// pythonPlugin returns the command of a plugin with the given source, for a test that is its host.
func (u *user) pythonPlugin(source string) host.Command {
	u.Helper()
	u.withPython()
	u.write("plugin.py", source)
	return pythonCommand(findPython(), u.path("plugin.py"))
}

func pythonCommand(python, script string) host.Command {
	path := "PYTHONPATH=" + filepath.Join(checkout, "shared/python") + ":" + os.Getenv("PYTHONPATH")
	return must(host.Resolve([]string{"env", path, python, "-B", script}, ".", input.Place{}))
}

// built returns a process of a plugin that has built its model of a problem, with the default options.
func built(t *testing.T, command host.Command, problem truth.Truth, dimension int) (*host.Plugin, *model.Outline) {
	t.Helper()
	plugin := must(host.Start(t.Context(), command, machine.Memory(), &host.Log{}))
	t.Cleanup(func() { plugin.Close() })
	space := problem.Space()
	setting := must(host.NewOptions(plugin.Description(), nil)).Setting(&space.Domain, space.Times, truth.Offers(problem), 1e-3)
	if err := plugin.Load(host.Task{Truth: problem, Setting: setting, Seed: 1, Ledger: &host.Ledger{}}); err != nil {
		t.Fatal(err)
	}
	outline, err := plugin.Build(dimension)
	if err != nil {
		t.Fatal(err)
	}
	return plugin, outline
}

// holdToGo compares a plugin's coefficients with those of Go's projection onto the plugin's basis.
// The samples are those of the pointwise terms.
func holdToGo(t *testing.T, command host.Command, e *equation.Equation, samples ...equation.Sample) {
	t.Helper()
	var inner []fem.Entry
	for i := range int32(e.Unknowns) {
		inner = append(inner, fem.Entry{Row: i, Col: i, Value: math.Sqrt(float64(1 + i))})
	}
	p := &fem.Problem{
		Domain: fem.Domain{Box: fem.Box{Lo: []float64{2}, Hi: []float64{3}}, Log: []bool{false}},
		Inner:  fem.NewSparse(e.Unknowns, inner),
	}
	times := truth.Times{Stored: e.Time.Stored()}
	times.Training = min(4, len(times.Stored))
	plugin, outline := built(t, command, must(truth.NewSolved(e, p, truth.Form{}, times)), 4)
	y := []float64{2.3}
	if err := plugin.SetPoints([][]float64{y}); err != nil {
		t.Fatal(err)
	}
	projection := equation.NewGalerkin(e, p.Inner, p.Centre()).Project(must(plugin.Bases(nil))[0], samples...)
	if outline.Points != projection.Points() {
		t.Errorf("Python reports %d points, and Go %d", outline.Points, projection.Points())
	}
	for dimension := 3; dimension <= 4; dimension++ {
		var got []float64
		for _, answer := range must(plugin.Evaluate(dimension)) {
			got = append(got, answer.Coefficients...)
		}
		want := projected(e, projection, y, dimension)
		if !(floats.Distance(got, want, 2) < 1e-7*floats.Norm(want, math.Inf(1))) {
			t.Errorf("with theta = %g and dimension %d, Python gives %g and Go %g", e.Time.Theta, dimension, got, want)
		}
	}
}

// projected returns the coefficients of a projection of e at its stored times, or those of its steady solution.
func projected(e *equation.Equation, projection *equation.Projection, y []float64, dimension int) []float64 {
	state := make([]float64, dimension)
	if e.Time.Steps == 0 {
		projection.Solve(y, state)
		return state
	}
	rate := make([]float64, dimension)
	stored := make([]float64, dimension*len(e.Time.Stored()))
	projection.Initial(y, state, rate)
	projection.Advance(y, state, rate, 0, e.Time.Steps, stored)
	return stored
}
