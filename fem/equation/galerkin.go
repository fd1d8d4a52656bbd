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
	inner    *fem.Sparse
	// terms has its rows multiplied by scales.
	terms
	scales []float64
	// initial and initialRate are the vectors of those terms, times the matrix of the inner product.
	initial, initialRate [][]float64
	integrators          sync.Pool
}

// NewGalerkin prepares e for projection. Initial states are projected in the inner
// product with the given matrix. The centre is a typical point, such as that of the box.
func NewGalerkin(e *Equation, inner *fem.Sparse, centre []float64) *Galerkin {
	g := &Galerkin{
		equation:    e,
		inner:       inner,
		terms:       e.terms(),
		initial:     inner.Apply(e.Initial.Vectors),
		initialRate: inner.Apply(e.InitialRate.Vectors),
	}
	g.integrators.New = func() any { return &integrator{stepper: newStepper(e)} }
	g.scales = g.rowScales(e.firstMatrix(centre))
	for q, a := range g.matrices {
		g.matrices[q] = scaleRows(a, g.scales)
	}
	for r, f := range g.loads {
		g.loads[r] = scaleEntries(f, g.scales)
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

// A Term is a pointwise term, with the part that it plays in its equation.
type Term struct {
	*Pointwise
	// Order is that of the derivative of u on which it acts: 2 in M, 1 in E, and otherwise 0.
	Order int
	// IsInitial says that it belongs to the initial state or to its rate.
	IsInitial bool
}

// Terms returns the pointwise terms that a projection evaluates: those of M,
// of E and of A, and unless the equation is steady, of the initial state and of its rate.
func (g *Galerkin) Terms() (list []Term) {
	e := g.equation
	add := func(terms []Pointwise, order int, isInitial bool) {
		for q := range terms {
			list = append(list, Term{Pointwise: &terms[q], Order: order, IsInitial: isInitial})
		}
	}
	add(e.Acceleration.Pointwise, 2, false)
	add(e.Rate.Pointwise, 1, false)
	add(e.Stiffness.Pointwise, 0, false)
	if !e.Time.steady() {
		add(e.Initial.Pointwise, 0, true)
		add(e.InitialRate.Pointwise, 0, true)
	}
	return list
}

// Tests returns the vectors by which a projection multiplies the value of a term, given its basis
// and its test vectors. In Galerkin's method the test vectors are the basis.
func (g *Galerkin) Tests(term Term, basis, tests [][]float64) [][]float64 {
	if term.IsInitial {
		return g.inner.Apply(basis)
	}
	return scaleEach(tests, g.scales)
}

// Residuals returns vectors that span every residual on a basis, if the values
// of the pointwise terms lie in the span of the given ones. They are the caller's to change.
func (g *Galerkin) Residuals(basis, values [][]float64) (residuals [][]float64) {
	e := g.equation
	matrices := g.matrices
	loads := g.loads
	values = scaleEach(values, g.scales)
	if !e.looksBack() {
		matrices = matrices[:len(matrices)-len(e.Stiffness.Matrices)]
		loads = loads[:len(e.Load.Vectors)]
	} else if evolves := e.evolvingRows(); slices.Contains(evolves, 0) {
		values = append(values, scaleEach(values, evolves)...)
	}
	for q, a := range matrices {
		if slices.Index(matrices, a) == q {
			residuals = append(residuals, a.Apply(basis)...)
		}
	}
	return slices.Concat(dense.Clone(loads), residuals, values)
}

// looksBack reports whether a step has a residual at the old time.
func (e *Equation) looksBack() bool { return !e.Time.steady() && e.Time.Theta < 1 }

func scaleEach(vectors [][]float64, scales []float64) (scaled [][]float64) {
	for _, v := range vectors {
		scaled = append(scaled, scaleEntries(v, scales))
	}
	return scaled
}

// Project returns the projection onto a basis, which may be empty. It must be orthonormal in the inner product.
// There is one sample for each of Terms. With none, the terms are evaluated at all their points.
func (g *Galerkin) Project(basis [][]float64, samples ...Sample) *Projection {
	return g.project(basis, basis, samples)
}

// LeastSquares is Project for the model that minimises, in each step, the sum of the squares of the residual's
// products with the test vectors. If those are an orthonormal basis of the Riesz representers
// of Residuals, that is the dual norm, and in time this is the least-squares Petrov-Galerkin method (LSPG).
func (g *Galerkin) LeastSquares(basis, tests [][]float64, samples ...Sample) *Projection {
	p := g.project(basis, tests, samples)
	p.leastSquares = true
	return p
}

func (g *Galerkin) project(basis, tests [][]float64, samples []Sample) *Projection {
	p := &Projection{galerkin: g, dimension: len(basis), tests: len(tests)}
	if len(basis) == 0 {
		return p
	}
	for q, a := range g.matrices {
		if same := slices.Index(g.matrices, a); same < q {
			p.matrices = append(p.matrices, p.matrices[same])
		} else {
			p.matrices = append(p.matrices, newColumns(len(tests), dense.MulTrans(a.Apply(basis), tests)))
		}
	}
	p.loads = dense.MulTrans(g.loads, tests)
	p.initial = dense.MulTrans(g.initial, basis)
	p.initialRate = dense.MulTrans(g.initialRate, basis)
	for q, term := range g.Terms() {
		sample := AllPoints(term.Pointwise)
		if len(samples) > 0 {
			sample = samples[q]
		}
		p.pointwise = append(p.pointwise, g.sampled(term, sample, basis, tests))
	}
	p.systems.New = func() any { return newSampledSystem(p) }
	return p
}
