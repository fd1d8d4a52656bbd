package e2e

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/internal/near"
)

// resolver fails unless the SDK has Go's values and derivatives, which are in go.json, and the solutions
// that the harness sends. Its model is on a random basis, and takes the last term at three points.
const resolver = `
import json
import pathlib
import numpy as np
from numpy.testing import assert_allclose
import rombench

class Resolver(rombench.Strategy):
    name, version, summary = "resolver", "1.0.0", "solves the equation again"
    needs = rombench.Rung.OPERATORS
    knows_time = True
    knows_pointwise = True

    def build(self, task):
        assert task.has_pointwise
        equation = task.equation
        term = equation.pointwise[-1]
        go = {key: np.array(value) for key, value in json.loads(pathlib.Path(__file__).with_name("go.json").read_text()).items()}
        at = go["Y"], go["U"], go["T"].item()
        assert_allclose(term.values(*at), go["Values"], rtol=1e-13, atol=1e-14, equal_nan=False)
        assert_allclose(term.jacobian(*at).toarray(), go["Jacobian"], rtol=1e-13, atol=1e-14, equal_nan=False)

        points = task.draw(2)
        solutions = task.dynamics.trajectories(points) if task.times else task.truth.snapshots(points)
        for y, solution in zip(points, solutions, strict=True):
            assert_allclose(equation.solve(y)[:len(solution)], solution, rtol=0, atol=1e-8, equal_nan=False)

        basis = rombench.orthonormalize(task.problem.inner, task.rng.normal(size=(4, equation.unknowns)))
        projected = equation.project(task.problem, basis)
        *others, last = projected.pointwise
        return rombench.Projected(task, basis, projected.with_pointwise([*others, last.restrict([4, 0, 2], [0.5, 0.75, 1])]))

rombench.serve(Resolver())
`

// pairs returns a map for the 6 unknowns of restless, whose point i combines unknowns first + i and first + i + 1.
func pairs(first, points int32, left, right float64) equation.Map {
	m := equation.Map{Start: []int32{0}}
	for i := first; i < first+points; i++ {
		m.Col = append(m.Col, i, min(i+1, 5))
		m.Val = append(m.Val, left, right)
		m.Start = append(m.Start, int32(len(m.Col)))
	}
	return m
}

// everyOperation returns a term for restless that uses every operation, and adds to its constraint too.
func everyOperation() equation.Pointwise {
	y, t, u, slope, x := formula.Y(0), formula.Y(1), formula.Y(2), formula.Y(3), formula.Y(4)
	positive := formula.Add.Of(y, formula.Pow.Of(u, formula.Number(2)))
	turned := formula.Exp.Of(formula.Mul.Of(formula.Imaginary.Of(), u))
	sum := formula.Mul.Of(t, x)
	for _, part := range []formula.Expr{
		formula.Sin.Of(u), formula.Cos.Of(slope), formula.Tan.Of(formula.Tanh.Of(u)), formula.Neg.Of(formula.Sqrt.Of(positive)),
		formula.Log.Of(positive), formula.Log10.Of(positive), formula.Div.Of(slope, positive), formula.Pow.Of(y, formula.Sin.Of(u)),
		formula.Abs.Of(u), formula.Min.Of(u, x), formula.Max.Of(u, slope), formula.Mul.Of(u, formula.Step.Of(u)),
		formula.Mul.Of(slope, formula.Sign.Of(slope)), formula.Re.Of(turned), formula.Im.Of(turned),
		formula.Abs.Of(formula.Sub.Of(turned, y)),
	} {
		sum = formula.Add.Of(sum, part)
	}
	return equation.Pointwise{
		Weights: []float64{0.1, 0.2, 0.3, 0.4, 0.5},
		Maps:    []equation.Map{pairs(1, 5, 0.5, 0.25), pairs(1, 5, -1, 1.5)},
		Inputs:  []int{0, 1},
		Into:    []int{0, 1},
		Data:    [][]float64{{0, 0.25, 0.5, 0.75, 1}},
		Values:  []formula.Expr{sum, formula.Mul.Of(positive, slope)},
	}
}

// evaluated returns as JSON what Go makes of a term, at a state that puts the first point on its kinks.
func evaluated(term equation.Pointwise) string {
	at := struct {
		Y, U     []float64
		T        float64
		Values   [][]float64
		Jacobian [6][6]float64
	}{Y: []float64{2.3}, U: []float64{1, 0, 0, 0.7, -0.9, 0.4}, T: 0.6}
	evaluator := equation.NewEvaluator(&term, 1)
	for j, input := range term.Inputs {
		term.Maps[input].Apply(evaluator.Inputs[j], at.U)
	}
	evaluator.Evaluate(at.Y, at.T)
	evaluator.Differentiate(at.Y, at.T)
	at.Values = evaluator.Values
	for _, slope := range evaluator.Slopes {
		into := term.Maps[term.Into[slope.Value]]
		input := term.Maps[term.Inputs[slope.Input]]
		for i, weight := range term.Weights {
			for a := into.Start[i]; a < into.Start[i+1]; a++ {
				for b := input.Start[i]; b < input.Start[i+1]; b++ {
					at.Jacobian[into.Col[a]][input.Col[b]] += into.Val[a] * weight * slope.At[i] * input.Val[b]
				}
			}
		}
	}
	return string(must(json.Marshal(at)))
}

