package matrices

import (
	"context"
	"math"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/problem/affine"
	"github.com/rombench/rombench/shared/sampling"
)

// A system that lacks a boundary condition is singular, and the solver says so. But once its entries are rounded
// to a few digits in a file it is regular, and has a huge solution that means nothing. This file finds such systems.

// rounding returns the relative error of the matrix that was saved with the fewest digits.
func (s *system) rounding() (r float64) {
	for _, t := range s.A {
		r = max(r, t.Rounding)
	}
	return r
}

// checkSoftest looks for any other free motion, such as a rotation. It finds the motion of least stiffness, and
// compares that stiffness with what the rounding of the files could add to it. If typical rounding errors
// explain it, the system is refused. If only the worst ones could, the user gets a notice.
func (s *system) checkSoftest(solver *fem.Solver) error {
	rounding := s.rounding()
	if rounding < fem.Accuracy {
		return nil
	}
	a := s.Real(s.A)
	z := measure(a, a[0].Order(), s.Probes[:1])
	scales := make([]float64, a[0].Order())
	for i := range scales {
		scales[i] = math.Sqrt(z.scale(i))
	}
	v, stiffness := softest(solver, s.Probes[0], scales)
	if v == nil {
		return nil // the samples may still be regular
	}
	var variance, worst, moves float64
	var unknown int
	for q, t := range a {
		for e := range t.All() {
			share := z.weights[q] * math.Abs(v[e.Row]*e.Value*v[e.Col])
			variance += math.Pow(min(t.Rounding, affine.Coarsest)*share, 2)
			worst += t.Rounding * share
			if share > moves {
				moves, unknown = share, int(e.Row)%s.N+1
			}
		}
	}
	if stiffness <= 3*math.Sqrt(variance) {
		return s.spec.Errorf("%s: the system is singular but for its files' rounding of %.0e: "+
			"nothing else determines unknown %d (counted from 1); "+
			"add the boundary condition that is missing there, or export the matrices with all digits",
			s.spec.Name, rounding, unknown)
	}
	if stiffness <= worst {
		s.Notef("the files' rounding of %.0e could be all that keeps the system from being singular, at unknown %d; "+
			"export the matrices with all digits", rounding, unknown)
	}
	return nil
}

// softest returns, by inverse iteration, the v with |Dv| = 1 that makes |D⁻¹A(y)v| least, and that value. D is
// the diagonal of scales.
func softest(solver *fem.Solver, y, scales []float64) (v []float64, stiffness float64) {
	a, err := solver.At(y)
	if err != nil {
		return nil, 0
	}
	v = make([]float64, len(scales))
	scaled := make([]float64, len(scales))
	random := sampling.Training(0, 0)
	for i := range scaled {
		scaled[i] = random()
	}
	for range 3 {
		for i, d := range scales {
			v[i] = d * scaled[i]
		}
		if a.Solve(context.Background(), [][]float64{v}) != nil {
			return nil, 0
		}
		for i, d := range scales {
			scaled[i] = d * v[i]
		}
		stiffness = 1 / math.Sqrt(dense.Dot(scaled, scaled))
		dense.Scale(scaled, stiffness)
	}
	dense.Scale(v, stiffness)
	return v, stiffness
}
