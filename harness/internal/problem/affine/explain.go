package affine

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// explained is a truth whose failures speak of what the user wrote. The solver knows only the numbers of points and unknowns.
type explained struct {
	truth.Solved
	prepared *Prepared
}

func (e explained) Snapshots(ctx context.Context, u, points [][]float64) ([]float64, error) {
	residuals, err := e.Solved.Snapshots(ctx, u, points)
	return residuals, e.prepared.explain(err)
}

// explainedSteps is explained for a truth with time.
type explainedSteps struct {
	explained
	stepped truth.Stepped
}

func (e explainedSteps) States(ctx context.Context, u, points [][]float64, every int) error {
	return e.prepared.explain(e.stepped.States(ctx, u, points, every))
}

// openEquation returns the truth of a problem with time or pointwise terms.
func (p *Prepared) openEquation() (truth.Truth, error) {
	solved, err := truth.NewSolved(p.derived.Equation, p.derived.Problem, p.derived.Form, p.parameters.Time.Times)
	if err != nil {
		return nil, err
	}
	if stepped, ok := solved.(truth.Stepped); ok {
		return explainedSteps{explained{solved, p}, stepped}, nil
	}
	return explained{solved, p}, nil
}

// explain puts the formula or the unknown that is to blame in front of the cause of a failure at a point.
func (p *Prepared) explain(err error) error {
	failure, ok := errors.AsType[*fem.PointError](err)
	if !ok {
		return err
	}
	blame := p.blame(failure.Cause)
	if blame == "" {
		return err
	}
	return &fem.PointError{Point: failure.Point, Cause: fmt.Errorf("%s (%w)", blame, failure.Cause)}
}

// blame words a cause as the user knows it, or returns "" if it can add nothing.
func (p *Prepared) blame(cause error) string {
	if singular, ok := errors.AsType[*fem.SingularError](cause); ok && p.undetermined != nil {
		return p.undetermined(singular.Unknown)
	}
	fault, ok := errors.AsType[*equation.NotFiniteError](cause)
	if !ok {
		return ""
	}
	// The equation has copies of the terms, which share their lists of formulas with them.
	k := slices.IndexFunc(p.pointwise, func(term Pointwise) bool {
		return len(term.Values) > 0 && &term.Values[0] == &fault.Term.Values[0]
	})
	if k < 0 {
		return ""
	}
	term := p.pointwise[k]
	origin := term.Origins[fault.Value]
	lack := "is not finite"
	if fault.Derivative {
		lack = "has no finite derivative"
	}
	return fmt.Sprintf("%v: %s %s at %s; mend it, or start from another initial state",
		origin.Place, origin.Name, lack, term.locate(fault.Point))
}
