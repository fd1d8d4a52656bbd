package reducedbasis

import (
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/shared"
)

// A Stepper is the model of an equation in time on one space. It is all that pod, greedy and piecewise know of
// how an equation is reduced. It is safe for concurrent use, with a State for each caller.
type Stepper interface {
	// Basis is orthonormal.
	Basis() [][]float64
	// Advance steps at y with the first len(state.U) vectors, and sets the coefficients at the stored times from the
	// index first on. The state comes as that of the stored time before, unless first is 0, and leaves as that of the last.
	Advance(y []float64, state *State, first int, coefficients [][]float64)
}

// A State has the coefficients of u and of u' at one time.
type State struct {
	U, V   []float64
	stored []float64 // working memory
}

// NewState returns the state of zeros.
func NewState(dimension int) *State {
	s := new(State)
	s.Reset(dimension)
	return s
}

// Reset makes s the state of zeros, in its own memory if that will do.
func (s *State) Reset(dimension int) {
	s.U = slices.Grow(s.U[:0], dimension)[:dimension]
	s.V = slices.Grow(s.V[:0], dimension)[:dimension]
	clear(s.U)
	clear(s.V)
}

// A reducer returns the Stepper on an orthonormal basis. It is safe for concurrent use.
type reducer func(basis [][]float64) Stepper

// newReducer returns the reducer of the task's equation.
func newReducer(task *shared.Task) reducer {
	g := equation.NewGalerkin(task.Equation, task.Problem.Inner, task.Problem.Centre())
	return func(basis [][]float64) Stepper {
		return galerkin{basis: basis, projection: g.Project(basis), every: task.Equation.Time.Every}
	}
}

// CheckProjection refuses, on a problem with time, a projection that only steady problems have.
func CheckProjection(s shared.Setting) error {
	if s.Times != nil && s.Options.String("projection") == "least-squares" {
		return shared.NotApplicableError(`least squares is for steady problems; projection = "galerkin" steps in time`)
	}
	return nil
}

// galerkin is the Stepper of Galerkin's method.
type galerkin struct {
	basis      [][]float64
	projection *equation.Projection
	every      int
}

func (g galerkin) Basis() [][]float64 { return g.basis }

func (g galerkin) Advance(y []float64, state *State, first int, coefficients [][]float64) {
	if first == 0 {
		g.projection.Initial(y, state.U, state.V)
	}
	m := len(state.U)
	state.stored = slices.Grow(state.stored[:0], m*len(coefficients))[:m*len(coefficients)]
	g.projection.Advance(y, state.U, state.V, first*g.every, (first+len(coefficients))*g.every, state.stored)
	for k, c := range coefficients {
		copy(c, state.stored[k*m:][:m])
	}
}

// storedRates returns u' at the stored times of a trajectory, given its initial state and every step. These are the rates
// of the theta method itself, which a difference quotient would miss by more than a tolerance. It
// returns nil for an equation of first order.
func storedRates(e *equation.Equation, y []float64, states [][]float64) (rates [][]float64) {
	if len(e.Acceleration.Matrices) == 0 {
		return nil
	}
	v := make([]float64, e.Unknowns)
	for r, weight := range formula.Values(nil, e.InitialRate.Coefficients, append(slices.Clip(y), 0)) {
		dense.AddScaled(v, weight, e.InitialRate.Vectors[r])
	}
	theta := e.Time.Theta
	h := e.Time.At(1)
	for step := 1; step < len(states); step++ {
		for i, u := range states[step] {
			v[i] = ((u-states[step-1][i])/h - (1-theta)*v[i]) / theta
		}
		if step%e.Time.Every == 0 {
			rates = append(rates, slices.Clone(v))
		}
	}
	return rates
}

// An evolution is a library of one cell that steps in time.
type evolution struct {
	shared.Unsteady
	task    *shared.Task
	reduce  reducer
	stepper Stepper
	state   State
}

// newEvolution returns the model of no vectors.
func newEvolution(task *shared.Task) evolution {
	reduce := newReducer(task)
	return evolution{task: task, reduce: reduce, stepper: reduce(nil)}
}

// project makes it the model on the given basis.
func (e *evolution) project(basis [][]float64) { e.stepper = e.reduce(basis) }

// Cells implements shared.Library.
func (e *evolution) Cells() []shared.Cell { return Cells(e.task, e.stepper.Basis()) }

// Evolve implements shared.Evolver.
func (e *evolution) Evolve(y []float64, _ []int, coefficients [][]float64) error {
	e.state.Reset(min(len(coefficients[0]), len(e.stepper.Basis())))
	e.stepper.Advance(y, &e.state, 0, coefficients)
	return nil
}
