package fem

import (
	"math"
	"slices"
)

// Box is the product of the closed intervals [Lo[j], Hi[j]].
type Box struct {
	Lo, Hi []float64
}

// Dim returns the number of parameters.
func (b Box) Dim() int { return len(b.Lo) }

// Centre returns the arithmetic midpoint.
func (b Box) Centre() []float64 {
	c := make([]float64, b.Dim())
	for j := range c {
		c[j] = (b.Lo[j] + b.Hi[j]) / 2
	}
	return c
}

// HalfWidths returns the distances from the centre to the faces.
func (b Box) HalfWidths() []float64 {
	h := make([]float64, b.Dim())
	for j := range h {
		h[j] = (b.Hi[j] - b.Lo[j]) / 2
	}
	return h
}

// Contains reports whether y lies in the box.
func (b Box) Contains(y []float64) bool {
	for j, v := range y {
		if !(b.Lo[j] <= v && v <= b.Hi[j]) {
			return false
		}
	}
	return true
}

// Split cuts the box in two where parameter j equals at.
func (b Box) Split(j int, at float64) (below, above Box) {
	below = Box{Lo: b.Lo, Hi: slices.Clone(b.Hi)}
	above = Box{Lo: slices.Clone(b.Lo), Hi: b.Hi}
	below.Hi[j], above.Lo[j] = at, at
	return below, above
}

// Domain is the parameter box, with what is known of A(y) along each direction.
// Only an elliptic problem has Rho and Definite, on which Margin and Pole rest.
type Domain struct {
	Box
	// Log marks the parameters that are sampled on a logarithmic scale.
	Log []bool
	// Rho holds the paper's weights ρⱼ > 1: u is holomorphic on the polydisc
	// about the centre whose radii are Rho times the half-widths.
	Rho []float64
	// Definite is a larger box, perhaps unbounded, on which A(y) is positive
	// semidefinite. Its faces are where the coefficient reaches zero.
	Definite Box
}

// Margin returns a number m ≤ 1 such that A(y) - m·A(centre) is positive
// semidefinite. It is 1 at the centre and falls to 0 on the faces of Definite.
// For a piecewise constant coefficient it is the smallest a(y)/a(centre).
func (d *Domain) Margin(y []float64) float64 {
	m := 1.0
	for j, v := range y {
		c := (d.Lo[j] + d.Hi[j]) / 2
		face := d.Definite.Lo[j]
		if v > c {
			face = d.Definite.Hi[j]
		}
		if !math.IsInf(face, 0) {
			m = min(m, (v-face)/(c-face))
		}
	}
	return m
}

// LeastMargin returns the minimum of Margin over the box.
func (d *Domain) LeastMargin() float64 { return min(d.Margin(d.Lo), d.Margin(d.Hi)) }

// Pole returns the face of Definite in direction j that is nearer to the box.
// It is infinite if A(y) stays definite however far parameter j goes.
func (d *Domain) Pole(j int) float64 {
	if d.Definite.Hi[j]-d.Hi[j] < d.Lo[j]-d.Definite.Lo[j] {
		return d.Definite.Hi[j]
	}
	return d.Definite.Lo[j]
}
