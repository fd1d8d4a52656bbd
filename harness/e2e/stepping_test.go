package e2e

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const shakenString = `kind = "pde"
mesh = { box = [0, 1], cells = 6 }
time = { end = 0.7, steps = 14, every = 2, scheme = "trapezoidal" }
train_until = 0.3
outputs = [{ integral = "t*u + x" }, { value = "u", at = [0.5] }]
[[problem.field]]
name = "u"
acceleration = "1 + t"
rate = "x + i"
flux = "-u_x"
initial = "x^2"
initial_rate = "1 - x"
fixed = { left = "sin(3*t)", right = "1" }`

// outputsAndNorms returns the outputs of a study's truth, followed by the norm of each trajectory.
func (u *user) outputsAndNorms(study string) []float64 {
	values := u.outputs(study)
	lines := must(csv.NewReader(strings.NewReader(u.read("out/truth.csv"))).ReadAll())
	for _, line := range lines[1:] {
		values = append(values, must(strconv.ParseFloat(line[slices.Index(lines[0], "norm")], 64)))
	}
	return values
}

func TestProblemsWithTimeExportedAndReadBack(t *testing.T) {
	for name, keys := range map[string]string{
		"heat":   "kind = 'heat'\nmesh = 4\ntrain_until = 0.5",
		"wave":   "kind = 'wave'\nmesh = 8",
		"string": shakenString,
	} {
		t.Run(name, func(t *testing.T) {
			u := newUser(t)
			u.exportAndReadBack(keys, 1e-11)
			if kept := strings.Contains(u.read("exported/study.toml"), "train_until"); kept != (name != "wave") {
				t.Errorf("the exported study has train_until: %v", kept)
			}
		})
	}
}

func TestTheThermalBlockInTime(t *testing.T) {
	slow(t)
	u := newUser(t)
	study := string(must(os.ReadFile(filepath.Join(checkout, "examples/thermal-block/in-time.toml"))))
	study = strings.ReplaceAll(study, `"ABCE.mat`, `"`+outside(t, "thermal-block/ABCE.mat"))
	u.write("study.toml", strings.Replace(study, "samples.count = 100", "samples.file = 'mu.csv'", 1))
	u.write("mu.csv", "0.2,0.4,0.6,0.8\n1e-6,100,1,0.01\n")
	// From the same steps in SciPy.
	want := []float64{
		0.6879106399, 0.2767356473, 0.2818910387, 0.6819490346, 0.0411192932, 0.2391970379, 0.2463971946, 0.6350816316,
	}
	if got := u.outputs("study.toml"); !allNear(got, want, 2e-9) {
		t.Errorf("got %v", got)
	}
}

func TestAStudyInTimeThatCannotFitIsRefused(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.write("study.toml", "samples.count = 100000\n[[problem]]\nkind = 'heat'\nmesh = 4\n"+
		"time = { end = 1, steps = 100000 }\n[[strategy]]\nplugin = 'pod'")
	_, stderr := u.rombench(2, "run", "study.toml", "--out", "out")
	u.contains(stderr, "study.toml:2", "of memory", "stored times")
}

// exportAndReadBack exports a problem to the folder "exported", and checks that its truth is the same there.
func (u *user) exportAndReadBack(keys string, tolerance float64) {
	u.Helper()
	u.write("study.toml", "samples.count = 2\n[[problem]]\n"+keys)
	u.rombench(0, "export", "study.toml", "--out", "exported")
	before := u.outputsAndNorms("study.toml")
	after := u.outputsAndNorms("exported/study.toml")
	if len(before) == 0 || !allNear(after, before, tolerance) {
		u.Errorf("before: %v\nafter: %v", before, after)
	}
}
