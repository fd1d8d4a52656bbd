package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/record"
)

// solver writes one that gives u = (y, y², 1), and notes its points in the file "solved". The shell line comes
// first in each call.
func (u *user) solver(first string) {
	u.write("solved", "")
	u.write("solve.sh", first+`
awk 'NR > 1 { printf "%.17g %.17g 1\n", $1, $1 * $1 }' "$1" >"$2"
tail -n +2 "$1" | tee -a solved
`)
}

// solverProblem has y in [1, 2].
func solverProblem(name, keys string) string {
	return fmt.Sprintf("[[problem]]\nkind = 'solver'\nname = %q\ncommand = ['sh', 'solve.sh']\nparameters = [{ name = 'y', "+
		"range = [1, 2] }]\n%s\n", name, keys)
}

// solvedOnce demands so many points in the file "solved", all different.
func (u *user) solvedOnce(count int) {
	u.Helper()
	points := slices.Sorted(strings.Lines(u.read("solved")))
	if all, distinct := len(points), len(slices.Compact(points)); all != count || distinct != count {
		u.Errorf("%d solves at %d points, want %d", all, distinct, count)
	}
}

func TestASolverIsCalledAsOftenAsForecastAndNeverAgain(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.solver("sleep 0.05")
	u.write("study.toml", "error = 'relative'\ntolerance = [0.5, 1e-9]\nrepeats = 2\n[samples]\ncount = 12\n"+
		solverProblem("mine", "batch = 4")+strategy("nearest", "snapshots = [5, 8]")+strategy("greedy", ""))
	_, stderr := u.rombench(0, "run", "study.toml", "--out", "out", "--threads", "2")
	u.contains(stderr, "needs about 24 solves", "12 samples, 8 snapshots and 4 checks", "has 0 of the 12", "solve.sh",
		u.path("rombench-cache"))
	u.solvedOnce(24)
	logs := ""
	for _, name := range must(filepath.Glob(u.path("out/logs/solver-*.log"))) {
		logs += string(must(os.ReadFile(name)))
	}
	u.contains(logs, append(strings.Fields(u.read("solved")), "[rombench: mine, at y = ")...)

	first := u.load("out")
	_, stderr = u.rombench(0, "run", "study.toml", "--out", "again", "--threads", "1")
	u.contains(stderr, "has 12 of the 12")
	u.solvedOnce(24)
	again := u.load("again")
	if !slices.Equal(figures(first), figures(again)) ||
		!slices.Equal(first.Problems[0].TruthSeconds, again.Problems[0].TruthSeconds) {
		t.Errorf("the runs differ:\n%v\n%v", figures(first), figures(again))
	}
	for _, row := range again.Rows {
		if row.Plugin == "greedy" {
			u.contains(string(row.Status)+row.Message, "not-applicable", "offers only solutions at parameters that the strategy chooses")
		} else if least := float64(row.Snapshots) * first.Problems[0].TruthSeconds[0]; !row.Scored() || row.Snapshots < 5 ||
			slices.Min(row.OfflineSeconds) < least {
			t.Errorf("%s is %s, and was charged %v s for %v cached snapshots", row.Strategy, row.Status, row.OfflineSeconds,
				row.Snapshots)
		}
	}
}

func TestTheForecastCountsEachSeed(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.solver("")
	u.write("study.toml", "dimension = 1\ndiagnostics = false\ntraining_seed = [1, 2]\nmax_snapshots = 5\n[samples]\ncount = 2\n"+
		solverProblem("mine", "")+strategy("nearest", "snapshots = 3")+strategy("pod-rbf", ""))
	_, stderr := u.rombench(0, "run", "study.toml")
	u.contains(stderr, "needs about 13 solves")
	u.solvedOnce(13)
}

func TestASolversTimeIsChargedButSparesTheTimeout(t *testing.T) {
	slow(t)
	u := newUser(t)
	// The third call is the strategy's, after the sample and the centre.
	u.solver(`echo 60 >"$(dirname "$2")/seconds.txt"; [ "$(wc -l <solved)" -lt 2 ] || sleep 4`)
	study := "timeout = '4s'\ndiagnostics = false\ndimension = 1\n[samples]\ncount = 1\n" + solverProblem("mine", "") +
		strategy("nearest", "snapshots = 1")
	for range 2 {
		if row := u.run(0, study).Rows[0]; row.OfflineSeconds[0] < 60 || row.OfflineSeconds[0] >= 64 {
			t.Errorf("charged %v s", row.OfflineSeconds)
		}
	}
	u.solvedOnce(3)
}

