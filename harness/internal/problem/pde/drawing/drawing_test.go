package drawing

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem/mesh"
	"github.com/rombench/rombench/harness/internal/problem/raster"
	"github.com/rombench/rombench/internal/near"
)

// linear returns a box with fields of degree 1. A state has three numbers for each field: its gradient.
func linear(t *testing.T, hi []float64, cells []int, names ...string) *Body {
	t.Helper()
	m, err := mesh.Box(make([]float64, len(hi)), hi, cells)
	if err != nil {
		t.Fatal(err)
	}
	b := &Body{Mesh: m}
	for _, name := range names {
		b.Fields = append(b.Fields, Field{Name: name, Degree: 1})
	}
	b.Value = func(u []float64, field int, at mesh.Location) float64 {
		x := position(b.Mesh, at)
		return u[3*field]*x[0] + u[3*field+1]*x[1] + u[3*field+2]*x[2]
	}
	return b
}

// checkPicture compares a picture with a function of the fractions of its width and height, which is NaN outside the body.
func checkPicture(t *testing.T, f raster.Field, want func(s, t float64) float64) {
	t.Helper()
	rows := len(f.Levels) / f.Side
	for k, got := range f.Values() {
		w := want(float64(k%f.Side)/float64(f.Side-1), float64(k/f.Side)/float64(max(rows-1, 1)))
		if !near.Absolute(got, w, (f.Hi-f.Lo)/500+1e-12) && (!math.IsNaN(got) || !math.IsNaN(w)) {
			t.Fatalf("value %d of the picture is %v, want %v", k, got, w)
		}
	}
}

func TestAPictureShowsTheMovedBodyWithoutItsHole(t *testing.T) {
	b := linear(t, []float64{3, 3}, []int{3, 3}, "u")
	b.Mesh.Cells = slices.Delete(b.Mesh.Cells, 4, 5)
	b.Mesh.Divisions = nil
	b.Moved = func(y []float64) []mesh.Point {
		points := slices.Clone(b.Mesh.Points)
		for k := range points {
			points[k][1] *= y[0]
		}
		return points
	}
	b.Coefficient = func(_ []float64, _ int32, x mesh.Point) float64 { return math.Ceil(x[1] / 4) }

	stored, err := json.Marshal(b.Paint([]float64{4}, []float64{1, 2, 0}, []float64{0, -1, 0}))
	var f raster.Fields
	if err != nil || json.Unmarshal(stored, &f) != nil || !f.Valid() || f.Aspect != 4 || f.Shows != "" || f.IsCurve() {
		t.Fatalf("got %v, and the aspect %v of %q", err, f.Aspect, f.Shows)
	}
	holed := func(a, b float64) func(s, t float64) float64 {
		return func(s, t float64) float64 {
			if max(math.Abs(s-0.5), math.Abs(t-0.5)) < 1.0/6 {
				return math.NaN()
			}
			return 3*a*s + 3*b*t
		}
	}
	checkPicture(t, f.Solution, holed(1, 2))
	checkPicture(t, f.Error, holed(0, -1))
	if f.Coefficient.Lo != 1 || f.Coefficient.Hi != 3 || f.Coefficient.Missing == nil {
		t.Errorf("the coefficient runs from %v to %v", f.Coefficient.Lo, f.Coefficient.Hi)
	}
}

func TestAPictureSaysWhatItShows(t *testing.T) {
	complexLine := linear(t, []float64{2}, []int{3}, "u")
	complexLine.Complex = true
	for _, c := range []struct {
		body  *Body
		u     []float64
		shows string
		want  func(s, t float64) float64
	}{
		{complexLine, []float64{-1, 0, 0, 5, 0, 0}, "real part", func(s, _ float64) float64 { return -2 * s }},
		{
			linear(t, []float64{1, 1}, []int{2, 2}, "p", "dx", "dy"), []float64{9, 9, 0, 3, 0, 0, -4, 0, 0},
			"length of (dx, dy)", func(s, _ float64) float64 { return 5 * s },
		},
		{
			linear(t, []float64{1, 1}, []int{2, 2}, "salt", "heat"), []float64{0, -1, 0, 9, 9, 0},
			"salt", func(_, t float64) float64 { return -t },
		},
		{
			linear(t, []float64{4, 1, 1}, []int{2, 2, 2}, "u"), []float64{1, 1, 2},
			"at z = 0.5", func(s, t float64) float64 { return 4*s + t + 1 },
		},
		{
			linear(t, []float64{1, 2, 3}, []int{2, 2, 2}, "u"), []float64{2, 1, 1},
			"at x = 0.5", func(s, t float64) float64 { return 1 + 2*s + 3*t },
		},
	} {
		f := c.body.Paint(nil, c.u, c.u)
		if f.Shows != c.shows || !f.Valid() || f.IsCurve() != (c.body.Mesh.Dimension == 1) {
			t.Errorf("the picture shows %q over %v, want %q", f.Shows, f.Interval, c.shows)
		}
		checkPicture(t, f.Solution, c.want)
	}
}

