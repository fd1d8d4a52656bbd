package mesh_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem/mesh"
	"github.com/rombench/rombench/internal/near"
)

func TestABoxNamesItsBoundary(t *testing.T) {
	m, err := mesh.Box([]float64{1, 2, 3}, []float64{2, 4, 6}, []int{2, 3, 4})
	if err != nil || m.Check() != nil {
		t.Fatal(err)
	}
	want := []struct {
		name        string
		count, axis int
		at          float64
	}{
		{"left", 12, 0, 1}, {"right", 12, 0, 2}, {"bottom", 8, 1, 2}, {"top", 8, 1, 4},
		{"front", 6, 2, 3}, {"back", 6, 2, 6}, {"origin", 1, 1, 2},
	}
	for k, w := range want {
		g := m.Groups[k]
		off := func(e mesh.Element) bool { return m.Centre(e)[w.axis] != w.at }
		if g.Name != w.name || len(g.Elements) != w.count || slices.ContainsFunc(g.Elements, off) {
			t.Errorf("got %+v, want %+v", g, w)
		}
	}
	if got := len(m.Boundary()); got != 2*(12+8+6) {
		t.Errorf("%d facets on the boundary", got)
	}
}

func TestBadBoxesAreRefused(t *testing.T) {
	for _, c := range []struct {
		hi    []float64
		cells []int
	}{
		{[]float64{1, 1}, []int{1}},
		{[]float64{1, 0}, []int{1, 1}},
		{[]float64{1, math.NaN()}, []int{1, 1}},
		{[]float64{1, 1}, []int{1, 0}},
		{[]float64{1, 1}, []int{1 << 20, 1 << 20}},
	} {
		if _, err := mesh.Box([]float64{0, 0}, c.hi, c.cells); err == nil {
			t.Errorf("%+v was accepted", c)
		}
	}
}

// house is a trapezium under a roof that is listed clockwise.
func house() *mesh.Mesh {
	return &mesh.Mesh{
		Dimension: 2,
		Points:    []mesh.Point{{0, 0}, {4, 0}, {3, 2}, {1, 2}, {2, 3}},
		Cells: []mesh.Element{
			{Shape: mesh.Quadrilateral, Vertices: [8]int32{0, 1, 2, 3}},
			{Shape: mesh.Triangle, Vertices: [8]int32{2, 3, 4}},
		},
	}
}

func TestFacetsInsideAndAround(t *testing.T) {
	m := house()
	if got := len(m.Boundary()); got != 5 {
		t.Errorf("%d facets on the boundary", got)
	}
	facets, err := m.Facets([]mesh.Element{{Shape: mesh.Interval, Vertices: [8]int32{3, 2}}})
	if err != nil || facets[0].Cell != 0 || m.Centre(m.Side(facets[0])) != (mesh.Point{2, 2}) {
		t.Errorf("the ceiling is %v, %v", facets, err)
	}
	if _, err := m.Facets([]mesh.Element{{Shape: mesh.Interval, Vertices: [8]int32{0, 2}}}); err == nil {
		t.Error("a diagonal was taken for a side")
	}
}

func TestLocate(t *testing.T) {
	locator := house().Locator()
	for p, want := range map[mesh.Point]mesh.Location{
		{1.25, 1}: {Cell: 0, Local: mesh.Point{0.25, 0.5}},
		{4, 0}:    {Cell: 0, Local: mesh.Point{1, 0}},
		{2, 2.5}:  {Cell: 1, Local: mesh.Point{0.25, 0.5}},
	} {
		got, found := locator.Locate(p)
		if !found || got.Cell != want.Cell ||
			!near.Absolute(got.Local[0], want.Local[0], 1e-14) || !near.Absolute(got.Local[1], want.Local[1], 1e-14) {
			t.Errorf("%v is at %+v, want %+v", p, got, want)
		}
	}
	for _, p := range []mesh.Point{{0.1, 1}, {1.1, 2.9}, {2, -1e-6}, {2, 1, 1}, {1e300, 0}, {math.NaN(), 1}} {
		if got, found := locator.Locate(p); found {
			t.Errorf("%v is outside, and was found at %+v", p, got)
		}
	}
}

func TestCheck(t *testing.T) {
	if m := house(); m.Check() != nil || m.Orientation(0) != 1 || m.Orientation(1) != -1 {
		t.Errorf("orientations %d and %d, %v", m.Orientation(0), m.Orientation(1), m.Check())
	}
	for want, spoil := range map[string]func(m *mesh.Mesh){
		"the quadrilateral at [2 1] is flat or folded": func(m *mesh.Mesh) { m.Cells[0].Vertices = [8]int32{0, 1, 3, 2} },
		"the triangle at [2 2] is flat":                func(m *mesh.Mesh) { m.Points[4][1] = 2 },
		"is no point of a mesh in 2 dimensions":        func(m *mesh.Mesh) { m.Points[4][2] = 1 },
		"cell 1":                                       func(m *mesh.Mesh) { m.Cells[1].Vertices[0] = 5 },
		`"attic"`:                                      func(m *mesh.Mesh) { m.Groups = []mesh.Group{{Name: "attic", Cells: []int32{2}}} },
	} {
		m := house()
		spoil(m)
		if err := m.Check(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
