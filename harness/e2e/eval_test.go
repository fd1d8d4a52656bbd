package e2e

import (
	"encoding/csv"
	"math/cmplx"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/internal/near"
)

// resonator has the solution u = f/(k + iw), so that its output is 14/(k + iw).
const resonator = `samples = { count = 20 }
[[problem]]
kind = "matrices"
general = true
parameters = [{ name = "k", range = [1, 2] }, { name = "w", range = [0, 3] }]
terms = [{ identity = true, coefficient = "k + i*w" }]
rhs = "f.txt"
outputs = "f.txt"
[[strategy]]
plugin = "greedy"
[[strategy]]
plugin = "taylor-adaptive"
`

func TestEvalGivesOutputsAndStates(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.write("f.txt", "1\n2\n3\n")
	u.run(0, resonator)
	u.write("elsewhere/y.csv", "w,k\n1,1.5\n4,2\n")
	u.write("study.toml", "# being rewritten")
	u.dir = u.path("elsewhere")
	_, stderr := u.rombench(0, "eval", "../out", "--points", "y.csv", "--fields")
	u.contains(stderr, "1 of 2 points lie outside the box", "study.toml has changed")
	lines := must(csv.NewReader(strings.NewReader(u.read("../out/eval.csv"))).ReadAll())
	if len(lines) != 3 || strings.Join(lines[0], ",") != "problem,strategy,sample,output_1,output_1_im" {
		t.Fatalf("got %v", lines)
	}
	states := must(arrays.Read(arrays.Source{Path: u.path("../out/states/1.npy")})).Dense()
	for i, z := range []complex128{1.5 + 1i, 2 + 4i} {
		output := complex(must(strconv.ParseFloat(lines[i+1][3], 64)), must(strconv.ParseFloat(lines[i+1][4], 64)))
		last := complex(states[i][2], states[i][5])
		if !near.Absolute(cmplx.Abs(output-14/z), 0, 1e-12) || !near.Absolute(cmplx.Abs(last-3/z), 0, 1e-12) {
			t.Errorf("at %v: output %v, state %v", z, output, states[i])
		}
	}
}

func TestEvalRefusesWhatWasNotScored(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.write("f.txt", "1\n2\n3\n")
	u.write("y.csv", "1.5,1\n")
	u.run(0, resonator)
	refused := func(status int, want string, flags ...string) {
		t.Helper()
		_, stderr := u.rombench(status, append([]string{"eval", "out", "--points", "y.csv"}, flags...)...)
		u.contains(stderr, want)
	}
	refused(2, `"greedy"`, "--strategy", "gredy")
	refused(2, "not applicable", "--strategy", "taylor-adaptive")
	u.write("f.txt", "1\n2\n4\n")
	refused(2, "have changed since the run")

	u.write("moved/f.txt", "1\n2\n3\n")
	if err := os.Rename(u.path("study.toml"), u.path("moved/study.toml")); err != nil {
		t.Fatal(err)
	}
	refused(2, "--study")
	refused(0, "results are in", "--study", "moved/study.toml")

	u.write("plugin", "#!/bin/sh\nexec shortcut honest\n")
	u.write("y.csv", strings.Repeat("0,", 63)+"0\n")
	u.run(0, tiny+"[[strategy]]\ncommand = './plugin'\n")
	u.write("plugin", "#!/bin/sh\nexec shortcut test-samples\n")
	refused(1, "not the model that was scored")
}
