package e2e

import (
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/internal/near"
)

const dataSet = "[[problem]]\nkind = 'snapshots'\nname = 'data'\npoints = 'y.csv'\nsolutions = 'u.txt'\nheld_out = 2\n"

func TestStrategiesNeverSeeTheHeldOutPart(t *testing.T) {
	u := newUser(t)
	u.write("y.csv", "mu\n1\n2\n3\n2.25\n7.25\n")
	u.write("u.txt", "3 0\n0 4\n5 0\n0 777\n777 0\n")
	u.write("study.toml", "error = 'relative'\ntolerance = 0.5\ndimension = 3\n"+dataSet+strategy("nearest", "peek = [0, 2.25]")+
		strategy("greedy", ""))
	_, stderr := u.rombench(1, "run", "study.toml", "--out", "out")
	u.contains(stderr, "1 of the 2 test points lie outside")
	run := u.load("out")
	honest := run.Rows[0]
	peeking := run.Rows[1]
	greedy := run.Rows[2]
	seen := u.read("out/" + honest.Log)
	u.contains(seen, "tolerance 2 ", "[3 0]", "[0 4]", "[5 0]")
	if strings.Contains(seen, "777") || strings.Contains(seen, ".25") {
		t.Errorf("the strategy saw %s", seen)
	}
	if !near.Absolute(float64(honest.MaxError), 773./777, 1e-12) || honest.Snapshots != 3 ||
		greedy.Status != record.NotApplicable {
		t.Errorf("got %+v", run.Rows)
	}
	u.contains(peeking.Message, "only at its training points")

	// What needs a solver is left out.
	if p := run.Problems[0]; len(p.TruthSeconds) > 0 || !math.IsNaN(p.MaxResidual) || honest.SpeedUp.Known() ||
		honest.OutputError.Known() || honest.Diagnostics.StressError.Known() {
		t.Errorf("got %+v\nand %+v", p, honest)
	}
	u.contains(u.read("out/report.html"), "lie outside")
	if regexp.MustCompile("NaN|speed-up|residual").MatchString(u.read("out/table.md")) {
		t.Errorf("the tables are\n%s", u.read("out/table.md"))
	}
}

func TestABadDataSetIsRefusedBeforeAnyWork(t *testing.T) {
	u := newUser(t)
	u.write("y.csv", "mu\n1\n2\n3\n4\n")
	u.write("study.toml", dataSet+strategy("nearest", ""))
	for solutions, want := range map[string]string{
		"1 2\n3 4\n5 6\n": "there are 4 points", strings.Repeat("1 2 3 4\n", 4): "set orientation",
		"1 2\n3 inf\n5 6\n7 8\n": "u.txt:2",
	} {
		u.write("u.txt", solutions)
		_, stderr := u.rombench(2, "run", "study.toml", "--out", "out")
		u.contains(stderr, want)
		if u.has("out")() {
			t.Error("the run began")
		}
	}
}
