package snapshots

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/raster"
)

// paint pictures the first of four solutions, which are all the given state. The shape lacks their axis.
func paint(t *testing.T, keys, shape string, state []float64) (*raster.Fields, error) {
	t.Helper()
	const square = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes\n" +
		"$Elements\n2\n1 2 0 1 2 3\n2 2 0 1 3 4\n$EndElements\n"
	o, opened, err := open(t, "solutions = 'u'\norientation = 'rows'\n"+keys, 0, files{
		"p": npy(y...), "u": typed("<f8", "4, "+shape, doubles(slices.Repeat(state, 4)...)), "square.msh": square,
	})
	if err != nil {
		return nil, err
	}
	u := dense.New(1, o.Unknowns)
	_, err = opened.Snapshots(t.Context(), u, y[:1])
	return opened.(problem.Pictured).Paint(y[0], u[0], u[0]), err
}

func TestAGridIsDrawnWithItsHoles(t *testing.T) {
	var plane, interleaved []float64
	for k := range 30 {
		v := float64(k % 2 * 255)
		if k == 7 {
			v = math.NaN()
		}
		plane = append(plane, v)
		interleaved = append(interleaved, v, -1)
	}
	other := slices.Repeat([]float64{-1}, 30)
	for _, c := range []struct {
		shape, shows string
		state        []float64
	}{
		{"5, 6", "", plane},
		{"5, 6, 2", "component 1", interleaved},
		{"2, 5, 6", "component 1", slices.Concat(plane, other)},
		{"5, 5, 6", "in layer 3 of 5", slices.Concat(other, other, plane, other, other)},
	} {
		f, err := paint(t, "", c.shape, c.state)
		if err != nil || f == nil || !f.Valid() || f.Shows != c.shows || f.Solution.Side != 6 {
			t.Fatalf("%s: got %+v and %v", c.shape, f, err)
		}
		same := func(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }
		if got := f.Solution.Values(); !slices.EqualFunc(got, plane, same) {
			t.Errorf("%s: got %v", c.shape, got)
		}
	}
	for _, shape := range []string{"30", "10, 3"} {
		if f, err := paint(t, "", shape, plane); f != nil || err != nil {
			t.Errorf("%s is no grid, but got %+v and %v", shape, f, err)
		}
	}
}

func TestAMeshIsDrawnFromItsCornersOrItsCells(t *testing.T) {
	const keys = "mesh = 'square.msh'"
	// Each is 1 at the lower right corner, and 0 at the upper left.
	for shape, state := range map[string][]float64{"4": {0, 1, 1, 0}, "2": {1, 0}, "4, 3": {0, 9, 9, 1, 9, 9, 1, 9, 9, 0, 9, 9}} {
		f, err := paint(t, keys, shape, state)
		if err != nil || f == nil {
			t.Fatalf("%s: got %v and %v", shape, f, err)
		}
		values, side := f.Solution.Values(), f.Solution.Side
		if got := []float64{values[side-1], 1 + values[len(values)-side]}; !agree(got, []float64{1, 1}) {
			t.Errorf("%s: the corners are %v", shape, got)
		}
	}
	if _, err := paint(t, keys, "3", []float64{1, 2, 3}); err == nil || !strings.Contains(err.Error(), "2 cells with 4 corners") {
		t.Errorf("got %v", err)
	}
}