func TestASolversCallsRunSideBySide(t *testing.T) {
	u := newUser(t)
	u.solver(`echo >>calls; until [ "$(wc -l <calls)" -ge 3 ]; do sleep 0.02; done`)
	u.write("study.toml", "[samples]\ncount = 6\n"+solverProblem("mine", "batch = 50\ntimeout = '1m'"))
	u.rombench(0, "truth", "study.toml", "--threads", "3")
	u.solvedOnce(6)
	if len(u.read("calls")) != 3 {
		t.Errorf("there were %d calls", len(u.read("calls")))
	}
}

func TestNoSolverOutlivesTheHarnessAndItsSolutionsAreKept(t *testing.T) {
	for signal, status := range map[syscall.Signal]int{syscall.SIGINT: 130, syscall.SIGKILL: -1} {
		t.Run(signal.String(), func(t *testing.T) {
			u := newUser(t)
			// It hangs once, among the strategy's snapshots. Under timeout, its child has a process group of its own.
			u.solver(`command -v timeout && apart="timeout 1h"
if [ "$(wc -l <solved)" -ge 8 ] && [ ! -e pids ]; then $apart sleep 600 & echo $$ $! - >p; mv p pids; wait; fi`)
			study := "diagnostics = false\n[samples]\ncount = 6\n" + solverProblem("mine", "batch = 2") + strategy("nearest", "")
			u.write("study.toml", study)
			j := u.start("rombench", "run", "study.toml", "--out", "out", "--threads", "1")
			pids, _ := u.hung()
			_ = j.cmd.Process.Signal(signal)
			j.wait(status)
			u.eventually("the solver and its child are gone", func() bool { return !alive(pids[0]) && !alive(pids[1]) })
			u.run(0, study, "--resume")
			u.solvedOnce(14)
			if must(filepath.Glob(u.path("rombench-cache/*/call-*"))) != nil {
				t.Error("the folder of a call is left")
			}
		})
	}
}

func TestShardsShareASolversCache(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.solver("sleep 0.1")
	u.write("one", "1 0 0\n")
	u.write("study.toml", "[samples]\ncount = 10\n"+solverProblem("a", "batch = 2")+
		solverProblem("b", "batch = 3\noutputs = 'one'")+strategy("nearest", ""))
	first := u.start("rombench", "run", "study.toml", "--shard", "1/2")
	second := u.start("rombench", "run", "study.toml", "--shard", "2/2")
	first.wait(0)
	second.wait(0)
	u.solvedOnce(10 + 8 + 3)
}

func TestASolversFaultNamesThePointAndShowsItsOutput(t *testing.T) {
	slow(t)
	for fault, want := range map[string]string{
		"exit 3": "exited with status 3", "kill -s SEGV $$": "killed by signal 11", "exit 0": "is missing",
		`: >"$2"; exit`:            "cannot be read",
		`echo 1 nan 1 >"$2"; exit`: "value 2 of the solution is NaN", `echo 1 2 >"$2"; exit`: "changed to 2, from 3",
	} {
		t.Run(fault, func(t *testing.T) {
			u := newUser(t)
			u.solver(`if grep -qx 1.5 "$1"; then echo last words >&2; ` + fault + "; fi")
			u.write("points.csv", "y\n1.1\n1.5\n")
			problem := solverProblem("mine", "batch = 1")
			u.write("study.toml", "[samples]\nfile = 'points.csv'\n"+problem+strategy("nearest", ""))
			_, stderr := u.rombench(1, "run", "study.toml", "--threads", "1")
			u.contains(stderr, "mine: at y = 1.5, ", want, "last words")

			// At a strategy's own point, it fails that row alone.
			u.write("points.csv", "y\n1.1\n")
			rows := u.run(1, "[samples]\nfile = 'points.csv'\n"+problem+strategy("nearest",
				"snapshots = 1, peek = [1.5, 0]")).Rows
			u.contains(rows[0].Message, "at y = 1.5, ", want, "last words")
			if rows[0].Status != record.Failed || !rows[1].Scored() {
				t.Errorf("got %+v", rows)
			}
			u.solvedOnce(2)
		})
	}
}
