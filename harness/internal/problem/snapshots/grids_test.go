package snapshots

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/internal/near"
	"github.com/rombench/rombench/shared/wire"
)

// typed returns a .npy file in C's order.
func typed(kind, shape, data string) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s)}\n", kind, shape)
	return "\x93NUMPY\x01\x00" + string([]byte{byte(len(header)), 0}) + header + data
}

func doubles(values ...float64) string { return string(wire.Bytes(values)) }

func singles(values ...float64) string {
	var data []byte
	for _, v := range values {
		bits := math.Float32bits(float32(v))
		data = append(data, byte(bits), byte(bits>>8), byte(bits>>16), byte(bits>>24))
	}
	return string(data)
}

func agree(got, want []float64) bool {
	return slices.EqualFunc(got, want, func(a, b float64) bool { return near.Relative(a, b, 1e-14) })
}

// solutionsOf opens a problem at the points y, and returns all its solutions.
func solutionsOf(t *testing.T, keys string, contents files) (problem.Outline, *truth.Space, [][]float64) {
	t.Helper()
	contents["p"] = npy(y...)
	o, opened, err := open(t, keys+"\npoints = 'p'\nheld_out = 1", 0, contents)
	if err != nil {
		t.Fatalf("%s: %v", keys, err)
	}
	got := dense.New(len(y), opened.Space().Length())
	if _, err := opened.Snapshots(t.Context(), got, y); err != nil {
		t.Fatalf("%s: %v", keys, err)
	}
	return o, opened.Space(), got
}

// inMemoryAndOnDisk runs a test twice: as a small data set is read, and as a large one is.
func inMemoryAndOnDisk(t *testing.T, test func(t *testing.T)) {
	t.Run("memory", test)
	if testing.Short() {
		return
	}
	t.Setenv(truth.ScratchVariable, t.TempDir())
	t.Run("disk", test)
}

// gridSizes has a grid of 2 × 5.
var gridSizes = map[rune]int{'p': 4, 't': 3, 'x': 2, 'u': 5}

func TestGridsGiveTheSameSolutionsHoweverTheyLie(t *testing.T) {
	const timed = "times = [0, 0.5, 2]\n"
	each := func(axes string, fortran bool) (string, files) {
		all := files{}
		for i := range 4 {
			all[fmt.Sprint("u", i)] = tensor(axes, gridSizes, i, fortran)
		}
		return "solutions = 'u*'", all
	}
	check := func(t *testing.T, keys string, contents files) {
		t.Helper()
		_, _, got := solutionsOf(t, keys, contents)
		for i, u := range got {
			for k, v := range u {
				if v != entry(i, k/10, k%10) {
					t.Fatalf("%s: got %v", keys, got)
				}
			}
		}
	}
	inMemoryAndOnDisk(t, func(t *testing.T) {
		for _, fortran := range []bool{false, true} {
			for keys, orders := range map[string][]string{
				"": {"pxu", "xup"}, timed: {"ptxu", "pxut", "tpxu", "xutp"},
				"orientation = ['unknowns', 'points', 'unknowns']\n":                  {"xpu"},
				timed + "orientation = ['points', 'unknowns', 'times', 'unknowns']\n": {"pxtu"},
			} {
				for _, axes := range orders {
					check(t, keys+"solutions = 'u'", files{"u": tensor(axes, gridSizes, 0, fortran)})
				}
			}
			for axes, times := range map[string]string{"xu": "", "txu": timed, "xut": timed} {
				keys, contents := each(axes, fortran)
				check(t, times+keys, contents)
			}
		}
		frames := files{}
		for k := range 12 {
			first := entry(k/3, k%3, 0)
			var state []float64
			for j := range 10 {
				state = append(state, first+float64(j))
			}
			frames[fmt.Sprint("u", k/3, "_", k%3)] = typed("<f4", "2, 5", singles(state...))
		}
		check(t, timed+"solutions = 'u*'", frames)
	})
}

// matlab returns a MAT-file with one array of three axes, whose first index runs fastest.
func matlab(sides [3]uint32, values ...float64) string {
	const matrix, uint32s, int32s, int8s, float64s, doubleClass = 14, 6, 5, 1, 9, 6
	size := uint32(8 * len(values))
	words := []uint32{
		matrix, 64 + size,
		uint32s, 8, doubleClass, 0,
		int32s, 12, sides[0], sides[1], sides[2], 0,
		int8s, 1, 'u', 0,
		float64s, size,
	}
	element, _ := binary.Append(nil, binary.LittleEndian, words)
	return fmt.Sprintf("%-124s\x00\x01IM%s%s", "MATLAB 5.0 MAT-file", element, doubles(values...))
}

func TestAGridOfMATLABIsNumberedAsThere(t *testing.T) {
	state := []float64{1, 2, 3, 4}
	_, space, got := solutionsOf(t, "solutions = 'u'\ninner = 'weights'", files{
		"u": matlab([3]uint32{2, 2, 4}, slices.Repeat(state, 4)...), "weights": matlab([3]uint32{2, 2, 1}, 1, 10, 100, 1000),
	})
	if norm := space.Inner.Norms(got)[0]; !slices.Equal(got[0], state) || !near.Relative(norm*norm, 16941, 1e-14) {
		t.Errorf("got %v, with the norm %v", got[0], norm)
	}
}

