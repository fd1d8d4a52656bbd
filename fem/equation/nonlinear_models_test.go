package equation

import (
	"slices"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/formula"
)

// In a term with one input, these are the input and the first list of data.
var (
	input = formula.Y(2)
	datum = formula.Y(3)
)

func minus(a, b formula.Expr) formula.Expr { return formula.Sub.Of(a, b) }

// atNodes returns the term that adds a formula of each of n unknowns to its row. Its data are the coordinates of profile.
func atNodes(n int, value formula.Expr) Pointwise {
	nodes := Map{Start: []int32{0}, Val: slices.Repeat([]float64{1}, n)}
	for i := range int32(n) {
		nodes.Start = append(nodes.Start, i+1)
		nodes.Col = append(nodes.Col, i)
	}
	return Pointwise{
		Weights: slices.Repeat([]float64{1}, n),
		Maps:    []Map{nodes},
		Inputs:  []int{0},
		Into:    []int{0},
		Data:    [][]float64{profile(n, func(x float64) float64 { return x })},
		Values:  []formula.Expr{value},
	}
}

// algebraic returns the steady equation value = 0 in n unknowns, with a guess for them all.
func algebraic(n int, value formula.Expr, guess float64) *Equation {
	e := &Equation{Parameters: 1, Unknowns: n}
	e.Stiffness.Pointwise = []Pointwise{atNodes(n, value)}
	e.Initial.add(one, slices.Repeat([]float64{guess}, n))
	return e
}

// fivePoint returns the five-point Laplacian on the side² inner nodes of the unit square, with a wind along x.
func fivePoint(side int, wind float64) *fem.Sparse {
	scale := float64((side + 1) * (side + 1))
	var entries []fem.Entry
	for i := range side * side {
		add := func(isInside bool, j int, v float64) {
			if isInside {
				entries = append(entries, fem.Entry{Row: int32(i), Col: int32(j), Value: scale * v})
			}
		}
		add(true, i, 4)
		add(i%side > 0, i-1, -1-wind)
		add(i%side < side-1, i+1, -1+wind)
		add(i >= side, i-side, -1)
		add(i < side*(side-1), i+side, -1)
	}
	return fem.NewSparse(side*side, entries)
}

// reacting returns a·u + exp(y·u) - 1 = 1000, whose first full step from u = 0 overshoots by many orders of magnitude.
func reacting(a *fem.Sparse) *Equation {
	n := a.Order()
	e := algebraic(n, minus(formula.Exp.Of(times(parameter, input)), one), 0)
	e.Stiffness.add(one, a)
	e.Load.add(formula.Number(1000), slices.Repeat([]float64{1}, n))
	return e
}

// solveAt returns all the states that e stores at y.
func solveAt(tb testing.TB, e *Equation, y float64) ([]float64, error) {
	tb.Helper()
	u := dense.New(1, max(1, len(e.Time.Stored()))*e.Unknowns)
	_, err := newSolver(tb, e).Snapshots(tb.Context(), u, [][]float64{{y}})
	return u[0], err
}

func mustSolveAt(tb testing.TB, e *Equation, y float64) []float64 {
	tb.Helper()
	u, err := solveAt(tb, e, y)
	if err != nil {
		tb.Fatal(err)
	}
	return u
}

// worked solves e at y up to its end, and returns the workspace in which that was done.
func worked(tb testing.TB, e *Equation, y float64) *workspace {
	tb.Helper()
	w := newSolver(tb, e).newWorkspace()
	point := []float64{y}
	err := w.begin(tb.Context(), point)
	if err == nil && e.Time.steady() {
		err = w.settle(point)
	} else if err == nil {
		err = w.stepper.advance(w.system, point, w.u, w.v, span{0, e.Time.Steps, e.Time.Every}, nil)
	}
	if err != nil {
		tb.Fatal(err)
	}
	return w
}
