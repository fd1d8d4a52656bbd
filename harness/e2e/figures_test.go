package e2e

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/internal/near"
	"github.com/rombench/rombench/shared/sampling"
)

func TestNoAnswerAtSomePointsIsAResult(t *testing.T) {
	slow(t)
	u := newUser(t)
	rows := u.run(0, tiny+shortcut("honest")+shortcut("corner")+shortcut("decoder-corner")).Rows
	draws := sampling.LibStdCxx(515)
	var lost []int
	var worst float64
	for i, e := range rows[0].Errors {
		if y := 2*draws() - 1; y > 0.5 {
			lost = append(lost, i)
		} else {
			worst = max(worst, e)
		}
		for range 63 {
			draws()
		}
	}
	for _, row := range rows[1:] {
		if row.Status != record.NotReached || row.Diverged != len(lost) || row.Fresh.Diverged == 0 ||
			!math.IsNaN(row.Errors[lost[0]]) {
			t.Errorf("%s: %s, and %d samples without an answer, not %d", row.Strategy, row.Status, row.Diverged, len(lost))
		}
		if !near.Relative(float64(row.MaxError), worst, 1e-6) {
			t.Errorf("%s: the error of the rest is %g, not %g", row.Strategy, row.MaxError, worst)
		}
		u.contains(row.Message, fmt.Sprintf("no answer at %d of 40 samples, such as sample %d, y = (0.", len(lost), lost[0]))
	}
}

func TestADecodersSpeedUpIsThatOfItsState(t *testing.T) {
	slow(t)
	run := newUser(t).run(0, "diagnostics = false\n"+tiny+shortcut("decoder"))
	want := run.Problems[0].TruthSeconds[0] / run.Rows[0].StateSeconds[0]
	if got := float64(run.Rows[0].SpeedUp); !near.Relative(got, want, 1e-9) {
		t.Errorf("the speed-up is %g, not %g", got, want)
	}
}

// offset has the solution u = (1000 + k) (1, 2, 2), and ten samples k = 0, ..., 9.
const offset = `samples = { file = "k.csv" }
[[problem]]
kind = "matrices"
parameters = [{ name = "k", range = [0, 9] }]
terms = [{ identity = true }]
rhs = [{ vector = "f.txt", coefficient = "1000 + k" }]
inner = "identity.mtx"
[[strategy]]
plugin = "pod"
`

func TestAProblemIsShownBesideItsMean(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.write("f.txt", "1\n2\n2\n")
	u.write("identity.mtx", "%%MatrixMarket matrix coordinate real general\n3 3 3\n1 1 1\n2 2 1\n3 3 1\n")
	u.write("k.csv", "k\n0\n1\n2\n3\n4\n5\n6\n7\n8\n9\n")
	for settings, want := range map[string]struct {
		meanError float64
		notice    bool
	}{
		"tolerance = 1\n":                        {3 * 4.5, false},
		"tolerance = 1e-2\nerror = 'relative'\n": {4.5 / 1000, true},
	} {
		problem := u.run(0, settings+offset).Problems[0]
		if !near.Relative(float64(problem.MeanError), want.meanError, 1e-9) {
			t.Errorf("%q: the mean has the error %g, not %g", settings, problem.MeanError, want.meanError)
		}
		if slices.ContainsFunc(problem.Notices, func(n string) bool {
			return strings.Contains(n, "mean solution")
		}) != want.notice {
			t.Errorf("%q: got the notices %q", settings, problem.Notices)
		}
	}
	u.write("k.csv", "k\n0\n9\n")
	if problem := u.run(0, offset).Problems[0]; problem.MeanError.Known() {
		t.Errorf("two samples gave a mean with the error %g", problem.MeanError)
	}
}

func TestAStudyWithoutAToleranceDoesNotDependOnUnits(t *testing.T) {
	slow(t)
	u := newUser(t)
	var diagonal, load []string
	for i := range 30 {
		diagonal = append(diagonal, fmt.Sprintln(i+1, i+1, math.Pow(1.3, float64(i-15))))
		load = append(load, "1\n")
	}
	u.write("D.mtx", "%%MatrixMarket matrix coordinate real general\n30 30 30\n"+strings.Join(diagonal, ""))
	u.write("f.txt", strings.Join(load, ""))
	study := "dimension = 2\ndiagnostics = false\nsamples = { count = 30 }\n" + strategy("quadratic", "snapshots = 60")
	for _, unit := range []string{"1", "1e-6"} {
		study += fmt.Sprintf(`[[problem]]
kind = "matrices"
name = %[1]q
parameters = [{ name = "k", range = [0.05, 20], spacing = "log" }]
terms = [{ matrix = "D.mtx" }, { identity = true, coefficient = "k" }]
rhs = [{ vector = "f.txt", coefficient = %[1]q }]
`, unit)
	}
	rows := u.run(0, study).Rows
	if ratio := float64(rows[1].MaxError / rows[0].MaxError); !near.Relative(ratio, 1e-6, 1e-3) {
		t.Errorf("a load 1e-6 times as large gave an error %g times as large", ratio)
	}
}

func TestCorrelatedSamplesAccuseNoOne(t *testing.T) {
	slow(t)
	u := newUser(t)
	// The samples lie on the diagonal of the box, where all solutions are multiples of one, or close beside it.
	for _, spread := range []float64{0, 0.02} {
		var lines []string
		for i := range 60 {
			var y []string
			for j := range 9 {
				y = append(y, fmt.Sprint((0.1+0.014*float64(i))*(1+spread*math.Sin(float64(i*j)))))
			}
			lines = append(lines, strings.Join(y, ",")+"\n")
		}
		u.write("y.csv", strings.Join(lines, ""))
		study := "tolerance = 1e-2\nerror = 'relative'\ndiagnostics = false\nsamples = { file = 'y.csv' }\n" +
			"[[problem]]\nkind = 'thermal-block'\nmesh = 12\n" + strategy("greedy", "")
		if row := u.run(0, study).Rows[0]; row.Status != record.OK || len(row.Warnings) > 0 {
			t.Errorf("spread %g: %s, with the warnings %q", spread, row.Status, row.Warnings)
		}
	}
}

func TestEvalBuildsWithTheThreadsOfTheRun(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.run(0, "diagnostics = false\n"+tiny+shortcut("thread-count"), "--threads", "1")
	u.write("y.csv", strings.Repeat("0,", 63)+"0\n")
	u.env = append(u.env, "GOMAXPROCS=2")
	u.rombench(0, "eval", "out", "--points", "y.csv")
}

func TestEvalDecodesMoreThanOneMessageHolds(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.run(0, "diagnostics = false\n"+tiny+shortcut("decoder-plain"))
	const count = 9000 // of 64 latent coordinates each, which is above 4 MiB
	u.write("y.csv", strings.Repeat(strings.Repeat("0,", 63)+"0\n", count))
	u.rombench(0, "eval", "out", "--points", "y.csv")
	if lines := strings.Count(u.read("out/eval.csv"), "\n"); lines != count+1 {
		t.Errorf("eval.csv has %d lines", lines)
	}
}
