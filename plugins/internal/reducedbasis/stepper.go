package reducedbasis

import (
	"context"
	"slices"

	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/hyper"
)

// A Stepper is the model of an equation on one space. It is all that pod, greedy and piecewise know of
// how an equation is reduced. It is safe for concurrent use, with a State for each caller.
type Stepper interface {
	// Basis is orthonormal.
	Basis() [][]float64
	// Points returns the number of points at which it evaluates pointwise terms.
	Points() int
	// Advance steps at y with the first len(state.U) vectors, and sets the coefficients at the stored times from the
	// index first on. The state comes as that of the stored time before, unless first is 0, and leaves as that of the last.
	Advance(y []float64, state *State, first int, coefficients [][]float64)
	// Settle takes the place of Advance if the equation is steady. It uses the first len(coefficients) vectors.
	Settle(y, coefficients []float64)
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

// A reducer returns the Stepper on an orthonormal basis. Only an equation
// with pointwise terms needs the examples. It is safe for concurrent use.
type reducer func(ctx context.Context, basis [][]float64, examples []hyper.Example) (Stepper, error)

// newReducer returns the reducer of the task's equation.
func newReducer(task *shared.Task) reducer {
	r := hyper.NewReducer(task)
	return func(ctx context.Context, basis [][]float64, examples []hyper.Example) (Stepper, error) {
		model, err := r.Reduce(ctx, basis, examples)
		if err != nil {
			return nil, err
		}
		return projected{Model: model, basis: basis, every: task.Equation.Time.Every}, nil
	}
}

// CheckProjection refuses least squares on a linear problem with time.
func CheckProjection(s shared.Setting) error {
	if s.Times != nil && !s.HasPointwise && s.Options.String("projection") == "least-squares" {
		return shared.NotApplicableError(
			`least squares is for steady problems, and those with pointwise terms; projection = "galerkin" steps in time`)
	}
	return nil
}

// projected is the Stepper of a projected equation.
type projected struct {
	*hyper.Model
	basis [][]float64
	every int
}

func (p projected) Basis() [][]float64 { return p.basis }

func (p projected) Advance(y []float64, state *State, first int, coefficients [][]float64) {
	if first == 0 {
		p.Initial(y, state.U, state.V)
	}
	m := len(state.U)
	state.stored = slices.Grow(state.stored[:0], m*len(coefficients))[:m*len(coefficients)]
	p.Model.Advance(y, state.U, state.V, first*p.every, (first+len(coefficients))*p.every, state.stored)
	for k, c := range coefficients {
		copy(c, state.stored[k*m:][:m])
	}
}

// storedRates returns u' at the stored times of a trajectory, given its initial state and every step. These are the rates
// of the theta method itself, which a difference quotient would miss by more than a tolerance. It
// returns nil for an equation of first order.
func storedRates(e *equation.Equation, y []float64, states [][]float64) (rates [][]float64) {
	if len(e.Acceleration.Matrices)+len(e.Acceleration.Pointwise) == 0 {
		return nil
	}
	v := e.InitialRate.At(y, e.Unknowns)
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
