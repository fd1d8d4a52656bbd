package e2e

import (
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/internal/near"
)

// cooling is u' = -k u on a rod of length 1, from u = 1. Its states are constant in
// space, so each is its own norm and its own output, and one vector spans them all.
const cooling = `diagnostics = false
samples = { file = "k.csv" }
[[problem]]
name = "cooling"
kind = "pde"
mesh = { box = [[0, 1]], cells = [6] }
parameters = [{ name = "k", range = [1, 3] }]
time = { end = 1, steps = 8, every = 2 }
train_until = 0.5
norm = "l2"
outputs = [{ integral = "u" }]
[[problem.field]]
name = "u"
rate = "1"
initial = "1"
source = "-k*u"
[[strategy]]
plugin = "pod"
options = { snapshots = 2 }
[[strategy]]
plugin = "nearest"
options = { snapshots = 4 }
`

// cooled returns the states of backward Euler at the four stored times of cooling.
func cooled(k float64) (states []float64) {
	for steps := 2.0; steps <= 8; steps += 2 {
		states = append(states, math.Pow(1+k/8, -steps))
	}
	return states
}

// expectColumn checks the header of a CSV file, and the numbers in one of its columns.
func (u *user) expectColumn(file, header, column string, want ...float64) {
	u.Helper()
	lines := must(csv.NewReader(strings.NewReader(u.read(file))).ReadAll())
	if strings.Join(lines[0], ",") != header || len(lines) != 1+len(want) {
		u.Fatalf("%s has %v", file, lines)
	}
	for i, line := range lines[1:] {
		got := must(strconv.ParseFloat(line[slices.Index(lines[0], column)], 64))
		if !near.Absolute(got, want[i], 1e-10) {
			u.Errorf("%s, line %d: %s is %v, want %v", file, i+2, column, got, want[i])
		}
	}
}

func TestCommandsKnowTrajectories(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.write("k.csv", "k\n1\n2\n3\n")
	u.write("study.toml", cooling)
	states := [][]float64{cooled(1), cooled(2), cooled(3)}
	var norms, last []float64
	for _, s := range states {
		norms = append(norms, math.Sqrt((s[0]*s[0]+s[1]*s[1]+s[2]*s[2]+s[3]*s[3])/4))
		last = append(last, s[3])
	}
	const truthHeader = "problem,sample,norm,residual,output_1"
	const seriesHeader = "problem,sample,time,output_1"

	u.rombench(0, "truth", "study.toml", "--fields", "--out", "out")
	u.expectColumn("out/truth.csv", truthHeader, "norm", norms...)
	u.expectColumn("out/truth.csv", truthHeader, "output_1", last...)
	u.expectColumn("out/series.csv", seriesHeader, "time", slices.Repeat([]float64{0.25, 0.5, 0.75, 1}, 3)...)
	u.contains(u.read("out/fields/1/solutions.npy"), "(3, 4, 7)")
	u.contains(u.read("out/fields/1/solutions.vtk"), "u_0", "u_3")

	// The fields read back as a data set, whose norm is the Euclidean one of the 7 nodes.
	u.write("data.toml", "[[problem]]\nkind = 'snapshots'\nheld_out = 1\npoints = 'out/fields/1/samples.npy'\n"+
		"times = 'out/fields/1/times.npy'\nsolutions = 'out/fields/1/solutions.npy'\n")
	u.rombench(0, "truth", "data.toml", "--out", "data")
	u.expectColumn("data/truth.csv", "problem,sample,norm,residual", "norm", math.Sqrt(7)*norms[2])
	u.expectColumn("data/series.csv", "problem,sample,time", "time", 0.25, 0.5, 0.75, 1)

	whole := u.run(0, cooling)
	u.write("mine.csv", "k\n1.5\n2.5\n")
	u.rombench(0, "eval", "out", "--points", "mine.csv", "--strategy", whole.Rows[0].Strategy, "--fields")
	mine := slices.Concat(cooled(1.5), cooled(2.5))
	u.expectColumn("out/eval.csv", "problem,strategy,sample,output_1", "output_1", mine[3], mine[7])
	u.expectColumn("out/eval-series.csv", "problem,strategy,sample,time,output_1", "output_1", mine...)
	u.expectColumn("out/series.csv", seriesHeader, "output_1", slices.Concat(states...)...)
	var files arrays.Files
	defer files.Close()
	shape := must(files.ReadTensor(arrays.Source{Path: u.path("out/states/1.npy")})).Shape
	if !slices.Equal(shape, []int{2, 4, 7}) {
		t.Errorf("the states have the shape %v", shape)
	}

	stdout, _ := u.rombench(0, "estimate", "study.toml", "--out", "estimate")
	u.contains(stdout, "not applicable", "the problem has time")

	// Shards make up the whole run, whether they are merged or one is resumed.
	u.rombench(0, "run", "study.toml", "--shard", "1/2", "--out", "first")
	u.rombench(0, "run", "study.toml", "--shard", "2/2", "--out", "second")
	u.rombench(0, "merge", "first", "second", "--out", "joined")
	u.rombench(0, "run", "study.toml", "--resume", "--out", "first")
	if kept := u.load("first").Rows[0]; !slices.Equal(kept.OfflineSeconds, u.load("joined").Rows[0].OfflineSeconds) {
		t.Error("resuming ran a finished row again")
	}
	// The second strategy is inexact, so its errors are no mere rounding.
	overTime := func(run *record.Run) []float64 { return run.Rows[1].ErrorOverTime }
	if errors := overTime(whole); len(errors) != 4 || !(errors[3] > 1e-3) {
		t.Errorf("the errors over time are %v", errors)
	}
	for _, dir := range []string{"joined", "first"} {
		run := u.load(dir)
		if !slices.Equal(figures(run), figures(whole)) || !slices.Equal(overTime(run), overTime(whole)) {
			t.Errorf("%s:\n%v\nwhole:\n%v", dir, figures(run), figures(whole))
		}
	}
	stdout, _ = u.rombench(0, "compare", "out", "joined")
	u.contains(stdout, "forecast error")

	later := u.run(0, strings.Replace(cooling, "train_until = 0.5", "train_until = 0.75", 1), "--resume")
	if later.Rows[0].Key == whole.Rows[0].Key {
		t.Error("resuming kept a row that had other training times")
	}
	_, stderr := u.rombench(2, "compare", "joined", "out")
	u.contains(stderr, "training ends at different times, 0.5 and 0.75")
}

func TestASingleTrajectoryShowsNoParameter(t *testing.T) {
	slow(t)
	u := newUser(t)
	study := strings.NewReplacer(
		`samples = { file = "k.csv" }`, "", `parameters = [{ name = "k", range = [1, 3] }]`, "", "-k*u", "-2*u",
	).Replace(cooling)
	if run := u.run(0, study); run.Problems[0].Parameters != 0 || run.Problems[0].Names != nil {
		t.Errorf("the record has %+v", run.Problems[0])
	}
	u.contains(u.read("out/table.md"), "the single trajectory of cooling")
	u.rombench(0, "eval", "out", "--strategy", "pod snapshots=2")
	u.expectColumn("out/eval-series.csv", "problem,strategy,sample,time,output_1", "output_1", cooled(2)...)
}
