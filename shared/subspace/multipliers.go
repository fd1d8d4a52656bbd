package subspace

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
)

// findMultipliers marks the unknowns of a that are multipliers, as the pressure is in Stokes flow,
// or returns nil if a is no saddle point. No scaling of the rows or columns changes the answer.
//
// A multiplier has a zero on the diagonal, or a diagonal entry of the opposite
// sign, as in nearly incompressible elasticity and with stabilised elements.
func findMultipliers(a *fem.Sparse, isComplex bool) []bool {
	n := a.Order()
	if isComplex {
		n /= 2
	}
	diagonal := make([]float64, n)
	for i := range int32(n) {
		diagonal[i] = a.At(i, i)
	}
	multipliers := oppositeSigns(a, diagonal)
	for i, d := range diagonal {
		imaginary := isComplex && a.At(int32(i+n), int32(i)) != 0
		if d == 0 && !imaginary {
			multipliers[i] = true
		}
	}
	if !slices.Contains(multipliers, true) || !slices.Contains(multipliers, false) {
		return nil
	}
	if isComplex {
		return slices.Concat(multipliers, multipliers)
	}
	return multipliers
}

// oppositeSigns marks the smaller of two sets of unknowns for which aᵢⱼaⱼᵢ/(aᵢᵢaⱼⱼ) is positive within each
// set and negative between them, as it is for [K Bᵀ; B -C]. It marks none if there are no such sets.
func oppositeSigns(a *fem.Sparse, diagonal []float64) []bool {
	const (
		// The sign of a smaller quotient may be that of a rounding error.
		negligible = 1e-14
		// Strong advection along a grid also gives two such sets, but of equal size.
		largestShare = 0.45
	)
	n := len(diagonal)
	sets := newSides(n)
	for e := range a.All() {
		i, j := int(e.Row), int(e.Col)
		if i >= n || j >= i || diagonal[i] == 0 || diagonal[j] == 0 {
			continue
		}
		quotient := e.Value / diagonal[i] * (a.At(e.Col, e.Row) / diagonal[j])
		if math.Abs(quotient) > negligible && !sets.join(i, j, quotient < 0) {
			return make([]bool, n)
		}
	}
	counts := make([][2]float64, n) // for each connected part, the unknowns on either side
	for i := range n {
		root, side := sets.find(i)
		counts[root][side]++
	}
	marked := make([]bool, n)
	for i := range n {
		root, side := sets.find(i)
		marked[i] = counts[root][side] <= largestShare*(counts[root][0]+counts[root][1])
	}
	return marked
}

// sides is a union-find structure in which each part has two sides.
type sides []struct {
	parent int
	side   int // 0 if it is that of the parent, and otherwise 1
}

func newSides(n int) sides {
	s := make(sides, n)
	for i := range s {
		s[i].parent = i
	}
	return s
}

// find returns the root of the part of i, and the side on which i lies. It halves the path on the way.
func (s sides) find(i int) (root, side int) {
	for s[i].parent != i {
		parent := s[s[i].parent]
		s[i].parent = parent.parent
		s[i].side ^= parent.side
		side ^= s[i].side
		i = s[i].parent
	}
	return i, side
}

// join puts i and j in one part, and reports false if that contradicts the earlier calls.
func (s sides) join(i, j int, opposite bool) bool {
	first, a := s.find(i)
	second, b := s.find(j)
	side := a ^ b
	if opposite {
		side ^= 1
	}
	if first == second {
		return side == 0
	}
	s[first].parent = second
	s[first].side = side
	return true
}
