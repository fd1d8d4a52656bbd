// Package equation holds the discrete equation of a problem that is more than a steady linear system:
//
//	M(y, t) u'' + E(y, t) u' + A(y, t) u = f(y, t)
//
// Each of M, E, A and f is a sum of fixed matrices or vectors times formulas. In a formula the
// parameters y have the indices from 0, and the time t has the next. Whatever is not of that
// form, because it is nonlinear or does not separate, is added as [Pointwise] terms.
//
// One stepper takes every step, by the theta method, and one Newton method solves whatever has pointwise
// terms. A Solver runs them on the sparse matrices, and a Projection, which Galerkin makes,
// on the small dense ones of a reduced model.
package equation

import (
	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/formula"
)

// Equation is the data of one problem. It must not be changed once it is in use.
type Equation struct {
	Parameters, Unknowns int
	// Acceleration is M, Rate is E and Stiffness is A. Any of them may have no terms.
	Acceleration, Rate, Stiffness Operator
	Load                          Vector
	// Initial is u at t = 0, and InitialRate is u' there. Without terms they are zero.
	// In a steady equation, Initial is the guess from which Newton's method starts.
	Initial, InitialRate Vector
	Time                 Time
	// Complex says that this is the real form of a complex equation of half the order, as in fem.Affine.
	Complex bool
}

// Operator is the matrix Σ Coefficients[q]·Matrices[q], and some pointwise terms. Those of Stiffness
// act on u, and may be nonlinear. Those of Rate and Acceleration act on u' and u”, and are linear.
type Operator struct {
	Matrices     []*fem.Sparse
	Coefficients []formula.Expr
	Pointwise    []Pointwise
}

func (o Operator) hasTerms() bool { return len(o.Matrices)+len(o.Pointwise) > 0 }

// Vector is Σ Coefficients[r]·Vectors[r], and some pointwise terms that have no inputs.
// A load has none of those: they stand in Stiffness, with the other sign.
type Vector struct {
	Vectors      [][]float64
	Coefficients []formula.Expr
	Pointwise    []Pointwise
}

// Time says how an equation is stepped from t = 0. The zero Time is that of a steady equation.
type Time struct {
	End float64
	// Steps is the number of equal steps. The state after each Every-th is stored, and Every divides Steps.
	Steps, Every int
	// Theta is the weight of the new time in a step: 1 for backward Euler, and 1/2 for the trapezoidal rule.
	Theta float64
}

func (t Time) steady() bool { return t == Time{} }

// At returns the time after so many steps.
func (t Time) At(step int) float64 { return t.End * float64(step) / float64(t.Steps) }

// Stored returns the times of the stored states. The initial state is not among them.
func (t Time) Stored() (times []float64) {
	for step := t.Every; step <= t.Steps && t.Every > 0; step += t.Every {
		times = append(times, t.At(step))
	}
	return times
}
