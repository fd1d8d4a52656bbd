package plugins_test

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/plugins/greedy"
	"github.com/rombench/rombench/plugins/pod"
	"github.com/rombench/rombench/shared"
)

// absorbing is a rod with a term in u³/y, and a source that moves with y. Without time it has the steady state of that.
func absorbing(time equation.Time) motion {
	m := newMotion("absorbing", 0.3, 0.7, time)
	y, u, x := formula.Y(0), formula.Y(2), formula.Y(3)
	square := func(e formula.Expr) formula.Expr { return formula.Mul.Of(e, e) }
	source := formula.Exp.Of(formula.Mul.Of(formula.Number(-30), square(formula.Sub.Of(x, y))))
	value := formula.Sub.Of(formula.Div.Of(formula.Mul.Of(u, square(u)), y), source)

	term := equation.Pointwise{Inputs: []int{0}, Into: []int{0}, Data: dense.New(1, nodes), Values: []formula.Expr{value}}
	each := equation.Map{Start: []int32{0}, Val: slices.Repeat([]float64{1}, nodes)}
	for i := range int32(nodes) {
		each.Start = append(each.Start, i+1)
		each.Col = append(each.Col, i)
		term.Data[0][i] = float64(i+1) / (nodes + 1)
		term.Weights = append(term.Weights, 100.0/nodes)
	}
	term.Maps = []equation.Map{each}

	m.equation = &equation.Equation{Parameters: 1, Unknowns: nodes, Time: time}
	m.equation.Stiffness = operator(formula.Number(nodes), tridiagonal(nodes, -1, 2, -1))
	m.equation.Stiffness.Pointwise = []equation.Pointwise{term}
	if time.Steps > 0 {
		m.equation.Rate = operator(formula.Number(1), m.problem.Inner)
	}
	return m
}

var absorbingTimes = map[string]equation.Time{"steady": {}, "in time": {End: 0.1, Steps: 12, Every: 3, Theta: 0.5}}

func (r row) onEquation(m motion, tolerance float64, dimension int) *shared.Task {
	task := must(shared.LocalEquationTask(r, m.problem, m.equation, tolerance, dimension))
	task.RelativeTolerance = tolerance
	task.Truth = &ledger{Truth: task.Truth, points: map[string]bool{}}
	return r.withOptions(task)
}

func worstOnEquation(t *testing.T, task *shared.Task, library shared.Library) float64 {
	t.Helper()
	if task.Times == nil {
		return worst(t, task, library)
	}
	return worstTrajectory(t, task, library)
}

func TestEveryHyperReductionReachesTheTolerance(t *testing.T) {
	const tolerance = 1e-2
	var rows []row
	for _, projection := range []string{"galerkin", "least-squares"} {
		for _, hyper := range []string{"auto", "quadrature", "deim", "none"} {
			rows = append(rows, with(pod.Strategy{}, "snapshots", 16, "projection", projection, "hyper", hyper))
		}
		rows = append(rows, with(greedy.Strategy{}, "training", 16, "projection", projection))
	}
	for name, time := range absorbingTimes {
		for _, r := range rows {
			task := r.onEquation(absorbing(time), tolerance, 7)
			if _, err := r.Strategy.(shared.Planner).Plan(task.Setting); err != nil {
				t.Fatal(err)
			}
			library := must(r.Build(t.Context(), task))
			e := worstOnEquation(t, task, library)
			points := library.(shared.HyperReduced).Points()
			hasAll := task.Options.String("hyper") == "none"
			if !(e <= tolerance) || hasAll != (points == nodes) || !hasAll && points > nodes/2 {
				t.Errorf("%v, %s: the error is %g with %d points", r, name, e, points)
			}
		}
	}
}

// The harness finds a dimension in a library that has grown beyond it, and then scores one that is built for it.
func TestAHyperReducedModelDoesNotDependOnHowFarItsLibraryHasGrown(t *testing.T) {
	const dimension = 9 // which shares its points with 10
	for name, time := range absorbingTimes {
		for _, r := range singleSpaces {
			answers := func(library shared.Library) [][]float64 {
				y := []float64{0.41}
				coefficients := dense.New(max(1, len(time.Stored())), dimension)
				if time.Steps == 0 {
					must(library.Evaluate(y, coefficients[0]))
				} else {
					must(0, library.(shared.Evolver).Evolve(y, make([]int, len(coefficients)), coefficients))
				}
				return coefficients
			}
			built := answers(must(r.Build(t.Context(), r.onEquation(absorbing(time), 1e-5, dimension))))
			library := must(r.Build(t.Context(), r.onEquation(absorbing(time), 1e-5, 3)))
			must(0, library.(shared.Grower).Grow(t.Context(), 14))
			if grown := answers(library); !reflect.DeepEqual(grown, built) || built[0][dimension-1] == 0 {
				t.Errorf("%v, %s: built it answers %v, but grown %v", r, name, built, grown)
			}
		}
	}
}

func TestHyperReductionKeepsTheBudget(t *testing.T) {
	for _, r := range singleSpaces {
		task := r.onEquation(absorbing(equation.Time{}), 1e-6, 20)
		task.MaxSnapshots = 9
		library := must(r.Build(t.Context(), task))
		if count := len(task.Truth.(*ledger).points); count != 9 || library.(shared.Noter).Note() == "" {
			t.Errorf("%v took %d snapshots, with the note %q", r, count, library.(shared.Noter).Note())
		}
	}
}

func TestAnEquationOfZerosGetsAHyperReducedModel(t *testing.T) {
	for name, time := range absorbingTimes {
		m := absorbing(time)
		m.equation.Stiffness.Pointwise[0].Values[0] = formula.Sin.Of(formula.Y(2))
		for _, r := range singleSpaces {
			task := r.onEquation(m, 1e-2, 4)
			if e := worstOnEquation(t, task, must(r.Build(t.Context(), task))); e != 0 {
				t.Errorf("%v, %s: the error is %g", r, name, e)
			}
		}
	}
}

func TestTheOptionHyperIsHarmlessWithoutPointwiseTerms(t *testing.T) {
	errors := map[string]bool{}
	for _, hyper := range []string{"auto", "deim"} {
		r := with(pod.Strategy{}, "snapshots", 4, "hyper", hyper)
		task := r.inTime(heating(), 1e-2, 5)
		errors[fmt.Sprint(worstTrajectory(t, task, must(r.Build(t.Context(), task))))] = true
	}
	if len(errors) != 1 {
		t.Errorf("the errors are %v", errors)
	}
}
