package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/record"
)

func (u *user) cached(dir string) int {
	return len(must(filepath.Glob(u.path(dir + "/rombench-cache/*/*.f64"))))
}

func TestTheTutorialForSolvers(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.withPython()
	_, stderr := u.start("sh", "-ec", typed("docs/own-solver.md", "")).wait(0)
	u.contains(stderr, "needs about 49 solves", "has 30 of the 30")
	u.contains(u.read("burgers/results/study/report.html"), "burgers", "pod-rbf")
	first := u.load("burgers/results/study/earlier-1").Rows
	rows := u.load("burgers/results/study").Rows
	const solves = 49 + 80 + 24 // of the three runs
	if first[0].Status != record.NotReached || len(rows) != 3 || rows[2].Status != record.OK || u.cached("burgers") != solves {
		t.Errorf("after %d solves, got %+v\nand then %+v", u.cached("burgers"), first, rows)
	}
	if row := u.load("burgers/results/time").Rows[0]; len(row.ErrorOverTime) != 10 || row.Snapshots != 10 {
		t.Errorf("with time, got %+v", row)
	}
}

func TestANewProblemRunsAsItIs(t *testing.T) {
	slow(t)
	u := newUser(t)
	_, err := exec.LookPath("python3")
	need(t, err == nil, "Python")
	u.rombench(0, "problem", "new", "my problem")
	u.rombench(0, "run", "my problem/study.toml", "--out", "out")
	if run := u.load("out"); run.Rows[0].Status != record.OK || run.Problems[0].Unknowns != 199 {
		t.Errorf("got %+v", run.Rows)
	}
	u.write("my problem/solve.py", "mine")
	for name, want := range map[string]string{"my problem": "already exists", "no/where": "cannot make", " ": "needs a name"} {
		_, stderr := u.rombench(2, "problem", "new", name)
		u.contains(stderr, want)
	}
	u.contains(u.read("my problem/solve.py"), "mine")
}

func TestTheFEniCSxExampleGoesOnAfterAKill(t *testing.T) {
	if os.Getenv("ROMBENCH_TEST_FENICSX") == "" {
		t.Skip("this test takes a minute and needs Debian's python3-dolfinx; set ROMBENCH_TEST_FENICSX=1")
	}
	const example, solves = "examples/fenicsx/", 263
	u := newUser(t)
	for _, name := range []string{"solve.py", "study.toml"} {
		u.write(name, string(must(os.ReadFile(filepath.Join(checkout, example, name)))))
	}
	script := typed(example+"README.md", "")
	j := u.start("sh", "-ec", strings.Replace(script, "rombench run", "exec rombench run", 1))
	for _, part := range []int{8, 4, 3, 2} {
		u.eventually("more is solved", func() bool { return u.cached(".") > solves/part || !alive(j.cmd.Process.Pid) })
	}
	_ = j.cmd.Process.Kill()
	j.wait(-1)
	u.start("sh", "-ec", script).wait(0)

	// The solver prints a line for each solution. The kill may swallow one, and only the last of each killed call is repeated.
	printed := map[string]bool{}
	repeats := 0
	for _, logs := range []string{"earlier-1/logs", "logs"} {
		for _, name := range must(filepath.Glob(u.path("results/study/" + logs + "/solver-*.log"))) {
			for line := range strings.Lines(string(must(os.ReadFile(name)))) {
				if printed[line] {
					repeats++
				} else if strings.HasPrefix(line, "solved ") {
					printed[line] = true
				}
			}
		}
	}
	if repeats > runtime.GOMAXPROCS(0) {
		t.Errorf("%d points were solved twice", repeats)
	}
	if row := u.load("results/study").Rows[0]; row.Status != record.OK || u.cached(".") != solves || len(printed) < solves*3/4 {
		t.Errorf("%d solutions are kept and %d were printed, for %+v", u.cached("."), len(printed), row)
	}
}
