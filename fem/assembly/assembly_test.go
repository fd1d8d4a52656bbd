package assembly_test

import (
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/assembly"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/mesh"
	"github.com/rombench/rombench/internal/near"
)

func TestKnownElementMatrices(t *testing.T) {
	triangle := &mesh.Mesh{
		Dimension: 2,
		Points:    []mesh.Point{{0, 0}, {1, 0}, {0, 1}},
		Cells:     []mesh.Element{{Shape: mesh.Triangle, Vertices: [8]int32{0, 2, 1}}},
	}
	tetrahedron := &mesh.Mesh{
		Dimension: 3,
		Points:    []mesh.Point{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
		Cells:     []mesh.Element{{Shape: mesh.Tetrahedron, Vertices: [8]int32{0, 1, 2, 3}}},
	}
	mass := []assembly.Product{{Scale: 1}}
	for _, c := range []struct {
		name        string
		mesh        *mesh.Mesh
		degree      int
		form        []assembly.Product
		denominator float64
		firstRow    []float64
	}{
		{"interval, stiffness", unitBox(t, 1, 1), 2, laplacian(1, nil), 3, []float64{7, -8, 1}},
		{"interval, mass", unitBox(t, 1, 1), 2, mass, 30, []float64{4, 2, -1}},
		{"interval, transport", unitBox(t, 1, 1), 2, []assembly.Product{{Trial: along(0, 0), Scale: 1}}, 6, []float64{-3, 4, -1}},
		{"square, stiffness", unitBox(t, 2, 1), 1, laplacian(2, nil), 6, []float64{4, -1, -1, -2}},
		{"cube, stiffness", unitBox(t, 3, 1), 1, laplacian(3, nil), 12, []float64{4, 0, 0, -1, 0, -1, -1, -1}},
		{"triangle, stiffness", triangle, 1, laplacian(2, nil), 2, []float64{2, -1, -1}},
		{"triangle, mass", triangle, 2, mass, 360, []float64{6, -1, -1, 0, -4, 0}},
		{"tetrahedron, stiffness", tetrahedron, 1, laplacian(3, nil), 6, []float64{3, -1, -1, -1}},
		{"tetrahedron, mass", tetrahedron, 2, mass, 2520, []float64{6, 1, 1, 1, -4, -6, -4, -4, -6, -6}},
	} {
		s := newSpace(t, c.mesh, c.degree)
		a := s.Matrix(everywhere(s), c.form...)
		for j, want := range c.firstRow {
			// A relative tolerance demands that the zeros be exact.
			if got := c.denominator * a.At(0, int32(j)); !near.Relative(got, want, 1e-13) {
				t.Errorf("%s: entry %d is %g/%g, want %g", c.name, j, got, c.denominator, want)
			}
		}
	}
}

func TestQuadratureIsExactToTwiceTheDegreePlusOne(t *testing.T) {
	for _, f := range families {
		for degree := 1; degree <= 2; degree++ {
			s := newSpace(t, f.mesh(t, 1, 0), degree)
			table := s.Tabulate(everywhere(s))
			last := f.dimension - 1
			for power := range 2*degree + 2 {
				// The monomial is x^power times the last coordinate to the rest of the degree.
				rest := 2*degree + 1 - power
				want := 1 / float64((power+1)*(rest+1))
				if last == 0 {
					want = 1 / float64(power+rest+1)
				}
				got := 0.0
				for k, p := range table.At {
					got += table.Weights[k] * math.Pow(p[0], float64(power)) * math.Pow(p[last], float64(rest))
				}
				if !near.Relative(got, want, 1e-14) {
					t.Errorf("%s, degree %d, power %d: got %g, want %g", f.name, degree, power, got, want)
				}
			}
		}
	}
}

func pair(a *fem.Sparse, v, u []float64) float64 {
	sum := 0.0
	for e := range a.All() {
		sum += v[e.Row] * e.Value * u[e.Col]
	}
	return sum
}

func TestMixedDegreesObeyTheDivergenceTheorem(t *testing.T) {
	for _, f := range families {
		for _, distortion := range []float64{0, 0.15} {
			m := f.mesh(t, 3, distortion)
			s := newSpace(t, m, 2, 1)
			w := interpolate(s, func(p mesh.Point) float64 { return p[0] * p[0] }, func(p mesh.Point) float64 { return 1 + p[0] })
			velocity, pressure := assembly.Factor{Field: 0}, assembly.Factor{Field: 1}
			normal := func(at *assembly.Points, values []float64) {
				for k, n := range at.Normals {
					values[k] = n[0]
				}
			}
			// Both are the integral of the derivative of x²(1 + x).
			inside := s.Matrix(everywhere(s),
				assembly.Product{Test: pressure, Trial: along(0, 0), Scale: 1},
				assembly.Product{Test: along(1, 0), Trial: velocity, Scale: 1})
			around := s.Matrix(assembly.Domain{Facets: m.Boundary()},
				assembly.Product{Test: pressure, Trial: velocity, Scale: 1, Weight: normal})
			if !near.Relative(pair(inside, w, w), 2, 1e-13) || !near.Relative(pair(around, w, w), 2, 1e-13) {
				t.Errorf("%s: %g inside and %g around, want 2", f.name, pair(inside, w, w), pair(around, w, w))
			}
		}
	}
}

// The matrices that a box shares among its cells are those that any mesh would get.
func TestABoxIsAssembledAsAnyMesh(t *testing.T) {
	one := pointwise(func(mesh.Point) float64 { return 1 })
	for dimension := 1; dimension <= 3; dimension++ {
		m, err := mesh.Box([]float64{-1, 2, 0}[:dimension], []float64{2, 2.5, 7}[:dimension], []int{5, 3, 2}[:dimension])
		if err != nil {
			t.Fatal(err)
		}
		s := newSpace(t, m, 2, 1)
		last := dimension - 1
		form := func(weight assembly.Weight) []assembly.Product {
			return []assembly.Product{
				{Test: along(0, 0), Trial: along(0, last), Scale: 2, Weight: weight},
				{Test: assembly.Factor{Field: 1}, Trial: along(0, last), Scale: -3, Weight: weight},
				{Test: assembly.Factor{Field: 1}, Trial: assembly.Factor{Field: 1}, Scale: 5, Weight: weight},
			}
		}
		for _, d := range []assembly.Domain{everywhere(s), {Cells: []int32{4, 0, 1}}, {Facets: m.Boundary()}} {
			shared, each := s.Matrix(d, form(nil)...), s.Matrix(d, form(one)...)
			if shared.Len() != each.Len() || each.Len() == 0 {
				t.Errorf("dimension %d: %d entries, and %d cell by cell", dimension, shared.Len(), each.Len())
			}
			for e := range each.All() {
				if got := shared.At(e.Row, e.Col); !near.Relative(got, e.Value, 1e-11) {
					t.Fatalf("dimension %d: got %g for %+v", dimension, got, e)
				}
			}
		}
	}
}

func TestSymmetricFormsGiveSymmetricMatricesOnAnyThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, f := range families {
		s := newSpace(t, f.mesh(t, []int{3000, 24, 3}[f.dimension-1], 0.15), 2, 1)
		weight := pointwise(wave{f.dimension}.value)
		last := f.dimension - 1
		form := append(laplacian(f.dimension, weight),
			assembly.Product{Test: along(0, 0), Trial: along(0, last), Scale: 0.3, Weight: weight},
			assembly.Product{Test: along(1, 0), Trial: assembly.Factor{}, Scale: 0.7},
			assembly.Product{Test: along(0, last), Trial: along(0, 0), Scale: 0.3, Weight: weight},
			assembly.Product{Test: assembly.Factor{}, Trial: along(1, 0), Scale: 0.7})
		source := assembly.Source{Scale: 1, Weight: weight}

		runtime.GOMAXPROCS(1)
		a, load := s.Matrix(everywhere(s), form...), s.Vector(everywhere(s), source)
		runtime.GOMAXPROCS(4)
		if !a.Equal(s.Matrix(everywhere(s), form...)) || !slices.Equal(load, s.Vector(everywhere(s), source)) {
			t.Errorf("%s: the result depends on the threads", f.name)
		}
		for e := range a.All() {
			if a.At(e.Col, e.Row) != e.Value {
				t.Fatalf("%s: %+v faces %g", f.name, e, a.At(e.Col, e.Row))
			}
		}
	}
}

