package quadratic

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/shared/hyper"
	"github.com/rombench/rombench/shared/subspace"
)

// A system is the problem, projected onto all the modes.
type system interface {
	// pose begins a query. It reports whether the solution may be other than zero.
	pose(y []float64, l *linearisation) bool
	// linearise sets l at the coordinates c, and returns what the iteration makes small, or NaN.
	linearise(y, c []float64, l *linearisation) (objective float64)
	// Stored returns how many numbers a query reads.
	Stored() int
	// Points returns at how many it evaluates pointwise terms.
	Points() int
}

// A linearisation is the equation M·d = defect for the step d towards the solution in the modes.
type linearisation struct {
	m      [][]float64
	defect []float64
	// With least squares, the step is to make ‖Mᵀd - defect‖ small instead.
	leastSquares bool
}

// linear is the system Mc = b of an affine problem. It serves one query at a time.
type linear struct {
	*subspace.Projection
	b         []float64
	symmetric bool
}

func (s *linear) pose(y []float64, l *linearisation) bool {
	s.symmetric = s.System(y, l.m, s.b)
	return slices.ContainsFunc(s.b, func(v float64) bool { return v != 0 })
}

// linearise returns cᵀMc - 2bᵀc if M is symmetric, and ‖b - Mc‖² otherwise.
func (s *linear) linearise(_, c []float64, l *linearisation) float64 {
	for i, row := range l.m {
		l.defect[i] = s.b[i] - dense.Dot(row, c)
	}
	if s.symmetric {
		return -dense.Dot(c, s.b) - dense.Dot(c, l.defect)
	}
	return dense.Dot(l.defect, l.defect)
}

func (*linear) Points() int { return 0 }

// pointwise is the system of an equation with pointwise terms, which it evaluates at a few points.
type pointwise struct{ *hyper.Model }

func (s pointwise) pose(_ []float64, l *linearisation) bool {
	l.leastSquares = s.IsLeastSquares()
	return true
}

// linearise returns the norm of the projected residual.
func (s pointwise) linearise(y, c []float64, l *linearisation) float64 {
	residual, ok := s.Linearise(y, c, l.m, l.defect)
	if !ok {
		return math.NaN()
	}
	return residual
}
