package equation

import (
	"fmt"
	"slices"

	"github.com/rombench/rombench/fem/internal/lanes"
)

// A sparseTerm works out a pointwise term on whole vectors. It is working memory.
type sparseTerm struct {
	// The evaluator has the points in the order of the batches. Its point i is point order[i] of the original.
	*Evaluator
	batches  []batch
	order    []int
	original *Pointwise
	name     string // for errors

	// These have room for a number at each point of a batch, and local for one at each of its unknowns.
	weighted, scaled, local []float64
}

// compile returns the pointwise terms of the part of e that has the given name.
func (e *Equation) compile(name string, terms []Pointwise) (compiled []sparseTerm) {
	for q := range terms {
		s := sparseTerm{original: &terms[q], name: fmt.Sprintf("pointwise term %d of %s", q+1, name)}
		s.batches, s.order = s.original.batches()
		formulas := terms[q]
		formulas.Maps = nil // the batches hold them
		formulas = formulas.Restrict(s.order, pick(formulas.Weights, s.order))
		s.Evaluator = NewEvaluator(&formulas, e.Parameters)
		compiled = append(compiled, s)
	}
	return compiled
}

func cloneTerms(terms []sparseTerm) []sparseTerm {
	clones := slices.Clone(terms)
	for q := range clones {
		s := &clones[q]
		var points, unknowns int
		for _, b := range s.batches {
			points = max(points, b.points*b.width)
			for _, m := range b.maps {
				unknowns = max(unknowns, len(m.unknowns))
			}
		}
		s.Evaluator = s.Clone()
		s.weighted = make([]float64, points)
		s.scaled = make([]float64, points)
		s.local = make([]float64, unknowns)
	}
	return clones
}

// addTo adds weight times the value of the term at u to r. If it fails, r is of no use.
func (s *sparseTerm) addTo(r []float64, weight float64, u, y []float64, t float64) error {
	s.moveTo(y, t)
	for _, b := range s.batches {
		for j, m := range s.term.Inputs {
			b.apply(b.of(s.Inputs[j]), m, u, s.local)
		}
		// The maps of the batch are still in the cache when its values go back through them.
		s.evaluateBetween(b.start, b.start+b.points*b.width)
		for k, m := range s.term.Into {
			b.addTransposed(r, m, s.weigh(&b, weight, s.Values[k]), s.local)
		}
	}
	return s.checkValues()
}

// weigh returns a batch's part of a column, times weight and the weights of the points. It lasts until the next call.
func (s *sparseTerm) weigh(b *batch, weight float64, column []float64) []float64 {
	weighted := s.weighted[:b.points*b.width]
	lanes.Multiply.Apply(weighted, b.of(s.term.Weights), []float64{weight})
	lanes.Multiply.Apply(weighted, weighted, b.of(column))
	return weighted
}
