package snapshots

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

type files map[string]string

func npy(rows ...[]float64) string {
	var data strings.Builder
	_ = arrays.WriteNPY(&data, rows)
	return data.String()
}

// open reads a problem. Its points are in the file p, unless the keys say otherwise.
func open(t *testing.T, keys string, seed uint32, contents files) (o problem.Outline, opened truth.Truth, err error) {
	t.Helper()
	r := &document.Reader{Dir: t.TempDir()}
	for name, text := range contents {
		if err := os.WriteFile(filepath.Join(r.Dir, name), []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if !strings.Contains(keys, "points") {
		keys += "\npoints = 'p'"
	}
	root, err := document.Parse("study", keys)
	if err != nil {
		t.Fatal(err)
	}
	spec := read(r, root)[0]
	if r.Err != nil {
		return o, nil, r.Err
	}
	in, err := problem.New(spec, problem.Samples{Seed: seed}, true)
	if err != nil {
		return o, nil, err
	}
	opened, err = in.Open(t.Context(), problem.Workplace{})
	return in.Outline, opened, err
}

var (
	y = [][]float64{{1, 10}, {4, 40}, {3, 20}, {2, 30}}
	u = [][]float64{{1, 2, 3}, {4, 5, 6}, {7, 8, 9}, {10, 11, 12}}
)

func TestEveryLayoutGivesTheSameProblem(t *testing.T) {
	all := files{
		"p": npy(y...), "pt": npy(dense.Transpose(y)...), "p1": "a,b\n1,10\n4,40\n", "p2": "a,b\n3,20\n2,30\n",
		"swapped": "b,a\n10,1\n40,4\n20,3\n30,2\n",
		"rows":    npy(u...), "columns": npy(dense.Transpose(u)...), "text": "1 2 3\n4 5 6\n7 8 9\n10 11 12\n",
		"0": npy(u[0]), "1": "4\n5\n6\n", "23": npy(dense.Transpose(u[2:])...), "123": npy(dense.Transpose(u[1:])...),
	}
	for _, keys := range []string{
		"solutions = 'rows'", "solutions = 'columns'", "solutions = 'text'", "solutions = ['0', '1', '23']",
		"solutions = ['0', '123']\norientation = 'columns'", "points = 'pt'\nsolutions = 'columns'",
		"points = ['p1', 'p2']\nsolutions = 'rows'",
		"points = 'swapped'\nsolutions = 'rows'\nparameters = [{ name = 'a', range = [1, 4] }, { name = 'b', range = [10, 40] }]",
	} {
		o, opened, err := open(t, keys+"\nheld_out = 1", 0, all)
		if err != nil {
			t.Errorf("%s: %v", keys, err)
			continue
		}
		got := dense.New(4, o.Unknowns)
		_, err = opened.Snapshots(t.Context(), got, y)
		if err != nil || o.Notices != nil ||
			!reflect.DeepEqual([][][]float64{got, truth.Training(opened), o.TestPoints, {o.Domain.Lo, o.Domain.Hi}},
				[][][]float64{u, y[:3], y[3:], y[:2]}) {
			t.Errorf("%s: got %v, %v, %+v", keys, err, got, o)
		}
		if _, err := opened.Snapshots(t.Context(), got, [][]float64{{1, 20}}); err == nil {
			t.Errorf("%s: there is a solution at a point that the data lack", keys)
		}
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	all := files{
		"p": npy(y...), "u": npy(u...), "short": npy(u[:2]...), "square": npy(dense.New(4, 4)...),
		"nan": "1 2\n3 4\n5 nan\n7 8\n", "long": "1 2 3 4 5\n",
		"triangle":   npy([][]float64{{2, 1, 0}, {0, 2, 0}, {0, 0, 2}}...),
		"indefinite": npy([][]float64{{1, 2, 0}, {2, 1, 0}, {0, 0, 1}}...),
	}
	for keys, want := range map[string]string{
		"solutions = 'short'":                   "the counts do not match: there are 4 points",
		"solutions = ['u', 'short']":            "2 files of solutions hold 6",
		"solutions = ['u', 'long']":             "long: the size is 1 × 5",
		"solutions = 'square'":                  "ambiguous",
		"solutions = 'nan'":                     "nan:3: entry (3, 2) is NaN",
		"points = 'nan'\nsolutions = 'u'":       "nan:3",
		"solutions = 'u'\nheld_out = 3":         "leaves 1 distinct",
		"solutions = 'u'\nheld_out = 1e30":      "leaves 0 distinct",
		"solutions = 'u'\nheld_out = 2.5":       "must be a count",
		"solutions = 'u'\ninner = 'triangle'":   "must be symmetric",
		"solutions = 'u'\ninner = 'indefinite'": "not positive definite",
		"solutions = 'u'\noutputs = 'long'":     "3 unknowns",
	} {
		if _, _, err := open(t, keys, 0, all); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", keys, err, want)
		}
	}
}

func TestAShareIsDrawnByTheSeed(t *testing.T) {
	text := ""
	for k := range 50 {
		text += fmt.Sprintln(k + 1)
	}
	var tests [][]float64
	for _, seed := range []uint32{1, 1, 2} {
		o, opened, err := open(t, "solutions = 'p'", seed, files{"p": text})
		if err != nil {
			t.Fatal(err)
		}
		all := slices.Concat(slices.Concat(o.TestPoints, truth.Training(opened))...)
		tests = append(tests, slices.Clone(all[:10]))
		if len(o.TestPoints) != 10 || len(all) != 50 || len(slices.Compact(slices.Sorted(slices.Values(all)))) != 50 {
			t.Errorf("the parts are %v and %v", o.TestPoints, truth.Training(opened))
		}
	}
	if !slices.Equal(tests[0], tests[1]) || slices.Equal(tests[0], tests[2]) {
		t.Errorf("the test points are %v", tests)
	}
}

func TestRepeatedOutlyingAndConstantParameters(t *testing.T) {
	o, opened, err := open(t, "solutions = 'u'\nheld_out = 3", 0, files{
		"p": "mu,c\n1,7\n2,7\n2,7\n1,7\n1,7\n3,7\n",
		"u": "1\n2\n3\n4\n5\n6\n",
	})
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		"parameter c is 7 at every point", "1 training points repeat", "2 of the 3 test points repeat",
		"1 of the 3 test points lie outside",
	} {
		if !strings.Contains(strings.Join(o.Notices, "\n"), want) {
			t.Errorf("missing %q in %q", want, o.Notices)
		}
	}
	// A repeated point is scored on its own solution, which no strategy gets.
	points := slices.Concat(truth.Training(opened), o.TestPoints)
	got := dense.New(5, 1)
	_, err = opened.Snapshots(t.Context(), got, points)
	if err != nil || !slices.Equal(slices.Concat(got...), []float64{1, 2, 4, 5, 6}) || !(o.Domain.Lo[1] < o.Domain.Hi[1]) ||
		slices.ContainsFunc(points, func(y []float64) bool { return !o.Domain.Contains(y) }) {
		t.Errorf("got %v and %v at %v, in %v", err, got, points, o.Domain.Box)
	}
}

func TestMemoryGrowsLinearlyWithTheData(t *testing.T) {
	allocated := func(count, length int) float64 {
		points := dense.New(count, 1)
		for i, y := range points {
			y[0] = float64(i)
		}
		contents := files{"p": npy(points...), "u": npy(dense.New(length, count)...)}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		if _, _, err := open(t, "solutions = 'u'", 0, contents); err != nil {
			t.Fatal(err)
		}
		runtime.ReadMemStats(&after)
		return float64(after.TotalAlloc - before.TotalAlloc)
	}
	if small, more, longer := allocated(400, 300), allocated(4000, 300), allocated(400, 3000); max(more, longer) > 11*small {
		t.Errorf("ten times the snapshots take %.1f times the memory, and ten times their length %.1f", more/small, longer/small)
	}
}
