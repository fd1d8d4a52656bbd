package e2e

import (
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/internal/near"
)

// twoSprings has the solution u = (1/k, 1), at k = 2 and k = 4. Its output is k²·u₁ + 3·u₂ + 1/k = k + 3 + 1/k.
const twoSprings = `samples = { file = "y.csv" }
dimension = 1
[[problem]]
kind = "matrices"
parameters = [{ name = "k", range = [1, 5] }]
terms = [{ matrix = "A1.txt", coefficient = "k" }, { matrix = "A2.txt" }]
rhs = "f.txt"
outputs = [[{ vector = "e1.txt", coefficient = "k^2" }, { vector = "e2.txt", coefficient = 3 }, { constant = "1/k" }]]
[[strategy]]
plugin = "pod"
`

func TestOutputsWithCoefficientsInEveryCommand(t *testing.T) {
	slow(t)
	u := newUser(t)
	for name, text := range map[string]string{
		"A1.txt": "1 0\n0 0\n", "A2.txt": "0 0\n0 1\n", "f.txt": "1\n1\n", "e1.txt": "1\n0\n", "e2.txt": "0\n1\n",
		"y.csv": "k\n2\n4\n", "study.toml": twoSprings,
	} {
		u.write(name, text)
	}
	outputs := func(file string) (values []float64) {
		lines := must(csv.NewReader(strings.NewReader(u.read(file))).ReadAll())
		column := slices.Index(lines[0], "output_1")
		for _, line := range lines[1:] {
			values = append(values, must(strconv.ParseFloat(line[column], 64)))
		}
		return values
	}
	same := func(a, b float64) bool { return near.Absolute(a, b, 1e-12) }
	exact := []float64{5.5, 7.25}

	u.rombench(0, "export", "study.toml", "--out", "exported")
	for _, study := range []string{"study.toml", "exported/study.toml"} {
		u.rombench(0, "truth", study, "--out", "truth")
		if got := outputs("truth/truth.csv"); !slices.EqualFunc(got, exact, same) {
			t.Errorf("the truth of %s has the outputs %v, want %v", study, got, exact)
		}
	}

	// One vector cannot span both solutions, so the model's outputs are wrong by what the run reports.
	reported := float64(u.run(0, twoSprings).Rows[0].OutputError)
	u.rombench(0, "eval", "out", "--points", "y.csv", "--fields")
	states := must(arrays.Read(arrays.Source{Path: u.path("out/states/1.npy")})).Dense()
	largest := 0.0
	for i, got := range outputs("out/eval.csv") {
		k := []float64{2, 4}[i]
		if want := k*k*states[i][0] + 3*states[i][1] + 1/k; !same(got, want) {
			t.Errorf("at k = %v the model has the output %v, and its state gives %v", k, got, want)
		}
		largest = max(largest, math.Abs(got-exact[i]))
	}
	if !same(reported, largest) || largest < 1e-3 {
		t.Errorf("the output error is %v, want %v", reported, largest)
	}
}

func TestARowWithoutAnEstimateHasNoDimension(t *testing.T) {
	u := newUser(t)
	u.write("f.txt", "1\n2\n3\n")
	u.write("study.toml", resonator)
	stdout, _ := u.rombench(0, "estimate", "study.toml", "--out", "out")
	u.contains(stdout, "not applicable")
	if strings.Contains(stdout, "dimension 0") {
		t.Errorf("got\n%s", stdout)
	}
}
