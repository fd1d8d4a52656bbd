package equation

import (
	"errors"
	"math"

	"github.com/rombench/rombench/fem/dense"
)

// A query answers these failures with NaN, so they need no details.
var (
	errModelNotFinite = errors.New("the residual of the model is not finite")
	errModelSingular  = errors.New("the Jacobian of the model is singular")
)

// sampledSystem is the nonlinear system of one query of a projection.
type sampledSystem struct {
	projection *Projection
	terms      []*termAtWork
	steps      iterated // by this system
	// m is the dimension. Least squares have more equations than that.
	m, equations int

	left, jacobian columns
	right          rightSide
	// fixed is the part of the residual r that does not depend on the unknowns. Each has one column.
	fixed, r columns

	lu dense.LU
	qr qr // for least squares
}

func newSampledSystem(p *Projection) *sampledSystem {
	s := &sampledSystem{projection: p}
	s.steps.nonlinear = s
	s.steps.newton.slack = p.Tolerance
	for _, term := range p.pointwise {
		s.terms = append(s.terms, term.atWork())
	}
	return s
}

// ofDimension returns the system of the model on the first m vectors.
func (s *sampledSystem) ofDimension(m int) system {
	s.m = m
	s.equations = m
	if s.projection.leastSquares {
		s.equations = s.projection.tests
	}
	return &s.steps
}

// addInitial adds terms of the initial state, or of its rate, to x.
func (s *sampledSystem) addInitial(x, y []float64, terms []*termAtWork) {
	s.r.reset(len(x), 1)
	for _, term := range terms {
		term.source.add(&s.r, use{weight: 1}, y, nil)
	}
	dense.AddScaled(x, 1, s.r.vectors[0])
}

func (s *sampledSystem) prepare(w *weights, _ int) error {
	if s.equations < s.m {
		return errModelSingular
	}
	s.left.reset(s.equations, s.m)
	s.projection.sum(&s.left, 0, s.m, w.left)
	s.right.prepare(s.projection, w, s.equations, s.m)
	s.jacobian.reset(s.equations, s.m)
	s.fixed.reset(s.equations, 1)
	s.r.reset(s.equations, 1)
	return nil
}

func (s *sampledSystem) pose(w *weights, u, v []float64) error {
	clear(s.fixed.data.Data)
	fixed := s.fixed.vectors[0]
	s.right.apply(fixed, w, u, v)
	for _, known := range w.known {
		s.terms[known.term].source.add(&s.fixed, known, w.y, nil)
		s.terms[known.term].response.add(&s.fixed, known, w.y, known.on)
	}
	dense.Scale(fixed, -1)
	for _, unknown := range w.unknown {
		s.terms[unknown.term].source.add(&s.fixed, unknown, w.y, nil)
	}
	return nil
}

func (s *sampledSystem) residual(w *weights, x []float64) (size float64, err error) {
	copy(s.r.data.Data, s.fixed.data.Data)
	s.r.addTimes(&s.left, x)
	for _, unknown := range w.unknown {
		s.terms[unknown.term].response.add(&s.r, unknown, w.y, x)
	}
	size = norm(s.r.vectors[0])
	if math.IsNaN(size) || math.IsInf(size, 0) {
		return 0, errModelNotFinite
	}
	return size, nil
}

// differentiate sets the Jacobian at the x of the last residual.
func (s *sampledSystem) differentiate(w *weights) {
	copy(s.jacobian.data.Data, s.left.data.Data)
	for _, unknown := range w.unknown {
		s.terms[unknown.term].response.addJacobian(&s.jacobian, unknown, w.y)
	}
}

func (s *sampledSystem) linearise(w *weights) error {
	s.differentiate(w)
	if !s.factorise() {
		return errModelSingular
	}
	return nil
}

// factorise reports whether the Jacobian is regular.
func (s *sampledSystem) factorise() bool {
	if s.projection.leastSquares {
		return s.qr.factorise(&s.jacobian)
	}
	return s.lu.Factorize(s.m, s.jacobian.row)
}

func (s *sampledSystem) correct(d []float64) {
	if s.projection.leastSquares {
		s.qr.solve(d, s.r.vectors[0])
		return
	}
	copy(d, s.r.vectors[0])
	s.lu.Solve(d)
}

func (s *sampledSystem) reuse() float64 {
	if s.projection.leastSquares {
		return 0
	}
	// A Jacobian costs about as much as a quarter of m residuals.
	return min(0.002*float64(s.m), 0.1)
}
