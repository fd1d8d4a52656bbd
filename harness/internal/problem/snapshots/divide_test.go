package snapshots

import (
	"slices"
	"strings"
	"testing"
)

func TestOrientationDividesJoinedAxes(t *testing.T) {
	// Entry u of point p at time k is 100p + 10k + u. The letters name the axes as they are stored, the slowest first.
	sides := map[rune]int{'p': 4, 't': 3, 'u': 2}
	weights := map[rune]float64{'p': 100, 't': 10, 'u': 1}
	stored := func(axes string) []float64 {
		all := []float64{0}
		for _, axis := range axes {
			var finer []float64
			for _, v := range all {
				for k := range sides[axis] {
					finer = append(finer, v+weights[axis]*float64(k+1))
				}
			}
			all = finer
		}
		return all
	}
	const timed = "times = [0, 0.5, 2]\n"
	for _, c := range []struct {
		keys, shape, axes string
		fortran           bool
	}{
		{`orientation = ["unknowns", "points"]`, "8,", "up", false},
		{`orientation = ["points", "unknowns"]`, "1, 8", "pu", true},
		{timed + `orientation = ["unknowns", "points", "times"]`, "2, 12", "upt", false},
		{timed + `orientation = ["unknowns", "points", "times"]`, "2, 12", "ptu", true},
		{timed + `orientation = ["times", "points", "unknowns"]`, "12, 2", "tpu", false},
		{timed + `orientation = ["points", "unknowns", "times"]`, "8, 3", "tpu", true},
		{timed + `orientation = ["points", "times", "unknowns"]`, "24,", "ptu", false},
	} {
		file := typed("<f8", c.shape, doubles(stored(c.axes)...))
		if c.fortran {
			file = strings.Replace(file, "False", "True ", 1)
		}
		want := stored("ptu")
		if len(c.axes) == 2 {
			want = stored("pu")
		}
		inMemoryAndOnDisk(t, func(t *testing.T) {
			_, _, got := solutionsOf(t, c.keys+"\nsolutions = 'u'", files{"u": file})
			if !agree(slices.Concat(got...), want) {
				t.Errorf("%v: got %v", c, got)
			}
		})
	}
}

func TestJoinedAxesAreNotGuessed(t *testing.T) {
	for keys, c := range map[string]struct{ shape, want string }{
		"times = [0, 0.5, 2]": {"2, 12", `["unknowns", "points", "times"]`},
		"":                    {"24,", `["points", "unknowns"]`},
		"times = [0, 1, 2]\norientation = ['points', 'unknowns', 'times']": {"2, 12", "no axis has the length"},
	} {
		contents := files{"p": npy(y...), "u": typed("<f8", c.shape, doubles(make([]float64, 24)...))}
		_, _, err := open(t, keys+"\npoints = 'p'\nsolutions = 'u'", 0, contents)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v", keys, err)
		}
	}
}
