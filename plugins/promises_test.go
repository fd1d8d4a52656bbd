package plugins_test

import (
	"strings"
	"testing"

	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/internal/near"
	"github.com/rombench/rombench/plugins/greedy"
	"github.com/rombench/rombench/plugins/piecewise"
	"github.com/rombench/rombench/plugins/pod"
	rbf "github.com/rombench/rombench/plugins/pod-rbf"
	"github.com/rombench/rombench/plugins/quadratic"
	adaptive "github.com/rombench/rombench/plugins/taylor-adaptive"
	"github.com/rombench/rombench/shared"
)

var cells = piecewise.Strategy{}

var projecting = []row{
	with(greedy.Strategy{}), with(greedy.Strategy{}, "projection", "galerkin"),
	with(pod.Strategy{}), with(pod.Strategy{}, "projection", "galerkin"),
	with(cells, "dimension", 5), with(cells, "local", "greedy", "dimension", 5, "projection", "galerkin"),
	with(quadratic.Strategy{}, "snapshots", 300, "validation", 300),
}

// Weighing the snapshots by their size would leave the small solutions with no correct digit.
func TestProjectionsReachARelativeToleranceWhateverTheLoad(t *testing.T) {
	t.Parallel()
	loads := []formula.Expr{decades, halved}
	if testing.Short() {
		loads = loads[:1]
	}
	for _, r := range projecting {
		for _, phi := range loads {
			task := r.task(drift(phi), 1e-3, 24)
			library := must(r.Build(t.Context(), task))
			bounder, ok := library.(shared.Bounder)
			if e := worst(t, task, library); !(e <= 1e-3) || ok && bounder.Bounded() {
				t.Errorf("%v, load %v: error %g, or a bound", r, phi.Op, e)
			}
		}
	}
}

func TestAProblemOfZerosGetsAModel(t *testing.T) {
	t.Parallel()
	for _, r := range append(projecting, with(rbf.Strategy{}, "snapshots", 20)) {
		task := r.task(drift(formula.Number(0)), 1e-3, 8)
		library := must(r.Build(t.Context(), task))
		if e, cells := worst(t, task, library), library.Cells(); e != 0 || cells != nil && len(cells[0].Basis) != 1 {
			t.Errorf("%v: error %g", r, e)
		}
	}
}

func TestWhatNeedsRhoDoesNotApplyWithout(t *testing.T) {
	t.Parallel()
	for _, r := range []row{
		with(adaptive.Strategy{}), with(cells, "cells", 3), with(cells, "partition", "symmetric", "local", "pod"),
		with(cells, "partition", "adaptive", "local", "taylor"), with(cells, "online", "galerkin"),
	} {
		if r.applies(r.task(drift(decades), 1, 1)) || !r.applies(r.task(board(), 1, 1)) {
			t.Errorf("%v does not apply to the elliptic problem alone", r)
		}
	}
	if r := with(cells); !r.applies(r.task(drift(decades), 1, 1)) {
		t.Error("the default cells do not apply to a general problem")
	}
}

func TestEveryStrategyKeepsItsBudget(t *testing.T) {
	t.Parallel()
	for _, r := range []row{
		with(adaptive.Strategy{}), with(greedy.Strategy{}), with(pod.Strategy{}),
		with(rbf.Strategy{}), with(quadratic.Strategy{}), with(quadratic.Strategy{}, "dimension", 3),
		with(cells, "cells", 3), with(cells, "cells", 3, "local", "greedy"), with(cells, "cells", 3, "local", "pod"),
		with(cells, "partition", "adaptive", "dimension", 2),
		with(cells, "partition", "adaptive", "dimension", 2, "local", "pod"),
		with(cells, "dimension", 2, "partition", "adaptive", "local", "greedy"),
	} {
		for _, budget := range []int{1, 2, 3, 11, 40} {
			for _, task := range []*shared.Task{r.task(board(), 1e-9, 30), r.task(drift(decades), 1e-9, 30)} {
				task.MaxSnapshots = budget
				if !r.applies(task) {
					if budget >= 3 && task.Problem.General == nil {
						t.Errorf("%v does not apply with %d snapshots", r, budget)
					}
					continue
				}
				library := must(r.Build(t.Context(), task))
				used := len(task.Truth.(*ledger).points)
				if used > budget {
					t.Errorf("%v takes %d snapshots of %d", r, used, budget)
				}
				if noter, ok := library.(shared.Noter); ok && used > 3 && budget < 30 &&
					!strings.Contains(noter.Note(), "max_snapshots") {
					t.Errorf("%v with %d snapshots has the note %q", r, budget, noter.Note())
				}
			}
		}
	}
}

func TestTheFixedDimensionSizesCellsAndOutranksTheTolerance(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		row
		want int
	}{{with(cells), 6}, {with(cells, "dimension", 4), 4}, {with(pod.Strategy{}), 6}, {with(rbf.Strategy{}, "snapshots", 30), 6}} {
		task := c.task(drift(decades), 0.1, 6)
		task.FixedDimension = 6
		if got := len(must(c.Build(t.Context(), task)).Cells()[0].Basis); got != c.want {
			t.Errorf("%v has dimension %d", c.row, got)
		}
	}
	r := with(pod.Strategy{})
	task := r.task(drift(decades), 0.1, 25)
	task.FixedDimension = 25
	if !near.Absolute(worst(t, task, must(r.Build(t.Context(), task))), 0, 1e-5) {
		t.Error("a loose tolerance coarsens a model of fixed dimension")
	}
}
