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

// A sampledTerm is a pointwise term on a few points. Its values that have no inputs are
// set apart as its source, since they stay the same while Newton's method iterates.
type sampledTerm struct {
	points           int
	isInitial        bool
	source, response sampledValues
}

// sampledValues are some values of a sampled term, with its maps multiplied by the basis and by the test vectors.
type sampledValues struct {
	evaluator *Evaluator // nil if there are none
	// Column i of reads[j] has input j of basis vector i at the points.
	reads []*columns
	// Column i of backs[k] has what value k at point i adds to the equations. Those of evolving leave out the constraints.
	backs, evolving []*columns
}

// sampled projects a term on a sample of its points.
func (g *Galerkin) sampled(term Term, sample Sample, basis, tests [][]float64) *sampledTerm {
	e := g.equation
	points := len(sample.Points)
	t := &sampledTerm{points: points, isInitial: term.IsInitial}
	if points == 0 {
		return t
	}
	backs, evolving := g.backs(term, sample, g.Tests(term, basis, tests))
	// The sample's weights are in the backs.
	few := term.Restrict(sample.Points, slices.Repeat([]float64{1}, points))
	project := func(withInputs bool) (v sampledValues) {
		part := Pointwise{Weights: few.Weights, Inputs: few.Inputs, Data: few.Data}
		for k, value := range few.Values {
			if hasInputs := degree(value, e.Parameters+1, len(few.Inputs)) != freeOfInputs; hasInputs == withInputs {
				part.Values = append(part.Values, value)
				v.backs = append(v.backs, backs[k])
				v.evolving = append(v.evolving, evolving[k])
			}
		}
		if len(part.Values) > 0 {
			v.evaluator = NewEvaluator(&part, e.Parameters)
		}
		return v
	}
	t.source = project(false)
	t.response = project(true)
	for _, input := range few.Inputs {
		t.response.reads = append(t.response.reads, newColumns(points, few.Maps[input].ApplyToEach(basis)))
	}
	return t
}

// backs returns, for each value of a term, the matrix that takes it to the equations, and that which leaves out the constraints.
func (g *Galerkin) backs(term Term, sample Sample, tests [][]float64) (all, evolving []*columns) {
	to := func(tests [][]float64) (backs []*columns) {
		for ofValue := range slices.Chunk(sample.Backs(term.Pointwise, tests), len(sample.Points)) {
			backs = append(backs, newColumns(len(tests), ofValue))
		}
		return backs
	}
	all = to(tests)
	if !g.equation.looksBack() {
		return all, all
	}
	if evolves := g.equation.evolvingRows(); slices.Contains(evolves, 0) {
		return all, to(scaleEach(tests, evolves))
	}
	return all, all
}

// A termAtWork is a sampled term with the working memory of one query.
type termAtWork struct{ source, response valuesAtWork }

type valuesAtWork struct {
	// Its evaluator is a clone.
	sampledValues
	inputs   []columns // each has one column, which is the evaluator's input
	weighted []float64
	chain    []float64 // the derivatives of one value by the coefficients
}

func (t *sampledTerm) atWork() *termAtWork {
	return &termAtWork{source: t.source.atWork(t.points), response: t.response.atWork(t.points)}
}

func (v sampledValues) atWork(points int) valuesAtWork {
	if v.evaluator == nil {
		return valuesAtWork{}
	}
	v.evaluator = v.evaluator.Clone()
	w := valuesAtWork{sampledValues: v, inputs: make([]columns, len(v.reads)), weighted: make([]float64, points)}
	for j := range w.inputs {
		w.inputs[j].reset(points, 1)
		w.evaluator.Inputs[j] = w.inputs[j].vectors[0]
	}
	return w
}

// add adds a use of the values, on the coefficients x, to the one column of r.
func (v *valuesAtWork) add(r *columns, as use, y, x []float64) {
	if v.evaluator == nil {
		return
	}
	for j, reads := range v.reads {
		clear(v.inputs[j].data.Data)
		v.inputs[j].addTimes(reads, x)
	}
	v.evaluator.Evaluate(y, as.t)
	backs := v.backs
	if as.evolvingOnly {
		backs = v.evolving
	}
	for k, values := range v.evaluator.Values {
		clear(v.weighted)
		dense.AddScaled(v.weighted, as.weight, values)
		r.addTimes(backs[k], v.weighted)
	}
}

// addJacobian adds the derivative of the use that was last added.
func (v *valuesAtWork) addJacobian(jacobian *columns, as use, y []float64) {
	if v.evaluator == nil {
		return
	}
	v.evaluator.Differentiate(y, as.t)
	m := len(jacobian.vectors)
	points := len(v.weighted)
	v.chain = slices.Grow(v.chain[:0], m*points)[:m*points]
	for k, backs := range v.backs {
		clear(v.chain)
		for _, slope := range v.evaluator.Slopes {
			if slope.Value != k {
				continue
			}
			dense.Scale(slope.At, as.weight)
			for i, read := range v.reads[slope.Input].vectors[:m] {
				addProducts(v.chain[i*points:], slope.At, read)
			}
		}
		jacobian.addProduct(backs, points, lanes.Strided{Data: v.chain, Row: points, Col: 1})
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
