package plugins_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/plugins/greedy"
	"github.com/rombench/rombench/plugins/pod"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/sampling"
)

// A motion is an equation in time on (0, 1), by linear elements, with one parameter.
type motion struct {
	name     string
	problem  *fem.Problem
	equation *equation.Equation
}

const nodes = 80

func operator(coefficient formula.Expr, a *fem.Sparse) equation.Operator {
	return equation.Operator{Matrices: []*fem.Sparse{a}, Coefficients: []formula.Expr{coefficient}}
}

func vector(coefficient formula.Expr, f func(x float64) float64) equation.Vector {
	values := make([]float64, nodes)
	for i := range values {
		values[i] = f(float64(i+1) / nodes)
	}
	return equation.Vector{Vectors: [][]float64{values}, Coefficients: []formula.Expr{coefficient}}
}

func pulse(x float64) float64 { return math.Exp(-(x - 0.2) * (x - 0.2) / (0.06 * 0.06)) }

func newMotion(name string, lo, hi float64, time equation.Time) motion {
	stiffness := operator(formula.Y(0), tridiagonal(nodes, -nodes, 2*nodes, -nodes))
	return motion{
		name: name,
		problem: &fem.Problem{
			Domain: fem.Domain{Box: fem.Box{Lo: []float64{lo}, Hi: []float64{hi}}, Log: []bool{false}},
			Inner:  tridiagonal(nodes, 1.0/6/nodes, 4.0/6/nodes, 1.0/6/nodes),
		},
		equation: &equation.Equation{Parameters: 1, Unknowns: nodes, Stiffness: stiffness, Time: time},
	}
}

// heating is u' - yu" = t·pulse, from u = 0.
func heating() motion {
	m := newMotion("heating", 0.01, 0.3, equation.Time{End: 1, Steps: 24, Every: 2, Theta: 1})
	m.equation.Rate = operator(formula.Number(1), m.problem.Inner)
	m.equation.Load = vector(formula.Y(1), pulse)
	return m
}

// travelling is the wave equation with the speed √y, and a pulse that starts off to the right.
func travelling() motion {
	m := newMotion("travelling", 0.8, 1.2, equation.Time{End: 0.6, Steps: 64, Every: 4, Theta: 0.5})
	m.equation.Acceleration = operator(formula.Number(1), m.problem.Inner)
	m.equation.Initial = vector(formula.Number(1), pulse)
	m.equation.InitialRate = vector(formula.Sqrt.Of(formula.Y(0)), func(x float64) float64 {
		return 2 * (x - 0.2) / (0.06 * 0.06) * pulse(x)
	})
	return m
}

// A logbook counts how often each trajectory was solved for.
type logbook struct {
	shared.Dynamics
	solves map[string]int
}

func (l logbook) Steps(ctx context.Context, points [][]float64, visit func(int, [][]float64) error) error {
	for _, y := range points {
		l.solves[fmt.Sprint(y)]++
	}
	return l.Dynamics.Steps(ctx, points, visit)
}

func (r row) inTime(m motion, tolerance float64, dimension int) *shared.Task {
	task := must(shared.LocalEquationTask(r, m.problem, m.equation, tolerance, dimension))
	task.RelativeTolerance = tolerance
	task.Dynamics = logbook{Dynamics: task.Dynamics, solves: map[string]int{}}
	return r.withOptions(task)
}

// worstTrajectory returns the largest relative error at fresh points, over all the stored times.
func worstTrajectory(t *testing.T, task *shared.Task, library shared.Library) (largest float64) {
	t.Helper()
	task.TrainingTimes = len(task.Times)
	points := sampling.LibStdCxx(7).Draw(20, task.Problem.Box, nil)
	must(0, task.Dynamics.Trajectories(t.Context(), points, func(i int, states [][]float64) error {
		e := floats.Norm(must(shared.TrajectoryErrors(task, library, task.Dimension, points[i], states)), 2)
		if norm := floats.Norm(task.Problem.Inner.Norms(states), 2); norm > 0 {
			e /= norm
		}
		largest = math.Max(largest, e)
		return nil
	}))
	return largest
}

var (
	singleSpaces = []row{with(pod.Strategy{}, "snapshots", 12), with(greedy.Strategy{}, "training", 16)}
	chains       = []row{with(cells, "dimension", 8, "validation", 10), with(cells, "local", "greedy", "validation", 10)}
	stepping     = slices.Concat(singleSpaces, chains)
)

func TestProjectionsStepToTheTolerance(t *testing.T) {
	t.Parallel()
	for _, m := range []motion{heating(), travelling()} {
		for _, r := range stepping {
			task := r.inTime(m, 1e-2, 24)
			library := must(r.Build(t.Context(), task))
			if e := worstTrajectory(t, task, library); !(e <= 1e-2) {
				t.Errorf("%v on %s: error %g", r, m.name, e)
			}
			for y, count := range task.Dynamics.(logbook).solves {
				if count > 1 {
					t.Errorf("%v on %s: solved %d times at %s", r, m.name, count, y)
				}
			}
		}
	}
}