func TestACutDoesNotMissTheBody(t *testing.T) {
	b := linear(t, []float64{5, 5, 3}, []int{1, 1, 3}, "u")
	b.Mesh.Cells = slices.Delete(b.Mesh.Cells, 1, 2)
	f := b.Paint(nil, []float64{0, 0, 1}, []float64{math.NaN(), 0, 0})
	checkPicture(t, f.Solution, func(_, _ float64) float64 { return 0.5 })
	if _, err := json.Marshal(f); err != nil {
		t.Errorf("an error that is not finite cannot be stored: %v", err)
	}
}

func vtkOf(b *Body, y, u []float64) string {
	var text strings.Builder
	b.WriteVTK(&text, [][]float64{y}, [][]float64{u})
	_, data, _ := strings.Cut(text.String(), "DATASET ")
	return strings.Join(strings.Fields(data), " ")
}

func TestABoxIsWrittenAsAUniformGrid(t *testing.T) {
	b := linear(t, []float64{2, 1}, []int{1, 1}, "u")
	b.Fields[0].Degree = 2
	b.Complex = true
	b.Coefficient = func(y []float64, _ int32, x mesh.Point) float64 { return y[0] * x[0] }
	const want = "STRUCTURED_POINTS DIMENSIONS 3 3 1 ORIGIN 0 0 0 SPACING 1 0.5 1 POINT_DATA 9 " +
		"SCALARS u_0 double 1 LOOKUP_TABLE default 0 1 2 3 4 5 6 7 8 " +
		"SCALARS u_0_im double 1 LOOKUP_TABLE default 0 2 4 0 2 4 0 2 4 " +
		"CELL_DATA 4 SCALARS a_0 double 1 LOOKUP_TABLE default 5 15 5 15"
	if got := vtkOf(b, []float64{10}, []float64{1, 6, 0, 2, 0, 0}); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestAnyOtherMeshIsWrittenWithItsCells(t *testing.T) {
	b := linear(t, []float64{1, 1}, []int{1, 1}, "u", "v", "p")
	b.Mesh.Divisions = nil
	b.Mesh.Cells = []mesh.Element{{Shape: mesh.Triangle, Vertices: [8]int32{0, 1, 2}}, {Shape: mesh.Triangle, Vertices: [8]int32{1, 3, 2}}}
	b.Moved = func(y []float64) []mesh.Point { return append(slices.Clone(b.Mesh.Points[:3]), mesh.Point{y[0], 1}) }
	const want = "UNSTRUCTURED_GRID POINTS 4 double 0 0 0 1 0 0 0 1 0 1 1 0 CELLS 2 8 3 0 1 2 3 1 3 2 CELL_TYPES 2 5 5 POINT_DATA 4 " +
		"VECTORS u_0 double 0 0 0 1 0 0 0 2 0 1 2 0 " +
		"SCALARS p_0 double 1 LOOKUP_TABLE default 0 3 4 7 " +
		"VECTORS deform_0 double 0 0 0 0 0 0 0 0 0 4 0 0"
	u := []float64{1, 0, 0, 0, 2, 0, 3, 4, 0}
	if got := vtkOf(b, []float64{5}, u); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}

	b.Fields[0].Degree = 2
	const quadratic = "UNSTRUCTURED_GRID POINTS 9 double 0 0 0 1 0 0 0 1 0 0.5 0 0 0.5 0.5 0 0 0.5 0 1 1 0 1 0.5 0 0.5 1 0 " +
		"CELLS 2 14 6 0 1 2 3 4 5 6 1 6 2 7 8 4 CELL_TYPES 2 22 22 "
	if got := vtkOf(b, []float64{5}, u); !strings.HasPrefix(got, quadratic) {
		t.Errorf("got  %s\nwant %s...", got, quadratic)
	}
}
