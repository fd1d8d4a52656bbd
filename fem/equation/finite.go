package equation

import (
	"fmt"
	"math"

	"github.com/rombench/rombench/fem/dense"
)

// NotFiniteError says that a Solver met a pointwise formula, or a derivative of one, that is not finite.
type NotFiniteError struct {
	// Term points into the solver's Equation. The formula is Term.Values[Value], and Point counts from 0.
	Term         *Pointwise
	Value, Point int
	// Derivative says that the formula itself is finite.
	Derivative bool

	name   string // of the term
	result float64
	inputs []float64
}

func (e *NotFiniteError) Error() string {
	text := fmt.Sprintf("a formula of %s is not finite: it is %v at point %d of %d", e.name, e.result, e.Point+1, e.Term.Points())
	if e.Derivative {
		text = "the derivative of " + text
	}
	if len(e.Term.Data) > 0 {
		text += fmt.Sprintf(", whose data (such as its coordinates) are %.6g", entryOfEach(e.Term.Data, e.Point))
	}
	if len(e.inputs) > 0 {
		text += fmt.Sprintf(", with the inputs %.6g", e.inputs)
	}
	return text
}

// checkValues reports the first of Values that is not finite.
func (s *sparseTerm) checkValues() error {
	for k, values := range s.Values {
		if !dense.Finite(values) {
			return s.notFinite(k, values)
		}
	}
	return nil
}

// checkSlopes reports the first of Slopes that is not finite.
func (s *sparseTerm) checkSlopes() error {
	for _, slope := range s.Slopes {
		if !dense.Finite(slope.At) {
			err := s.notFinite(slope.Value, slope.At)
			err.Derivative = true
			return err
		}
	}
	return nil
}

func (s *sparseTerm) notFinite(value int, results []float64) *NotFiniteError {
	i := -1
	for k, v := range results {
		if (math.IsNaN(v) || math.IsInf(v, 0)) && (i < 0 || s.order[k] < s.order[i]) {
			i = k
		}
	}
	return &NotFiniteError{
		Term:   s.original,
		Value:  value,
		Point:  s.order[i],
		name:   s.name,
		result: results[i],
		inputs: entryOfEach(s.Inputs, i),
	}
}

// entryOfEach returns entry i of each list.
func entryOfEach(lists [][]float64, i int) []float64 {
	picked := make([]float64, len(lists))
	for j, list := range lists {
		picked[j] = list[i]
	}
	return picked
}
