package equation

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/formula"
)

// check reports what keeps e from being stepped.
func (e *Equation) check() error {
	if len(e.Acceleration.Matrices)+len(e.Rate.Matrices)+len(e.Stiffness.Matrices) == 0 {
		return errors.New("the equation has no matrices")
	}
	return errors.Join(
		e.Time.check(),
		e.checkOperator("M", e.Acceleration),
		e.checkOperator("E", e.Rate),
		e.checkOperator("A", e.Stiffness),
		e.checkVector("the load", e.Load),
		e.checkVector("the initial state", e.Initial),
		e.checkVector("the initial rate", e.InitialRate),
	)
}

func (t Time) check() error {
	switch {
	case !(t.End > 0) || math.IsInf(t.End, 0):
		return fmt.Errorf("the end of time is %v, but must be positive and finite", t.End)
	case t.Steps < 1 || t.Every < 1 || t.Steps%t.Every != 0:
		return fmt.Errorf("one in %d of %d steps is to be stored, but the first number must divide the second", t.Every, t.Steps)
	case !(t.Theta >= 0.5 && t.Theta <= 1):
		return fmt.Errorf("the weight of the new time is %v, but must lie between 1/2 and 1", t.Theta)
	}
	return nil
}

func (e *Equation) checkOperator(name string, o Operator) error {
	misfits := func(a *fem.Sparse) bool { return a == nil || a.Order() != e.Unknowns }
	if slices.ContainsFunc(o.Matrices, misfits) {
		return fmt.Errorf("every matrix of %s must be of order %d", name, e.Unknowns)
	}
	return e.checkCoefficients(name, o.Coefficients, len(o.Matrices))
}

func (e *Equation) checkVector(name string, v Vector) error {
	misfits := func(x []float64) bool { return len(x) != e.Unknowns || !dense.Finite(x) }
	if slices.ContainsFunc(v.Vectors, misfits) {
		return fmt.Errorf("every vector of %s must have %d finite entries", name, e.Unknowns)
	}
	return e.checkCoefficients(name, v.Coefficients, len(v.Vectors))
}

func (e *Equation) checkCoefficients(name string, coefficients []formula.Expr, terms int) error {
	if len(coefficients) != terms {
		return fmt.Errorf("%s has %d terms, but %d coefficients", name, terms, len(coefficients))
	}
	for _, c := range coefficients {
		if err := c.Check(e.Parameters + 1); err != nil {
			return fmt.Errorf("a coefficient of %s: %w", name, err)
		}
	}
	return nil
}
