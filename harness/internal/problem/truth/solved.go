package truth

import (
	"context"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/equation"
)

// NewSolved returns the truth of an equation, which is also Stepped if that has time. The problem has no system
// of its own: it gives the domain, the inner product and the functionals of which the form makes outputs.
// In the formulas of outputs in time, t follows the parameters.
func NewSolved(e *equation.Equation, p *fem.Problem, form Form, times Times) (Solved, error) {
	measures, err := fem.NewSolver(p)
	if err != nil {
		return nil, err
	}
	solver, err := equation.NewSolver(e, p.Centre())
	if err != nil {
		return nil, err
	}
	space := &Space{
		Domain:  p.Domain,
		Times:   times,
		Inner:   p.Inner,
		Riesz:   measures.Inner,
		Complex: form.Complex,
		Outputs: outputsOf(form, p.Outputs),
	}
	source := &solved{space, e, solver}
	if e.Time.Steps > 0 {
		return stepped{source}, nil
	}
	return source, nil
}

type solved struct {
	space    *Space
	equation *equation.Equation
	solver   *equation.Solver
}

func (s *solved) Space() *Space                { return s.space }
func (s *solved) Equation() *equation.Equation { return s.equation }

func (s *solved) Snapshots(ctx context.Context, u, points [][]float64) ([]float64, error) {
	return s.solver.Snapshots(ctx, u, points)
}

type stepped struct{ *solved }

func (s stepped) States(ctx context.Context, u, points [][]float64, every int) error {
	return s.solver.States(ctx, u, points, every)
}