// On right triangles and on the tetrahedra of a cube, the Laplacian is that of finite differences.
func TestZerosAreNotStored(t *testing.T) {
	for _, f := range []family{families[2], families[5]} {
		const points = 8
		s := newSpace(t, f.mesh(t, points-1, 0), 1)
		edges := f.dimension * s.Unknowns() / points * (points - 1)
		if got := s.Matrix(everywhere(s), laplacian(f.dimension, nil)...).Len(); got != s.Unknowns()+2*edges {
			t.Errorf("%s: %d entries, want %d", f.name, got, s.Unknowns()+2*edges)
		}
	}
}

func TestAWeightThatIsNotFiniteShows(t *testing.T) {
	s := newSpace(t, unitBox(t, 2, 2), 1)
	for _, bad := range []float64{math.NaN(), math.Inf(1)} {
		a := s.Matrix(everywhere(s), assembly.Product{Scale: 1, Weight: pointwise(func(mesh.Point) float64 { return bad })})
		if v := a.At(0, 0); !math.IsNaN(v) && !math.IsInf(v, 0) {
			t.Errorf("a weight of %g gives the entry %g", bad, v)
		}
	}
}

func TestABoxIsNumberedAlongItsAxes(t *testing.T) {
	m := unitBox(t, 2, 1)
	s := newSpace(t, m, 2, 1)
	left, err := s.NodesOn(0, m.Groups[0].Elements)
	if err != nil || !slices.Equal(left, []int32{0, 3, 6}) {
		t.Fatalf("the left side has the nodes %v, %v", left, err)
	}
	place := func(p mesh.Point) float64 { return 2*p[0] + 20*p[1] }
	got := interpolate(s.Holding(0, left), place, func(p mesh.Point) float64 { return 100 + place(p) })
	if want := []float64{100, 1, 2, 102, 11, 12, 120, 21, 22, 122}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestNodesOnTheBoundary(t *testing.T) {
	for _, f := range families {
		m := f.mesh(t, 2, 0.15)
		var boundary []mesh.Element
		for _, facet := range m.Boundary() {
			boundary = append(boundary, m.Side(facet))
		}
		s := newSpace(t, m, 1, 2)
		for field, side := range []float64{3, 5} {
			want := math.Pow(side, float64(f.dimension)) - math.Pow(side-2, float64(f.dimension))
			if nodes, err := s.NodesOn(field, boundary); err != nil || len(nodes) != int(want) {
				t.Errorf("%s, field %d: %d nodes, want %g; %v", f.name, field, len(nodes), want, err)
			}
		}
	}
	s := newSpace(t, families[2].mesh(t, 2, 0), 2)
	if _, err := s.NodesOn(0, []mesh.Element{{Shape: mesh.Interval, Vertices: [8]int32{0, 8}}}); err == nil {
		t.Error("a line across the mesh was taken for an edge")
	}
}

func TestAQuadraticIsReadExactlyAtAnyPoint(t *testing.T) {
	for _, f := range families {
		m := f.mesh(t, 3, 0.15)
		s := newSpace(t, m, 2)
		quadratic := func(p mesh.Point) float64 { return p[0] * (1 + p[0] + p[1] + p[2]) }
		u := interpolate(s, quadratic)
		locator := m.Locator()
		table := s.Tabulate(assembly.Domain{Cells: m.AllCells(), Facets: m.Boundary()})
		for k, p := range table.At {
			at, found := locator.Locate(p)
			if !found {
				t.Fatalf("%s: %v is not found", f.name, p)
			}
			tabulated := 0.0
			unknowns, weights := table.Probe(along(0, 0), k)
			for i, unknown := range unknowns {
				tabulated += weights[i] * u[unknown]
			}
			slope := 1 + 2*p[0] + p[1] + p[2]
			if !near.Absolute(s.Evaluate(u, assembly.Factor{}, at), quadratic(p), 1e-13) ||
				!near.Absolute(s.Evaluate(u, along(0, 0), at), slope, 1e-12) || !near.Absolute(tabulated, slope, 1e-12) {
				t.Fatalf("%s: the quadratic is misread at %v", f.name, p)
			}
		}
		for v, got := range s.AtVertices(u, 0) {
			if got != quadratic(m.Points[v]) {
				t.Fatalf("%s: got %g at vertex %d", f.name, got, v)
			}
		}
	}
}

func TestAGaussianNarrowerThanACellHasItsMassAndCentre(t *testing.T) {
	const lambda = 150
	for _, f := range families[:5] {
		s := newSpace(t, f.mesh(t, 3, 0), 1, 2)
		centre := mesh.Point{0.48}
		for axis := 1; axis < f.dimension; axis++ {
			centre[axis] = 0.5
		}
		x := interpolate(s, func(mesh.Point) float64 { return 7 }, func(p mesh.Point) float64 { return p[0] })
		want := centre[0] * math.Pow(math.Pi/lambda, float64(f.dimension)/2)
		if got := dense.Dot(s.Gaussian(1, centre, lambda), x); !near.Relative(got, want, 1e-10) {
			t.Errorf("%s: got %g, want %g", f.name, got, want)
		}
	}
}
