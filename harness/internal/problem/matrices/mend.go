package matrices

import (
	"cmp"
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/parallel"
)

// A system is a problem as it was exported.
type system struct {
	matrices []operand // the constant, then the terms
	weights  []float64 // the largest factor of each in A(y)
	load     []float64
	inner    *operand // may be nil
}

// asymmetry is the difference between mirrored entries, relative to their rows, that rounding can explain.
const asymmetry = 1e-10

// mend makes the system symmetric without changing any solution.
//
// Many codes impose a Dirichlet value by clearing a row, but not its column.
// That unknown is known, so its column can move to the right-hand side.
func (s *system) mend() error {
	cleared, used := coupling(len(s.load), s.matrices)
	fixed := make([]bool, len(s.load))
	for i := range fixed {
		fixed[i] = cleared[i] && (used[i] || s.load[i] == 0)
	}
	if err := s.lift(fixed); err != nil {
		return err
	}
	for t := range s.matrices {
		s.matrices[t].decouple(fixed, t == 0)
	}
	if err := symmetrise(s.matrices, s.weights); err != nil || s.inner == nil {
		return err
	}

	inner := []operand{*s.inner}
	if diagonalSign(inner[0].Sparse) < 0 { // a norm has no sign, so this is one of the negated matrices
		inner[0].rebuild(func(e fem.Entry) float64 { return -e.Value })
	}
	cleared, _ = coupling(len(s.load), inner)
	for i := range fixed {
		fixed[i] = fixed[i] && (cleared[i] || s.load[i] == 0)
	}
	inner[0].decouple(fixed, true)
	s.inner = &inner[0]
	return symmetrise(inner, []float64{1})
}

// coupling reports which rows have no entry off the diagonal in any matrix, and which columns have one.
func coupling(n int, matrices []operand) (cleared, used []bool) {
	cleared, used = slices.Repeat([]bool{true}, n), make([]bool, n)
	for _, a := range matrices {
		for e := range a.All() {
			if e.Row != e.Col {
				cleared[e.Row], used[e.Col] = false, true
			}
		}
	}
	return cleared, used
}

// lift subtracts from the load the columns of the fixed unknowns that are not zero.
func (s *system) lift(fixed []bool) error {
	constant, values := s.matrices[0], slices.Clone(s.load)
	for t, a := range s.matrices {
		for e := range a.All() {
			if !fixed[e.Col] || values[e.Col] == 0 {
				continue
			}
			diagonal := constant.At(e.Col, e.Col)
			if t > 0 || diagonal == 0 {
				return a.Errorf("the matrix is not symmetric: row %d is cleared, as for a Dirichlet value, but its column is not, and the load there is not zero. "+
					"That makes the load depend on the parameters; use zero boundary values, or store both triangles", e.Col+1)
			}
			if e.Row != e.Col {
				s.load[e.Row] -= e.Value * values[e.Col] / diagonal
			} else if diagonal < 0 { // which decouple makes positive
				s.load[e.Row] = -values[e.Row]
			}
		}
	}
	return nil
}

// rebuild gives every entry a new value.
func (o *operand) rebuild(value func(fem.Entry) float64, more ...fem.Entry) {
	for e := range o.All() {
		more = append(more, fem.Entry{Row: e.Row, Col: e.Col, Value: value(e)})
	}
	o.Sparse = fem.NewSparse(o.Order(), more)
}

// decouple clears the rows and columns of the fixed unknowns. It can leave them a positive diagonal.
func (o *operand) decouple(fixed []bool, keepDiagonal bool) {
	if !slices.Contains(fixed, true) {
		return
	}
	var diagonal []fem.Entry
	for i := range int32(len(fixed)) {
		if fixed[i] && keepDiagonal {
			diagonal = append(diagonal, fem.Entry{Row: i, Col: i, Value: cmp.Or(math.Abs(o.At(i, i)), 1)})
		}
	}
	o.rebuild(func(e fem.Entry) float64 {
		if fixed[e.Row] || fixed[e.Col] {
			return 0
		}
		return e.Value
	}, diagonal...)
}

// symmetrise averages mirrored entries that differ by rounding, and refuses any that differ by more.
func symmetrise(matrices []operand, weights []float64) error {
	sizes := make([]float64, matrices[0].Order()) // of each row in A(y)
	for t, a := range matrices {
		for e := range a.All() {
			sizes[e.Row] = max(sizes[e.Row], weights[t]*math.Abs(e.Value))
		}
	}
	return parallel.Try(len(matrices), func(t int) error {
		a, exact := &matrices[t], true
		for e := range a.All() {
			mirror := a.At(e.Col, e.Row)
			if exact = exact && mirror == e.Value; weights[t]*math.Abs(mirror-e.Value) <= asymmetry*math.Sqrt(sizes[e.Row])*math.Sqrt(sizes[e.Col]) {
				continue
			}
			return a.Errorf("the matrix is not symmetric: entry (%d, %d) is %v, and (%[2]d, %[1]d) is %[4]v. Only symmetric problems can be solved; "+
				"export it with all digits, and if the file has one triangle, mark it symmetric", e.Row+1, e.Col+1, e.Value, mirror)
		}
		if !exact {
			var halves []fem.Entry
			for e := range a.All() {
				halves = append(halves, fem.Entry{Row: e.Col, Col: e.Row, Value: e.Value / 2})
			}
			a.rebuild(func(e fem.Entry) float64 { return e.Value / 2 }, halves...)
		}
		return nil
	})
}
