package checkerboard

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/rombench/rombench/fem"
)

// The elements are tensor products, so everything is assembled from one dimension.

// An element is a Lagrange element on [0, 1] with equally spaced nodes.
type element struct {
	stiffness, mass [][]float64
	shapes          func(t float64) [3]float64
}

// elements is indexed by degree - 1.
var elements = []element{
	{
		stiffness: [][]float64{{1, -1}, {-1, 1}},
		mass:      [][]float64{{2. / 6, 1. / 6}, {1. / 6, 2. / 6}},
		shapes:    func(t float64) [3]float64 { return [3]float64{1 - t, t} },
	},
	{
		stiffness: [][]float64{{7. / 3, -8. / 3, 1. / 3}, {-8. / 3, 16. / 3, -8. / 3}, {1. / 3, -8. / 3, 7. / 3}},
		mass:      [][]float64{{4. / 30, 2. / 30, -1. / 30}, {2. / 30, 16. / 30, 2. / 30}, {-1. / 30, 2. / 30, 4. / 30}},
		shapes: func(t float64) [3]float64 {
			return [3]float64{(1 - t) * (1 - 2*t), 4 * t * (1 - t), t * (2*t - 1)}
		},
	},
}

// A coupling is an entry of the one-dimensional stiffness and mass matrices, for elements of length 1.
type coupling struct {
	node            int
	stiffness, mass float64
}

// line assembles the elements from lo up to hi, and returns the row of each interior node.
func (b Board) line(lo, hi int) [][]coupling {
	e := elements[b.Degree-1]
	rows := make([][]coupling, b.interior())
	for first := lo*b.Degree - 1; first < hi*b.Degree-1; first += b.Degree {
		for i := max(first, 0); i <= min(first+b.Degree, len(rows)-1); i++ {
			for j := max(first, 0); j <= min(first+b.Degree, len(rows)-1); j++ {
				if len(rows[i]) == 0 || rows[i][len(rows[i])-1].node != j {
					rows[i] = append(rows[i], coupling{node: j})
				}
				c := &rows[i][len(rows[i])-1]
				c.stiffness += e.stiffness[i-first][j-first]
				c.mass += e.mass[i-first][j-first]
			}
		}
	}
	return rows
}

// stiffness returns scale·(K⊗M + M⊗K) on the rectangle that two lines span.
// In two dimensions the element size cancels.
func (b Board) stiffness(across, up [][]coupling, scale float64) (*fem.Sparse, error) {
	count := func(line [][]coupling) (n int) {
		for _, row := range line {
			n += len(row)
		}
		return n
	}
	size := count(across) * count(up)
	n := b.interior()
	c := fem.Compressed{Start: []int32{0}, Col: make([]int32, 0, size), Val: make([]float64, 0, size)}
	for j, vertical := range up {
		for i := 0; i < n && len(vertical) > 0; i++ {
			for _, y := range vertical {
				for _, x := range across[i] {
					// The conversions forbid fused operations, whose rounding depends on the processor.
					v := float64(x.stiffness*y.mass) + float64(x.mass*y.stiffness)
					c.Col = append(c.Col, int32(y.node*n+x.node))
					c.Val = append(c.Val, scale*v)
				}
			}
			if len(across[i]) > 0 {
				c.Rows = append(c.Rows, int32(j*n+i))
				c.Start = append(c.Start, int32(len(c.Col)))
			}
		}
	}
	return c.Sparse(n * n)
}

// integrals returns the integral of f against each interior shape function of a
// line. The quadrature resolves features of f down to a length of 1/sharpness.
func (b Board) integrals(f func(x float64) float64, sharpness float64) []float64 {
	h := 1 / float64(b.Mesh)
	points := 6 + int(4*math.Ceil(sharpness*h))
	t, weights := make([]float64, points), make([]float64, points)
	quad.Legendre{}.FixedLocations(t, weights, 0, 1)
	nodes := make([]float64, b.interior()+2)
	for e := range b.Mesh {
		for q, w := range weights {
			shapes := elements[b.Degree-1].shapes(t[q])
			for k, shape := range shapes[:b.Degree+1] {
				nodes[e*b.Degree+k] += h * w * shape * f((float64(e)+t[q])*h)
			}
		}
	}
	return nodes[1 : len(nodes)-1]
}

func tensor(across, up []float64) []float64 {
	v := make([]float64, 0, len(across)*len(up))
	for _, y := range up {
		for _, x := range across {
			v = append(v, x*y)
		}
	}
	return v
}

// Sensor returns the functional u ↦ ∫ u·exp(-lambda·|p - (x, y)|²) dp.
func (b Board) Sensor(x, y, lambda float64) []float64 {
	along := func(centre float64) []float64 {
		return b.integrals(func(t float64) float64 { return math.Exp(-lambda * (t - centre) * (t - centre)) }, math.Sqrt(lambda))
	}
	return tensor(along(x), along(y))
}

// Sample evaluates the function with nodal values u on a grid of side × side
// points that includes the boundary, row by row from the origin.
func (b Board) Sample(u []float64, side int) []float64 {
	n := b.interior()
	locate := func(k int) (first int, shapes [3]float64) {
		t := float64(k*b.Mesh) / float64(side-1)
		e := min(int(t), b.Mesh-1)
		return e*b.Degree - 1, elements[b.Degree-1].shapes(t - float64(e))
	}
	values := make([]float64, side*side)
	for k := range values {
		i0, across := locate(k % side)
		j0, up := locate(k / side)
		for j := max(j0, 0); j <= min(j0+b.Degree, n-1); j++ {
			for i := max(i0, 0); i <= min(i0+b.Degree, n-1); i++ {
				values[k] += across[i-i0] * up[j-j0] * u[j*n+i]
			}
		}
	}
	return values
}
