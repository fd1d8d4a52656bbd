package truth

import (
	"context"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/equation"
)

// NewStepped returns the truth of an equation in time. The problem has no system of its own: it gives the domain, the inner
// product and the functionals of which the form makes outputs. In the outputs' formulas t follows the parameters.
func NewStepped(e *equation.Equation, p *fem.Problem, form Form, times Times) (Stepped, error) {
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
	return &stepped{space, e, solver}, nil
}

type stepped struct {
	space    *Space
	equation *equation.Equation
	solver   *equation.Solver
}

func (s *stepped) Space() *Space                { return s.space }
func (s *stepped) Equation() *equation.Equation { return s.equation }

func (s *stepped) Snapshots(ctx context.Context, u, points [][]float64) ([]float64, error) {
	return s.solver.Snapshots(ctx, u, points)
}

func (s *stepped) States(ctx context.Context, u, points [][]float64, every int) error {
	return s.solver.States(ctx, u, points, every)
}
