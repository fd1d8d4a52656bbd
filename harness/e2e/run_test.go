package e2e

import (
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/perf/benchfmt"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/internal/near"
)

func TestQuickWritesEveryFileAndReportRestoresThem(t *testing.T) {
	slow(t)
	u := newUser(t)
	stdout, stderr := u.rombench(0, "run", "quick")
	u.contains(stdout, "taylor-apriori", "taylor-adaptive", "greedy", "piecewise cells=8", "speed-up")
	u.contains(stderr, "[10/10]", "results/quick")
	for _, row := range u.load("results/quick").Rows {
		if row.Status != record.OK || !(row.RMSError <= row.MaxError) || row.TruthSolves < row.Stored ||
			row.Stored != row.Dimension*row.Cells || !(row.SpeedUp > 0) {
			t.Errorf("implausible row %+v", row)
		}
	}
	before := map[string]string{}
	for _, name := range []string{"results/quick/table.md", "results/quick/results.csv", "results/quick/bench.txt"} {
		before[name] = u.read(name)
		_ = os.Remove(u.path(name))
	}
	if again, _ := u.rombench(0, "report", "results/quick"); again != stdout {
		t.Error("report prints another table than run did")
	}
	for name, text := range before {
		if u.read(name) != text {
			t.Errorf("%s was rendered differently", name)
		}
	}
}

func TestThreadsDoNotChangeResults(t *testing.T) {
	slow(t)
	u := newUser(t)
	one := u.run(0, tiny+paperStrategies, "--threads", "1")
	three := u.run(0, tiny+paperStrategies, "--threads", "3")
	if !slices.Equal(figures(one), figures(three)) || one.Machine.Threads != 1 || three.Machine.Threads != 3 {
		t.Errorf("one thread:\n%v\nthree:\n%v", figures(one), figures(three))
	}
}

func TestPortableKernelsGiveTheSameDimensions(t *testing.T) {
	slow(t)
	u := newUser(t)
	fast := u.run(0, tiny+paperStrategies)
	u.env = append(u.env, "ROMBENCH_KERNELS=portable")
	portable := u.run(0, tiny+paperStrategies)
	for i, row := range portable.Rows {
		if ratio := row.MaxError / fast.Rows[i].MaxError; portable.Machine.Kernels != "portable" ||
			row.Dimension != fast.Rows[i].Dimension || !near.Absolute(float64(ratio), 1, 1e-7) {
			t.Errorf("%s kernels: %s", portable.Machine.Kernels, figures(portable)[i])
		}
	}
}

func TestGreedyStopsWhenTheSpaceIsExhausted(t *testing.T) {
	slow(t)
	u := newUser(t)
	row := u.run(0, "tolerance = 1e-30\nsamples.count = 20\n[[problem]]\ns = 1\nmesh = 8\n"+strategy("greedy",
		"training = 8")).Rows[0]
	u.contains(row.Message, "exhausted")
	if row.Status != record.NotReached || row.Dimension > 49 || !(row.MaxError <= 1e-11) {
		t.Errorf("got %+v", row)
	}
}

func TestBenchmarksParseWhateverTheNames(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.run(0, tiny+"name = 'a/b c-4'\n"+strategy("piecewise", "eta = 1.5")+strategy("greedy", "")+"name = 'tol 1e-4'\n",
		"--repeats", "2")
	names := map[string]int{}
	reader := benchfmt.NewReader(strings.NewReader(u.read("out/bench.txt")), "bench.txt")
	for reader.Scan() {
		switch r := reader.Result().(type) {
		case *benchfmt.SyntaxError:
			t.Error(r)
		case *benchfmt.Result:
			_, parts := r.Name.Parts()
			names[string(r.Name.Base())+string(parts[len(parts)-2])]++
		}
	}
	if len(names) != 5 || names["Online/strategy=tol,1e-4"] != 2 || names["Truth/problem=a%2Fb,c-4"] != 2 {
		t.Errorf("got %v", names)
	}
	if unit := reader.Units().Get("dimension", "assume"); unit == nil || unit.Value != "exact" {
		t.Error("the dimension is not marked exact")
	}
}

