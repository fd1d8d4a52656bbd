package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/results/record"
)

func labels(run *record.Run) (all []string) {
	for _, r := range run.Rows {
		all = append(all, r.Problem+": "+r.Strategy)
	}
	return all
}

func TestTwoPeoplesRunsMergeWithoutEachOthersPlugins(t *testing.T) {
	slow(t)
	u := newUser(t)
	// Each has a plugin called mine, and a solver of their own for one problem.
	for person, files := range map[string]struct{ solver, problem, plugin string }{
		"ann": {"", "bar", "snapshots = 5"},
		"bob": {"# another program", "rod", "snapshots = 9"},
	} {
		u.solver(files.solver)
		u.write(person+"/solve.sh", u.read("solve.sh"))
		u.write(person+"/mine.sh", "echo "+person+" >&2\nexec rombench-nearest\n")
		u.write(person+"/study.toml", "tolerance = 0.9\ndiagnostics = false\nsamples.count = 10\n"+solverProblem(files.problem, "")+
			strategy("nearest", "snapshots = 4")+
			"[[strategy]]\nname = 'mine'\ncommand = ['sh', 'mine.sh']\noptions = { "+files.plugin+" }\n")
		u.rombench(0, "run", person+"/study.toml", "--out", "sent/"+person)
		if err := os.RemoveAll(u.path(person)); err != nil {
			t.Fatal(err)
		}
	}
	elsewhere := regexp.MustCompile(`"cpu": ".*"`).ReplaceAllString(u.read("sent/bob/results.json"), `"cpu": "abacus"`)
	u.write("sent/bob/results.json", elsewhere)

	stdout, _ := u.rombench(0, "merge", "sent/ann", "sent/bob", "--out", "both")
	u.contains(strings.Join(strings.Fields(stdout), " "), "rod of bob is the same problem as bar", "is mine (bob) here",
		"mine (bob) ok", "machine 2: abacus", "A time in solves")
	both := u.load("both")
	want := []string{"bar: nearest snapshots=4", "bar: mine", "bar: mine (bob)"}
	if got := labels(both); !slices.Equal(got, want) {
		t.Fatalf("got %q, want %q", got, want)
	}
	bobs := u.load("sent/bob")
	if source := both.Sources[both.Rows[2].Source-1]; source.Study.Source != bobs.Study.Source || source.Machine != bobs.Machine ||
		!slices.Equal(both.TruthOf(&both.Rows[2]), bobs.Problems[0].TruthSeconds) {
		t.Errorf("the second run is kept as %+v", source)
	}
	u.contains(u.read("both/"+both.Rows[1].Log), "ann")
	u.contains(u.read("both/"+both.Rows[2].Log), "bob")

	u.rombench(0, "report", "both")
	u.rombench(0, "merge", "both", "sent/bob", "--out", "again")
	if got := labels(u.load("again")); !slices.Equal(got, want) {
		t.Errorf("a further merge gives %q", got)
	}
	stdout, _ = u.rombench(0, "compare", "both", "again")
	u.contains(stdout, "3 rows compared")
}

func TestResumingGoesByTheTruthAndNotByTheBytes(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.solver("")
	u.write("env/python3", "#!/bin/sh\nexec sh \"$@\"\n")
	u.write("mine.sh", "exec rombench-nearest\n")
	study := "diagnostics = false\nsamples.count = 10\n" + strings.Replace(solverProblem("bar", ""), "'sh'", "'env/python3'", 1) +
		"[[strategy]]\ncommand = ['env/python3', 'mine.sh']\noptions.snapshots = 6\n"
	last := u.run(0, study)
	resume := func(change string, wantKept bool, wantSolves int) {
		t.Helper()
		u.write("solved", "")
		run := u.run(0, study, "--resume")
		kept := slices.Equal(run.Rows[0].OnlineSeconds, last.Rows[0].OnlineSeconds)
		if solves := strings.Count(u.read("solved"), "\n"); kept != wantKept || solves != wantSolves {
			t.Errorf("after %s, the row is kept: %v, and there were %d solves", change, kept, solves)
		}
		last = run
	}
	u.write("env/python3", u.read("env/python3")+"\n")
	resume("a change of the interpreter", true, 3)
	resume("no change", true, 0)

	// The caches of the releases do not name their script.
	for _, path := range must(filepath.Glob(u.path("rombench-cache/*/script.txt"))) {
		_ = os.Remove(path)
	}
	earlier := time.Now().Add(-time.Hour)
	_ = os.Chtimes(u.path("solve.sh"), earlier, earlier)
	u.write("env/python3", u.read("env/python3")+"\n")
	resume("a change of the interpreter of an old cache", true, 3)

	u.solver("# a comment")
	resume("a comment in the solver", true, 10)
	u.write("mine.sh", "# a comment\nexec rombench-nearest\n")
	resume("a change of the strategy", false, 0)

	u.write("solve.sh", strings.Replace(u.read("solve.sh"), "$1 * $1", "$1 * $1 + ($1 > 1.9)", 1))
	resume("a change of the solutions near one end of the range", false, 16)
}

