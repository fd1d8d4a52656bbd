package e2e

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/internal/near"
)

// writeFlow writes a data set whose pressure has a large mean, and whose speed is zero but for rounding at the last point.
func (u *user) writeFlow() {
	var points, solutions strings.Builder
	points.WriteString("mu\n")
	for _, mu := range []float64{-3, -2, -1, 1, 2, 4, 1.5, 1e-16} {
		fmt.Fprintln(&points, mu)
		fmt.Fprintln(&solutions, 1e5+10*mu, 1e5-20*mu, mu, 2*mu)
	}
	u.write("y.csv", points.String())
	u.write("u.txt", solutions.String())
}

const flow = "[[problem]]\nkind = 'snapshots'\npoints = 'y.csv'\nheld_out = 2\n" +
	"solutions = { p = 'u.txt(:,1:2)', v = 'u.txt(:,3:4)' }\n"

func TestWhatSpoilsARelativeErrorIsNamedEverywhere(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.writeFlow()
	u.write("study.toml", "error = 'relative'\ntolerance = 0.01\n"+flow+strategy("pod-rbf", ""))
	_, stderr := u.rombench(0, "run", "study.toml", "--out", "out")
	for _, text := range []string{stderr, strings.Join(u.load("out").Problems[0].Notices, "\n"), u.read("out/report.html")} {
		u.contains(text, "nearly all of the norm of the field p is in the mean", "set centre = true",
			"the field v is zero but for rounding at sample 1")
	}
}

func TestCentredFieldsHaveTheirOwnErrorsAndComeBackInTheirOwnUnits(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.writeFlow()
	u.write("sum.txt", "1\n1\n1\n1\n")
	u.write("study.toml", "error = 'relative'\ntolerance = 0.01\n"+flow+"centre = true\noutputs = 'sum.txt'\n"+strategy("pod-rbf", ""))
	u.rombench(0, "run", "study.toml", "--out", "out")
	run := u.load("out")
	row := run.Rows[0]
	if len(row.FieldErrors) != 2 || !(row.FieldErrors[0].MaxError < 1e-6) || row.Dimension != 1 || run.Problems[0].Notices != nil {
		t.Errorf("got %+v, and the notices %q", row, run.Problems[0].Notices)
	}
	u.contains(u.read("out/results.csv"), ",max_error_p,max_error_v")
	u.contains(u.read("out/table.md"), "error of p", "error of v")

	u.write("mine.csv", "mu\n1.5\n")
	u.rombench(0, "eval", "out", "--points", "mine.csv", "--fields")
	u.rombench(0, "truth", "study.toml", "--out", "truth", "--fields")
	same := func(got, want float64) bool { return near.Absolute(got, want, 1e-4) }
	for _, file := range []string{"out/states/1.npy", "truth/fields/1/solutions.npy"} {
		state := must(arrays.Read(arrays.Source{Path: u.path(file)})).Dense()[0]
		if !slices.EqualFunc(state, []float64{1e5 + 15, 1e5 - 30, 1.5, 3}, same) {
			t.Errorf("%s begins with %v", file, state)
		}
	}
	u.contains(u.read("truth/truth.csv"), "199989.")
}

func TestMatricesTakeWeightsAsTheirNorm(t *testing.T) {
	u := newUser(t)
	u.write("y.csv", "k\n2\n")
	u.write("f.txt", "1\n1\n0\n0\n")
	u.write("volumes.txt", "8\n3\n")
	u.write("study.toml", "tolerance = 0.1\n[samples]\nfile = 'y.csv'\n[[problem]]\nparameters = [{ name = 'k', range = [1, 3] }]\n"+
		"terms = [{ identity = true, coefficient = 'k' }]\nrhs = 'f.txt'\ninner = 'volumes.txt'\ncomponents = 'interleaved'\n"+
		strategy("pod-rbf", ""))
	u.rombench(0, "truth", "study.toml", "--out", "out")
	lines := must(csv.NewReader(strings.NewReader(u.read("out/truth.csv"))).ReadAll())
	if norm := must(strconv.ParseFloat(lines[1][slices.Index(lines[0], "norm")], 64)); !near.Relative(norm, 2, 1e-12) {
		t.Errorf("the norm is %v, and should be √(8/4 + 8/4)", norm)
	}
}
