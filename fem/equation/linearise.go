package equation

import (
	"slices"

	"github.com/rombench/rombench/fem/dense"
)

// Linearise returns the residual of the steady model of dimension len(u) at y, and reports whether all went well.
// It is for a method that iterates in its own way, such as on a manifold. The square matrix m, given by its rows,
// and the defect are set so that the step d of Newton's method solves m·d = defect.
//
// With least squares, m is Rᵀ for the QR factorisation of the Jacobian, and a step should make ‖R·d - defect‖ small.
func (p *Projection) Linearise(y, u []float64, m [][]float64, defect []float64) (residual float64, ok bool) {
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
	if !p.leastSquares {
		copy(defect, s.r.vectors[0])
		for i, row := range m {
			s.jacobian.row(i, row)
		}
	} else {
		if !s.factorise() {
			return 0, false
		}
		copy(defect, s.qr.project(len(u), s.r.vectors[0]))
		for j, row := range m {
			copy(row, s.qr.triangle.vectors[j])
		}
	}
	dense.Scale(defect, -1)
	return residual, true
}

// IsLeastSquares reports whether the model minimises its residual.
func (p *Projection) IsLeastSquares() bool { return p.leastSquares }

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
