package e2e

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/internal/near"
	"github.com/rombench/rombench/shared"
)

// withSDK is withPython, with the SDK installed.
func (u *user) withSDK() {
	u.Helper()
	u.withPython()
	u.env = append(u.env, "PYTHONPATH="+filepath.Join(checkout, "shared/python")+":"+os.Getenv("PYTHONPATH"))
}

func pythonHas(module string) bool {
	return exec.Command(findPython(), "-c", "import "+module).Run() == nil
}

// example runs the study of an example, and returns its rows, which must all be good.
// The settings, such as "mesh = 16", take the place of the study's own unless the tests run at full size.
func (u *user) example(study string, smaller ...string) []record.Row {
	u.Helper()
	folder, name := filepath.Split(study)
	if err := os.CopyFS(u.path("example"), os.DirFS(filepath.Join(checkout, "examples", folder))); err != nil {
		u.Fatal(err)
	}
	study = filepath.Join("example", name)
	for _, setting := range sized(smaller, nil) {
		key, _, _ := strings.Cut(setting, " = ")
		u.edit(study, "(?m)^"+key+" = .*$", setting)
	}
	u.rombench(0, "run", study, "--out", "out", "--threads", "1")
	rows := u.load("out").Rows
	for _, row := range rows {
		if row.Status != record.OK || len(row.Warnings) > 0 {
			u.Errorf("%s: %s %s %q", row.Strategy, row.Status, row.Message, row.Warnings)
		}
	}
	return rows
}

func TestThePythonSDK(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.withSDK()
	u.start(findPython(), "-m", "unittest", "discover", "-s", filepath.Join(checkout, "shared/python/tests")).wait(0)
}

func TestTheRegressionExample(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.withSDK()
	rows := u.example("pod-regression/study.toml", "s = 4", "mesh = 16")
	row := rows[len(rows)-2]
	if row.Strategy != "pod-regression" || row.Language != "python" || row.Dimension > 10 || row.Snapshots != 600 ||
		len(row.BatchSeconds) != 1 {
		t.Errorf("got %+v", row)
	}
	u.env = append(u.env, "ROMBENCH_NO_WINDOW=1")
	u.rombench(0, "plugin", "check", "--option", sized("terms=20", "terms=200"), "python3",
		filepath.Join(checkout, "examples/pod-regression/pod_regression.py"))
}

func TestTheAutoencoderBeatsALinearSpaceOfItsSize(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.withSDK()
	need(t, pythonHas("sklearn"), "scikit-learn")
	rows := u.example("autoencoder/study.toml", "mesh = 12",
		"command = ['python3', 'autoencoder.py']\noptions = { snapshots = 100, iterations = 500 }")
	if a, pod := rows[0], rows[1]; !a.Latent || a.Dimension != 3 || a.Stored <= 3 || pod.Latent ||
		!(a.RMSError < pod.RMSError/2) {
		t.Errorf("got %+v", rows)
	}
}

// withPyMOR is withSDK, with a python3 that has pyMOR too. It returns that Python.
func (u *user) withPyMOR() string {
	u.Helper()
	u.withSDK()
	// Debian has no pyMOR, so it may come with a Python of its own.
	if python := os.Getenv("ROMBENCH_TEST_PYMOR"); python != "" {
		u.write("python/python3", "#!/bin/sh\nexec '"+python+"' \"$@\"\n")
		return python
	}
	if !pythonHas("pymor") {
		u.Skip("this test needs pyMOR on the PYTHONPATH, or a Python that has it in ROMBENCH_TEST_PYMOR")
	}
	return findPython()
}

func TestPyMORNeedsAboutAsManyVectorsAsGreedy(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.withPyMOR()
	if rows := u.example("pymor/study.toml"); rows[0].Dimension > rows[1].Dimension+2 ||
		int(rows[0].Snapshots) != rows[0].Dimension {
		t.Errorf("got %+v", rows)
	}
}

func TestAMissingPythonModuleIsNamed(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.withSDK()
	u.write("mine.py", "import rombench\nimport torch_that_is_not_there\n")
	stdout, stderr := u.rombench(1, "plugin", "check", "python3", "mine.py")
	u.contains(stdout+stderr, `has no module "torch_that_is_not_there"; install it`)
}

// drawer writes what task.draw gives, in uneven calls between other draws, and what the SDK works out without the harness.
const drawer = `
import json
import numpy as np
import rombench
from rombench.training import seeded_points

class Mean(rombench.Library):
    def __init__(self, vector):
        self.vector = vector

    def cells(self):
        return [rombench.Cell(self.vector)]

    def evaluate(self, y, dimension):
        return 0, np.ones(1)

class Drawer(rombench.Strategy):
    name, version, summary = "drawer", "1.0.0", "writes down its training points"
    needs = rombench.Rung.SNAPSHOTS

    def build(self, task):
        served = []
        for count in 1, 0, 70, 2900, 29:
            task.rng.random()
            served += task.draw(count).tolist()
        with open("drawn.json", "w") as file:
            json.dump({"served": served, "local": seeded_points(12345, task.domain, 3000).tolist()}, file)
        return Mean(task.truth.snapshots(np.array(served[:1])))

rombench.serve(Drawer())
`

func TestPythonDrawsTheTrainingPointsOfGo(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.withSDK()
	u.write("drawer.py", drawer)
	u.write("f.mtx", "%%MatrixMarket matrix array real general\n2 1\n1\n2\n")
	u.write("a.mtx", "%%MatrixMarket matrix array real general\n2 2\n1\n0\n0\n3\n")
	u.write("study.toml", `
training_seed = 12345
tolerance = 100
strategy = [{ command = ["python3", "drawer.py"] }]
[samples]
count = 10
[[problem]]
kind = "matrices"
parameters = [{ name = "a", range = [0.3, 1.7] }, { name = "b", range = [1e-3, 70], spacing = "log" }]
terms = [{ matrix = "a.mtx", coefficient = "a" }, { identity = true, coefficient = "b" }]
rhs = "f.mtx"
`)
	u.rombench(0, "run", "study.toml", "--out", "out")
	var got struct{ Served, Local [][]float64 }
	if err := json.Unmarshal([]byte(u.read("drawn.json")), &got); err != nil {
		t.Fatal(err)
	}

	domain := fem.Domain{Box: fem.Box{Lo: []float64{0.3, 1e-3}, Hi: []float64{1.7, 70}}, Log: []bool{false, true}}
	task := shared.Task{Problem: &fem.Problem{Domain: domain}, Seed: 12345}
	want := task.Draw(3000)
	if !slices.EqualFunc(got.Served, want, slices.Equal) {
		t.Errorf("task.draw is not Task.Draw: it starts with %v, and Go with %v", got.Served[:2], want[:2])
	}
	toRounding := func(a, b []float64) bool { return a[0] == b[0] && near.Relative(a[1], b[1], 1e-14) }
	if !slices.EqualFunc(got.Local, want, toRounding) {
		t.Errorf("the SDK's own sequence is not Task.Draw: it starts with %v, and Go with %v", got.Local[:2], want[:2])
	}
}
