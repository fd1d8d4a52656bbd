package equation

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem/dense"
)

// At returns v at the parameters y and t = 0, in an equation with so many unknowns.
func (v Vector) At(y []float64, unknowns int) []float64 {
	x := make([]float64, unknowns)
	point := append(slices.Clip(y), 0)
	for r, vector := range v.Vectors {
		dense.AddScaled(x, v.Coefficients[r].At(point), vector)
	}
	for _, term := range v.Pointwise {
		evaluator := NewEvaluator(&term, len(y))
		evaluator.Evaluate(y, 0)
		for k, values := range evaluator.Values {
			floats.Mul(values, term.Weights)
			term.Maps[term.Into[k]].AddTransposed(x, values)
		}
	}
	return x
}
