package truth

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/fem/parallel"
	"github.com/rombench/rombench/harness/internal/input/expression"
)

// Form says how a problem's outputs follow from its functionals, fem.Problem.Outputs.
type Form struct {
	// Complex says that a vector is [Re u; Im u]. Functionals and outputs then come in pairs: the real part, and the imaginary.
	Complex bool
	// Outputs is nil if each functional is an output as it stands.
	Outputs []Output
}

// Width returns how many real numbers make one number of the problem.
func (f Form) Width() int {
	if f.Complex {
		return 2
	}
	return 1
}

// An Output is the sum of its parts, of a function of y, and of a function of y and the state.
// All of them may be complex if the form is.
type Output struct {
	Parts    []Part
	Constant formula.Expr // expression.Zero for none
	// Nonlinear is nil for zero. It must be safe for concurrent use. A complex state comes as [Re u; Im u].
	Nonlinear func(y, u []float64) complex128
}

// A Part is a functional times a function of y.
type Part struct {
	Weight     formula.Expr
	Functional int // its index, in which a pair counts as one
}

// Weighted returns the sum of the first functionals, each times its weight.
// With LoadFunctionals and the coefficients of the load, that is the compliance f(y)·u.
func Weighted(weights ...formula.Expr) (o Output) {
	o.Constant = expression.Zero
	for k, weight := range weights {
		o.Parts = append(o.Parts, Part{weight, k})
	}
	return o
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
	Form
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
	if l.Outputs == nil {
		return values
	}
	width := l.Width()
	outputs := make([]float64, width*len(l.Outputs))
	for k, o := range l.Outputs {
		sum := outputs[k*width : (k+1)*width]
		add(sum, expression.Value(o.Constant, y))
		for _, part := range o.Parts {
			weight := expression.Value(part.Weight, y)
			value := values[part.Functional*width:]
			dense.AddScaled(sum, real(weight), value)
			if l.Complex && imag(weight) != 0 {
				dense.AddScaled(sum, imag(weight), []float64{-value[1], value[0]})
			}
		}
	}
	return outputs
}

// add adds z to an output, which has a second entry if it is complex.
func add(output []float64, z complex128) {
	output[0] += real(z)
	if len(output) > 1 {
		output[1] += imag(z)
	}
}

// nonlinear outputs add the parts that Linear leaves out.
type nonlinear struct{ Linear }

// At implements Outputs.
func (n nonlinear) At(points, states [][]float64) [][]float64 {
	outputs := n.Linear.At(points, states)
	width := n.Width()
	parallel.For(len(states), func(i int) {
		for k, o := range n.Outputs {
			if o.Nonlinear != nil {
				add(outputs[i][k*width:(k+1)*width], o.Nonlinear(points[i], states[i]))
			}
		}
	})
	return outputs
}

// outputsOf returns the outputs that a form makes of some functionals.
func outputsOf(form Form, functionals [][]float64) Outputs {
	linear := Linear{Vectors: functionals, Form: form}
	if slices.ContainsFunc(form.Outputs, func(o Output) bool { return o.Nonlinear != nil }) {
		return nonlinear{linear}
	}
	return linear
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
