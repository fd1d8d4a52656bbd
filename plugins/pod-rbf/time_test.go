package rbf

import (
	"errors"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/internal/near"
	"github.com/rombench/rombench/plugins/internal/historytest"
	"github.com/rombench/rombench/shared"
)

// swing has three modes, whose histories are quadratic in the parameters, so that the quintic kernel reproduces them.
func swing() historytest.System {
	times := []float64{0.1, 0.3, 0.4, 1, 2.5}
	return historytest.System{
		Box:   fem.Box{Lo: []float64{1, -1}, Hi: []float64{2, 1}},
		Times: times,
		States: func(y []float64) (states [][]float64) {
			for _, t := range times {
				states = append(states, []float64{y[0] * math.Sin(t), y[0] * y[1] * t, 0, 1 + y[1]*y[1]*math.Exp(-t)})
			}
			return states
		},
	}
}

func TestHistoriesAreInterpolatedAndNested(t *testing.T) {
	system := swing()
	y := []float64{1.3, 0.4}
	task := system.Task(t, Strategy{}, 1e-8)
	task.Dimension = 2
	library, err := Strategy{}.Build(t.Context(), task)
	if err != nil {
		t.Fatal(err)
	}
	m := library.(*histories)
	small := dense.New(len(system.Times), 2)
	large := dense.New(len(system.Times), 3)
	if err := errors.Join(m.Evolve(y, nil, small), m.Grow(t.Context(), 10), m.Evolve(y, nil, large)); err != nil {
		t.Fatal(err)
	}
	for k := range small {
		if !floats.Equal(small[k], large[k][:2]) {
			t.Errorf("time %d: %v does not begin %v", k, small[k], large[k])
		}
	}
	if e := system.Error(t, m, y); !near.Absolute(e, 0, 1e-9) || len(m.basis) != 3 {
		t.Errorf("%d modes leave the error %g", len(m.basis), e)
	}
}

func TestTheNumberOfTrajectories(t *testing.T) {
	for _, c := range []struct{ option, budget, want int }{{0, 0, 100}, {0, 7, 7}, {120, 0, 120}, {120, 1, 1}} {
		task := swing().Task(t, Strategy{}, 1e-2)
		task.MaxSnapshots = c.budget
		if c.option > 0 {
			if err := shared.SetOption(task, "snapshots", c.option); err != nil {
				t.Fatal(err)
			}
		}
		library, err := Strategy{}.Build(t.Context(), task)
		if err != nil {
			t.Fatal(err)
		}
		note := library.(shared.Noter).Note()
		served := task.Dynamics.(*historytest.Dynamics).Served
		if served != c.want || strings.Contains(note, "max_snapshots") != (c.budget > 0) {
			t.Errorf("%+v: %d trajectories, and the note %q", c, served, note)
		}
	}
}

func TestItCannotForecast(t *testing.T) {
	_, err := Strategy{}.Plan(shared.Setting{Times: []float64{1, 2, 3}, TrainingTimes: 2})
	if reason, ok := errors.AsType[shared.NotApplicableError](err); !ok || !strings.Contains(reason.Error(), "train_until") {
		t.Errorf("got %v", err)
	}
}
