package problem

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

var unitInterval = fem.Domain{Box: fem.Box{Lo: []float64{0}, Hi: []float64{1}}, Log: []bool{false}}

// measuresWith returns measures whose norm is a file with these contents.
func measuresWith(t *testing.T, contents string, order components) Measures {
	t.Helper()
	path := filepath.Join(t.TempDir(), "volumes")
	if err := os.WriteFile(path, []byte(contents), 0o644); err != nil {
		t.Fatal(err)
	}
	return Measures{Inner: &Inner{arrays.Source{Path: path}, order}}
}

func npy(shape []int, values ...float64) string {
	var data strings.Builder
	_ = arrays.StartNPY(&data, shape...)
	_ = arrays.WriteRows(&data, [][]float64{values})
	return data.String()
}

func shaped(shapes ...[]int) Layout { return Layout{Shapes: shapes} }

func TestWeightsAreTheDiagonalOfTheNorm(t *testing.T) {
	const market = "%%MatrixMarket matrix coordinate real general\n"
	masked := Layout{Shapes: [][]int{{2, 2}}, Kept: []int{0, 3}}
	for name, c := range map[string]struct {
		file   string
		order  components
		layout Layout
		want   []float64
	}{
		"column":         {"2\n3\n5\n", "", Flat(3), []float64{2, 3, 5}},
		"row":            {"0.5,3,5\n", "", Flat(3), []float64{0.5, 3, 5}},
		"under a count":  {"3\n2\n3\n5\n", "", Flat(3), []float64{2, 3, 5}},
		"sparse":         {market + "3 1 3\n1 1 2\n2 1 3\n3 1 5\n", "", Flat(3), []float64{2, 3, 5}},
		"square grid":    {npy([]int{2, 2}, 2, 3, 5, 7), "", Flat(4), []float64{2, 3, 5, 7}},
		"whole numbers":  {"1 2 3\n4 5 6\n7 8 9\n", "", Flat(9), []float64{1, 2, 3, 4, 5, 6, 7, 8, 9}},
		"three axes":     {npy([]int{2, 1, 2}, 2, 3, 5, 7), "", shaped([]int{2, 2}), []float64{2, 3, 5, 7}},
		"interleaved":    {"2\n3\n", interleaved, Flat(6), []float64{2, 2, 2, 3, 3, 3}},
		"stacked":        {"2\n3\n", stacked, Flat(6), []float64{2, 3, 2, 3, 2, 3}},
		"equal":          {"2\n2\n", "", Flat(4), []float64{2, 2, 2, 2}},
		"cells first":    {"2\n3\n", "", shaped([]int{2, 3}), []float64{2, 2, 2, 3, 3, 3}},
		"cells last":     {"2\n3\n", "", shaped([]int{3, 2}), []float64{2, 3, 2, 3, 2, 3}},
		"on each field":  {"2\n3\n", "", shaped([]int{2}, []int{2, 3}), []float64{2, 3, 2, 2, 2, 3, 3, 3}},
		"on all fields":  {"2\n3\n5\n", "", shaped([]int{1}, []int{2}), []float64{2, 3, 5}},
		"with a mask":    {npy([]int{2, 2}, 2, 0, math.NaN(), 7), "", masked, []float64{2, 7}},
		"without a mask": {"2\n7\n", "", masked, []float64{2, 7}},
		"masked matrix":  {market + "4 4 4\n1 1 2\n2 2 3\n3 3 5\n4 4 7\n", "", masked, []float64{2, 7}},
	} {
		space, err := measuresWith(t, c.file, c.order).SpaceOf(unitInterval, truth.Times{}, c.layout)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		if got := space.Inner.Compressed().Val; !slices.Equal(got, c.want) || space.Unknowns() != len(c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestWeightsThatGiveNoNormAreRefused(t *testing.T) {
	for _, c := range []struct {
		file   string
		layout Layout
		want   string
	}{
		{"2\n0\n5\n", Flat(3), "weight 2 of 3 is 0, and each must be positive"},
		{"2\n3\n-5\n", Flat(3), "weight 3 of 3 is -5"},
		{npy([]int{2}, 1, math.NaN()), Flat(2), "weight 2 of 2 is NaN"},
		{"2\n3\n", Flat(5), "the size is 2, which does not match the 5 values"},
		{"2\n3\n", Flat(6), `set components = "interleaved"`},
		{"2\n3\n", shaped([]int{2, 2}), `set components = "interleaved"`},
		{npy([]int{3, 2}, 1, 2, 3, 4, 5, 6), shaped([]int{2, 3}), "the size is 3 × 2, which does not match the 2 × 3 values"},
	} {
		_, err := measuresWith(t, c.file, "").SpaceOf(unitInterval, truth.Times{}, c.layout)
		if err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), "volumes") {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestWeightsAreCheckedBeforeTheLengthOfAStateIsKnown(t *testing.T) {
	for _, file := range []string{"2\n3\n", "1 2 3\n4 5 6\n7 8 9\n", npy([]int{2, 2}, 2, 3, 5, 7)} {
		if space, err := measuresWith(t, file, "").Space(unitInterval, truth.Times{}, 0); space != nil || err != nil {
			t.Errorf("got %v and %v, want neither a length nor an error", space, err)
		}
	}
	if _, err := measuresWith(t, "2\n-3\n", "").Space(unitInterval, truth.Times{}, 0); err == nil {
		t.Error("a negative weight was accepted")
	}
}
