package equation

import (
	"slices"
	"sync"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
)

// Galerkin projects one equation onto any number of spaces. It is safe for concurrent use.
//
// It projects M, E and A apart, so an equation of second order keeps its form, and with that its energy.
type Galerkin struct {
	equation *Equation
	terms
	// initial and initialRate are the vectors of those terms, times the matrix of the inner product.
	initial, initialRate [][]float64
	integrators          sync.Pool
}

// NewGalerkin prepares e for projection. Initial states are projected in the inner
// product with the given matrix. The centre is a typical point, such as that of the box.
func NewGalerkin(e *Equation, inner *fem.Sparse, centre []float64) *Galerkin {
	g := &Galerkin{
		equation:    e,
		terms:       e.terms(),
		initial:     inner.Apply(e.Initial.Vectors),
		initialRate: inner.Apply(e.InitialRate.Vectors),
	}
	g.integrators.New = func() any { return &integrator{stepper: newStepper(e)} }
	scales := g.rowScales(e.firstMatrix(centre))
	for q, a := range g.matrices {
		g.matrices[q] = scaleRows(a, scales)
	}
	for r, f := range g.loads {
		g.loads[r] = scaleEntries(f, scales)
	}
	return g
}

// insistence is how far a row that fixes a value outweighs the others.
const insistence = 1e6

// rowScales returns the weight of each row in the projection, given those of the terms in a typical step.
//
// A constraint with only a diagonal entry fixes a value. Its scale is arbitrary, and if it were added to the other rows as it
// stands, the value would drift and could make the model unstable. With a large weight the model keeps the value, and tests the
// other rows with those vectors of its space that vanish there, as the finite elements do. The truth solves both forms.
func (g *Galerkin) rowScales(typical []float64) []float64 {
	fixed := g.equation.fixedUnknowns()
	sizes := make([]float64, len(fixed))
	rowSizes(sizes, g.matrices, typical)
	largest := 0.0
	for i, size := range sizes {
		if !fixed[i] {
			largest = max(largest, size)
		}
	}
	scales := slices.Repeat([]float64{1}, len(fixed))
	for i := range scales {
		if !fixed[i] {
			continue
		}
		diagonal := 0.0
		for q, weight := range typical {
			diagonal += weight * g.matrices[q].At(int32(i), int32(i))
		}
		if diagonal != 0 && largest > 0 {
			scales[i] = insistence * largest / diagonal
		}
	}
	return scales
}

// Projection is an equation projected onto a basis, which it does not keep. It is nested: for every m up
// to its dimension, it holds the model on the first m vectors. Apart from Extend, it is safe for concurrent use.
type Projection struct {
	galerkin  *Galerkin
	dimension int
	// matrices[q][j][i] is entry (i, j) of a term.
	matrices                    [][][]float64
	loads, initial, initialRate [][]float64
}

// Project returns the projection onto a basis, which may be empty. It must be orthonormal in the inner product.
func (g *Galerkin) Project(basis [][]float64) *Projection {
	p := &Projection{
		galerkin:    g,
		matrices:    make([][][]float64, len(g.matrices)),
		loads:       make([][]float64, len(g.loads)),
		initial:     make([][]float64, len(g.initial)),
		initialRate: make([][]float64, len(g.initialRate)),
	}
	p.Extend(basis)
	return p
}

// Dimension returns the number of vectors in the basis.
func (p *Projection) Dimension() int { return p.dimension }

// Extend takes in the new vectors of a basis that begins with the earlier ones.
func (p *Projection) Extend(basis [][]float64) {
	g := p.galerkin
	old := basis[:p.dimension]
	added := basis[p.dimension:]
	if len(added) == 0 {
		return
	}
	for q, a := range g.matrices {
		if same := slices.Index(g.matrices, a); same < q {
			p.matrices[q] = p.matrices[same]
			continue
		}
		if len(old) > 0 {
			appendToEach(p.matrices[q], dense.MulTrans(old, transposed(a).Apply(added)))
		}
		p.matrices[q] = append(p.matrices[q], dense.MulTrans(a.Apply(added), basis)...)
	}
	appendToEach(p.loads, dense.MulTrans(g.loads, added))
	appendToEach(p.initial, dense.MulTrans(g.initial, added))
	appendToEach(p.initialRate, dense.MulTrans(g.initialRate, added))
	p.dimension = len(basis)
}

func appendToEach(vectors, tails [][]float64) {
	for k, tail := range tails {
		vectors[k] = append(vectors[k], tail...)
	}
}

func transposed(a *fem.Sparse) *fem.Sparse {
	entries := make([]fem.Entry, 0, a.Len())
	for e := range a.All() {
		entries = append(entries, fem.Entry{Row: e.Col, Col: e.Row, Value: e.Value})
	}
	return fem.NewSparse(a.Order(), entries)
}

// Initial sets u and v to the coordinates of the initial state and of its rate at y, in the model of dimension len(u).
func (p *Projection) Initial(y, u, v []float64) {
	g := p.galerkin
	it := g.integrators.Get().(*integrator)
	defer g.integrators.Put(it)
	it.stepper.start(u, y, g.equation.Initial.Coefficients, p.initial)
	it.stepper.start(v, y, g.equation.InitialRate.Coefficients, p.initialRate)
}

// Advance steps the model of dimension len(u) at y. It takes u and its rate v from their values after step
// from, where 0 is the start, to those after step to. An equation of first order does not use v.
//
// The states after from and up to to that the equation stores are written to stored, one after the other, as
// far as they fit. A model that blows up, or whose matrix is singular, gives infinities or NaN.
// Advance allocates nothing once it is warm, and its cost does not depend on the number of unknowns.
func (p *Projection) Advance(y, u, v []float64, from, to int, stored []float64) {
	if len(u) == 0 {
		return
	}
	g := p.galerkin
	it := g.integrators.Get().(*integrator)
	defer g.integrators.Put(it)
	it.system.reset(p, len(u))
	// A dense system never fails.
	_ = it.stepper.advance(&it.system, y, u, v, span{from, to, g.equation.Time.Every}, stored)
}

// An integrator is the working memory of a query.
type integrator struct {
	stepper *stepper
	system  denseSystem
}
