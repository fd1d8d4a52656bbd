package truth

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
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

// Outputs returns the outputs at y of a vector at which the functionals have the given values.
func (t *Truth) Outputs(y, values []float64) []float64 {
	if !t.Compliance {
		return values
	}
	phi := t.Problem.General.Phi
	outputs := make([]float64, len(values)/len(phi))
	for r := range phi {
		dense.AddScaled(outputs, phi[r].At(y), values[r*len(outputs):])
	}
	return outputs
}

// Largest returns the largest modulus among outputs.
func (f Form) Largest(outputs []float64) (largest float64) {
	for k, v := range outputs {
		if f.Complex {
			v = math.Hypot(v, outputs[k^1])
		}
		largest = max(largest, math.Abs(v))
	}
	return largest
}
