package snapshots

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/shared/wire"
)

// entry is an unknown of a point's trajectory at a time, all counted from 0.
func entry(point, time, unknown int) float64 { return float64(100*point + 10*time + unknown) }

// tensor returns a .npy file with the named axes, whose lengths are given by their initials.
// It has the trajectories from the first on.
func tensor(axes string, lengths map[rune]int, first int, fortran bool) string {
	order := []rune(axes)
	shape := ""
	count := 1
	for _, axis := range order {
		shape += fmt.Sprint(lengths[axis], ",")
		count *= lengths[axis]
	}
	flag := "True"
	if !fortran {
		flag = "False"
		slices.Reverse(order)
	}
	values := make([]float64, count)
	for k := range values {
		at := map[rune]int{}
		rest := k
		for _, axis := range order {
			at[axis] = rest % lengths[axis]
			rest /= lengths[axis]
		}
		values[k] = entry(first+at['p'], at['t'], at['x']*lengths['u']+at['u'])
	}
	header := fmt.Sprintf("{'descr': '<f8', 'fortran_order': %s, 'shape': (%s)}\n", flag, shape)
	return "\x93NUMPY\x01\x00" + string([]byte{byte(len(header)), 0}) + header + string(wire.Bytes(values))
}

var (
	sizes  = map[rune]int{'p': 4, 't': 3, 'u': 5}
	stored = []float64{0, 0.5, 2}
)

// checkTrajectories opens a problem, and demands that it has those of entry at the points y, of which the last is held out.
func checkTrajectories(t *testing.T, keys string, unknowns int, contents files) {
	t.Helper()
	o, opened, err := open(t, keys+"\nheld_out = 1", 0, contents)
	if err != nil {
		t.Errorf("%s: %v", keys, err)
		return
	}
	if !o.Offers.Has(capability.Time) || !slices.Equal(o.Times.Stored, stored) || o.Unknowns != unknowns || o.Notices != nil ||
		!reflect.DeepEqual(truth.Training(opened), y[:3]) || !reflect.DeepEqual(o.TestPoints, y[3:]) {
		t.Errorf("%s: got %+v, with the training points %v", keys, o, truth.Training(opened))
		return
	}
	got := dense.New(len(y), opened.Space().Length())
	if _, err := opened.Snapshots(t.Context(), got, y); err != nil {
		t.Errorf("%s: %v", keys, err)
	}
	for i, trajectory := range got {
		for k, v := range trajectory {
			if v != entry(i, k/unknowns, k%unknowns) {
				t.Errorf("%s: the trajectories are %v", keys, got)
				return
			}
		}
	}
}

func TestEveryOrderOfAxesGivesTheSameTrajectories(t *testing.T) {
	const keys = "points = 'p'\nsolutions = 'u'\ntimes = [0, 0.5, 2]\n"
	for i, axes := range []string{"ptu", "put", "tpu", "tup", "upt", "utp"} {
		for _, fortran := range []bool{false, true} {
			checkTrajectories(t, keys, 5, files{"p": npy(y...), "u": tensor(axes, sizes, 0, fortran)})

			// With as many unknowns as points, only the key can tell.
			square := files{"p": npy(y...), "u": tensor(axes, map[rune]int{'p': 4, 't': 3, 'u': 4}, 0, fortran)}
			checkTrajectories(t, keys+"orientation = "+axisOrders[i].list(), 4, square)
			if _, _, err := open(t, keys, 0, square); err == nil || !strings.Contains(err.Error(), axisOrders[i].list()) {
				t.Errorf("%s: got %v, want a refusal that offers the right orientation", axes, err)
			}
		}
	}
}

func TestTrajectoriesMayComeInSeveralFiles(t *testing.T) {
	all := files{
		"p": npy(y...), "t": "time\n0\n0.5\n2\n", "each": npy(stored, stored, stored, stored),
		"0": tensor("tu", sizes, 0, false), "1": tensor("ut", sizes, 1, true),
		"23":     tensor("put", map[rune]int{'p': 2, 't': 3, 'u': 5}, 2, false),
		"scalar": tensor("pt", sizes, 0, true),
	}
	checkTrajectories(t, "solutions = ['0', '1', '23']\ntimes = 't'", 5, all)
	checkTrajectories(t, "solutions = 'scalar'\ntimes = 'each'", 1, all)
	for i := range 4 {
		all[fmt.Sprint(i)] = tensor("ut", map[rune]int{'t': 3, 'u': 3}, i, false)
	}
	checkTrajectories(t, "solutions = ['0', '1', '2', '3']\ntimes = 't'\norientation = 'columns'", 3, all)
}