// One space of eight vectors cannot follow a pulse, so the cells must hand it on, with its rate.
func TestCellsCutTheTimeOfATravellingPulse(t *testing.T) {
	t.Parallel()
	task := singleSpaces[0].inTime(travelling(), 1e-2, 8)
	if e := worstTrajectory(t, task, must(singleSpaces[0].Build(t.Context(), task))); !(e > 0.1) {
		t.Errorf("one space has the error %g", e)
	}
	task = chains[0].inTime(travelling(), 1e-2, 8)
	library := must(chains[0].Build(t.Context(), task))
	all := library.Cells()
	visited := make([]int, len(task.Times))
	coefficients := slices.Repeat([][]float64{make([]float64, 8)}, len(visited))
	y := []float64{1.03}
	must(0, library.(shared.Evolver).Evolve(y, visited, coefficients))
	for k, cell := range visited {
		if !all[cell].Box.Contains([]float64{y[0], task.Times[k]}) {
			t.Errorf("t = %g is not in its cell, %v", task.Times[k], all[cell].Box)
		}
	}
	if count := len(slices.Compact(visited)); count < 3 || len(all) > 40 {
		t.Errorf("a trajectory meets %d of %d cells", count, len(all))
	}
}

func TestSteppedModelsGrowAsTheyWouldBeBuilt(t *testing.T) {
	for _, r := range stepping {
		build := func(dimension, threads int) shared.Library {
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
			return must(r.Build(t.Context(), r.inTime(travelling(), 3e-2, dimension)))
		}
		whole := build(11, 1)
		var grown shared.Library
		if _, grows := whole.(shared.Grower); grows {
			grown = build(3, 3)
			must(0, grown.(shared.Grower).Grow(t.Context(), 11))
		} else {
			grown = build(11, 3)
		}
		if !reflect.DeepEqual(whole.Cells(), grown.Cells()) {
			t.Errorf("%v depends on the threads, or on the way it grew", r)
		}
	}
}

func TestSteppedModelsKeepTheBudget(t *testing.T) {
	t.Parallel()
	for _, r := range stepping {
		for budget, allowed := range map[int]float64{1: 0.9, 5: 0.05} {
			task := r.inTime(travelling(), 1e-2, 20)
			task.MaxSnapshots = budget
			library := must(r.Build(t.Context(), task))
			used := len(task.Dynamics.(logbook).solves)
			if e := worstTrajectory(t, task, library); used > budget || !(e < allowed) {
				t.Errorf("%v took %d of %d trajectories, and has the error %g", r, used, budget, e)
			}
		}
	}
}

func TestProjectionsForecast(t *testing.T) {
	t.Parallel()
	for _, r := range stepping {
		task := r.inTime(heating(), 1e-3, 12)
		task.TrainingTimes = 8
		if e := worstTrajectory(t, task, must(r.Build(t.Context(), task))); !(e <= 1e-2) {
			t.Errorf("%v: error %g", r, e)
		}
	}
}

func TestASingleTrajectoryIsSolvedOnce(t *testing.T) {
	t.Parallel()
	m := travelling()
	m.problem.Hi = m.problem.Lo
	for _, r := range stepping {
		task := r.inTime(m, 1e-2, 24)
		library := must(r.Build(t.Context(), task))
		solves := task.Dynamics.(logbook).solves
		if e := worstTrajectory(t, task, library); !(e <= 1e-2) || len(solves) != 1 || solves["[0.8]"] != 1 {
			t.Errorf("%v: error %g, solves %v", r, e, solves)
		}
	}
}

func TestTrajectoriesOfZerosGetAModel(t *testing.T) {
	t.Parallel()
	m := heating()
	m.equation.Load = equation.Vector{}
	for _, r := range stepping {
		task := r.inTime(m, 1e-2, 8)
		library := must(r.Build(t.Context(), task))
		if e := worstTrajectory(t, task, library); e != 0 || len(library.Cells()[0].Basis) != 1 {
			t.Errorf("%v: error %g", r, e)
		}
	}
}

func TestALoadMayVanishOnMostOfTheBox(t *testing.T) {
	t.Parallel()
	m := heating()
	m.equation.Load = vector(formula.Max.Of(formula.Number(0), formula.Add.Of(formula.Y(0), formula.Number(-0.2))), pulse)
	for _, r := range stepping {
		for seed := range uint64(3) {
			task := r.inTime(m, 1e-2, 12)
			task.Seed = seed
			if e := worstTrajectory(t, task, must(r.Build(t.Context(), task))); !(e <= 1e-2) {
				t.Errorf("%v, seed %d: error %g", r, seed, e)
			}
		}
	}
}

func TestAFixedDimensionGetsModesBeyondTheTolerance(t *testing.T) {
	t.Parallel()
	for _, r := range singleSpaces {
		task := r.inTime(heating(), 0.1, 12)
		task.FixedDimension = 12
		library := must(r.Build(t.Context(), task))
		if size := len(library.Cells()[0].Basis); size != 12 || !(worstTrajectory(t, task, library) < 1e-4) {
			t.Errorf("%v has %d vectors, and the error %g", r, size, worstTrajectory(t, task, library))
		}
	}
}

func TestCellsInTimeSayWhyTheyStop(t *testing.T) {
	t.Parallel()
	r := with(cells, "dimension", 2, "max_cells", 5)
	library := must(r.Build(t.Context(), r.inTime(travelling(), 1e-2, 2)))
	if note := library.(shared.Noter).Note(); len(library.Cells()) != 5 || !strings.Contains(note, "max_cells = 5") {
		t.Errorf("%d cells, and the note %q", len(library.Cells()), note)
	}
}

func TestLeastSquaresDoesNotStep(t *testing.T) {
	t.Parallel()
	for _, s := range []shared.Strategy{pod.Strategy{}, greedy.Strategy{}, cells} {
		_, err := s.(shared.Planner).Plan(with(s, "projection", "least-squares").inTime(heating(), 1e-2, 8).Setting)
		if _, refused := errors.AsType[shared.NotApplicableError](err); !refused {
			t.Errorf("%s: %v", s.Describe().Name, err)
		}
	}
}
