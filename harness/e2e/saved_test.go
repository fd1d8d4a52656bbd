package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/record"
)

// forgetful returns a study of the plugin that saves itself, and writes the files that it and eval need.
func (u *user) forgetful(fault string) string {
	u.write("f.txt", "1\n2\n3\n")
	u.write("y.csv", "1.5,1\n")
	problem, _, _ := strings.Cut(resonator, "[[strategy]]")
	const entry = "[[strategy]]\nname = 'mine'\ncommand = 'forgetful'\noptions = { fault = %q }\n"
	return "tolerance = 10\n" + problem + fmt.Sprintf(entry, fault)
}

// calls demands what the plugin forgetful has been asked to do since the last look.
func (u *user) calls(want string) {
	u.Helper()
	if got := strings.Join(strings.Fields(u.read("calls")), " "); got != want {
		u.Errorf("the plugin's calls were %q, want %q", got, want)
	}
	u.write("calls", "")
}

// evalWith evaluates a run, and demands the plugin's calls and a notice. It returns the outputs.
func (u *user) evalWith(dir, calls, notice string, flags ...string) string {
	u.Helper()
	_, stderr := u.rombench(0, append([]string{"eval", dir, "--points", "y.csv", "--out", "answers"}, flags...)...)
	u.contains(stderr, notice)
	u.calls(calls)
	return u.read("answers/eval.csv")
}

func TestEvalLoadsASavedModelWhileItsInputsMatch(t *testing.T) {
	slow(t)
	u := newUser(t)
	saved := u.run(0, u.forgetful("none"), "--repeats", "2").Rows[0].Saved
	u.calls("build save build")
	loaded := u.evalWith("out", "load", "the model is loaded from "+saved.Path("out"))

	u.rombench(0, "merge", "out", "--out", "merged")
	u.evalWith("merged", "load", "is loaded from "+saved.Path("merged"))

	u.write("other.toml", u.forgetful("refuses"))
	u.evalWith("out", "build", "not loaded: the plugin or its settings have changed", "--study", "other.toml")

	u.write(saved.Path("out"), "{}")
	if built := u.evalWith("out", "build", ".model has changed since the run"); built != loaded {
		t.Errorf("the loaded model gives\n%s\nand the built one\n%s", loaded, built)
	}
	if err := os.RemoveAll(u.path(filepath.Join("out", record.ModelDir))); err != nil {
		t.Fatal(err)
	}
	u.evalWith("out", "build", ".model is missing")
}

func TestAModelThatIsNotSavedOrLoadedRightKeepsItsRow(t *testing.T) {
	slow(t)
	for fault, c := range map[string]struct{ settings, failure, calls, notice string }{
		"refuses": {"", "Save: out of ink", "build", "the run could not save it"},
		"hangs":   {"timeout = '10s'\n", "Save: timed out", "build", "the run could not save it"},
		"forgets": {"", "", "load build", "not loaded: this is not the model that was scored"},
	} {
		t.Run(fault, func(t *testing.T) {
			if fault == "hangs" && !fullSize {
				t.Skip("this test waits for a timeout; set ROMBENCH_TEST_FULL=1 to run it")
			}
			u := newUser(t)
			row := u.run(0, c.settings+u.forgetful(fault), "--repeats", "2").Rows[0]
			u.calls("build save build")
			if row.Status != record.OK {
				t.Errorf("the row is %s: %s", row.Status, row.Message)
			}
			u.contains(row.Saved.Failure, c.failure)
			u.evalWith("out", c.calls, c.notice)
		})
	}
}

func TestPluginCheckHoldsALoadedModelToTheSavedOne(t *testing.T) {
	slow(t)
	u := newUser(t)
	stdout, _ := u.rombench(1, "plugin", "check", "--option", "fault=forgets", "forgetful")
	u.contains(stdout, "FAIL  saving and loading\n      the loaded model does not answer as the saved one did")
	stdout, _ = u.rombench(1, "plugin", "check", "--option", "fault=unseeded", "forgetful")
	u.contains(stdout, "ok    saving and loading", "FAIL  determinism\n      a second process built a different model; seed")
}

// threaded has a model that depends on the threads of NumPy's BLAS, unless its argument has it ask for one.
const threaded = `
import os
import sys
import numpy as np
import rombench

class Mean(rombench.Library):
    def __init__(self, vector):
        self.vector = vector

    def cells(self):
        return [rombench.Cell(self.vector)]

    def evaluate(self, y, dimension):
        return 0, np.array([1 + int(os.environ["OPENBLAS_NUM_THREADS"]) / 1000])

class Threaded(rombench.Strategy):
    name, version, summary = "threaded", "1.0.0", "depends on its threads"
    one_thread = sys.argv[1] == "one"

    def build(self, task):
        model = Mean(task.truth.snapshots(task.draw(10)).mean(axis=0, keepdims=True))
        print("threads:", os.environ["OMP_NUM_THREADS"], os.environ["OPENBLAS_NUM_THREADS"])
        return model

rombench.serve(Threaded())
`

func TestAStrategyThatDependsOnItsThreadsIsToldToAskForOne(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.withSDK()
	u.write("threaded.py", threaded)
	row := u.run(0, "tolerance = 10\n"+tiny+"[[strategy]]\ncommand = ['python3', 'threaded.py', 'one']\n", "--threads", "2").Rows[0]
	u.contains(u.read(filepath.Join("out", row.Log)), "threads: 1 1")
	if fullSize {
		stdout, _ := u.rombench(1, "plugin", "check", "python3", "threaded.py", "many")
		u.contains(stdout, "FAIL  determinism", "NumPy's BLAS", "set one_thread = True")
	}
}

const neuralStudy = `dimension = 12
error = "relative"
samples = { count = 40 }
problem = [{ kind = "advection", mesh = 12 }]
strategy = [{ command = ["python3", %q], options = { model = %q, steps = 600 } }]
`

func TestTheNeuralExample(t *testing.T) {
	if os.Getenv("ROMBENCH_TEST_TORCH") == "" {
		t.Skip("this test takes minutes, and needs PyTorch; set ROMBENCH_TEST_TORCH=1 to run it")
	}
	script := filepath.Join(checkout, "examples/neural/neural.py")
	for _, model := range []string{"pod-nn", "autoencoder"} {
		t.Run(model+" conforms", func(t *testing.T) {
			u := newUser(t)
			u.withSDK()
			need(t, pythonHas("torch"), "PyTorch")
			stdout, _ := u.rombench(0, "plugin", "check", "--option", "model="+model, "--option", "steps=200",
				"--option", "snapshots=50", "python3", script)
			u.contains(stdout, "ok    saving and loading\n", "ok    saving and loading with time", "ok    determinism with time")
		})
		t.Run(model+" learns and loads", func(t *testing.T) {
			u := newUser(t)
			u.withSDK()
			need(t, pythonHas("torch"), "PyTorch")
			u.write("y.csv", "0.1,0.5\n")
			run := u.run(0, fmt.Sprintf(neuralStudy, script, model))
			if got, nothing := run.Rows[0].MaxError, run.Problems[0].MeanError; !(got < nothing/3) {
				t.Errorf("the error is %g, and that of doing nothing %g", got, nothing)
			}
			_, stderr := u.rombench(0, "eval", "out", "--points", "y.csv")
			u.contains(stderr, "the model is loaded from")
		})
	}
}
