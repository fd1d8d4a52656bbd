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

// Solver is the truth solver of an equation. It is safe for concurrent use.
//
// The matrix of a step is analysed once. Without pointwise terms it is factorised once for each point, and again whenever a
// coefficient changes with t. With them, each step is solved by Newton's method, and so is a steady equation.
// Residuals are checked. A solution depends on its own point alone, to the last bit.
type Solver struct {
	equation *Equation
	centre   []float64
	terms
	// The patterns of the matrices that weights describe.
	left, onState, onRate *sum
	initial, initialRate  []sparseTerm
	workspaces            sync.Pool

	// Without pointwise terms in M, E and A, steps solves with the matrix of a step. Its parameters are the weights of the terms.
	steps *fem.Solver
	// coupled lists the fixed unknowns whose columns steps leaves out.
	coupled []int32

	// With such terms, these take its place.
	pointwise []sparseTerm
	jacobian  *jacobian
	evolves   []float64
	// atCentre returns the solution of a steady equation at the centre, or nil if it was not found.
	atCentre func() []float64
}

// A workspace is the memory of one sample.
type workspace struct {
	stepper              *stepper
	step                 sparseStep
	system               system
	initial, initialRate []sparseTerm
	u, v                 []float64
}

// NewSolver checks e, and analyses the matrix of its steps. The centre is a typical point, such as that of the box.
func NewSolver(e *Equation, centre []float64) (*Solver, error) {
	if err := cmp.Or(e.check(), e.checkPoint(centre)); err != nil {
		return nil, err
	}
	s := &Solver{
		equation:    e,
		centre:      slices.Clone(centre),
		terms:       e.terms(),
		initial:     e.compile("the initial state", e.Initial.Pointwise),
		initialRate: e.compile("the initial rate", e.InitialRate.Pointwise),
	}
	typical := e.firstMatrix(centre)
	s.left = newSum(e.Unknowns, s.matrices[:len(typical)])
	s.onRate = newSum(e.Unknowns, e.Acceleration.Matrices)
	onState := s.matrices
	if e.Time.Theta == 1 || e.Time.steady() { // A has no weight at the old time
		onState = onState[:len(e.Acceleration.Matrices)+len(e.Rate.Matrices)]
	}
	s.onState = newSum(e.Unknowns, onState)
	s.workspaces.New = func() any { return s.newWorkspace() }
	s.atCentre = sync.OnceValue(s.solveAtCentre)
	if e.Points() > 0 {
		s.analyseJacobian()
	} else if err := s.analyseSteps(typical); err != nil {
		return nil, fmt.Errorf("the matrix of a step: %w", causeOf(err))
	}
	return s, nil
}

func (s *Solver) analyseJacobian() {
	e := s.equation
	s.pointwise = slices.Concat(
		e.compile("M", e.Acceleration.Pointwise),
		e.compile("E", e.Rate.Pointwise),
		e.compile("A", e.Stiffness.Pointwise),
	)
	s.jacobian = newJacobian(s.left.pattern, s.pointwise)
	s.evolves = e.evolvingRows()
}

func (s *Solver) analyseSteps(typical []float64) (err error) {
	e := s.equation
	var matrices []*fem.Sparse
	matrices, s.coupled = uncouple(s.matrices[:len(typical)], e.fixedUnknowns())
	symmetric := !e.Complex && !slices.ContainsFunc(matrices, unsymmetric)
	s.steps, err = e.analyse(matrices, typical, symmetric)
	if err != nil && symmetric {
		// The matrix may be singular at the centre alone, which only the route for general matrices allows.
		s.steps, err = e.analyse(matrices, typical, false)
	}
	return err
}

func (s *Solver) newWorkspace() *workspace {
	n := s.equation.Unknowns
	w := &workspace{
		stepper:     newStepper(s.equation),
		step:        sparseStep{solver: s, b: make([]float64, n), r: make([]float64, n)},
		initial:     cloneTerms(s.initial),
		initialRate: cloneTerms(s.initialRate),
		u:           make([]float64, n),
		v:           make([]float64, n),
	}
	if s.jacobian != nil {
		w.system = newCheckedNewton(&w.step)
	} else {
		w.system = &sparseSystem{sparseStep: &w.step, sizes: make([]float64, n)}
	}
	return w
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

// Snapshots sets u[i] to the stored states at points[i], one after the other, and stops when u[i] is full. A steady
// equation has one state. It returns for each point the largest relative residual that it met. A failure
// at one of the points is a *fem.PointError that names the step, and has the history of Newton's method.
func (s *Solver) Snapshots(ctx context.Context, u, points [][]float64) ([]float64, error) {
	residuals := make([]float64, len(points))
	return residuals, parallel.Try(len(points), func(i int) (err error) {
		if s.equation.Time.steady() {
			residuals[i], err = s.steadyState(ctx, points[i], u[i])
		} else {
			residuals[i], err = s.trajectory(ctx, points[i], nil, u[i], s.equation.Time.Every)
		}
		return err
	})
}

// States is like Snapshots, but sets u[i] to the initial state, followed by the state after each every-th step.
func (s *Solver) States(ctx context.Context, u, points [][]float64, every int) error {
	if s.equation.Time.steady() {
		return errors.New("a steady equation has no steps")
	}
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
	if err := w.begin(ctx, y); err != nil {
		return 0, failedAt(ctx, y, err)
	}
	copy(initial, w.u)
	steps := span{from: 0, to: len(stored) / n * every, every: every}
	if err := w.stepper.advance(w.system, y, w.u, w.v, steps, stored); err != nil {
		return 0, failedAt(ctx, y, err)
	}
	return w.step.largestResidual, nil
}

// failedAt returns the error of a sample, unless it was only cancelled.
func failedAt(ctx context.Context, y []float64, cause error) error {
	return cmp.Or[error](ctx.Err(), &fem.PointError{Point: slices.Clone(y), Cause: cause})
}

// begin starts a sample: it sets u and v to the initial state and its rate at y.
func (w *workspace) begin(ctx context.Context, y []float64) error {
	w.step.ctx = ctx
	w.step.progress = progress{}
	e := w.stepper.Equation
	return cmp.Or(w.start(w.u, y, e.Initial, w.initial), w.start(w.v, y, e.InitialRate, w.initialRate))
}

func (w *workspace) start(x, y []float64, vector Vector, terms []sparseTerm) error {
	w.stepper.start(x, y, vector.Coefficients, vector.Vectors)
	for _, term := range terms {
		if err := term.addTo(x, 1, nil, y, 0); err != nil {
			return err
		}
	}
	if !dense.Finite(x) {
		return errors.New("the initial state is not finite")
	}
	return nil
}

func (e *Equation) checkPoint(y []float64) error {
	if len(y) != e.Parameters || !dense.Finite(y) {
		return fmt.Errorf("a point must have %d finite coordinates", e.Parameters)
	}
	return nil
}
