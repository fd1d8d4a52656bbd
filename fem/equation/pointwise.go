package equation

import (
	"slices"

	"github.com/rombench/rombench/fem/formula"
)

// Pointwise is a term that is worked out at many points: the quadrature points of finite elements,
// the faces of finite volumes, or the nodes of finite differences. Its value at the vector u is
//
//	Σₖ Maps[Into[k]]ᵀ · (Weights ∘ Values[k])
//
// The variables of the formulas are the parameters, then t, then input j, which
// is Maps[Inputs[j]]·u at the point, and then the point's entry in each list of Data.
type Pointwise struct {
	// Weights has a positive number for each point, such as the weight of a quadrature rule.
	Weights []float64
	// Maps holds each matrix once, since one that reads an input often takes a value back too.
	Maps         []Map
	Inputs, Into []int
	Data         [][]float64
	Values       []formula.Expr
}

// Points returns the number of points.
func (p *Pointwise) Points() int { return len(p.Weights) }

// Restrict returns the term on some of its points, which get the given weights.
func (p *Pointwise) Restrict(points []int, weights []float64) Pointwise {
	few := Pointwise{Weights: weights, Inputs: p.Inputs, Into: p.Into, Values: p.Values}
	for _, m := range p.Maps {
		few.Maps = append(few.Maps, m.rows(points))
	}
	for _, data := range p.Data {
		few.Data = append(few.Data, pick(data, points))
	}
	return few
}

// pick returns the entries of a list at some points.
func pick(list []float64, points []int) []float64 {
	picked := make([]float64, len(points))
	for k, i := range points {
		picked[k] = list[i]
	}
	return picked
}

// Map is a sparse matrix with a row for each point, and a column for each unknown.
// Row i has the columns Col[Start[i]:Start[i+1]], and the values Val alike.
type Map struct {
	Start, Col []int32
	Val        []float64
}

// Apply sets values to the product of m with u: one value for each point.
func (m Map) Apply(values, u []float64) {
	cols := m.Col
	entries := m.Val[:len(cols)]
	k := uint(0)
	for i, end := range m.Start[1:][:len(values)] {
		sum := 0.0
		for upToEnd := cols[:end:len(cols)]; k < uint(len(upToEnd)); k++ {
			sum += entries[k] * u[upToEnd[k]]
		}
		values[i] = sum
	}
}

// AddTransposed adds to r the product of the transpose of m with values, which has one for each point.
func (m Map) AddTransposed(r, values []float64) {
	cols := m.Col
	entries := m.Val[:len(cols)]
	k := uint(0)
	for i, end := range m.Start[1:][:len(values)] {
		v := values[i]
		for upToEnd := cols[:end:len(cols)]; k < uint(len(upToEnd)); k++ {
			r[upToEnd[k]] += entries[k] * v
		}
	}
}

func (m Map) row(i int) (cols []int32, values []float64) {
	return m.Col[m.Start[i]:m.Start[i+1]], m.Val[m.Start[i]:m.Start[i+1]]
}

func (m Map) rows(points []int) Map {
	few := Map{Start: make([]int32, 1, len(points)+1)}
	for _, i := range points {
		cols, values := m.row(i)
		few.Col = append(few.Col, cols...)
		few.Val = append(few.Val, values...)
		few.Start = append(few.Start, int32(len(few.Col)))
	}
	return few
}

// pointwise returns the pointwise terms of M, of E and of A, in this order.
func (e *Equation) pointwise() []Pointwise {
	return slices.Concat(e.Acceleration.Pointwise, e.Rate.Pointwise, e.Stiffness.Pointwise)
}

// Points returns the number of points in all the pointwise terms of M, E and A.
func (e *Equation) Points() (count int) {
	for _, term := range e.pointwise() {
		count += term.Points()
	}
	return count
}

// HasPointwise reports whether the equation has any pointwise term, in its initial state too.
func (e *Equation) HasPointwise() bool {
	return e.Points() > 0 || len(e.Initial.Pointwise) > 0 || len(e.InitialRate.Pointwise) > 0
}
