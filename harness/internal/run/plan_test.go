package run

import (
	"runtime"
	"slices"
	"testing"
	"weak"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/study"
)

// imported stands for a problem whose check sets up a solver.
type imported struct {
	problem.Definition
	solver weak.Pointer[fem.Solver]
}

func (d *imported) TakeSolver() *fem.Solver {
	solver := new(fem.Solver)
	d.solver = weak.Make(solver)
	return solver
}

func TestOnlyTheFirstProblemKeepsTheSolverOfItsCheck(t *testing.T) {
	for command, check := range map[string]func(*study.Study) (any, error){
		"run":   func(s *study.Study) (any, error) { return NewPlan(t.Context(), s, Scope{}) },
		"truth": func(s *study.Study) (any, error) { return Instances(s) },
	} {
		s, err := study.Parse("three.toml", "[[problem]]\ns = [2, 3, 4]\nmesh = 16\n[[strategy]]\ncommand = ['true']\n")
		if err != nil {
			t.Fatal(err)
		}
		for i := range s.Problems {
			s.Problems[i].Definition = &imported{Definition: s.Problems[i].Definition}
		}
		checked, err := check(s)
		runtime.GC()
		var held []bool
		for _, p := range s.Problems {
			held = append(held, p.Definition.(*imported).solver.Value() != nil)
		}
		if err != nil || !slices.Equal(held, []bool{true, false, false}) {
			t.Errorf("%s holds the solvers %v: %v", command, held, err)
		}
		runtime.KeepAlive(checked)
	}
}
