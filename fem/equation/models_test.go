package equation

import (
	"math"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/formula"
)

// The models of these tests have one parameter.
var (
	one       = formula.Number(1)
	parameter = formula.Y(0)
	clock     = formula.Y(1)
	centre    = []float64{1}
)

func plus(a, b formula.Expr) formula.Expr  { return formula.Add.Of(a, b) }
func times(a, b formula.Expr) formula.Expr { return formula.Mul.Of(a, b) }

func (o *Operator) add(coefficient formula.Expr, a *fem.Sparse) {
	o.Matrices = append(o.Matrices, a)
	o.Coefficients = append(o.Coefficients, coefficient)
}

func (v *Vector) add(coefficient formula.Expr, x []float64) {
	v.Vectors = append(v.Vectors, x)
	v.Coefficients = append(v.Coefficients, coefficient)
}

// tridiagonal returns the matrix of order n with the given stencil in its rows from first on.
func tridiagonal(n, first int, lower, diagonal, upper float64) *fem.Sparse {
	var entries []fem.Entry
	for i := first; i < n; i++ {
		for k, v := range []float64{lower, diagonal, upper} {
			if j := i + k - 1; j >= 0 && j < n {
				entries = append(entries, fem.Entry{Row: int32(i), Col: int32(j), Value: v})
			}
		}
	}
	return fem.NewSparse(n, entries)
}

func identity(n int) *fem.Sparse { return tridiagonal(n, 0, 0, 1, 0) }

// profile returns f at n points from 0 on, which are 1/n apart.
func profile(n int, f func(x float64) float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = f(float64(i) / float64(n))
	}
	return values
}

// rod is the heat equation (order 1) or the wave equation (order 2) on linear elements, with the parameter as
// its coefficient, and no load. If it is driven, its first row has no time derivative, and only a diagonal entry.
func rod(n, order int, driven bool, time Time) *Equation {
	e := &Equation{Parameters: 1, Unknowns: n, Time: time}
	h := 1 / float64(n)
	first := 0
	if driven {
		first = 1
		e.Stiffness.add(one, fem.NewSparse(n, []fem.Entry{{Value: 1}}))
	}
	e.Stiffness.add(parameter, tridiagonal(n, first, -1/h, 2/h, -1/h))
	mass := tridiagonal(n, first, h/6, 4*h/6, h/6)
	if order == 1 {
		e.Rate.add(one, mass)
	} else {
		e.Acceleration.add(one, mass)
	}
	return e
}

// drive makes a formula the value of the first unknown of a driven rod.
func (e *Equation) drive(value formula.Expr) {
	first := make([]float64, e.Unknowns)
	first[0] = 1
	e.Load.add(value, first)
}

// manufacture gives e the load and the initial state for which u = a(t)·shape is its solution.
func (e *Equation) manufacture(a formula.Expr, shape []float64) {
	rate := formula.Derivative(a, 1)
	e.Initial.add(a, shape)
	e.InitialRate.add(rate, shape)
	derivatives := []formula.Expr{a, rate, formula.Derivative(rate, 1)}
	for k, o := range []Operator{e.Stiffness, e.Rate, e.Acceleration} {
		for q, matrix := range o.Matrices {
			e.Load.add(times(o.Coefficients[q], derivatives[k]), matrix.Apply([][]float64{shape})[0])
		}
	}
}

func newSolver(tb testing.TB, e *Equation) *Solver {
	tb.Helper()
	s, err := NewSolver(e, centre)
	if err != nil {
		tb.Fatal(err)
	}
	return s
}

// truth returns the stored states of e at y, one after the other.
func truth(tb testing.TB, e *Equation, y float64) []float64 {
	tb.Helper()
	u := dense.New(1, len(e.Time.Stored())*e.Unknowns)
	residuals, err := newSolver(tb, e).Snapshots(tb.Context(), u, [][]float64{{y}})
	if err != nil {
		tb.Fatal(err)
	}
	if !(residuals[0] < 1e-11) {
		tb.Errorf("the residual is %g", residuals[0])
	}
	return u[0]
}

// distance returns the Euclidean distance of got from want, relative to want.
func distance(got, want []float64) float64 {
	squares := 0.0
	for i, v := range want {
		squares += (got[i] - v) * (got[i] - v)
	}
	return math.Sqrt(squares / dense.Dot(want, want))
}
