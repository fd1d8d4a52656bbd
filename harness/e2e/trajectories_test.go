package e2e

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/internal/near"
)

// In these tests the stored times are 1 to 4, strategies may learn from the first two, and a state's first entry is its time.
const untilTwo = "train_until = 2\n"

// pried is what the plugin prying has printed, and its row.
type pried struct {
	record.Row
	log string
}

// pry runs that plugin on a problem, once as a strategy that does not know of time and once as one that does.
func (u *user) pry(keys, problem string) (unaware, aware pried) {
	u.Helper()
	study := keys + "repeats = 1\ndimension = 1\n[[problem]]\n" + problem + untilTwo
	for _, name := range []string{"unaware", "aware"} {
		study += fmt.Sprintf("[[strategy]]\nname = %q\ncommand = ['prying', %[1]q]\noptions = { peek = 9 }\n", name)
	}
	var both []pried
	for _, row := range u.run(0, study).Rows {
		logs := must(filepath.Glob(u.path("out/logs/*-" + row.Strategy + "*")))
		if len(logs) != 1 {
			u.Fatalf("the logs of %s are %v", row.Strategy, logs)
		}
		p := pried{row, u.read(must(filepath.Rel(u.dir, logs[0])))}
		u.contains(p.log, "refused the last time", "refused a solve")
		if latest := slices.Max(append(p.times(), 0)); !near.Absolute(latest, 2, 1e-9) {
			u.Errorf("the latest state that %s got is at %v, want 2:\n%s", row.Strategy, latest, p.log)
		}
		both = append(both, p)
	}
	return both[0], both[1]
}

// times returns those of all the states that the plugin got.
func (p pried) times() (times []float64) {
	for _, match := range regexp.MustCompile(`got .*: (\S+)`).FindAllStringSubmatch(p.log, -1) {
		times = append(times, must(strconv.ParseFloat(match[1], 64)))
	}
	return times
}

// charged demands that the row has so many snapshots, and as many solves.
func (p pried) charged(t *testing.T, trajectories int) {
	t.Helper()
	if p.TruthSolves != trajectories || float64(p.Snapshots) != float64(trajectories) {
		t.Errorf("%s has %d solves and %v snapshots, want %d of each", p.Strategy, p.TruthSolves, p.Snapshots, trajectories)
	}
}

// errs demands the row's errors: over all times, and over those after train_until.
func (p pried) errs(t *testing.T, whole, forecast float64) {
	t.Helper()
	if !near.Relative(float64(p.MaxError), whole, 1e-12) || !near.Relative(float64(*p.ForecastError), forecast, 1e-12) {
		t.Errorf("%s has the errors %v and %v, want %v and %v", p.Strategy, p.MaxError, *p.ForecastError, whole, forecast)
	}
}

func TestStrategiesGetNoLaterStateAndNoHeldOutTrajectory(t *testing.T) {
	slow(t)
	u := newUser(t)
	points := "t,mu\n"
	solutions := ""
	for _, time := range []int{3, 1, 4, 2} {
		for _, mu := range []int{5, 6, 7, 9} {
			points += fmt.Sprintf("%d,%d\n", time, mu)
			solutions += fmt.Sprintln(time, mu)
		}
	}
	u.write("points.csv", points)
	u.write("u.txt", solutions)
	unaware, aware := u.pry("max_snapshots = 2\n", "points = 'points.csv'\nsolutions = 'u.txt'\ntime_column = 't'\nheld_out = 1\n")

	u.contains(unaware.log, "budget 4\n", "box [5 1] [9 4]\n", "refused another point")
	runs := regexp.MustCompile(`points \[\[([567]) 1\] \[([567]) 2\] \[([567]) 1\] \[([567]) 2\]\]`).FindStringSubmatch(unaware.log)
	if runs == nil || runs[1] != runs[2] || runs[3] != runs[4] {
		t.Fatalf("the points do not come a trajectory at a time, with t last:\n%s", unaware.log)
	}
	u.contains(aware.log, "budget 2\n", fmt.Sprintf("points [[%s] [%s]]", runs[1], runs[3]),
		"refused another point: ", "only at its training points", "refused every step", "refused a snapshot")
	for _, p := range []pried{unaware, aware} {
		p.charged(t, 2)
		// The model answers (1, 0) where the truth is (t, 9).
		p.errs(t, math.Sqrt(81+(0+1+4+9)/4.0), math.Sqrt(81+(4+9)/2.0))
	}
}

func TestASingleTrajectoryIsLearntFromItsEarlyStates(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.write("u.txt", "1 2 3 4\n0 0 0 0\n")
	unaware, aware := u.pry("", "solutions = 'u.txt'\ntimes = [1, 2, 3, 4]\n")
	u.contains(unaware.log, "box [1] [4]\n", "points [[1] [2]]\n")
	for _, p := range []pried{unaware, aware} {
		p.charged(t, 1)
		p.errs(t, math.Sqrt((0+1+4+9)/4.0), math.Sqrt((4+9)/2.0))
	}
}

func TestASolverIsCalledAndChargedOnceForATrajectory(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.write("solve.sh", `awk 'NR > 1 { print 1, $1, 2, $1, 3, $1, 4, $1 }' "$1" >"$2"
		awk 'NR > 1 { print 100 }' "$1" >"$(dirname "$2")/seconds.txt"
		tail -n +2 "$1" >>solved
	`)
	unaware, aware := u.pry("max_snapshots = 3\ndiagnostics = false\nsamples = { count = 2 }\n",
		"command = ['sh', 'solve.sh']\nparameters = [{ name = 'mu', range = [5, 9] }]\ntimes = [1, 2, 3, 4]\n")
	u.contains(unaware.log, "budget 6\n", "refused another point")
	u.contains(aware.log, "max_snapshots = 3 allows no more", "refused every step")
	for _, p := range []pried{unaware, aware} {
		p.charged(t, 3)
		if offline := p.OfflineSeconds[0]; !(300 <= offline && offline < 400) {
			t.Errorf("%s is charged %v s for 3 trajectories of 100 s", p.Strategy, offline)
		}
	}
	// Both strategies draw the same three points. The others are the samples and the centre.
	solved := strings.Fields(u.read("solved"))
	if distinct := slices.Compact(slices.Sorted(slices.Values(solved))); len(distinct) != len(solved) || len(solved) > 3+2+1 {
		t.Errorf("the solver solved at %v", solved)
	}
}

func TestSteppingForAStrategyEndsWithTheTraining(t *testing.T) {
	slow(t)
	u := newUser(t)
	unaware, aware := u.pry("max_snapshots = 3\ndiagnostics = false\nsamples = { count = 2 }\n", `kind = "pde"
		mesh = { box = [[0, 1]], cells = [2] }
		parameters = [{ name = "mu", range = [5, 9] }]
		time = { end = 4, steps = 8, every = 2 }
		field = [{ name = "u", rate = "mu", flux = ["-u_x"], source = "mu" }] # so that u = t
	`)
	u.contains(unaware.log, "budget 6\n", "refused another point")
	unaware.charged(t, 3)
	const steps = 5 // from the initial state up to t = 2
	if got := strings.Count(aware.log, "got every step"); got != 3*steps || aware.Snapshots != 3 {
		t.Errorf("the strategy got %d steps for %v snapshots, want %d for 3", got, aware.Snapshots, 3*steps)
	}
}
