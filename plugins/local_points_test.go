package plugins_test

import (
	"errors"
	"testing"

	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/plugins/quadratic"
	"github.com/rombench/rombench/shared"
)

func TestEachCellHasItsOwnPoints(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds six libraries")
	}
	t.Parallel()
	const tolerance = 1e-2
	for name, time := range absorbingTimes {
		for _, r := range []row{
			with(cells, "dimension", 3, "validation", 20),
			with(cells, "dimension", 3, "validation", 20, "local", "greedy", "projection", "least-squares"),
			with(cells, "dimension", 3, "validation", 20, "hyper", "none"),
		} {
			task := r.onEquation(absorbing(time), tolerance, 3)
			must(cells.Plan(task.Setting))
			library := must(r.Build(t.Context(), task))
			e := worstOnEquation(t, task, library)
			points := library.(shared.HyperReduced).Points()
			hasAll := task.Options.String("hyper") == "none"
			if !(e <= tolerance) || len(library.Cells()) < 2 || hasAll != (points == nodes) || points == 0 {
				t.Errorf("%v, %s: the error is %g with %d cells of %d points", r, name, e, len(library.Cells()), points)
			}
		}
	}
}

func TestCellsWithPointsKeepTheBudget(t *testing.T) {
	t.Parallel()
	r := with(cells, "dimension", 2)
	task := r.onEquation(absorbing(equation.Time{}), 1e-6, 2)
	task.MaxSnapshots = 30
	library := must(r.Build(t.Context(), task))
	used := len(task.Truth.(*ledger).points)
	if e := worst(t, task, library); used != 30 || !(e < 0.1) || library.(shared.Noter).Note() == "" {
		t.Errorf("it took %d snapshots for the error %g, with the note %q", used, e, library.(shared.Noter).Note())
	}
}

// Sixteen cells of eight vectors cannot follow the pulse so closely.
func TestCellsFindTheirDimension(t *testing.T) {
	t.Parallel()
	const tolerance = 1e-4
	r := with(cells, "validation", 5, "snapshots", 4)
	task := r.inTime(travelling(), tolerance, nodes)
	library := must(r.Build(t.Context(), task))
	dimension := 0
	for _, cell := range library.Cells() {
		dimension = max(dimension, len(cell.Basis))
	}
	if e := worstTrajectory(t, task, library); !(e <= tolerance) || len(library.Cells()) > 16 || dimension <= 8 {
		t.Errorf("the error is %g with %d cells of %d vectors", e, len(library.Cells()), dimension)
	}
}

func TestTheManifoldSolvesEquationsWithPointwiseTerms(t *testing.T) {
	t.Parallel()
	const tolerance = 1e-2
	for _, projection := range []string{"galerkin", "least-squares"} {
		r := with(quadratic.Strategy{}, "snapshots", 20, "validation", 20, "projection", projection)
		task := r.onEquation(absorbing(equation.Time{}), tolerance, 3)
		if e := worst(t, task, must(r.Build(t.Context(), task))); !(e <= tolerance) {
			t.Errorf("%v: the error is %g", r, e)
		}
	}
}

func TestTheManifoldDoesNotStep(t *testing.T) {
	_, err := quadratic.Strategy{}.Plan(with(quadratic.Strategy{}).inTime(heating(), 1e-2, 8).Setting)
	if _, refused := errors.AsType[shared.NotApplicableError](err); !refused {
		t.Errorf("the error is %v", err)
	}
}
