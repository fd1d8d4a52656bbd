package equation

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/formula"
)

// An Evaluator works out the formulas of a pointwise term, and their exact derivatives, at all the points of the term.
// It leaves the maps and the weights to its caller, so it serves maps that have been multiplied by a basis too.
//
// It is working memory, and each goroutine needs a Clone. Evaluate and Differentiate allocate nothing.
type Evaluator struct {
	// Inputs[j][i] is input j at point i. The caller fills it.
	Inputs [][]float64
	// Values[k][i] is formula k at point i, after Evaluate.
	Values [][]float64
	// Slopes lists the derivatives that are not always zero.
	Slopes []Slope

	term           *Pointwise
	parameters     int
	values, slopes *formula.Program
	variables      [][]float64 // the parameters, t, the inputs, the data and the parts
	slopesAt       [][]float64
	views          [][]float64 // of the variables and the values at some points

	// The parts of the formulas that use no input are kept for as long as the parameters are the same, and t if they use it.
	parts           *formula.Program
	partsAt         [][]float64
	partsUseTime    bool
	partsAreCurrent bool
}

// A Slope is the derivative of one formula of a term by one of its inputs.
type Slope struct {
	Value, Input int
	// At holds it at each point, after Differentiate.
	At []float64
}

// NewEvaluator compiles a term, which must pass Check, of an equation with so many parameters.
func NewEvaluator(term *Pointwise, parameters int) *Evaluator {
	e := Evaluator{term: term, parameters: parameters}
	hoister := newHoister(term, parameters)
	var values, derivatives []formula.Expr
	for k, value := range term.Values {
		value = hoister.rewrite(value)
		values = append(values, value)
		for j := range term.Inputs {
			if d := formula.Derivative(value, parameters+1+j); !isZero(d) {
				derivatives = append(derivatives, d)
				e.Slopes = append(e.Slopes, Slope{Value: k, Input: j})
			}
		}
	}
	e.values = formula.Compile(values...)
	e.parts = formula.Compile(hoister.parts...)
	e.partsAt = make([][]float64, len(hoister.parts))
	e.partsUseTime = hoister.usesTime
	e.slopes = formula.Compile(derivatives...)
	return e.Clone()
}

func isZero(e formula.Expr) bool { return e.Op == formula.Constant && e.Value == 0 }

// Clone returns an evaluator of the same term, with working memory of its own.
func (e *Evaluator) Clone() *Evaluator {
	points := e.term.Points()
	c := &Evaluator{
		Inputs:     dense.New(len(e.term.Inputs), points),
		Values:     dense.New(len(e.term.Values), points),
		Slopes:     slices.Clone(e.Slopes),
		term:       e.term,
		parameters: e.parameters,
		values:     e.values.Clone(),
		slopes:     e.slopes.Clone(),
		slopesAt:   dense.New(len(e.Slopes), points),

		parts:        e.parts.Clone(),
		partsAt:      dense.New(len(e.partsAt), points),
		partsUseTime: e.partsUseTime,
	}
	for s, at := range c.slopesAt {
		c.Slopes[s].At = at
	}
	c.variables = slices.Concat(dense.New(e.parameters+1, 1), c.Inputs, e.term.Data, c.partsAt)
	return c
}

// Evaluate sets Values from Inputs, at the parameters y and the time t.
func (e *Evaluator) Evaluate(y []float64, t float64) {
	e.moveTo(y, t)
	e.values.Run(e.Values, e.variables)
}

// evaluateBetween is Evaluate for the points from lo up to hi, after moveTo.
func (e *Evaluator) evaluateBetween(lo, hi int) {
	numbers := e.parameters + 1
	e.views = append(e.views[:0], e.variables[:numbers]...)
	for _, column := range e.variables[numbers:] {
		e.views = append(e.views, column[lo:hi])
	}
	for _, column := range e.Values {
		e.views = append(e.views, column[lo:hi])
	}
	e.values.Run(e.views[len(e.variables):], e.views[:len(e.variables)])
}

// Differentiate sets Slopes from Inputs, at the parameters y and the time t.
func (e *Evaluator) Differentiate(y []float64, t float64) {
	e.moveTo(y, t)
	e.slopes.Run(e.slopesAt, e.variables)
}

func (e *Evaluator) moveTo(y []float64, t float64) {
	for j := range e.parameters {
		e.setNumber(j, y[j], true)
	}
	e.setNumber(e.parameters, t, e.partsUseTime)
	copy(e.variables[e.parameters+1:], e.Inputs)
	if !e.partsAreCurrent {
		e.parts.Run(e.partsAt, e.variables)
		e.partsAreCurrent = true
	}
}

// setNumber sets a variable that all points share. If the parts use it, a change outdates them.
func (e *Evaluator) setNumber(j int, v float64, isUsed bool) {
	if isUsed && math.Float64bits(v) != math.Float64bits(e.variables[j][0]) {
		e.partsAreCurrent = false
	}
	e.variables[j][0] = v
}
