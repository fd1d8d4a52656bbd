package truth

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/formula"
)

// Form says how a problem's outputs follow from its functionals, fem.Problem.Outputs.
type Form struct {
	// Complex says that a vector is [Re u; Im u]. Functionals and outputs then come in pairs: the real part, and the imaginary.
	Complex bool
	// Compliance says that the one output is f(y)·u, and that the functionals are LoadFunctionals.
	Compliance bool
}

// Pair returns the two real functionals of the complex one c·u, where c is [Re c; Im c].
func Pair(c []float64) [][]float64 {
	n := len(c) / 2
	re := slices.Clone(c)
	dense.Scale(re[n:], -1)
	return [][]float64{re, slices.Concat(c[n:], c[:n])}
}

// LoadFunctionals returns the functionals from which f(y)·u is made.
func LoadFunctionals(a *fem.Affine) (functionals [][]float64) {
	if !a.Complex {
		return a.Loads
	}
	for _, load := range a.Loads {
		functionals = append(functionals, Pair(load)...)
	}
	return functionals
}

// Outputs are the quantities of interest of a problem. They are safe for concurrent use.
type Outputs interface {
	// At returns the outputs of each state, at its point.
	At(points, states [][]float64) [][]float64
	// Functionals returns the vectors that a plugin is told of, as fem.Problem.Outputs.
	Functionals() [][]float64
}

// Linear outputs are made of the products of the state with some vectors. The zero Linear has no outputs.
type Linear struct {
	Vectors [][]float64
	// Weights, unless it is nil, cuts the vectors into as many equal groups. The outputs are then the weighted sum of the groups.
	Weights []formula.Expr
}

// Functionals implements Outputs.
func (l Linear) Functionals() [][]float64 { return l.Vectors }

// At implements Outputs.
func (l Linear) At(points, states [][]float64) [][]float64 {
	outputs := dense.MulTrans(states, l.Vectors)
	for i, values := range outputs {
		outputs[i] = l.combine(points[i], values)
	}
	return outputs
}

// combine returns the outputs at y of a state whose products with the vectors have the given values.
func (l Linear) combine(y, values []float64) []float64 {
	if l.Weights == nil {
		return values
	}
	outputs := make([]float64, len(values)/len(l.Weights))
	for r := range l.Weights {
		dense.AddScaled(outputs, l.Weights[r].At(y), values[r*len(outputs):])
	}
	return outputs
}

// Largest returns the largest modulus among outputs.
func (s *Space) Largest(outputs []float64) (largest float64) {
	for k, v := range outputs {
		if s.Complex {
			v = math.Hypot(v, outputs[k^1])
		}
		largest = max(largest, math.Abs(v))
	}
	return largest
}
