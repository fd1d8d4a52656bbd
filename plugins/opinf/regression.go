package opinf

import (
	"math"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/plugins/internal/radial"
)

// A regression fits the operators O of one form. It minimises the weighted mean of ‖z[k] - O x[k]‖² over the steps
// in the data, plus ridge ‖O‖², where x[k] has the step's arguments times each monomial.
type regression struct {
	blank model // all but the operators and the ridge
	// The weighted x[k] and z[k] are the columns of these.
	inputs, outputs [][]float64
	// The normal equations, without the ridge.
	gram, sides [][]float64
	lu          dense.LU
}

func newRegression(d data, f form) (*regression, error) {
	start, err := d.start(f)
	if err != nil {
		return nil, err
	}
	monomials := radial.Monomials(d.sites(), f.degree)
	steps := d.times - f.order
	total := 0.0
	for _, t := range d.trajectories {
		total = math.Hypot(total, t.weight*math.Sqrt(float64(steps)))
	}
	inputs := dense.New(steps*len(d.trajectories), f.unknowns(len(monomials)))
	outputs := dense.New(len(inputs), f.dimension)
	for i, t := range d.trajectories {
		if t.weight == 0 {
			continue
		}
		for k := range steps {
			x := inputs[i*steps+k]
			f.arguments(x, t.states, f.order+k)
			dense.Scale(x[:f.terms()], t.weight/total)
			for j, monomial := range monomials[1:] {
				dense.AddScaled(x[f.terms()+j*f.varyingTerms():][:f.varyingTerms()], monomial.At(t.site), x)
			}
			dense.AddScaled(outputs[i*steps+k], t.weight/total, t.states[f.order+k])
		}
	}
	r := &regression{
		blank:   model{form: f, monomials: monomials, start: start, unit: d.unit, envelope: d.envelope},
		inputs:  dense.Transpose(inputs),
		outputs: dense.Transpose(outputs),
	}
	r.gram = dense.Mul(r.inputs, inputs)
	r.sides = dense.Mul(r.outputs, inputs)
	return r, nil
}

// solve returns the model for a ridge, or nil if the normal equations are singular.
func (r *regression) solve(ridge float64) *model {
	// POD coordinates differ by many orders in size but are nearly orthogonal, so a unit diagonal removes most of the condition.
	scales := make([]float64, len(r.gram))
	for i, row := range r.gram {
		scales[i] = 1 / math.Sqrt(row[i]+ridge)
	}
	regular := r.lu.Factorize(len(r.gram), func(i int, row []float64) {
		for j, entry := range r.gram[i] {
			row[j] = scales[i] * entry * scales[j]
		}
		row[i] = 1
	})
	if !regular {
		return nil
	}
	m := r.blank
	m.ridge = ridge
	m.operators = r.divide(dense.Clone(r.sides), scales)
	if ridge >= roundingRidge {
		return &m
	}

	// One step of refinement, with the residual of the data themselves, recovers the digits that the normal equations lose.
	residuals := dense.Clone(r.outputs)
	dense.AddMul(residuals, -1, m.operators, r.inputs)
	corrections := dense.MulTrans(residuals, r.inputs)
	for i, row := range corrections {
		dense.AddScaled(row, -ridge, m.operators[i])
	}
	for i, row := range r.divide(corrections, scales) {
		dense.AddScaled(m.operators[i], 1, row)
	}
	return &m
}

// roundingRidge is the ridge below which rounding in the normal equations can matter more than the ridge.
const roundingRidge = 1e-9

// divide overwrites the right-hand sides with their solutions, and returns them.
func (r *regression) divide(sides [][]float64, scales []float64) [][]float64 {
	scale := func() {
		for _, row := range sides {
			for j := range row {
				row[j] *= scales[j]
			}
		}
	}
	scale()
	r.lu.Solve(sides...)
	scale()
	return sides
}
