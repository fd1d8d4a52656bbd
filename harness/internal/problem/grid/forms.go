package grid

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/rombench/rombench/fem"
)

// The elements are tensor products, so every integral is a product of integrals along the axes.

// Factor is a component of a function, or its derivative along an axis.
type Factor struct{ component, axis int }

// Value is a scalar function itself.
var Value = Factor{axis: -1}

// D is the derivative of a component along an axis.
func D(component, axis int) Factor { return Factor{component, axis} }

// Product is Weight·V·U, for a test function V and a trial function U.
type Product struct {
	Weight float64
	V, U   Factor
}

// Form is the integrand of a bilinear form: a sum of products.
type Form []Product

// Mass is v u, and Stiffness is grad v · grad u in the plane.
var (
	Mass      = Form{{1, Value, Value}}
	Stiffness = Form{{1, D(0, X), D(0, X)}, {1, D(0, Y), D(0, Y)}}
)

// Times returns the form multiplied by c.
func (f Form) Times(c float64) (scaled Form) {
	for _, p := range f {
		scaled = append(scaled, Product{c * p.Weight, p.V, p.U})
	}
	return scaled
}

// sixths has six times the integrals over [0, 1] of the products of the two shape functions.
// The indices say whether the first and the second are differentiated, and then which they are.
var sixths = [2][2][2][2]float64{
	{{{2, 1}, {1, 2}}, {{-3, 3}, {-3, 3}}},
	{{{-3, -3}, {3, 3}}, {{6, -6}, {-6, 6}}},
}

// A coupling is a pair of unknowns, with the integral of each product of a form.
type coupling struct {
	row, col  int
	integrals []float64
}

// couplings integrates the factors that the products of a form have along one axis.
func (s Space) couplings(axis int, l line, form Form) (all []coupling) {
	order := map[bool]int{true: 1}
	for i := max(l.lo, l.first); i <= min(l.hi, l.last); i++ {
		for j := max(i-1, l.lo, l.first); j <= min(i+1, l.hi, l.last); j++ {
			c := coupling{i - l.first, j - l.first, make([]float64, len(form))}
			for k, p := range form {
				v := order[p.V.axis == axis]
				u := order[p.U.axis == axis]
				for e := max(i-1, j-1, l.lo); e <= min(i, j, l.hi-1); e++ {
					c.integrals[k] += sixths[v][u][i-e][j-e]
				}
				c.integrals[k] *= math.Pow(float64(s.Mesh), float64(v+u-1)) / 6
				if l.lo == l.hi {
					c.integrals[k] = 1
				}
			}
			all = append(all, c)
		}
	}
	return all
}

// Matrix integrates a form over regions. On a face it may have no derivative across it.
func (s Space) Matrix(form Form, regions ...Region) *fem.Sparse {
	var entries []fem.Entry
	for _, region := range regions {
		along := make([][]coupling, len(s.Axes))
		free := make([]int, len(s.Axes))
		// partial[axis] has the products of the weights and the integrals along the axes from that one up.
		partial := make([][]float64, len(s.Axes)+1)
		for axis := range s.Axes {
			l := s.line(axis, region)
			along[axis] = s.couplings(axis, l, form)
			free[axis] = l.free()
			partial[axis] = make([]float64, len(form))
		}
		for _, p := range form {
			partial[len(s.Axes)] = append(partial[len(s.Axes)], p.Weight)
		}
		var descend func(axis, row, col int)
		descend = func(axis, row, col int) {
			if axis < 0 {
				entries = s.appendBlock(entries, row, col, form, partial[0])
				return
			}
			for _, c := range along[axis] {
				for k, integral := range c.integrals {
					partial[axis][k] = partial[axis+1][k] * integral
				}
				descend(axis-1, row*free[axis]+c.row, col*free[axis]+c.col)
			}
		}
		descend(len(s.Axes)-1, 0, 0)
	}
	return fem.NewSparse(s.Unknowns(), entries)
}

// appendBlock adds the entries that couple the components of two nodes.
func (s Space) appendBlock(entries []fem.Entry, row, col int, form Form, integrals []float64) []fem.Entry {
	var block [3][3]float64
	for k, p := range form {
		block[p.V.component][p.U.component] += integrals[k]
	}
	for a := range s.Components {
		for b, v := range block[a][:s.Components] {
			entries = append(entries, fem.Entry{Row: int32(row*s.Components + a), Col: int32(col*s.Components + b), Value: v})
		}
	}
	return entries
}

// Integral returns the functional v ↦ ∫ density·v over a region. The density has a number for each component.
func (s Space) Integral(region Region, density ...float64) []float64 {
	for axis := range s.Axes {
		l := s.line(axis, region)
		along := make([]float64, l.free())
		for i := max(l.lo, l.first); i <= min(l.hi, l.last); i++ {
			along[i-l.first] = float64(min(i+1, l.hi)-max(i-1, l.lo)) / float64(2*s.Mesh)
			if l.lo == l.hi {
				along[i-l.first] = 1
			}
		}
		density = outer(density, along)
	}
	return density
}

// Gaussian returns the functional v ↦ ∫ v·exp(-λ|· - centre|²) of a scalar space.
func (s Space) Gaussian(lambda float64, centre ...float64) []float64 {
	h := 1 / float64(s.Mesh)
	points := 6 + 4*int(math.Ceil(math.Sqrt(lambda)*h))
	t, weights := make([]float64, points), make([]float64, points)
	quad.Legendre{}.FixedLocations(t, weights, 0, 1)
	functional := []float64{1}
	for axis, c := range centre {
		l := s.line(axis, Everywhere)
		nodes := make([]float64, l.hi+1)
		for e := range l.hi {
			for q, w := range weights {
				r := (float64(e)+t[q])*h - c
				w *= h * math.Exp(-lambda*r*r)
				nodes[e], nodes[e+1] = nodes[e]+w*(1-t[q]), nodes[e+1]+w*t[q]
			}
		}
		functional = outer(functional, nodes[l.first:l.last+1])
	}
	return functional
}

// outer returns the products of all pairs, with the first factor fastest.
func outer(fast, slow []float64) []float64 {
	products := make([]float64, 0, len(fast)*len(slow))
	for _, b := range slow {
		for _, a := range fast {
			products = append(products, a*b)
		}
	}
	return products
}
