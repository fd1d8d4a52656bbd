package opinf

import (
	"fmt"
	"math"
	"strings"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/plugins/internal/radial"
)

// quadraticModes is the most modes whose products enter the quadratic term. All modes are driven by them.
const quadraticModes = 24

// A quadratic says what quadratic term a model has.
type quadratic int

const (
	noQuadratic         quadratic = iota
	fixedQuadratic                // one H for all parameters
	parametricQuadratic           // H is a polynomial in the parameters, as the other operators are
)

// A form is the structure of the map
//
//	z[k] = c + A₁ z[k-1] + … + Aₚ z[k-p] + H (z[k-1] ⊗ z[k-1]),
//
// whose operators are polynomials in the parameters.
type form struct {
	dimension int
	order     int // p
	degree    int
	quadratic quadratic
	// forcing, if not 0, is the number of times, and c is then fitted for each time that is stepped to.
	forcing int
}

// constants returns the number of vectors c.
func (f form) constants() int { return max(f.forcing-f.order, 1) }

// linearTerms returns the number of columns of [c A₁ … Aₚ].
func (f form) linearTerms() int { return f.constants() + f.order*f.dimension }

// terms returns the number of columns of [c A₁ … Aₚ H].
func (f form) terms() int {
	if f.quadratic == noQuadratic {
		return f.linearTerms()
	}
	return f.linearTerms() + dense.PackedLen(min(f.dimension, quadraticModes))
}

// varyingTerms returns how many leading columns depend on the parameters.
func (f form) varyingTerms() int {
	if f.quadratic == parametricQuadratic {
		return f.terms()
	}
	return f.linearTerms()
}

// unknowns returns how many numbers are fitted for each mode, with so many monomials in the parameters.
func (f form) unknowns(monomials int) int { return f.terms() + (monomials-1)*f.varyingTerms() }

// arguments sets x to what [c A₁ … Aₚ H] multiplies in the step to states[k].
func (f form) arguments(x []float64, states [][]float64, k int) {
	clear(x[:f.constants()])
	x[min(k-f.order, f.constants()-1)] = 1
	x = x[f.constants():]
	for lag := range f.order {
		copy(x, states[k-1-lag][:f.dimension])
		x = x[f.dimension:]
	}
	if f.quadratic == noQuadratic {
		return
	}
	z := states[k-1][:min(f.dimension, quadraticModes)]
	for i := range z {
		row := dense.Packed(x).Row(i)
		for j := range row {
			row[j] = z[i] * z[j]
		}
	}
}

// A model is a form with its operators.
type model struct {
	form
	ridge     float64
	monomials []radial.Monomial // the first is 1
	// operators has a row for each mode: that of [c A₁ … Aₚ H] for the first monomial, and then its varying part for each other.
	operators [][]float64
	start     *radial.Interpolant
	// The unit and the envelope are those of the data.
	unit     float64
	envelope []float64
}

func (m *model) String() string {
	parts := []string{"a linear map"}
	if m.quadratic != noQuadratic {
		parts[0] = "a quadratic map"
	}
	if m.order > 1 {
		parts[0] += fmt.Sprintf(" of the last %d states", m.order)
	}
	if len(m.monomials) > 1 {
		parts = append(parts, fmt.Sprintf("of degree %d in the parameters", m.degree))
	}
	if m.forcing > 0 {
		parts = append(parts, "with a forcing fitted for each time")
	}
	return strings.Join(append(parts, fmt.Sprintf("regularised by ridge = %.3g", m.ridge)), ", ")
}

// A workspace is the memory of one integration.
type workspace struct {
	states    [][]float64
	first     []float64   // the states that are given, one after the other; it shares their memory
	operator  [][]float64 // [c A₁ … Aₚ H] at one point
	arguments []float64
}

func (m *model) newWorkspace(steps int) *workspace {
	numbers := make([]float64, steps*m.dimension)
	return &workspace{
		states:    dense.Split(numbers, steps, m.dimension),
		first:     numbers[:m.order*m.dimension],
		operator:  dense.New(m.dimension, m.terms()),
		arguments: make([]float64, m.terms()),
	}
}

// blownUp is the multiple of the envelope beyond which a state means nothing.
const blownUp = 1e3

// integrate steps on from w.first, and returns the largest ratio of a state's norm
// to the envelope. If the model blows up, that is +Inf, and the remaining states are NaN.
func (m *model) integrate(site []float64, w *workspace) (peak float64) {
	m.assemble(site, w.operator)
	for k := m.order; k < len(w.states); k++ {
		z := w.states[k]
		m.arguments(w.arguments, w.states, k)
		for i, row := range w.operator {
			z[i] = dense.Dot(row, w.arguments)
		}
		peak = max(peak, math.Sqrt(dense.Dot(z, z))/m.envelope[k])
		if !(peak <= blownUp) {
			for _, later := range w.states[k:] {
				dense.Scale(later, math.NaN())
			}
			return math.Inf(1)
		}
	}
	return peak
}

// assemble evaluates the polynomials at a site.
func (m *model) assemble(site []float64, operator [][]float64) {
	for i, row := range operator {
		copy(row, m.operators[i])
	}
	varying := m.varyingTerms()
	for j, monomial := range m.monomials[1:] {
		value := monomial.At(site)
		offset := m.terms() + j*varying
		for i, row := range operator {
			dense.AddScaled(row[:varying], value, m.operators[i][offset:])
		}
	}
}