func TestBadInputExitsBeforeAnyWork(t *testing.T) {
	greedy := strategy("greedy", "")
	for name, c := range map[string]struct{ study, want string }{
		"key":       {"tolrnce = 1e-3\n" + tiny + greedy, `study.toml:1: unknown key "tolrnce"; did you mean "tolerance"?`},
		"misplaced": {tiny + "tolerance = 1\n" + greedy, "study.toml:6: tolerance is a key of the whole study"},
		"syntax":    {tiny + "a_min = 0,1\n" + greedy, "study.toml:6:"},
		"twice":     {tiny + "s = 2\n" + greedy, "study.toml:6:"},
		"a_min":     {tiny + "a_min = [0.1,\n0]\n" + greedy, "study.toml:7: a_min = 0 must be above 0"},
		"nan":       {tiny + "a_min = nan\n" + greedy, "finite"},
		"type":      {tiny + "a_min = '0.1'\n" + greedy, "a_min must be a number, not a text"},
		"mesh": {
			"[[problem]]\nmesh = 100\n" + greedy, "study.toml:2: mesh = 100 must be a positive multiple of 8; the nearest is 104",
		},
		"memory":      {"samples.count = 1e6\n[[problem]]\nmesh = 4096\n" + greedy, "of memory"},
		"same":        {"[[problem]]\ns = [2, 2.0]\n" + greedy, "already given"},
		"no problem":  {greedy, "no problem"},
		"no strategy": {tiny, "no strategy"},
		"strategy":    {tiny + strategy("gredy", ""), `study.toml:7: unknown strategy "gredy"`},
		"command":     {tiny + "[[strategy]]\ncommand = ['./absent']", `cannot run "./absent"`},
		"option": {
			tiny + strategy("piecewise", "cels = 3"), `study.toml:8: piecewise has no option "cels"; did you mean "cells"?`,
		},
		"range":    {tiny + strategy("piecewise", "cells = 0"), "the least is 1"},
		"fraction": {tiny + strategy("piecewise", "cells = 2.5"), "whole number"},
		"eta":      {tiny + strategy("piecewise", "eta = 1e-3"), "study.toml:8: option eta of piecewise"},
		"tiny eta": {tiny + strategy("piecewise", "eta = 1e-320"), "the limit is 10000"},
		"both":     {tiny + strategy("piecewise", "eta = 1, cells = 2"), "only one"},
	} {
		t.Run(name, func(t *testing.T) {
			u := newUser(t)
			u.write("study.toml", c.study)
			stdout, stderr := u.rombench(2, "run", "study.toml")
			u.contains(stderr, c.want)
			if stdout != "" || len(must(os.ReadDir(u.dir))) != 1 {
				t.Error("it printed a table or made a folder")
			}
		})
	}
}

func TestBadUsage(t *testing.T) {
	u := newUser(t)
	u.write("future/results.json", `{"format": 99}`)
	u.write("cut/results.json", "{\n\"format\": 1,\n")
	for args, want := range map[string]string{
		"run": "Usage", "rum": "run", "run quick --thread 2": "unknown flag", "run quick --threads 0": "--threads",
		"run quick --repeats 0": "--repeats",
		"run papr":              `did you mean "paper"`, "run absent.toml": "absent.toml", "plugin lst": "lst",
		"report nowhere": "nowhere", "report future": "upgrade", "report cut": "damaged",
	} {
		_, stderr := u.rombench(2, strings.Fields(args)...)
		u.contains(stderr, want)
	}
}

func TestPluginList(t *testing.T) {
	u := newUser(t)
	u.write("mine/rombench-broken", "#!/bin/sh\nexit 3\n")
	u.env = append(u.env, "ROMBENCH_PLUGINS=mine")
	stdout, _ := u.rombench(0, "plugin", "list")
	u.contains(stdout, "taylor-apriori 1.", "cells = 8", "broken: the plugin exited with status 3")
}