func TestPythonEvaluatesAndSolvesPointwiseTermsAsGoDoes(t *testing.T) {
	slow(t)
	u := newUser(t)
	command := u.pythonPlugin(resolver)
	u.write("go.json", evaluated(everyOperation()))
	few := equation.Sample{Points: []int{4, 0, 2}, Weights: []float64{0.5, 0.75, 1}}

	moving := restless(2, 0.5)
	moving.Stiffness.Pointwise = []equation.Pointwise{everyOperation()}
	holdToGo(t, command, &equation.Equation{Parameters: 1, Unknowns: 6, Stiffness: moving.Stiffness, Load: moving.Load}, few)

	inertia := equation.Pointwise{
		Weights: []float64{1, 2},
		Maps:    []equation.Map{pairs(1, 2, 1, 0.5)},
		Inputs:  []int{0},
		Into:    []int{0},
		Values:  []formula.Expr{formula.Div.Of(formula.Y(2), formula.Add.Of(formula.Y(0), formula.Y(1)))},
	}
	bump := inertia
	bump.Inputs = nil
	bump.Values = []formula.Expr{formula.Cos.Of(formula.Y(0))}
	moving.Acceleration.Pointwise = []equation.Pointwise{inertia}
	moving.Rate.Pointwise = []equation.Pointwise{inertia}
	moving.Initial.Pointwise = []equation.Pointwise{bump}
	moving.InitialRate.Pointwise = []equation.Pointwise{bump}
	all := equation.AllPoints(&inertia)
	holdToGo(t, command, moving, all, all, few, all, all)
}

func TestTheTutorialOnHyperReduction(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.withPython()
	const tutorial = "docs/tutorial-hyper.md"
	source := string(must(os.ReadFile(filepath.Join(checkout, "examples/q-deim/q_deim.py"))))
	page := string(must(os.ReadFile(filepath.Join(checkout, tutorial))))
	method, own, _ := strings.Cut(page, "\n## A method of your own\n")
	blocks := regexp.MustCompile("(?s)```python\n(.*?)```")
	for _, block := range blocks.FindAllStringSubmatch(method, -1) {
		u.contains(strings.Join(strings.Fields(source), " "), strings.Join(strings.Fields(block[1]), " "))
	}
	u.write("q-deim/cubature.py", blocks.FindStringSubmatch(own)[1])

	script := strings.Replace(typed(tutorial, ""), `cp -r "$ROMBENCH/examples/q-deim" .`, `cp "$ROMBENCH/examples/q-deim/"*.* q-deim`, 1)
	shrink := "sed 's/^samples.count = .*/samples.count = 10/; s/^mesh = .*/mesh = 8/; s/^tolerance = .*/tolerance = 0.05/; " +
		"/^mesh/q' study.toml >small\nmv small study.toml\n"
	script = strings.Replace(script, "rombench run", shrink+"rombench run", 1)
	if !fullSize {
		script = regexp.MustCompile("(?m)^rombench plugin check.*\n").ReplaceAllString(script, "")
	}
	u.env = append(u.env, "ROMBENCH="+checkout)
	stdout, _ := u.start("sh", "-ec", script).wait(0)
	if fullSize {
		u.contains(stdout, "ok    nesting\n", "ok    an equation with pointwise terms in time")
	}
	run := u.load("q-deim/results/study")
	reduces := func(row record.Row) bool {
		return row.Plugin == "q-deim" && row.Status == record.OK && row.Points > 0 && row.Points < run.Problems[0].Points/4
	}
	if !slices.ContainsFunc(run.Rows, reduces) {
		t.Errorf("no good row of q-deim on few points among %+v", run.Rows)
	}
}

// The solution of 2u + a u³ = 2 + a is 1 for each unknown, whatever a is, but only if each file has its place.
func TestAStudyWithPointwiseTermsFromPython(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.withSDK()
	u.write("write.py", `
import numpy as np
from scipy import sparse
import rombench

reads = sparse.csr_matrix([[2.0, 0], [0, 3], [1, 1]])
cubes = rombench.PointwiseFormula(
    ["cube", "a"], inputs={"v": reads}, data={"s": [2, 3, 2]}, into=[sparse.eye(3, 2).T, sparse.coo_matrix(-np.ones((2, 3)) / 3)])
rombench.write_study(
    "cubic", [rombench.Parameter("a", 1, 5)], terms=[(sparse.identity(2), 1)], rhs=[(np.ones(2), 2)], outputs=[1, 10],
    pointwise=[cubes, rombench.PointwiseFormula("u")], define={"cube": "a*(v/s)^3"})
`)
	u.start(findPython(), "write.py").wait(0)
	outputs := u.outputs("cubic/study.toml")
	if len(outputs) == 0 || slices.ContainsFunc(outputs, func(v float64) bool { return !near.Relative(v, 11, 1e-9) }) {
		t.Errorf("got the outputs %g, want 11", outputs)
	}
}
