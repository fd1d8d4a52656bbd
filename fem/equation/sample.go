package equation

import (
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/internal/lanes"
)

// A Sample says how the values of a pointwise term at a few of its points stand for all.
// It is a quadrature rule if it has Weights, and otherwise an interpolation. The zero Sample leaves the term out.
type Sample struct {
	Points []int
	// Weights take the place of the term's own at the points.
	Weights []float64
	// An interpolation replaces the term by a combination of the Vectors, which have an entry for each unknown.
	// Value k at the i-th of the points, times Fit[k·len(Points) + i][j], adds to the factor of vector j.
	Vectors, Fit [][]float64
}

// AllPoints returns the sample that is the term itself.
func AllPoints(term *Pointwise) Sample {
	points := make([]int, term.Points())
	for i := range points {
		points[i] = i
	}
	return Sample{Points: points, Weights: term.Weights}
}

// Backs returns the matrix that takes the sampled values of a term to its products with some
// test vectors. Row k·len(Points) + i belongs to value k at the i-th of the points.
func (s Sample) Backs(term *Pointwise, tests [][]float64) (backs [][]float64) {
	if s.Weights == nil {
		return dense.Mul(s.Fit, dense.MulTrans(s.Vectors, tests))
	}
	for _, into := range term.Into {
		rows := dense.Transpose(term.Maps[into].rows(s.Points).ApplyToEach(tests))
		for i, row := range rows {
			dense.Scale(row, s.Weights[i])
		}
		backs = append(backs, rows...)
	}
	return backs
}

// ApplyToEach returns the product of m with each of the vectors.
func (m Map) ApplyToEach(vectors [][]float64) [][]float64 {
	products := dense.New(len(vectors), len(m.Start)-1)
	for i, v := range vectors {
		m.Apply(products[i], v)
	}
	return products
}

// A sampledTerm is a pointwise term on a few points, with its maps multiplied by the basis and by the test vectors.
type sampledTerm struct {
	points    int
	isInitial bool
	evaluator *Evaluator
	// Column i of reads[j] has input j of basis vector i at the points.
	reads []*columns
	// Column i of backs[k] has what value k at point i adds to the equations. Those of evolving leave out the constraints.
	backs, evolving []*columns
}

// sampled projects a term on a sample of its points.
func (g *Galerkin) sampled(term Term, sample Sample, basis, tests [][]float64) *sampledTerm {
	points := len(sample.Points)
	t := &sampledTerm{points: points, isInitial: term.IsInitial}
	if points == 0 {
		return t
	}
	// The sample's weights go into the backs.
	few := term.Restrict(sample.Points, slices.Repeat([]float64{1}, points))
	for _, input := range few.Inputs {
		t.reads = append(t.reads, newColumns(points, few.Maps[input].ApplyToEach(basis)))
	}
	few.Maps = nil // The evaluator would keep them alive.
	t.evaluator = NewEvaluator(&few, g.equation.Parameters)

	backsTo := func(tests [][]float64) (backs []*columns) {
		for ofValue := range slices.Chunk(sample.Backs(term.Pointwise, tests), points) {
			backs = append(backs, newColumns(len(tests), ofValue))
		}
		return backs
	}
	tests = g.Tests(term, basis, tests)
	t.backs = backsTo(tests)
	t.evolving = t.backs
	if !g.equation.looksBack() {
		return t
	}
	if evolves := g.equation.evolvingRows(); slices.Contains(evolves, 0) {
		t.evolving = backsTo(scaleEach(tests, evolves))
	}
	return t
}

// A termAtWork is a sampled term with the working memory of one query.
type termAtWork struct {
	*sampledTerm
	own    *Evaluator
	inputs []columns // each has one column, which is the evaluator's input
	chain  []float64 // the derivatives of one value by the coefficients
}

func (t *sampledTerm) atWork() *termAtWork {
	w := &termAtWork{sampledTerm: t, inputs: make([]columns, len(t.reads))}
	if t.points == 0 {
		return w
	}
	w.own = t.evaluator.Clone()
	for j := range w.inputs {
		w.inputs[j].reset(t.points, 1)
		w.own.Inputs[j] = w.inputs[j].vectors[0]
	}
	return w
}

// add adds a use of the term, on the coefficients x, to the one column of r.
func (t *termAtWork) add(r *columns, as use, y, x []float64) {
	if t.points == 0 {
		return
	}
	for j, reads := range t.reads {
		clear(t.inputs[j].data.Data)
		t.inputs[j].addTimes(reads, x)
	}
	t.own.Evaluate(y, as.t)
	backs := t.backs
	if as.evolvingOnly {
		backs = t.evolving
	}
	for k, values := range t.own.Values {
		dense.Scale(values, as.weight)
		r.addTimes(backs[k], values)
	}
}

// addJacobian adds the derivative of the use that was last added.
func (t *termAtWork) addJacobian(jacobian *columns, as use, y []float64) {
	if len(t.reads) == 0 {
		return
	}
	t.own.Differentiate(y, as.t)
	m := len(jacobian.vectors)
	t.chain = slices.Grow(t.chain[:0], m*t.points)[:m*t.points]
	for k, backs := range t.backs {
		varies := false
		clear(t.chain)
		for _, slope := range t.own.Slopes {
			if slope.Value != k {
				continue
			}
			varies = true
			dense.Scale(slope.At, as.weight)
			for i, read := range t.reads[slope.Input].vectors[:m] {
				addProducts(t.chain[i*t.points:], slope.At, read)
			}
		}
		if varies {
			jacobian.addProduct(backs, t.points, lanes.Strided{Data: t.chain, Row: t.points, Col: 1})
		}
	}
}

// addProducts adds a[i]·b[i] to sums[i], over the length of a.
func addProducts(sums, a, b []float64) {
	sums = sums[:len(a)]
	b = b[:len(a)]
	for i, v := range a {
		sums[i] += v * b[i]
	}
}
