package matrices

import (
	"cmp"
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/fem/parallel"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/expression"
)

// A term is a real matrix times a coefficient, and times i if it is imaginary. A vector is the first column of a matrix.
type term struct {
	*fem.Sparse
	coefficient formula.Expr
	imaginary   bool
	origin      input.Place // for messages
	rounding    float64     // of its file
}

// A sum is a matrix or a vector that depends on y. As gather leaves it, its coefficients
// are real, distinct and free of numerical factors, and none of its matrices is zero.
type sum []term

// factor returns all that multiplies the matrix.
func (t term) factor() formula.Expr {
	if t.imaginary {
		return expression.Apply(expression.Unit, formula.Mul, t.coefficient)
	}
	return t.coefficient
}

// key is the same for terms with the same factor.
func (t term) key() string { return expression.Format(t.factor(), nil) }

// with returns the term with another factor, which may be complex.
func (t term) with(factor formula.Expr) term {
	t.coefficient, t.imaginary = factor, false
	return t
}

// gather adds up the terms whose coefficients differ by a number at most.
func gather(terms ...term) sum {
	type share struct {
		term
		weight float64
	}
	var groups [][]share
	index := map[string]int{}
	for _, t := range terms {
		re, im := expression.Split(t.factor())
		for k, part := range []formula.Expr{re, im} {
			s := share{term: t}
			s.imaginary = k == 1
			s.weight, s.coefficient = expression.Factor(part)
			if s.weight == 0 || t.Len() == 0 {
				continue
			}
			g, known := index[s.key()]
			if !known {
				g = len(groups)
				index[s.key()] = g
				groups = append(groups, nil)
			}
			groups[g] = append(groups[g], s)
		}
	}
	gathered := make(sum, len(groups))
	parallel.For(len(groups), func(g int) {
		t := &gathered[g]
		*t = groups[g][0].term
		if len(groups[g]) == 1 && groups[g][0].weight == 1 {
			return
		}
		var entries []fem.Entry
		for _, s := range groups[g] {
			entries = slices.Grow(entries, s.Len())
			for e := range s.All() {
				entries = append(entries, fem.Entry{Row: e.Row, Col: e.Col, Value: s.weight * e.Value})
			}
			t.rounding = max(t.rounding, s.rounding)
			if s.origin != t.origin && s.origin.File != "" {
				t.origin = input.Place{File: input.Shorten(t.origin.String()) + " + " + s.origin.String()}
			}
		}
		t.Sparse = fem.NewSparse(t.Order(), entries)
	})
	return slices.DeleteFunc(gathered, func(t term) bool { return t.Len() == 0 })
}

// rebuilt returns the sum with a new value for every entry of term q.
func (s sum) rebuilt(value func(q int, e fem.Entry) float64) sum {
	changed := slices.Clone(s)
	parallel.For(len(s), func(q int) {
		entries := make([]fem.Entry, 0, s[q].Len())
		for e := range s[q].All() {
			entries = append(entries, fem.Entry{Row: e.Row, Col: e.Col, Value: value(q, e)})
		}
		changed[q].Sparse = fem.NewSparse(s[q].Order(), entries)
	})
	return gather(changed...)
}

// decoupled returns the sum with only diagonal[i] in row and column i, wherever that is not zero.
func (s sum) decoupled(diagonal []float64) sum {
	if !slices.ContainsFunc(diagonal, nonzero) {
		return s
	}
	rest := s.rebuilt(func(_ int, e fem.Entry) float64 {
		if diagonal[e.Row] != 0 || diagonal[e.Col] != 0 {
			return 0
		}
		return e.Value
	})
	return gather(append(rest, term{Sparse: diagonalMatrix(diagonal), coefficient: expression.One})...)
}

// at returns the sum at y, as one with constant coefficients.
func (s sum) at(y []float64) sum {
	var terms []term
	for _, t := range s {
		t.coefficient = formula.Number(t.coefficient.At(y))
		terms = append(terms, t)
	}
	return gather(terms...)
}

// part returns the matrix, of order n, that has a given real coefficient.
func (s sum) part(coefficient formula.Expr, n int) *fem.Sparse {
	key := term{coefficient: coefficient}.key()
	for _, t := range s {
		// To compare the indices first saves formatting a key for each of thousands of terms.
		if t.coefficient.Index == coefficient.Index && t.key() == key {
			return t.Sparse
		}
	}
	return fem.NewSparse(n, nil)
}

// fixed reports whether the sum is free of y.
func (s sum) fixed() bool {
	return !slices.ContainsFunc(s, func(t term) bool { return !expression.Is(t.coefficient, 1) })
}

// weights returns the least and the largest modulus of each coefficient among the points.
func (s sum) weights(points [][]float64) (least, largest []float64) {
	least = slices.Repeat([]float64{math.Inf(1)}, len(s))
	largest = make([]float64, len(s))
	for q, t := range s {
		for _, y := range points {
			v := math.Abs(t.coefficient.At(y))
			least[q] = min(least[q], v)
			largest[q] = max(largest[q], v)
		}
	}
	return least, largest
}

// entries returns entry (i, j) of each term.
func (s sum) entries(i, j int32) []float64 {
	values := make([]float64, len(s))
	for q, t := range s {
		values[q] = t.At(i, j)
	}
	return values
}

// entry returns entry (i, j) as a function of y.
func (s sum) entry(i, j int32) formula.Expr {
	e := expression.Zero
	for _, t := range s {
		e = expression.Apply(e, formula.Add, expression.Apply(formula.Number(t.At(i, j)), formula.Mul, t.factor()))
	}
	return e
}

// realForm returns the sum that acts on [Re u; Im u]: R + iS becomes [R -S; S R], and so a vector [Re f; Im f].
func (s sum) realForm() sum {
	var terms []term
	for _, t := range s {
		unit := complex128(1)
		if t.imaginary {
			unit = 1i
		}
		t.Sparse = t.RealForm(unit)
		terms = append(terms, t.with(t.coefficient))
	}
	return gather(terms...)
}

func nonzero(v float64) bool { return v != 0 }

func diagonalMatrix(d []float64) *fem.Sparse { return fromVector(d, 1) }

func identityMatrix(n int) *fem.Sparse { return diagonalMatrix(slices.Repeat([]float64{1}, n)) }

// column returns the matrix whose first column is v.
func column(v []float64) *fem.Sparse { return fromVector(v, 0) }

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

// vector returns the first column of a.
func vector(a *fem.Sparse) []float64 {
	v := make([]float64, a.Order())
	for e := range a.All() {
		if e.Col == 0 {
			v[e.Row] = e.Value
		}
	}
	return v
}

// diagonalSign returns the sign of most of the diagonal, in the rows that couple to others if there are any.
func diagonalSign(a *fem.Sparse) int {
	var coupled, alone int // the votes of the two kinds of row
	c := a.Compressed()
	for r, row := range c.Rows {
		vote := cmp.Compare(a.At(row, row), 0)
		if c.Start[r+1]-c.Start[r] > 1 {
			coupled += vote
		} else {
			alone += vote
		}
	}
	return cmp.Compare(cmp.Or(coupled, alone), 0)
}
