package matrices

import (
	"context"
	"math"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/shared/sampling"
)

// A system that lacks a boundary condition is singular, and the solver says so. But once its entries are rounded
// to a few digits in a file it is regular, and has a huge solution that means nothing. This file finds such systems.

// coarsest is the most rounding that is held against a system, which is that of six digits.
// In a shorter number the last digit may well be meant.
const coarsest = 5e-6

// A partition is disjoint sets of unknowns, each known by its first.
type partition []int32

func newPartition(n int) partition {
	p := make(partition, n)
	for i := range p {
		p[i] = int32(i)
	}
	return p
}

func (p partition) find(i int32) int32 {
	for ; p[i] != i; i = p[i] {
		p[i] = p[p[i]]
	}
	return i
}

func (p partition) join(i, j int32) {
	i, j = p.find(i), p.find(j)
	p[max(i, j)] = min(i, j)
}

// checkAnchors refuses a connected part in which every row of every term adds up to zero: it can move as a whole.
func (s *system) checkAnchors() error {
	parts := newPartition(s.n)
	anchored := make([]bool, s.n)
	for _, t := range s.a {
		c := t.Compressed()
		noise := min(t.rounding, coarsest) + 4*min(t.rounding, single)
		for r, i := range c.Rows {
			var total, size float64
			for k := c.Start[r]; k < c.Start[r+1]; k++ {
				total += c.Val[k]
				size += math.Abs(c.Val[k])
				parts.join(i, c.Col[k])
			}
			anchored[i] = anchored[i] || !(math.Abs(total) <= noise*size)
		}
	}
	for i := range int32(s.n) {
		anchored[parts.find(i)] = anchored[parts.find(i)] || anchored[i]
	}
	for i := range int32(s.n) {
		if !anchored[parts.find(i)] {
			return s.explain(&fem.SingularError{Unknown: int(i)})
		}
	}
	return nil
}

// rounding returns the relative error of the matrix that was saved with the fewest digits.
func (s *system) rounding() (r float64) {
	for _, t := range s.a {
		r = max(r, t.rounding)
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
	a := s.real(s.a)
	z := measure(a, a[0].Order(), s.probes[:1])
	scales := make([]float64, a[0].Order())
	for i := range scales {
		scales[i] = math.Sqrt(z.scale(i))
	}
	v, stiffness := softest(solver, s.probes[0], scales)
	if v == nil {
		return nil // the samples may still be regular
	}
	var variance, worst, moves float64
	var unknown int
	for q, t := range a {
		for e := range t.All() {
			share := z.weights[q] * math.Abs(v[e.Row]*e.Value*v[e.Col])
			variance += math.Pow(min(t.rounding, coarsest)*share, 2)
			worst += t.rounding * share
			if share > moves {
				moves, unknown = share, int(e.Row)%s.n+1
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
		s.notef("the files' rounding of %.0e could be all that keeps the system from being singular, at unknown %d; "+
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