func TestResumingDropsTheRowsOfAnotherTruthUnderTheSameHash(t *testing.T) {
	slow(t)
	u := newUser(t)
	study := "diagnostics = false\n" + tiny + strategy("greedy", "training = 20")
	first := u.run(0, study)
	for _, c := range []struct {
		name     string
		change   func(*record.Problem)
		wantKept bool
	}{
		{"the same truth", func(*record.Problem) {}, true},
		{"other solutions", func(p *record.Problem) { p.Signature.Solutions[1] *= -1 }, false},
		{"no signature", func(p *record.Problem) { p.Signature = nil }, true},
		{"no signature and another mean", func(p *record.Problem) {
			p.Signature = nil
			p.MeanError *= 1.001
		}, false},
	} {
		stored := u.load("out")
		stored.Rows = first.Rows
		stored.Problems[0].SignedBy = "an earlier rombench"
		c.change(&stored.Problems[0])
		folder := must(output.Open(u.path("out")))
		if err := record.Save(folder, record.File, stored); err != nil {
			t.Fatal(err)
		}
		folder.Close()
		run := u.run(0, study, "--resume")
		kept := slices.Equal(run.Rows[0].OnlineSeconds, first.Rows[0].OnlineSeconds)
		if kept != c.wantKept || run.Identity(&run.Problems[0]).Difference(first.Identity(&first.Problems[0])) != "" {
			t.Errorf("with %s, the row is kept: %v, and the problem is %+v", c.name, kept, run.Problems[0])
		}
	}
}

func TestADataSetIsKnownByItsNumbersAndNotByItsFiles(t *testing.T) {
	slow(t)
	u := newUser(t)
	study := "dimension = 2\ndiagnostics = false\n[[problem]]\nkind = 'snapshots'\nname = 'bar'\n" +
		"points = 'y.csv'\nsolutions = 'u.csv'\nheld_out = 2\n" + strategy("nearest", "")
	u.write("y.csv", "y\n1\n2\n4\n5\n6\n3\n3.5\n")
	u.write("u.csv", "1,1,1\n2,4,1\n4,16,1\n5,25,1\n6,36,1\n3,9,1\n3.5,12.25,1\n")
	first := u.run(0, study)
	u.write("first/results.json", u.read("out/results.json"))
	u.write("u.csv", strings.ReplaceAll(u.read("u.csv"), ",1\n", ",1.0\n"))
	if again := u.run(0, study, "--resume"); !slices.Equal(again.Rows[0].OnlineSeconds, first.Rows[0].OnlineSeconds) {
		t.Error("the row is lost to another way of writing a number")
	}
	u.rombench(0, "compare", "first", "out")

	// Two training solutions change places, which leaves every norm and the mean as they were.
	u.write("u.csv", strings.Replace(u.read("u.csv"), "2,4,1.0\n4,16", "4,16,1.0\n2,4", 1))
	if again := u.run(0, study, "--resume"); slices.Equal(again.Rows[0].OnlineSeconds, first.Rows[0].OnlineSeconds) {
		t.Error("the row of other training data is kept")
	}
	_, stderr := u.rombench(2, "compare", "first", "out")
	u.contains(stderr, "their training solutions differ")
}
