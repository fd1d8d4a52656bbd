package affine

import (
	"math"
	"slices"
	"strings"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/fem/parallel"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/expression"
)

// A Term is a real matrix times a coefficient, and times i if it is imaginary. A vector is the first column of a matrix.
type Term struct {
	*fem.Sparse
	Coefficient formula.Expr
	Imaginary   bool
	Derivative  int         // in time, of the state that the matrix multiplies
	Origin      input.Place // for messages
	Rounding    float64     // of its file; 0 if it has all its digits
}

// A Sum is a matrix or a vector that depends on y. As Gather leaves it, its coefficients
// are real, distinct and free of numerical factors, and none of its matrices is zero.
type Sum []Term

// Factor returns all that multiplies the matrix.
func (t Term) Factor() formula.Expr {
	if t.Imaginary {
		return expression.Apply(expression.Unit, formula.Mul, t.Coefficient)
	}
	return t.Coefficient
}

// Key is the same for terms with the same factor and derivative.
func (t Term) Key() string {
	return expression.Format(t.Factor(), nil) + strings.Repeat("'", t.Derivative)
}

// With returns the term with another factor, which may be complex.
func (t Term) With(factor formula.Expr) Term {
	t.Coefficient, t.Imaginary = factor, false
	return t
}

// Gather adds up the terms whose coefficients differ by a number at most.
func Gather(terms ...Term) Sum {
	type share struct {
		Term
		weight float64
	}
	var groups [][]share
	index := map[string]int{}
	for _, t := range terms {
		re, im := expression.Split(t.Factor())
		for k, part := range []formula.Expr{re, im} {
			s := share{Term: t}
			s.Imaginary = k == 1
			s.weight, s.Coefficient = expression.Factor(part)
			if s.weight == 0 || t.Len() == 0 {
				continue
			}
			g, known := index[s.Key()]
			if !known {
				g = len(groups)
				index[s.Key()] = g
				groups = append(groups, nil)
			}
			groups[g] = append(groups[g], s)
		}
	}
	gathered := make(Sum, len(groups))
	parallel.For(len(groups), func(g int) {
		t := &gathered[g]
		*t = groups[g][0].Term
		if len(groups[g]) == 1 && groups[g][0].weight == 1 {
			return
		}
		var entries []fem.Entry
		for _, s := range groups[g] {
			entries = slices.Grow(entries, s.Len())
			for e := range s.All() {
				entries = append(entries, fem.Entry{Row: e.Row, Col: e.Col, Value: s.weight * e.Value})
			}
			t.Rounding = max(t.Rounding, s.Rounding)
			if s.Origin != t.Origin && s.Origin.File != "" {
				t.Origin = input.Place{File: input.Shorten(t.Origin.String()) + " + " + s.Origin.String()}
			}
		}
		t.Sparse = fem.NewSparse(t.Order(), entries)
	})
	return slices.DeleteFunc(gathered, func(t Term) bool { return t.Len() == 0 })
}

// Rebuilt returns the sum with a new value for every entry of term q.
func (s Sum) Rebuilt(value func(q int, e fem.Entry) float64) Sum {
	changed := slices.Clone(s)
	parallel.For(len(s), func(q int) {
		entries := make([]fem.Entry, 0, s[q].Len())
		for e := range s[q].All() {
			entries = append(entries, fem.Entry{Row: e.Row, Col: e.Col, Value: value(q, e)})
		}
		changed[q].Sparse = fem.NewSparse(s[q].Order(), entries)
	})
	return Gather(changed...)
}

// Decoupled returns the sum with only diagonal[i] in row and column i, wherever that is not zero.
func (s Sum) Decoupled(diagonal []float64) Sum {
	if !slices.ContainsFunc(diagonal, nonzero) {
		return s
	}
	rest := s.Rebuilt(func(_ int, e fem.Entry) float64 {
		if diagonal[e.Row] != 0 || diagonal[e.Col] != 0 {
			return 0
		}
		return e.Value
	})
	return Gather(append(rest, Term{Sparse: diagonalMatrix(diagonal), Coefficient: expression.One})...)
}

// At returns the sum at y, as one with constant coefficients.
func (s Sum) At(y []float64) Sum {
	var terms []Term
	for _, t := range s {
		t.Coefficient = formula.Number(t.Coefficient.At(y))
		terms = append(terms, t)
	}
	return Gather(terms...)
}

// Part returns the matrix, of order n, that has a given real coefficient and multiplies the state itself.
func (s Sum) Part(coefficient formula.Expr, n int) *fem.Sparse {
	key := Term{Coefficient: coefficient}.Key()
	for _, t := range s {
		// To compare the indices first saves formatting a key for each of thousands of terms.
		if t.Coefficient.Index == coefficient.Index && t.Key() == key {
			return t.Sparse
		}
	}
	return fem.NewSparse(n, nil)
}

// Fixed reports whether the sum is free of y.
func (s Sum) Fixed() bool {
	return !slices.ContainsFunc(s, func(t Term) bool { return !expression.Is(t.Coefficient, 1) })
}

// Weights returns the least and the largest modulus of each coefficient among the points.
func (s Sum) Weights(points [][]float64) (least, largest []float64) {
	least = slices.Repeat([]float64{math.Inf(1)}, len(s))
	largest = make([]float64, len(s))
	for q, t := range s {
		for _, y := range points {
			v := math.Abs(t.Coefficient.At(y))
			least[q] = min(least[q], v)
			largest[q] = max(largest[q], v)
		}
	}
	return least, largest
}

// Entries returns entry (i, j) of each term.
func (s Sum) Entries(i, j int32) []float64 {
	values := make([]float64, len(s))
	for q, t := range s {
		values[q] = t.At(i, j)
	}
	return values
}

// Entry returns entry (i, j) as a function of y.
func (s Sum) Entry(i, j int32) formula.Expr {
	e := expression.Zero
	for _, t := range s {
		e = expression.Apply(e, formula.Add, expression.Apply(formula.Number(t.At(i, j)), formula.Mul, t.Factor()))
	}
	return e
}

// realForm returns the sum that acts on [Re u; Im u]: R + iS becomes [R -S; S R], and so a vector [Re f; Im f].
func (s Sum) realForm() Sum {
	var terms []Term
	for _, t := range s {
		unit := complex128(1)
		if t.Imaginary {
			unit = 1i
		}
		t.Sparse = t.RealForm(unit)
		terms = append(terms, t.With(t.Coefficient))
	}
	return Gather(terms...)
}

func nonzero(v float64) bool { return v != 0 }

func diagonalMatrix(d []float64) *fem.Sparse { return fromVector(d, 1) }

// Identity returns the identity matrix of order n.
func Identity(n int) *fem.Sparse { return diagonalMatrix(slices.Repeat([]float64{1}, n)) }

// Column returns the matrix whose first column is v.
func Column(v []float64) *fem.Sparse { return fromVector(v, 0) }

// fromVector returns the matrix that has vᵢ at (i, slope·i).
func fromVector(v []float64, slope int) *fem.Sparse {
	var entries []fem.Entry
	for i, value := range v {
		if value != 0 {
			entries = append(entries, fem.Entry{Row: int32(i), Col: int32(slope * i), Value: value})
		}
	}
	return fem.NewSparse(len(v), entries)
}

// Vector returns the first column of a.
func Vector(a *fem.Sparse) []float64 {
	v := make([]float64, a.Order())
	for e := range a.All() {
		if e.Col == 0 {
			v[e.Row] = e.Value
		}
	}
	return v
}
