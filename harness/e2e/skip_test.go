package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/record"
)

// failingSolver writes u = (y, 1) and states a second for each. Above the limit in a file of its own, it crashes.
const failingSolver = `echo call >> calls
awk -v limit="$(cat limit)" -v seconds="$(dirname "$2")/seconds.txt" \
	'NR > 1 { if ($1 > limit) { print "no convergence" > "/dev/stderr"; exit 3 }; print $1, 1; print 1 > seconds }' "$1" > "$2"
`

const failingStudy = "dimension = 6\nmax_snapshots = 6\nrepeats = 1\nsamples = { file = 'y.csv' }\n" +
	"[[problem]]\ncommand = ['sh', 'solve.sh']\nparameters = [{ name = 'y', range = [0, 10] }]\non_failure = 'skip'\n"

func TestFailedPointsAreCountedAndLeftOut(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.write("solve.sh", failingSolver)
	u.write("limit", "6")
	u.write("y.csv", "y\n1\n9\n3\n7\n5\n")
	study := failingStudy + strategy("nearest", "") + strategy("greedy", "")
	u.write("study.toml", study)
	_, stderr := u.rombench(0, "run", "study.toml", "--out", "out")
	for _, text := range []string{stderr, u.read("out/report.html")} {
		u.contains(text, "2 of them are test samples", "At y = 9, for one, the solver exited with status 3")
	}
	run := u.load("out")
	p := run.Problems[0]
	nearest := run.Rows[0]
	if p.Rung != "data" || p.Samples != 3 || !slices.Equal(p.Failures.Samples, []int{1, 3}) || p.Failures.Count <= 2 ||
		p.Failures.Tried-p.Failures.Count != 3+6 || run.Rows[1].Status != record.NotApplicable {
		t.Errorf("got %+v, with %+v", p, p.Failures)
	}
	if len(nearest.Errors) != 3 || nearest.Snapshots != 6 || !(nearest.OfflineSeconds[0] >= 6) || !nearest.SpeedUp.Known() {
		t.Errorf("got %+v, and want the price of 6 snapshots", nearest)
	}

	calls := u.read("calls")
	study += strategy("nearest", "snapshots = 2")
	if again := u.run(0, study, "--resume"); again.Problems[0].Failures.Count != p.Failures.Count || u.read("calls") != calls {
		t.Errorf("a second run called the solver, or found %+v", again.Problems[0].Failures)
	}

	// After a retry, no row is left that was scored on fewer samples than the others.
	u.write("limit", "8")
	for _, path := range must(filepath.Glob(u.path("rombench-cache/*/*.failed"))) {
		_ = os.Remove(path)
	}
	for _, r := range u.run(0, study+strategy("nearest", "snapshots = 3"), "--resume").Rows {
		if r.Scored() && len(r.Errors) != 4 {
			t.Errorf("%s has the errors %v", r.Strategy, r.Errors)
		}
	}
}

func TestASolverThatFailsEverywhereIsAnError(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.write("solve.sh", failingSolver)
	u.write("limit", "-1")
	study := strings.Replace(failingStudy, "file = 'y.csv'", "count = 1000", 1) + "batch = 1\n" + strategy("nearest", "")
	u.write("study.toml", study)
	_, stderr := u.rombench(1, "run", "study.toml", "--out", "out")
	u.contains(stderr, "no convergence")
	// It gives up after 50, but calls that are under way then are counted too.
	if !regexp.MustCompile(`failed at all [5-9]\d test samples`).MatchString(stderr) {
		t.Errorf("it did not give up soon:\n%s", stderr)
	}
	if kept := must(filepath.Glob(u.path("rombench-cache/*/*.failed"))); kept != nil {
		t.Errorf("the cache remembers %v", kept)
	}
}
