package equation

import (
	"fmt"
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/formula"
)

// A system is the algebra of the steps of one trajectory: sparse for the truth, and dense for a projection.
type system interface {
	// prepare takes the matrices that w describes, for about so many steps.
	prepare(w *weights, steps int) error
	// solve sets next to the state that follows u, whose rate is v, under the loads that w describes.
	solve(next []float64, w *weights, u, v []float64) error
}

// iterated is the system that solves each step of a nonlinear one by Newton's method, starting from the state before.
type iterated struct {
	nonlinear
	newton newton
}

func (s *iterated) prepare(w *weights, steps int) error {
	s.newton.factorised = false
	return s.nonlinear.prepare(w, steps)
}

func (s *iterated) solve(next []float64, w *weights, u, v []float64) error {
	if err := s.pose(w, u, v); err != nil {
		return err
	}
	copy(next, u)
	return s.newton.solve(s.nonlinear, w, next)
}

// A stepper takes the steps of an equation on a system of any size. It is working memory
// for one trajectory at a time, and allocates nothing once it is warm.
type stepper struct {
	*scheme
	next          []float64
	point, values []float64 // for the initial state
}

func newStepper(e *Equation) *stepper {
	return &stepper{
		scheme: newScheme(e),
		point:  make([]float64, e.Parameters+1),
		values: make([]float64, max(len(e.Initial.Vectors), len(e.InitialRate.Vectors))),
	}
}

// A span is the steps that follow step from, up to step to. The state after each multiple of every is stored.
type span struct{ from, to, every int }

// start sets x to Σ coefficients[r]·vectors[r] at y and t = 0. The vectors may be longer than x.
func (s *stepper) start(x, y []float64, coefficients []formula.Expr, vectors [][]float64) {
	copy(s.point[:s.Parameters], y)
	clear(x)
	for r, weight := range formula.Values(s.values[:len(coefficients)], coefficients, s.point) {
		dense.AddScaled(x, weight, vectors[r])
	}
}

// settle solves a steady equation at y, from the guess u. If that fails, u is as it was.
func (s *stepper) settle(on system, y, u []float64) error {
	s.moveTo(y)
	s.weighSteady()
	if err := on.prepare(&s.weights, 1); err != nil {
		return err
	}
	s.next = slices.Grow(s.next[:0], len(u))[:len(u)]
	if err := on.solve(s.next, &s.weights, u, nil); err != nil {
		return err
	}
	copy(u, s.next)
	return nil
}

// advance takes the state u and its rate v through some steps at y. An equation of first order does not use v.
// The states to be stored are written one after the other.
func (s *stepper) advance(on system, y, u, v []float64, steps span, stored []float64) error {
	s.moveTo(y)
	s.next = slices.Grow(s.next[:0], len(u))[:len(u)]
	for from := steps.from; from < steps.to; from++ {
		if err := s.step(on, u, v, from, steps); err != nil {
			return fmt.Errorf("in step %d of %d, to t = %.6g: %w", from+1, s.Time.Steps, s.Time.At(from+1), err)
		}
		if (from+1)%steps.every == 0 {
			stored = stored[copy(stored, u):]
		}
	}
	return nil
}

// step takes the one of the steps that follows step from.
func (s *stepper) step(on system, u, v []float64, from int, steps span) error {
	isFirst := from == steps.from
	if isFirst || from == s.first+s.count {
		s.tabulate(from, steps.to)
	}
	if isFirst || s.varies {
		uses := steps.to - from
		if s.varies {
			uses = 1
		}
		if changed := s.weighMatrices(from); changed || isFirst {
			if err := on.prepare(&s.weights, uses); err != nil {
				return err
			}
		}
	}
	s.weighLoads(from)
	s.weighPointwise(from, u, v)
	if err := on.solve(s.next, &s.weights, u, v); err != nil {
		return err
	}
	if s.Acceleration.hasTerms() {
		s.updateRate(v, u, s.next)
	}
	copy(u, s.next)
	return nil
}
