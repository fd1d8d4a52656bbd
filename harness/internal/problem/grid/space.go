// Package grid has bilinear and trilinear elements on a uniform grid, and makes
// a kind of problem of an equation that is posed on them.
package grid

import "math"

// Space is the continuous functions on a box that are linear along each axis in
// every element. Their unknowns are the values at the nodes that are not held at
// zero, numbered with the component fastest, then x, y and z.
type Space struct {
	Axes       []Axis
	Components int
	Mesh       int // elements along a unit length
}

// Axis is the interval [0, Length], at either end of which the functions may be held at zero.
type Axis struct {
	Length         int
	HeldLo, HeldHi bool
}

// The axes.
const (
	X = iota
	Y
	Z
)

// Region is a box whose faces lie on the grid: an interval for each axis. Axes past its
// length are taken whole. Where an interval is a point, integrals are over that face.
type Region [][2]float64

// Everywhere is the whole domain.
var Everywhere Region

// Face returns the region on which one coordinate has the given value.
func (s Space) Face(axis int, at float64) Region {
	face := make(Region, axis+1)
	for k := range face {
		face[k][1] = float64(s.Axes[k].Length)
	}
	face[axis] = [2]float64{at, at}
	return face
}

// Unknowns returns the dimension of the space.
func (s Space) Unknowns() int {
	n := s.Components
	for axis := range s.Axes {
		n *= s.line(axis, Everywhere).free()
	}
	return n
}

// A line is one axis of the grid, with the part of it that a region covers. All are numbers of nodes.
type line struct {
	first, last int // that are free
	lo, hi      int // of the region
}

func (s Space) line(axis int, region Region) line {
	a := s.Axes[axis]
	l := line{last: a.Length * s.Mesh, hi: a.Length * s.Mesh}
	if a.HeldLo {
		l.first++
	}
	if a.HeldHi {
		l.last--
	}
	if axis < len(region) {
		node := func(x float64) int { return int(math.Round(x * float64(s.Mesh))) }
		l.lo, l.hi = node(region[axis][0]), node(region[axis][1])
	}
	return l
}

func (l line) free() int { return l.last - l.first + 1 }

// Sample evaluates a component of u on the grid of points that has the given coordinates along each axis, x fastest.
func (s Space) Sample(u []float64, component int, coordinates ...[]float64) []float64 {
	values := make([]float64, len(u)/s.Components)
	for i := range values {
		values[i] = u[i*s.Components+component]
	}
	// Interpolate along one axis after the other. Those that are done make up the stride.
	stride := 1
	for axis, xs := range coordinates {
		l := s.line(axis, Everywhere)
		next := make([]float64, len(values)/l.free()*len(xs))
		for k := range next {
			t := xs[k/stride%len(xs)] * float64(s.Mesh)
			for node := max(int(t), l.first); node <= min(int(t)+1, l.last); node++ {
				next[k] += (1 - math.Abs(t-float64(node))) * values[(k/stride/len(xs)*l.free()+node-l.first)*stride+k%stride]
			}
		}
		values, stride = next, stride*len(xs)
	}
	return values
}
