package equation

import (
	"sync"

	"github.com/rombench/rombench/fem/internal/lanes"
)

// Projection is an equation projected onto a basis, which it does not keep. For every m up to
// its dimension, it holds the model on the first m vectors. It is safe for concurrent use.
//
// A query allocates nothing once it is warm. Its cost depends on the number of sampled points, and not on that of the unknowns.
type Projection struct {
	// Tolerance lets Newton's method stop at a correction of this size, relative to the solution.
	// With 0 it is as strict as the truth. It may be set only before the first query.
	Tolerance float64

	galerkin                    *Galerkin
	dimension, tests            int
	leastSquares                bool
	matrices                    []*columns // one for each term
	loads, initial, initialRate [][]float64
	pointwise                   []*sampledTerm // in the order of Galerkin.Terms
	systems                     sync.Pool      // of *sampledSystem
}

// Dimension returns the number of vectors in the basis.
func (p *Projection) Dimension() int { return p.dimension }

// Points returns the number of points at which a step evaluates the pointwise terms.
func (p *Projection) Points() (count int) {
	for _, term := range p.pointwise {
		if !term.isInitial {
			count += term.points
		}
	}
	return count
}

// sum adds the leading block of Σ weights[q]·matrices[q] to the columns of c from lo up to hi.
func (p *Projection) sum(c *columns, lo, hi int, weights []float64) {
	for q, weight := range weights {
		if weight == 0 {
			continue
		}
		for j := range hi - lo {
			lanes.AddColumns(c.padded(lo+j), p.matrices[q].padded(j), 0, weights[q:q+1])
		}
	}
}

// Initial sets u and v to the coordinates of the initial state and of its rate at y, in the model of dimension len(u).
func (p *Projection) Initial(y, u, v []float64) {
	if len(u) == 0 {
		return
	}
	g := p.galerkin
	e := g.equation
	it := g.integrators.Get().(*integrator)
	defer g.integrators.Put(it)
	it.stepper.start(u, y, e.Initial.Coefficients, p.initial)
	it.stepper.start(v, y, e.InitialRate.Coefficients, p.initialRate)
	if len(p.pointwise) == 0 {
		return
	}
	s := p.systems.Get().(*sampledSystem)
	defer p.systems.Put(s)
	ofRate := len(s.terms) - len(e.InitialRate.Pointwise)
	s.addInitial(u, y, s.terms[ofRate-len(e.Initial.Pointwise):ofRate])
	s.addInitial(v, y, s.terms[ofRate:])
}

// Advance steps the model of dimension len(u) at y. It takes u and its rate v from their values after step
// from, where 0 is the start, to those after step to. An equation of first order does not use v.
//
// The states after from and up to to that the equation stores are written to stored, one after the other, as far as
// they fit. A model that blows up, whose matrix is singular, or on which Newton's method fails, gives infinities or NaN.
func (p *Projection) Advance(y, u, v []float64, from, to int, stored []float64) {
	if len(u) == 0 {
		return
	}
	g := p.galerkin
	it := g.integrators.Get().(*integrator)
	defer g.integrators.Put(it)
	steps := span{from, to, g.equation.Time.Every}
	if len(p.pointwise) == 0 && !p.leastSquares {
		it.system.reset(p, len(u))
		// A dense system never fails.
		_ = it.stepper.advance(&it.system, y, u, v, steps, stored)
		return
	}
	s := p.systems.Get().(*sampledSystem)
	defer p.systems.Put(s)
	fillNaN(stored[:min(len(stored), (to/steps.every-from/steps.every)*len(u))])
	if err := it.stepper.advance(s.ofDimension(len(u)), y, u, v, steps, stored); err != nil {
		fillNaN(u)
	}
}

// Solve solves the steady model of dimension len(u) at y, by Newton's method from the guess u. If that fails, it gives NaN.
func (p *Projection) Solve(y, u []float64) {
	if len(u) == 0 {
		return
	}
	g := p.galerkin
	it := g.integrators.Get().(*integrator)
	defer g.integrators.Put(it)
	s := p.systems.Get().(*sampledSystem)
	defer p.systems.Put(s)
	if err := it.stepper.settle(s.ofDimension(len(u)), y, u); err != nil {
		fillNaN(u)
	}
}

// An integrator is the working memory of a query that does not depend on the basis.
type integrator struct {
	stepper *stepper
	system  denseSystem
}
