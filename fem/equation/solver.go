package equation

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/fem/parallel"
)

// Solver is the truth solver of an equation in time. It is safe for concurrent use.
//
// The matrix of a step is analysed once. It is factorised once for each point, and again whenever a coefficient
// changes with t. Every step has its residual checked. A trajectory depends on its own point alone, to the last bit.
type Solver struct {
	equation *Equation
	terms
	// steps solves with the matrix of a step. Its parameters are the weights of the terms.
	steps *fem.Solver
	// coupled lists the fixed unknowns whose columns steps leaves out.
	coupled []int32
	// The patterns of the matrices that weights describe.
	left, onState, onRate *sum
	workspaces            sync.Pool
}

// A workspace is the memory of one trajectory.
type workspace struct {
	stepper *stepper
	system  sparseSystem
	u, v    []float64
}

// NewSolver checks e, and analyses the matrix of its steps. The centre is a typical point, such as that of the box.
func NewSolver(e *Equation, centre []float64) (*Solver, error) {
	if err := cmp.Or(e.check(), e.checkPoint(centre)); err != nil {
		return nil, err
	}
	s := &Solver{equation: e, terms: e.terms()}
	typical := e.firstMatrix(centre)
	matrices := s.matrices[:len(typical)]
	s.left = newSum(e.Unknowns, matrices)
	s.onRate = newSum(e.Unknowns, e.Acceleration.Matrices)
	onState := s.matrices
	if e.Time.Theta == 1 { // A has no weight at the old time
		onState = onState[:len(e.Acceleration.Matrices)+len(e.Rate.Matrices)]
	}
	s.onState = newSum(e.Unknowns, onState)
	s.workspaces.New = func() any { return s.newWorkspace() }

	matrices, s.coupled = uncouple(matrices, e.fixedUnknowns())
	symmetric := !e.Complex && !slices.ContainsFunc(matrices, unsymmetric)
	var err error
	s.steps, err = e.analyse(matrices, typical, symmetric)
	if err != nil && symmetric {
		// The matrix may be singular at the centre alone, which only the route for general matrices allows.
		s.steps, err = e.analyse(matrices, typical, false)
	}
	if err != nil {
		return nil, fmt.Errorf("the matrix of a step: %w", causeOf(err))
	}
	return s, nil
}

func (s *Solver) newWorkspace() *workspace {
	n := s.equation.Unknowns
	return &workspace{
		stepper: newStepper(s.equation),
		system:  sparseSystem{solver: s, sizes: make([]float64, n), b: make([]float64, n), r: make([]float64, n)},
		u:       make([]float64, n),
		v:       make([]float64, n),
	}
}

// analyse returns a solver for Σ y[q]·matrices[q]. If that is symmetric, it tries Cholesky's method before LU.
func (e *Equation) analyse(matrices []*fem.Sparse, typical []float64, symmetric bool) (*fem.Solver, error) {
	sum := &fem.Affine{
		Matrices: matrices,
		Loads:    [][]float64{slices.Repeat([]float64{1}, e.Unknowns)},
		Phi:      []formula.Expr{formula.Number(1)},
		Definite: symmetric,
		Complex:  e.Complex,
	}
	for q := range matrices {
		sum.Theta = append(sum.Theta, formula.Y(q))
	}
	return fem.NewDirectSolver(&fem.Problem{
		Domain:  fem.Domain{Box: fem.Box{Lo: typical, Hi: typical}},
		General: sum,
		Inner:   fem.NewSparse(e.Unknowns, nil), // nothing is measured
	})
}

// unsymmetric reports whether a differs from its transpose by more than the rounding of an assembly.
func unsymmetric(a *fem.Sparse) bool {
	const rounding = 1e-14
	for e := range a.All() {
		difference := math.Abs(e.Value - a.At(e.Col, e.Row))
		if difference == 0 {
			continue
		}
		diagonal := min(math.Abs(a.At(e.Row, e.Row)), math.Abs(a.At(e.Col, e.Col)))
		if difference > rounding*max(math.Abs(e.Value), diagonal) {
			return true
		}
	}
	return false
}

// Snapshots sets u[i] to the stored states at points[i], one after the other, and stops when u[i] is full. It returns for
// each point the largest relative residual of a step. A failure at one of the points is a *fem.PointError that names the step.
func (s *Solver) Snapshots(ctx context.Context, u, points [][]float64) ([]float64, error) {
	residuals := make([]float64, len(points))
	return residuals, parallel.Try(len(points), func(i int) (err error) {
		residuals[i], err = s.trajectory(ctx, points[i], nil, u[i], s.equation.Time.Every)
		return err
	})
}

// States is like Snapshots, but sets u[i] to the initial state, followed by the state after each every-th step.
func (s *Solver) States(ctx context.Context, u, points [][]float64, every int) error {
	return parallel.Try(len(points), func(i int) error {
		n := min(s.equation.Unknowns, len(u[i]))
		_, err := s.trajectory(ctx, points[i], u[i][:n], u[i][n:], every)
		return err
	})
}

// trajectory fills initial, which may be empty, and stored. It returns the largest residual.
func (s *Solver) trajectory(ctx context.Context, y, initial, stored []float64, every int) (float64, error) {
	e := s.equation
	n := e.Unknowns
	if err := cmp.Or(ctx.Err(), e.checkPoint(y)); err != nil {
		return 0, err
	}
	if every < 1 || (len(initial)+len(stored))%n != 0 || len(stored)/n > e.Time.Steps/every {
		return 0, fmt.Errorf("%d numbers are not states of %d unknowns after one in %d of %d steps",
			len(initial)+len(stored), n, every, e.Time.Steps)
	}
	w := s.workspaces.Get().(*workspace)
	defer s.workspaces.Put(w)
	w.stepper.start(w.u, y, e.Initial.Coefficients, e.Initial.Vectors)
	w.stepper.start(w.v, y, e.InitialRate.Coefficients, e.InitialRate.Vectors)
	if !dense.Finite(w.u) || !dense.Finite(w.v) {
		return 0, &fem.PointError{Point: slices.Clone(y), Cause: errors.New("the initial state is not finite")}
	}
	copy(initial, w.u)
	w.system.ctx = ctx
	w.system.residual = 0
	steps := span{from: 0, to: len(stored) / n * every, every: every}
	if err := w.stepper.advance(&w.system, y, w.u, w.v, steps, stored); err != nil {
		return 0, cmp.Or[error](ctx.Err(), &fem.PointError{Point: slices.Clone(y), Cause: err})
	}
	return w.system.residual, nil
}

func (e *Equation) checkPoint(y []float64) error {
	if len(y) != e.Parameters || !dense.Finite(y) {
		return fmt.Errorf("a point must have %d finite coordinates", e.Parameters)
	}
	return nil
}
