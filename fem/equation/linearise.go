package equation

import (
	"slices"

	"github.com/rombench/rombench/fem/dense"
)

// Linearise returns the residual of the steady model of dimension len(u) at y, and reports whether it is finite.
// It is for a method that iterates in its own way, such as on a manifold. The square matrix m, given by its rows,
// and the defect are set so that the step d of Newton's method solves m·d = defect. With least squares those are the
// normal equations of the Gauss-Newton method.
func (p *Projection) Linearise(y, u []float64, m [][]float64, defect []float64) (residual float64, finite bool) {
	if len(u) == 0 {
		return 0, true
	}
	g := p.galerkin
	it := g.integrators.Get().(*integrator)
	defer g.integrators.Put(it)
	s := p.systems.Get().(*sampledSystem)
	defer p.systems.Put(s)

	s.ofDimension(len(u))
	it.stepper.moveTo(y)
	it.stepper.weighSteady()
	w := &it.stepper.weights
	if s.prepare(w, 1) != nil || s.pose(w, u, nil) != nil {
		return 0, false
	}
	residual, err := s.residual(w, u)
	if err != nil {
		return 0, false
	}
	s.differentiate(w)

	r := s.r.vectors[0]
	for i, row := range m {
		if !p.leastSquares {
			s.jacobian.row(i, row)
			defect[i] = -r[i]
			continue
		}
		for j, column := range s.jacobian.vectors[:i+1] {
			row[j] = dense.Dot(s.jacobian.vectors[i], column)
			m[j][i] = row[j]
		}
		defect[i] = -dense.Dot(s.jacobian.vectors[i], r)
	}
	return residual, true
}

// Stored returns how many numbers a query reads.
func (p *Projection) Stored() int {
	count := p.tests * (len(p.matrices)*p.dimension + len(p.loads))
	for _, term := range p.pointwise {
		for _, c := range slices.Concat(term.source.backs, term.response.reads, term.response.backs) {
			count += len(c.vectors) * len(c.vectors[0])
		}
	}
	return count
}
