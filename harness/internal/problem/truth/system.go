package truth

import (
	"context"

	"github.com/rombench/rombench/fem"
)

// NewSystem returns the truth of a problem with matrices. Its solver is set up here, unless one is given.
func NewSystem(p *fem.Problem, solver *fem.Solver, form Form) (System, error) {
	if solver == nil {
		var err error
		if solver, err = fem.NewSolver(p); err != nil {
			return nil, err
		}
	}
	outputs := outputsOf(form, p.Outputs)
	space := &Space{Domain: p.Domain, Inner: p.Inner, Riesz: solver.Inner, Complex: form.Complex, Outputs: outputs}
	return &system{space, p, solver}, nil
}

type system struct {
	space   *Space
	problem *fem.Problem
	solver  *fem.Solver
}

func (s *system) Space() *Space         { return s.space }
func (s *system) Problem() *fem.Problem { return s.problem }
func (s *system) Solver() *fem.Solver   { return s.solver }

func (s *system) Snapshots(ctx context.Context, u, points [][]float64) ([]float64, error) {
	return s.solver.Snapshots(ctx, u, points)
}