func TestSamplesFirstOrLastMustBeToldWhereBothFit(t *testing.T) {
	cube := map[rune]int{'p': 4, 'x': 2, 'u': 4}
	for orientation, axes := range map[string]string{"rows": "pxu", "columns": "uxp"} {
		contents := files{"u": tensor(axes, cube, 0, false)}
		_, _, got := solutionsOf(t, "solutions = 'u'\norientation = '"+orientation+"'", contents)
		if got[2][0] != entry(2, 0, 0) {
			t.Errorf("%s: got %v", orientation, got)
		}
		if _, _, err := open(t, "solutions = 'u'", 0, contents); err == nil || !strings.Contains(err.Error(), "set orientation") {
			t.Errorf("%s: got %v", axes, err)
		}
	}
}

func TestEntriesThatAreAlwaysMissingAreLeftOut(t *testing.T) {
	inMemoryAndOnDisk(t, func(t *testing.T) {
		for keys, hole := range map[string]float64{"": math.NaN(), "missing = 1e20": 1e20, "missing = -9.99": -9.99} {
			o, space, got := solutionsOf(t, "solutions = 'u'\ninner = 'mass'\noutputs = 'c'\n"+keys, files{
				"u":    typed("<f4", "4, 3", singles(1, hole, 2, 3, hole, 4, 5, hole, 6, 7, hole, 8)),
				"mass": npy([][]float64{{2, 1, 1}, {1, 9, 0}, {1, 0, 3}}...), "c": "1 100 10\n",
			})
			figures := []float64{space.Inner.Norms(got)[0], space.Outputs.At(y, got)[0][0]}
			if !slices.Equal(slices.Concat(got...), []float64{1, 2, 3, 4, 5, 6, 7, 8}) ||
				!agree(figures, []float64{math.Sqrt(18), 21}) || !strings.Contains(o.Notices[0], "1 of the 3 entries") {
				t.Errorf("%s: got %v and %v, with %q", keys, got, figures, o.Notices)
			}
		}
	})
}

func TestAMaskThatVariesIsRefusedWithItsPlace(t *testing.T) {
	nan := math.NaN()
	for want, values := range map[string][]float64{
		"entry (1, 2, 3) is NaN, but entry (1, 2, 1)": {1, 1, 1, 1, 1, 1, nan, 1, 1, 1, 1, 1, 1, 1, 1, 1},
		"entry (2, 1, 1) is 7, but entry (2, 1, 2)":   {1, 1, 1, 1, 1, 1, 1, 1, 7, 1, 7, 7, 1, 1, 1, 1},
		"entry (2, 2, 4) is +Inf":                     {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, math.Inf(1)},
		"all entries of all solutions are missing":    slices.Repeat([]float64{7, nan}, 8),
	} {
		_, _, err := open(t, "solutions = 'u'\nmissing = 7", 0, files{"p": npy(y...), "u": typed("<f8", "2, 2, 4", doubles(values...))})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestComplexDataHaveComplexNormsAndOutputs(t *testing.T) {
	inMemoryAndOnDisk(t, func(t *testing.T) {
		// Each solution is (1 + 2i, missing, 3 - i), in a column.
		state := []float64{1, 2, math.NaN(), 0, 3, -1}
		var columns []float64
		for pair := range slices.Chunk(state, 2) {
			columns = append(columns, slices.Repeat(pair, 4)...)
		}
		contents := files{
			"u": typed("<c8", "3, 4", singles(columns...)), "c": typed("<c16", "3,", doubles(0, 1, 5, 5, 2, 0)), "weights": npy([]float64{2, 1, 3}),
			"hermitian": typed("<c16", "3, 3", doubles(2, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0, 0, -1, 0, 0, 3, 0)),
		}
		for inner, square := range map[string]float64{"": 15, "inner = 'weights'": 40, "inner = 'hermitian'": 54} {
			o, space, got := solutionsOf(t, "solutions = 'u'\noutputs = 'c'\n"+inner, contents)
			figures := slices.Concat(space.Outputs.At(y, got)[3], space.Inner.Norms(got)[3:])
			if !o.Complex || !space.Complex || !slices.Equal(got[3], []float64{1, 3, 2, -1}) ||
				!agree(figures, []float64{4, -1, math.Sqrt(square)}) {
				t.Errorf("%s: got %v and %v", inner, got, figures)
			}
		}
		_, space, got := solutionsOf(t, "solutions = 'u'", files{"u": typed("<c16", "4,", doubles(1, 0, 2, 0, 3, 0, 4, 0))})
		if space.Complex || !slices.Equal(got[3], []float64{4}) {
			t.Errorf("data without imaginary parts are %v", got)
		}
	})
}