func TestFramesInAnyOrderMakeTrajectories(t *testing.T) {
	named := "a,t,b\n"
	var points, states [][]float64
	for _, k := range []int{2, 0, 1} {
		for i, point := range y {
			named += fmt.Sprintf("%v,%v,%v\n", point[0], stored[k], point[1])
			points = append(points, []float64{point[0], stored[k], point[1]})
			states = append(states, []float64{entry(i, k, 0), entry(i, k, 1)})
		}
	}
	all := files{"p": named, "bare": npy(points...), "u": npy(states...)}
	const a, b, time = "{ name = 'a', range = [0, 5] }", "{ name = 'b', range = [0, 50] }", "{ name = 't', range = [0, 2] }"
	for _, keys := range []string{
		"time_column = 't'", "time_column = 2", "points = 'bare'\ntime_column = 2",
		"time_column = 't'\nparameters = [" + a + "," + b + "]",
		"time_column = 2\nparameters = [" + a + "," + b + "]",
		"time_column = 't'\nparameters = [" + a + "," + b + "," + time + "]",
		"points = 'bare'\ntime_column = 2\nparameters = [" + a + "," + b + "]",
		"points = 'bare'\ntime_column = 2\nparameters = [" + a + "," + time + "," + b + "]",
		"points = 'bare'\ntime_column = 't'\nparameters = [" + a + "," + time + "," + b + "]",
	} {
		checkTrajectories(t, "solutions = 'u'\n"+keys, 2, all)
	}
}

// lone keeps open from adding the key points.
const lone = "# no points\n"

func TestTooFewTrajectoriesAreTestedOnTheirForecast(t *testing.T) {
	all := files{
		"rows": tensor("tu", sizes, 0, false), "columns": tensor("ut", sizes, 0, false), "t": "t\n0\n0.5\n2\n", "p": "1\n2\n",
	}
	for keys, count := range map[string]int{
		lone + "solutions = 'rows'\ntimes = 't'":              1,
		lone + "solutions = 'columns'\ntimes = 't'":           1,
		"points = 't'\nsolutions = 'rows'\ntime_column = 't'": 1,
		"solutions = ['rows', 'columns']\ntimes = 't'":        2,
	} {
		o, opened, err := open(t, keys+"\ntrain_until = 1", 0, all)
		if err != nil {
			t.Errorf("%s: %v", keys, err)
			continue
		}
		got := dense.New(1, 15)
		_, err = opened.Snapshots(t.Context(), got, o.TestPoints[:1])
		if err != nil || got[0][13] != entry(0, 2, 3) || o.Times.Training != 2 || o.Domain.Dim() != 1 ||
			len(o.TestPoints) != count || !reflect.DeepEqual(o.TestPoints, truth.Training(opened)) ||
			!strings.Contains(strings.Join(o.Notices, ""), "none is held out") {
			t.Errorf("%s: got %v and %v, of %+v", keys, err, got, o)
		}
	}
}

