package element

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
)

// Rule is a quadrature rule in the coordinates of a reference shape.
type Rule struct {
	Points  []Point
	Weights []float64
}

// Gauss returns the rule with n points in each direction, which is exact up to degree 2n - 1.
// A simplex is integrated as a cube that collapses towards a vertex (Stroud's conical product).
func (r *Reference) Gauss(n int) Rule {
	rule := Rule{Points: []Point{{}}, Weights: []float64{1}}
	for axis := range r.Dimension {
		power := 0
		if r.Simplex {
			power = axis
		}
		nodes, weights := gaussJacobi(n, power)
		var longer Rule
		for k, t := range nodes {
			for q, p := range rule.Points {
				if r.Simplex {
					p = Point{p[0] * (1 - t), p[1] * (1 - t)}
				}
				p[axis] = t
				longer.Points = append(longer.Points, p)
				longer.Weights = append(longer.Weights, weights[k]*rule.Weights[q])
			}
		}
		rule = longer
	}
	return rule
}

// GaussOnSide returns the rule of a side's own shape, with its points moved onto that side.
func (r *Reference) GaussOnSide(side, n int) Rule {
	var corners [8]Point
	for k, corner := range r.Sides[side].Corners {
		corners[k] = r.Nodes[corner]
	}
	own := Of(r.Sides[side].Shape)
	rule := own.Gauss(n)
	for q, p := range rule.Points {
		rule.Points[q], _ = own.Map(&corners, p)
	}
	return rule
}

// OnSide reports whether a node lies on a side.
func (r *Reference) OnSide(node, side int) bool {
	off := func(corner int) bool { return !slices.Contains(r.Sides[side].Corners, corner) }
	return !slices.ContainsFunc(r.Spans[node], off)
}

// gaussJacobi returns the Gauss rule of n points for the weight (1 - t)^power on [0, 1].
func gaussJacobi(n, power int) (nodes, weights []float64) {
	nodes = make([]float64, n)
	weights = make([]float64, n)
	// Gonum is faster, but its table for 26 points is wrong: the weights add up to 0.99.
	if power == 0 && n != 26 {
		quad.Legendre{}.FixedLocations(nodes, weights, 0, 1)
		return nodes, weights
	}
	for k := range nodes {
		lo, hi := 0.0, 1.0
		for range 64 {
			middle := (lo + hi) / 2
			if above, _ := jacobi(n, float64(power), middle); above >= n-k {
				lo = middle
			} else {
				hi = middle
			}
		}
		_, squares := jacobi(n, float64(power), lo)
		nodes[k] = lo
		weights[k] = 1 / squares
	}
	return nodes, weights
}

// jacobi evaluates at t the polynomials p_0, ..., p_n that are orthonormal for the weight (1 - t)^a on [0, 1].
// It returns their changes of sign, which count the roots of p_n above t, and the sum of the squares of all but p_n.
func jacobi(n int, a, t float64) (rootsAbove int, squares float64) {
	previous, current := 0.0, math.Sqrt(a+1)
	coupling := 0.0
	for k := range n {
		squares += current * current
		m := float64(k + 1)
		s := 2*m + a
		centre := 0.5
		if a > 0 {
			centre -= a * a / (2 * (s - 2) * s)
		}
		nextCoupling := m * (m + a) / (s * math.Sqrt(s*s-1))
		next := ((t-centre)*current - coupling*previous) / nextCoupling
		if (next < 0) != (current < 0) {
			rootsAbove++
		}
		previous, current = current, next
		coupling = nextCoupling
	}
	return rootsAbove, squares
}
