package equation

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/sparse"
)

// A sum is the pattern of Σ weights[q]·terms[q]. Once the terms are added
// up in it, a product costs one pass, however many they are.
type sum struct {
	pattern *sparse.Matrix
	terms   []*fem.Sparse
	// places[q][k] is where entry k of a term lies in the pattern.
	places [][]int32
}

func newSum(n int, terms []*fem.Sparse) *sum {
	// Ones stand for the entries, so that none can drop out of the pattern.
	ones := make([]*sparse.Matrix, len(terms))
	for q, a := range terms {
		ones[q] = &sparse.Matrix{N: n, Sparse: lanes.Sparse(a.Compressed())}
		ones[q].Val = slices.Repeat([]float64{1}, a.Len())
	}
	s := &sum{pattern: sparse.Combine(n, ones, nil), terms: terms}
	for _, a := range terms {
		places := make([]int32, 0, a.Len())
		r := 0
		for e := range a.All() {
			for s.pattern.Rows[r] != e.Row {
				r++
			}
			cols, _ := s.pattern.Stored(r)
			k, _ := slices.BinarySearch(cols, e.Col)
			places = append(places, s.pattern.Start[r]+int32(k))
		}
		s.places = append(s.places, places)
	}
	return s
}

// assemble makes a the sum with the given weights, in the memory that it has. Weights beyond the terms must be zero.
func (s *sum) assemble(a *sparse.Matrix, weights []float64) {
	values := slices.Grow(a.Val[:0], len(s.pattern.Val))[:len(s.pattern.Val)]
	clear(values)
	for q, term := range s.terms {
		entries := term.Compressed().Val
		for k, place := range s.places[q] {
			values[place] += weights[q] * entries[k]
		}
	}
	*a = *s.pattern
	a.Val = values
}

// rowSizes sets sizes[i] to the sum of the moduli in row i of the weighted terms, in which nothing cancels.
func rowSizes(sizes []float64, terms []*fem.Sparse, weights []float64) {
	clear(sizes)
	for q, weight := range weights {
		a := terms[q].Compressed()
		for r, row := range a.Rows {
			size := 0.0
			for _, v := range a.Val[a.Start[r]:a.Start[r+1]] {
				size += math.Abs(v)
			}
			sizes[row] += math.Abs(weight) * size
		}
	}
}