func TestBadTrajectoriesAreRefusedWithTheirCause(t *testing.T) {
	whole := tensor("ptu", sizes, 0, false)
	all := files{
		"p": npy(y...), "u": whole, "t": "t\n0\n0.5\n2\n", "back": "t\n0\n0.5\n0.5\n", "ragged": "0 1 2\n0 1 3\n",
		"nan": whole[:len(whole)-16] + string(wire.Bytes([]float64{math.NaN(), 0})),
		"one": tensor("tu", sizes, 0, false), "short": tensor("tu", map[rune]int{'t': 2, 'u': 5}, 0, false),
		"wide": tensor("tu", map[rune]int{'t': 3, 'u': 6}, 0, false), "square": npy(dense.New(3, 3)...),
		"again": npy(y[0], y[1], y[0], y[2]), "few": npy(y[:2]...), "4": npy(u...),
		"twice": "mu,t\n1,0\n1,1\n2,0\n1,1\n", "unequal": "mu,t\n1,0\n1,1\n1,2\n2,0\n", "shifted": "mu,t\n1,0\n1,1\n2,0\n2,1.5\n",
	}
	const timed, frames = "times = 't'\nsolutions = ", "solutions = '4'\ntime_column = 't'\npoints = "
	for keys, want := range map[string]string{
		"solutions = 'u'\npoints = 'few'":     "if these are trajectories, give times",
		"solutions = 'u'\ntimes = 'back'":     "back:4: the times do not increase",
		"solutions = 'u'\ntimes = [0, 2, 1]":  "study:2: the times do not increase: time 3 is 1",
		"solutions = 'u'\ntimes = 'ragged'":   "have different times",
		"solutions = 'u'\ntimes = [1]":        "at least 2 times",
		"solutions = 'u'\ntimes = 3":          "must be a file",
		"solutions = 'u'\ntimes = [1, 2]":     "no axis has the length of the 2 times",
		"solutions = '4'\ntrain_until = 1":    "give times or time_column",
		timed + "'u'\ntrain_until = 3":        "outside the stored times",
		timed + "'u'\ntime_column = 't'":      "time_column takes the place of times",
		timed + "'nan'":                       "nan: entry (4, 3, 4) is NaN",
		timed + "['one', 'short']":            "short: the size is 2 × 5",
		timed + "['one', 'wide']":             "wide: the size is 3 × 6, which does not match",
		timed + "['one', 'one']":              "there are 4 points",
		timed + "'u'\npoints = 'again'":       "points 1 and 3 are both",
		timed + "'u'\norientation = 'rows'":   "is for matrices",
		timed + "'u'\norientation = ['time']": "must list the axes",

		timed + "'u'\npoints = 'p'\norientation = ['times', 'points', 'unknowns']": "not where orientation",
		timed + "['one', 'one']\npoints = 'few'":                                   "only 2 trajectories",
		lone + timed + "'one'":                                                     "give train_until",
		lone + timed + "'one'\ntrain_until = 2":                                    "a train_until before the last time",
		lone + timed + "'one'\ntrain_until = 1\nheld_out = 1":                      "remove held_out",
		lone + timed + "'u'\ntrain_until = 1":                                      "must be a single trajectory",
		lone + timed + "'square'\ntrain_until = 1":                                 "ambiguous",

		frames + "'twice'":                                      "twice: a frame is given twice: points 2 and 4",
		frames + "'unequal'":                                    "unequal length: the run at mu = 1 has 3 frames, and the run at mu = 2 has 1",
		frames + "'shifted'":                                    "shifted: the trajectories have different times",
		frames + "'p'":                                          "have no names",
		"solutions = '4'\ntime_column = 3":                      "have 2 columns",
		"solutions = '4'\ntime_column = 1":                      "there is no trajectory",
		"solutions = '4'\ntime_column = 'tt'\npoints = 'twice'": `no time column "tt"`,
	} {
		if _, _, err := open(t, keys, 0, all); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", keys, err, want)
		}
	}
}

func TestFramesOfRunsInASteadySetAreNoticed(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	notices := func(header string, runs, frames int, point func(run, frame int) string) string {
		points := header + "\n"
		for k := range runs * frames {
			points += point(k/frames, k%frames) + "\n"
		}
		o, _, err := open(t, "solutions = 'u'", 0, files{"p": points, "u": strings.Repeat("1\n", runs*frames)})
		if err != nil {
			t.Fatal(err)
		}
		return strings.Join(o.Notices, "\n")
	}
	grid := func(run, frame int) string { return fmt.Sprint(run, ",", frame) }
	scatteredRuns := func(run, frame int) string { return fmt.Sprint(frame, ",", math.Sin(float64(run)), ",", run*run) }
	for want, got := range map[string]string{
		`(mu) than the 5 in the data; if parameter s is a time, set time_column = "s"`: notices("mu,s", 5, 60, grid),
		`time_column = "t"`:        notices("mu,t", 30, 10, grid),
		`time_column = "step"`:     notices("step,a,b", 40, 5, scatteredRuns),
		"the points lie on a grid": notices("a,b", 10, 12, grid),
	} {
		if !strings.Contains(got, want) {
			t.Errorf("missing %q in %q", want, got)
		}
	}
	scattered := notices("a,t", 10, 10, func(int, int) string { return fmt.Sprint(random.Float64(), ",", random.Float64()) })
	if strings.Contains(scattered, "time_column") {
		t.Errorf("scattered points have the notice %q", scattered)
	}
}
