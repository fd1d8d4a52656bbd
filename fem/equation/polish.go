package equation

import (
	"math"
	"slices"
)

// Newton's method judges a correction by the size of the whole state, so it may stop while a field that is
// far smaller than another is still wrong. The truth therefore goes on, with each unknown in its own unit.

const (
	// An unknown is settled once its correction is this share of its unit.
	settled = 1e-7
	// A unit is at least this share of the largest unknown, or one that is zero would never settle.
	smallestUnit = 1e-14
	// The units come from a state that may be far off, so they are found again, up to this many times.
	mostPolishes = 4
)

// polish improves x, which Newton's method has just found, until every unknown is settled.
// Rounding may not allow that. Then x stays as the last converged solve left it.
func (s *checkedNewton) polish(w *weights, x []float64) {
	defer func() { s.newton.units = nil }()
	for range mostPolishes {
		floor := smallestUnit*largest(x) + underflow
		if s.isSettled(x, floor) {
			return
		}
		s.units = slices.Grow(s.units[:0], len(x))[:len(x)]
		for i := range x {
			s.units[i] = max(s.unit(x, i), floor)
		}
		s.newton.units = s.units
		if s.newton.solve(&s.on, w, x) != nil {
			return
		}
	}
}

// isSettled reports whether the last correction was small in every unknown.
func (s *checkedNewton) isSettled(x []float64, floor float64) bool {
	for i, d := range s.newton.at.d {
		size := math.Abs(d) / settled
		if size > floor && size > math.Abs(x[i]) && size > s.unit(x, i) {
			return false
		}
	}
	return true
}

// unit returns Σⱼ |Jᵢⱼ xⱼ| / |Jᵢᵢ|, the size that its own equation gives to unknown i. Unlike |xᵢ|, that does not vanish
// where the field changes its sign. It is infinite if the diagonal is zero: such an unknown follows from the others.
func (s *checkedNewton) unit(x []float64, i int) float64 {
	jacobian := &s.on.factor.Matrix
	var sum, diagonal float64
	for k := jacobian.Start[i]; k < jacobian.Start[i+1]; k++ {
		j := int(jacobian.Col[k])
		sum += math.Abs(jacobian.Val[k] * x[j])
		if j == i {
			diagonal = math.Abs(jacobian.Val[k])
		}
	}
	if diagonal == 0 {
		return math.Inf(1)
	}
	return sum / diagonal
}
