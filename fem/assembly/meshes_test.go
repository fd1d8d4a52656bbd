package assembly_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rombench/rombench/fem/assembly"
	"github.com/rombench/rombench/fem/mesh"
)

// A family makes meshes of the unit interval, square or cube from the cells of a box.
type family struct {
	name      string
	dimension int
	// cut lists the corners of the simplices into which a cell is cut, if it is.
	cut func(cell int) [][]int
}

var (
	twoTriangles  = [][]int{{0, 1, 2}, {0, 3, 2}}
	sixTetrahedra = [][]int{{0, 1, 2, 6}, {0, 3, 2, 6}, {0, 1, 5, 6}, {0, 4, 5, 6}, {0, 3, 7, 6}, {0, 4, 7, 6}}
)

// Half of the simplices have each orientation.
var families = []family{
	{"intervals", 1, func(int) [][]int { return nil }},
	{"quadrilaterals", 2, func(int) [][]int { return nil }},
	{"triangles", 2, func(int) [][]int { return twoTriangles }},
	{"mixed", 2, func(cell int) [][]int { return twoTriangles[:2*(cell%2)] }},
	{"hexahedra", 3, func(int) [][]int { return nil }},
	{"tetrahedra", 3, func(int) [][]int { return sixTetrahedra }},
}

func unitBox(t testing.TB, dimension, cells int) *mesh.Mesh {
	t.Helper()
	m, err := mesh.Box(make([]float64, dimension), slices.Repeat([]float64{1}, dimension), slices.Repeat([]int{cells}, dimension))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// mesh returns a mesh with so many cells along each axis. Its inner points are moved at random, by up to a share of a cell.
func (f family) mesh(t testing.TB, cells int, distortion float64) *mesh.Mesh {
	t.Helper()
	m := unitBox(t, f.dimension, cells)
	random := rand.New(rand.NewPCG(1, 2))
	for v := range m.Points {
		for axis, x := range m.Points[v][:f.dimension] {
			if 0 < x && x < 1 {
				m.Points[v][axis] += distortion * (2*random.Float64() - 1) / float64(cells)
			}
		}
	}

	var pieces []mesh.Element
	for c, cell := range m.Cells {
		if len(f.cut(c)) == 0 {
			pieces = append(pieces, cell)
		}
		for _, corners := range f.cut(c) {
			simplex := mesh.Element{Shape: mesh.Triangle}
			if f.dimension == 3 {
				simplex.Shape = mesh.Tetrahedron
			}
			for k, corner := range corners {
				simplex.Vertices[k] = cell.Vertices[corner]
			}
			pieces = append(pieces, simplex)
		}
	}
	if len(pieces) != len(m.Cells) {
		m = &mesh.Mesh{Dimension: f.dimension, Points: m.Points, Cells: pieces}
	}
	if err := m.Check(); err != nil {
		t.Fatal(err)
	}
	return m
}

func newSpace(t testing.TB, m *mesh.Mesh, degrees ...int) *assembly.Space {
	t.Helper()
	s, err := assembly.NewSpace(m, degrees...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func everywhere(s *assembly.Space) assembly.Domain {
	return assembly.Domain{Cells: s.Mesh().AllCells()}
}

func along(field, axis int) assembly.Factor {
	return assembly.Factor{Field: field, Derivative: assembly.DX + assembly.Derivative(axis)}
}

// laplacian returns weight · grad v · grad u for the first field.
func laplacian(dimension int, weight assembly.Weight) []assembly.Product {
	var products []assembly.Product
	for axis := range dimension {
		products = append(products, assembly.Product{Test: along(0, axis), Trial: along(0, axis), Scale: 1, Weight: weight})
	}
	return products
}

func pointwise(f func(p mesh.Point) float64) assembly.Weight {
	return func(at *assembly.Points, values []float64) {
		for k, p := range at.At {
			values[k] = f(p)
		}
	}
}

// interpolate returns the function whose fields have the given values at the nodes.
func interpolate(s *assembly.Space, fields ...func(p mesh.Point) float64) []float64 {
	u := make([]float64, s.Unknowns())
	for field, f := range fields {
		var values []float64
		for _, p := range s.Nodes() {
			values = append(values, f(p))
		}
		s.Interpolate(u, field, values)
	}
	return u
}

// A wave is cos(k·p + 1), with the components of k past the dimension left out.
type wave struct{ dimension int }

func (w wave) k() (k mesh.Point) {
	copy(k[:w.dimension], []float64{2, 1.5, -1})
	return k
}

func (w wave) value(p mesh.Point) float64 { return math.Cos(dot(w.k(), p) + 1) }

// slope returns the derivative in a direction.
func (w wave) slope(p, direction mesh.Point) float64 {
	return -dot(w.k(), direction) * math.Sin(dot(w.k(), p)+1)
}

func dot(a, b mesh.Point) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }
