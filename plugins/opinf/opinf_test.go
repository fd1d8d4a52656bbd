package opinf

import (
	"errors"
	"math"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/internal/near"
	"github.com/rombench/rombench/plugins/internal/historytest"
	"github.com/rombench/rombench/shared"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

var (
	// placeholder is the box of a single trajectory.
	placeholder = fem.Box{Lo: []float64{0}, Hi: []float64{0}}
	interval    = fem.Box{Lo: []float64{0}, Hi: []float64{1}}
)

func even(count int, end float64) []float64 {
	return floats.Span(make([]float64, count), end/float64(count), end)
}

// embed maps a few coordinates into 20 unknowns, along vectors that are not orthogonal.
func embed(z ...float64) []float64 {
	u := make([]float64, 20)
	for i := range u {
		for j, c := range z {
			u[i] += c * math.Cos(0.4*float64(i*(j+1)))
		}
	}
	return u
}

func closedForm(box fem.Box, times []float64, training int, z func(y, t float64) []float64) historytest.System {
	return historytest.System{Box: box, Times: times, Training: training, States: func(y []float64) (states [][]float64) {
		for _, t := range times {
			states = append(states, embed(z(y[0], t)...))
		}
		return states
	}}
}

// iterated has the states z[k] = step(y, z[k-1], k).
func iterated(times, training int, first []float64, step func(y float64, z []float64, k int) []float64) historytest.System {
	return historytest.System{Box: interval, Times: even(times, 1), Training: training, States: func(y []float64) [][]float64 {
		var states [][]float64
		z := first
		for k := range times {
			z = step(y[0], z, k)
			states = append(states, embed(z...))
		}
		return states
	}}
}

// oscillators is a linear system of dimension 5 with a constant input: two damped rotations and a relaxation.
func oscillators(_, t float64) []float64 {
	slow := math.Exp(-0.05 * t)
	fast := 0.1 * math.Exp(-0.2*t)
	return []float64{slow * math.Cos(t), slow * math.Sin(t), fast * math.Cos(3*t), fast * math.Sin(3*t), 2 - math.Exp(-t/2)}
}

func rotation(y float64, z []float64, _ int) []float64 {
	return []float64{0.8*z[0] - (0.3+0.2*y)*z[1] + 0.1, (0.3+0.2*y)*z[0] + 0.8*z[1]}
}

func build(t *testing.T, task *shared.Task) *library {
	t.Helper()
	return must(Strategy{}.Build(t.Context(), task)).(*library)
}

func TestItFindsTheFormAndIsExactWhereTheDataHaveOne(t *testing.T) {
	start := []float64{1, 0.2}
	for name, c := range map[string]struct {
		system historytest.System
		want   form
	}{
		"one trajectory": {closedForm(placeholder, even(100, 20), 30, oscillators), form{dimension: 5, order: 1}},
		"few times":      {closedForm(placeholder, even(20, 10), 10, oscillators), form{dimension: 5, order: 1}},
		"growth": {
			closedForm(placeholder, even(60, 12), 15, func(_, t float64) []float64 { return []float64{math.Exp(t), math.Exp(-t)} }),
			form{dimension: 2, order: 1},
		},
		"standing waves": {
			closedForm(placeholder, even(80, 20), 30, func(_, t float64) []float64 { return []float64{math.Sin(t), math.Cos(3 * t)} }),
			form{dimension: 2, order: 2},
		},
		"a parameter": {iterated(30, 15, start, rotation), form{dimension: 2, order: 1, degree: 1}},
		"Hénon's map": {
			iterated(30, 15, []float64{0.1, 0.2}, func(y float64, z []float64, _ int) []float64 {
				return []float64{1 + 0.1*y - 0.5*z[0]*z[0] + z[1], 0.3 * z[0]}
			}),
			form{dimension: 2, order: 1, degree: 1, quadratic: fixedQuadratic},
		},
		"an input": {
			iterated(20, 20, start, func(y float64, z []float64, k int) []float64 {
				next := rotation(y, z, k)
				next[0] += math.Sin(float64(k * k))
				return next
			}),
			form{dimension: 2, order: 1, degree: 1, forcing: 20},
		},
	} {
		task := c.system.Task(t, Strategy{}, 1e-8)
		task.MaxSnapshots = 20
		l := build(t, task)
		e := c.system.Error(t, l, []float64{0.37 * c.system.Box.Hi[0]})
		if l.model.form != c.want || !near.Absolute(e, 0, 1e-11) {
			t.Errorf("%s: %+v has the error %g: %s", name, l.model.form, e, l.note)
		}
	}
}

func TestUnevenTimes(t *testing.T) {
	times := even(200, 20)
	for k := range times {
		times[k] += 0.03 * math.Sin(float64(k*k))
	}
	system := closedForm(placeholder, times, 120, oscillators)
	l := build(t, system.Task(t, Strategy{}, 1e-3))
	if e := system.Error(t, l, placeholder.Lo); !(e <= 1e-3) {
		t.Errorf("the error is %g: %s", e, l.note)
	}
}

// drifting fits no form exactly, so that the search has to weigh them.
func drifting(unit, second, parameter float64) historytest.System {
	box := fem.Box{Lo: []float64{parameter}, Hi: []float64{2 * parameter}}
	return closedForm(box, even(16, 3*second), 12, func(y, t float64) []float64 {
		x := y / parameter * t / second
		return floats.ScaleTo(make([]float64, 4), unit, []float64{math.Sin(x), 1 / (1 + x), math.Tanh(x - 2), math.Exp(-x * x)})
	})
}

func TestNoResultDependsOnUnitsOrThreads(t *testing.T) {
	outcome := func(unit, second, parameter float64, relative bool) (*model, float64) {
		system := drifting(unit, second, parameter)
		task := system.Task(t, Strategy{}, 0.1)
		task.MaxSnapshots = 10
		if !relative {
			task.RelativeTolerance = 0
			task.Tolerance *= unit
		}
		l := build(t, task)
		return l.model, system.Error(t, l, []float64{1.4 * parameter})
	}
	for _, relative := range []bool{false, true} {
		want, wantError := outcome(1, 1, 1, relative)
		for _, u := range [][3]float64{{3e-11, 7e5, 2e9}, {5e12, 3e-9, 7e-8}} {
			got, e := outcome(u[0], u[1], u[2], relative)
			if got.String() != want.String() || got.form != want.form || !near.Relative(e, wantError, 1e-4) {
				t.Errorf("in the units %g: %v with the error %g, not %v with %g", u, got, e, want, wantError)
			}
		}
		threads := runtime.GOMAXPROCS(3)
		again, _ := outcome(1, 1, 1, relative)
		runtime.GOMAXPROCS(threads)
		if !reflect.DeepEqual(again.operators, want.operators) {
			t.Error("the operators depend on the number of threads")
		}
	}
}

func TestItKeepsTheBudgetAndTheDimension(t *testing.T) {
	for _, budget := range []int{1, 2, 5, 11} {
		for dimension, want := range map[int]int{1: 1, 3: 3, 9: 4} {
			task := drifting(1, 1, 1).Task(t, Strategy{}, 0.9)
			task.MaxSnapshots = budget
			task.FixedDimension = dimension
			task.Dimension = dimension
			l := build(t, task)
			served := task.Dynamics.(*historytest.Dynamics).Served
			if served != budget || len(l.basis) != want || !strings.Contains(l.note, "max_snapshots") || l.model.forcing > 0 {
				t.Errorf("budget %d, dimension %d: %d trajectories and %d modes: %s", budget, dimension, served, len(l.basis), l.note)
			}
		}
	}
}

// The best fit to the training times of this burst grows for ever, though the last of them show that the data do not.
func TestWhatBlowsUpIsRejectedOrElseAnswersNaN(t *testing.T) {
	system := closedForm(placeholder, even(200, 200), 12, func(_, t float64) []float64 {
		return []float64{math.Exp(-t) + 1e-9*math.Pow(-3, min(t, 12))}
	})
	task := system.Task(t, Strategy{}, 1e-12)
	if answer := system.Answer(t, build(t, task), placeholder.Lo); !(floats.Norm(answer[199], 2) < 10) {
		t.Errorf("the chosen model ends at %v", answer[199])
	}

	must(0, errors.Join(
		shared.SetOption(task, "model", "linear"), shared.SetOption(task, "order", 2), shared.SetOption(task, "ridge", 1e-20)))
	l := build(t, task)
	answer := system.Answer(t, l, placeholder.Lo)
	if !dense.Finite(answer[11]) || !math.IsNaN(answer[199][0]) || !strings.Contains(l.note, "blew up") {
		t.Errorf("the model goes from %g to %g: %s", answer[11][0], answer[199][0], l.note)
	}
}

func TestZerosGetAModel(t *testing.T) {
	for name, z := range map[string]func(y, t float64) []float64{
		"everywhere":       func(_, _ float64) []float64 { return []float64{0} },
		"on half the box":  func(y, t float64) []float64 { return []float64{max(y-0.5, 0) * t} },
		"until a late end": func(_, t float64) []float64 { return []float64{max(t-0.9, 0)} },
	} {
		system := closedForm(interval, even(6, 1), 6, z)
		for _, budget := range []int{1, 2, 10} {
			task := system.Task(t, Strategy{}, 1e-2)
			task.MaxSnapshots = budget
			if answer := system.Answer(t, build(t, task), []float64{0.8}); !dense.Finite(answer[5]) {
				t.Errorf("zero %s, %d trajectories: the answer is %v", name, budget, answer[5])
			}
		}
	}
}

func TestWhereItDoesNotApply(t *testing.T) {
	for reason, change := range map[string]func(*shared.Task){
		"steady":               func(task *shared.Task) { task.Times = nil },
		"needs 3 stored times": func(task *shared.Task) { task.TrainingTimes = 2 },
		"span too little":      func(task *shared.Task) { task.Times[15] = 1e6 },
		"cannot forecast":      func(task *shared.Task) { must(0, shared.SetOption(task, "forcing", "fitted")) },
	} {
		task := drifting(1, 1, 1).Task(t, Strategy{}, 1e-2)
		change(task)
		_, err := Strategy{}.Plan(task.Setting)
		if got, ok := errors.AsType[shared.NotApplicableError](err); !ok || !strings.Contains(got.Error(), reason) {
			t.Errorf("want %q, got %v", reason, err)
		}
	}
}

func TestOptionsThatDemandTooMuchAreRefused(t *testing.T) {
	task := closedForm(interval, even(1100, 1), 1100, func(y, t float64) []float64 { return []float64{y + t} }).Task(t, Strategy{}, 1)
	task.MaxSnapshots = 6
	must(0, errors.Join(shared.SetOption(task, "forcing", "fitted"), shared.SetOption(task, "degree", 4)))
	_, err := Strategy{}.Build(t.Context(), task)
	if err == nil || !strings.Contains(err.Error(), "5500 unknowns") {
		t.Errorf("got %v", err)
	}
}

// Three times leave one step to fit, which the largest order that Plan admits must still have.
func TestEveryOptionWorksOnTheLeastData(t *testing.T) {
	for order := range maxOrder + 1 {
		for _, forcing := range []string{"auto", "constant", "fitted"} {
			for _, budget := range []int{1, 2, 6} {
				times := leastTimes + max(order-1, 0)
				system := iterated(times, times, []float64{1, 0}, rotation)
				task := system.Task(t, Strategy{}, 1e-3)
				task.MaxSnapshots = budget
				must(0, errors.Join(shared.SetOption(task, "order", order), shared.SetOption(task, "forcing", forcing),
					shared.SetOption(task, "model", "quadratic"), shared.SetOption(task, "degree", 2)))
				l := build(t, task)
				if e := system.Error(t, l, []float64{0.5}); !(e < 2) || l.model.order < order || l.model.quadratic == noQuadratic {
					t.Errorf("order %d, forcing %s, %d trajectories: the error is %g: %s", order, forcing, budget, e, l.note)
				}
			}
		}
	}
}
