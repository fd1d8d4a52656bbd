package matrices

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/harness/internal/problem/affine"
)

// With pointwise terms the matrices are only a part of each equation. They show neither which rows hold boundary values
// nor what the energy is. So no unknown is pinned, no column moves, and the default norm is the Euclidean one.

// checkRows takes the place of mend. It refuses a row without an equation, and brings penalties to an ordinary size.
func (s *system) checkRows() error {
	if !s.Time.Steady() && s.A.Order() == 0 {
		return s.noRate()
	}
	reached := make([]bool, s.N) // by a pointwise term
	determined := occupied(s.N, s.A)
	for _, term := range s.Pointwise {
		for _, k := range term.Into {
			for _, i := range term.Maps[k].Col {
				reached[i] = true
				determined[i] = determined[i] || len(term.Inputs) > 0
			}
		}
	}
	if i := slices.Index(determined, false); i >= 0 {
		return s.emptyRow(i)
	}
	if !s.Time.Steady() {
		s.noteHalfCleared()
	}
	s.noteReached(reached)
	s.inUnitOfRun(s.scalePenalties)
	return nil
}

// noteReached tells of rows that the matrices seem to hold at boundary values, while a pointwise term adds to them.
func (s *system) noteReached(reached []bool) {
	cleared, _ := coupling(s.N, s.A)
	if !slices.Contains(cleared, false) {
		return // The matrices are diagonal, so their rows say nothing of a boundary.
	}
	present := occupied(s.N, s.A.Of(0))
	rows := 0
	for i := range s.N {
		if cleared[i] && present[i] && reached[i] {
			rows++
		}
	}
	if rows > 0 {
		s.Notef("the terms have only a diagonal in the rows of %s, but a pointwise term adds to these, and they are solved "+
			"as they stand; if they are to hold boundary values, give an into in which they are empty", count(rows, "unknown"))
	}
}

// scalePenalties multiplies each equation that has a huge diagonal by a small number, which changes no solution.
// Otherwise a residual would measure nothing but those rows, and Newton's method would stop too soon.
func (s *system) scalePenalties() {
	factors := map[int32]float64{}
	for i, p := range s.findPenalties(measure(s.A, s.N, s.Probes)) {
		// A power of two changes no digit.
		_, exponent := math.Frexp(p.natural / p.least)
		factors[i] = math.Ldexp(1, exponent)
	}
	if len(factors) == 0 {
		return
	}
	scaled := func(row int32, value float64) float64 {
		if factor, ok := factors[row]; ok {
			return factor * value
		}
		return value
	}
	entry := func(_ int, e fem.Entry) float64 { return scaled(e.Row, e.Value) }
	s.A = s.A.Rebuilt(entry)
	s.F = s.F.Rebuilt(entry)
	for t := range s.Pointwise {
		term := &s.Pointwise[t]
		for k, index := range term.Into {
			// An input may share the map, and must keep it as it is.
			m := term.Maps[index]
			values := make([]float64, len(m.Val))
			for e, row := range m.Col {
				values[e] = scaled(row, m.Val[e])
			}
			term.Into[k] = len(term.Maps)
			term.Maps = append(term.Maps, equation.Map{Start: m.Start, Col: m.Col, Val: values})
		}
	}
	s.Notef("the equations of %s have a penalty, and are scaled down to the size of the others", count(len(factors), "unknown"))
}

// derivePointwise is derive for a system with pointwise terms.
func (s *system) derivePointwise() (affine.Derived, error) {
	if s.inner == nil {
		s.Notef("with pointwise terms the default norm is the Euclidean one; give inner for another")
	} else if err := s.checkInner(); err != nil {
		return affine.Derived{}, err
	}
	if s.Outputs == nil && len(s.F) == 0 {
		s.Outputs = []affine.Output{} // The default output is made of the load.
	}
	derived, err := s.Solved()
	if s.Time.Steady() {
		return derived, s.explain(err)
	}
	return derived, s.explainStep(err)
}

// checkInner frees the given inner product of the boundary conditions that it shows itself.
func (s *system) checkInner() error {
	own := &system{System: affine.System{N: s.N, A: s.Inner, Probes: s.Probes}}
	cleared, _ := coupling(s.N, s.Inner)
	if !slices.Contains(cleared, false) {
		cleared = make([]bool, s.N) // A diagonal matrix says nothing of a boundary.
	}
	penalties := make([]float64, s.N)
	for i, p := range own.findPenalties(measure(s.Inner, s.N, s.Probes)) {
		if p.slack <= firm && !cleared[i] {
			penalties[i] = p.least
		}
	}
	return s.mendInner(&boundary{cleared: cleared, loaded: make([]bool, s.N)}, penalties)
}
