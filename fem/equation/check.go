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

// check reports what keeps e from being solved.
func (e *Equation) check() error {
	if len(e.Acceleration.Matrices)+len(e.Rate.Matrices)+len(e.Stiffness.Matrices)+len(e.pointwise()) == 0 {
		return errors.New("the equation has no matrices")
	}
	if e.Time.steady() && (e.Acceleration.hasTerms() || e.Rate.hasTerms()) {
		return errors.New("the equation has a time derivative, but no steps in time")
	}
	if len(e.Load.Pointwise) > 0 {
		return errors.New("the load has pointwise terms, which belong to A, with the other sign")
	}
	return errors.Join(
		e.Time.check(),
		e.checkOperator("M", e.Acceleration),
		e.checkOperator("E", e.Rate),
		e.checkOperator("A", e.Stiffness),
		e.checkLinear("M", e.Acceleration),
		e.checkLinear("E", e.Rate),
		e.checkVector("the load", e.Load),
		e.checkVector("the initial state", e.Initial),
		e.checkVector("the initial rate", e.InitialRate),
	)
}

func (t Time) check() error {
	switch {
	case t.steady():
		return nil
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
	if err := e.checkPointwise(name, o.Pointwise); err != nil {
		return err
	}
	return e.checkCoefficients(name, o.Coefficients, len(o.Matrices))
}

func (e *Equation) checkVector(name string, v Vector) error {
	misfits := func(x []float64) bool { return len(x) != e.Unknowns || !dense.Finite(x) }
	if slices.ContainsFunc(v.Vectors, misfits) {
		return fmt.Errorf("every vector of %s must have %d finite entries", name, e.Unknowns)
	}
	if slices.ContainsFunc(v.Pointwise, func(p Pointwise) bool { return len(p.Inputs) > 0 }) {
		return fmt.Errorf("a pointwise term of %s cannot have inputs", name)
	}
	if err := e.checkPointwise(name, v.Pointwise); err != nil {
		return err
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

func (e *Equation) checkPointwise(name string, terms []Pointwise) error {
	for q := range terms {
		if err := terms[q].Check(e.Parameters, e.Unknowns); err != nil {
			return fmt.Errorf("pointwise term %d of %s: %w", q+1, name, err)
		}
	}
	return nil
}

// checkLinear reports a pointwise term of o that is not a sum of its inputs times factors without any.
func (e *Equation) checkLinear(name string, o Operator) error {
	for q, term := range o.Pointwise {
		for _, value := range term.Values {
			if value.Check(term.variables(e.Parameters)) != nil {
				continue // Check reports it
			}
			if !isZero(value) && degree(value, e.Parameters+1, len(term.Inputs)) != linearInInputs {
				return fmt.Errorf("pointwise term %d of %s must be linear in its inputs, and zero where they are", q+1, name)
			}
		}
	}
	return nil
}

// A dependence says how a formula depends on the inputs of its term.
type dependence int

const (
	freeOfInputs dependence = iota
	linearInInputs
	otherInInputs
)

// degree returns the dependence of a formula on so many variables from first on.
func degree(value formula.Expr, first, count int) dependence {
	return formula.Fold(value, func(node formula.Expr, args []dependence) dependence {
		if node.Op == formula.Parameter && node.Index >= first && node.Index < first+count {
			return linearInInputs
		}
		if len(args) == 0 || slices.Max(args) == freeOfInputs {
			return freeOfInputs
		}
		isLinear := false
		switch node.Op {
		case formula.Neg, formula.Re, formula.Im:
			isLinear = true
		case formula.Add, formula.Sub:
			isLinear = args[0] == args[1] || slices.ContainsFunc(node.Args, isZero)
		case formula.Mul:
			isLinear = slices.Contains(args, freeOfInputs)
		case formula.Div:
			isLinear = args[1] == freeOfInputs
		}
		if isLinear {
			return slices.Max(args)
		}
		return otherInInputs
	})
}

// Check reports what keeps p from being a term of an equation with so many parameters and unknowns.
func (p *Pointwise) Check(parameters, unknowns int) error {
	points := p.Points()
	if points == 0 || !dense.Finite(p.Weights) || slices.Min(p.Weights) <= 0 {
		return errors.New("it must have points, each with a positive and finite weight")
	}
	for k, m := range p.Maps {
		if err := m.check(points, unknowns); err != nil {
			return fmt.Errorf("map %d %w", k+1, err)
		}
	}
	for _, k := range slices.Concat(p.Inputs, p.Into) {
		if k < 0 || k >= len(p.Maps) {
			return fmt.Errorf("it uses map %d, but has %d", k+1, len(p.Maps))
		}
	}
	for k, data := range p.Data {
		if len(data) != points || !dense.Finite(data) {
			return fmt.Errorf("list %d of its data must have a finite number for each of the %d points", k+1, points)
		}
	}
	if len(p.Values) != len(p.Into) {
		return fmt.Errorf("it has %d formulas, but %d maps that take them back", len(p.Values), len(p.Into))
	}
	for k, value := range p.Values {
		if err := value.Check(p.variables(parameters)); err != nil {
			return fmt.Errorf("formula %d: %w", k+1, err)
		}
	}
	return nil
}

// variables returns the number of variables in the formulas of p.
func (p *Pointwise) variables(parameters int) int {
	return parameters + 1 + len(p.Inputs) + len(p.Data)
}

func (m Map) check(points, unknowns int) error {
	outside := func(col int32) bool { return col < 0 || int(col) >= unknowns }
	switch {
	case len(m.Start) != points+1:
		return fmt.Errorf("has %d rows, but the term has %d points", max(len(m.Start)-1, 0), points)
	case m.Start[0] != 0 || !slices.IsSorted(m.Start) || int(m.Start[points]) != len(m.Col) || len(m.Col) != len(m.Val):
		return errors.New("has rows that do not cover its entries in order")
	case slices.ContainsFunc(m.Col, outside):
		return fmt.Errorf("has a column outside the %d unknowns", unknowns)
	case !dense.Finite(m.Val):
		return errors.New("has an entry that is not finite")
	}
	return nil
}
