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

// Map is a sparse matrix with a row for each point, and a column for each unknown.
// Row i has the columns Col[Start[i]:Start[i+1]], and the values Val alike.
type Map struct {
	Start, Col []int32
	Val        []float64
}

// Points returns the number of points in all the pointwise terms of M, E and A.
func (e *Equation) Points() (count int) {
	for _, term := range slices.Concat(e.Acceleration.Pointwise, e.Rate.Pointwise, e.Stiffness.Pointwise) {
		count += term.Points()
	}
	return count
}

// HasPointwise reports whether the equation has any pointwise term, in its initial state too.
func (e *Equation) HasPointwise() bool {
	return e.Points() > 0 || len(e.Initial.Pointwise) > 0 || len(e.InitialRate.Pointwise) > 0
}
