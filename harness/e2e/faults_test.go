package e2e

import (
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/record"
)

func unruly(mode string) string {
	return fmt.Sprintf("[[strategy]]\nname = %q\ncommand = ['unruly', %[1]q]\n", mode)
}

var bystander = strategy("taylor-adaptive", "")

func TestABrokenPluginFailsOnlyItsOwnRow(t *testing.T) {
	faults := map[string]struct{ settings, cause, output string }{
		"crash":       {"", "exited with status 2", "panic: out of ideas"},
		"exit":        {"", "exited with status 0", "last words"},
		"kill":        {"", "killed by signal 9", "last words"},
		"stop":        {"", "stopped by a signal", "last words"},
		"hang":        {"timeout = '8s'", "timeout of 8s", "last words"},
		"memory":      {"memory_limit = '400MiB'", "memory_limit of 400 MiB", "last words"},
		"error":       {"", "Build: no  [31m<b>luck</b> | today", "last words"},
		"no-cells":    {"", "0 cells", "last words"},
		"huge":        {"", "1099511627776 vectors", "last words"},
		"nan-basis":   {"", "NaN", "last words"},
		"short-basis": {"", "wrong shape", "last words"},
		"endless":     {"", "more numbers", "last words"},
		"nan":         {"", "NaN", "last words"},
		"overflow":    {"", "overflows", "last words"},
		"wrong-cell":  {"", "cell 7 does not exist", "last words"},
		"long-answer": {"", "wrong shape", "last words"},
		"idle":        {"", "more loops take no longer", "last words"},
		"not-nested":  {"max_dimension = 100", "not nested", "last words"},
		"chatty":      {"", "prints to standard output before", "hello, world"},
		"version":     {"", "protocol version 99", ""},
		"mute":        {"timeout = '7s'", "no handshake", ""},
		"bad-option":  {"", "the least is 2", ""},
	}
	// Faults that need the same settings share a study, whose last row must survive them all. The two timeouts
	// differ so that they pass side by side.
	studies := map[string][]string{}
	for _, mode := range slices.Sorted(maps.Keys(faults)) {
		settings := faults[mode].settings
		studies[settings] = append(studies[settings], mode)
	}
	for settings, modes := range studies {
		t.Run(modes[0], func(t *testing.T) {
			if strings.HasPrefix(settings, "timeout") {
				slow(t)
			}
			u := newUser(t)
			study := settings + "\n" + tiny
			for _, mode := range modes {
				study += unruly(mode)
			}
			rows := u.run(1, study+bystander).Rows
			for i, mode := range modes {
				row, want := rows[i], faults[mode]
				if row.Strategy != mode || row.Status != record.Failed || row.MaxError.Known() {
					t.Errorf("%s: got %+v", mode, row)
				}
				u.contains(row.Message, want.cause, want.output)
				if want.output != "" {
					u.contains(u.read("out/"+row.Log), want.output)
				}
			}
			if last := rows[len(modes)]; last.Status != record.OK {
				t.Errorf("the bystander got %+v", last)
			}
			u.contains(u.read("out/table.md"), "failed")
		})
	}
}

func TestAProgramThatIsNoPlugin(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.write("garbage", "\x7fELF and nothing else")
	u.write("tcp", "#!/bin/sh\necho '1|1|tcp|127.0.0.1:1|grpc'\nsleep 60\n")
	rows := u.run(1, tiny+"[[strategy]]\ncommand = 'true'\n[[strategy]]\ncommand = ['echo', 'hi']\n"+
		"[[strategy]]\ncommand = './garbage'\n[[strategy]]\ncommand = './tcp'\n"+bystander).Rows
	for i, want := range []string{"before the handshake", "not a rombench plugin", "exec format error", "use a Unix socket"} {
		u.contains(rows[i].Message, want)
	}
	if rows[4].Status != record.OK {
		t.Errorf("got %+v", rows[4])
	}
}

func TestAFloodOfOutputIsKeptWhole(t *testing.T) {
	slow(t)
	u := newUser(t)
	row := u.run(0, tiny+unruly("flood")).Rows[0]
	if size := must(os.Stat(u.path("out/" + row.Log))).Size(); size != 40_000_000+int64(len("last words of flood\n")) ||
		row.PeakMemory < 20e6 {
		t.Errorf("the log has %d bytes, and the peak memory is %d", size, row.PeakMemory)
	}
}

// The points take 4.6 MB, the matrices 13 MB and a batch of vectors 8 MB, with or without the window.
func TestLargeArraysInBothDirections(t *testing.T) {
	slow(t)
	u := newUser(t)
	studies := []string{
		"tolerance = 1e-9\nmax_dimension = 70\nsamples.count = 9000\ndiagnostics = false\n[[problem]]\nmesh = 8\n" + bystander,
		"max_dimension = 18\nsamples.count = 2\ndiagnostics = false\n[[problem]]\ns = 0\nmesh = 256\n" +
			strategy("taylor-apriori", ""),
	}
	for _, study := range studies {
		u.env = append(u.env, "ROMBENCH_NO_WINDOW=")
		shared := u.run(0, study)
		u.env = append(u.env, "ROMBENCH_NO_WINDOW=1")
		if chunked := u.run(0, study); !slices.Equal(figures(shared), figures(chunked)) {
			t.Errorf("through the window: %v\nin chunks: %v", figures(shared), figures(chunked))
		}
	}
}

func TestTheReportedModelIsBuiltBeforeItsProcessSeesASample(t *testing.T) {
	u := newUser(t)
	row := u.run(0, "max_dimension = 20\n"+tiny+unruly("spy"), "--repeats", "2").Rows[0]
	builds := regexp.MustCompile(`process (\d+) (builds .*)`).FindAllStringSubmatch(u.read("out/"+row.Log), -1)
	processes := map[string]bool{builds[0][1]: true}
	for _, build := range builds[len(builds)-2:] {
		if processes[build[1]] || build[2] != fmt.Sprintf("builds %d after 0 samples", row.Dimension) {
			t.Errorf("the builds were %q", builds)
		}
		processes[build[1]] = true
	}
}

func TestConformance(t *testing.T) {
	slow(t)
	for _, args := range conforming {
		t.Run(args, func(t *testing.T) {
			u := newUser(t)
			stdout, _ := u.rombench(0, strings.Fields("plugin check "+args)...)
			u.contains(stdout, "ok    determinism", "ok    cancellation")
		})
	}
	for mode, want := range map[string]string{
		"bad-option": "correct this default", "chatty": "print to standard error instead", "short-basis": "wrong shape",
		"nan":        "must be finite",
		"wrong-cell": "must get a cell", "random": "FAIL  determinism", "not-nested": "FAIL  nesting",
		"false-bound": "FAIL  error bound",
		"fixed-box":   "FAIL  a box other than", "deaf": "FAIL  cancellation", "overflow": "FAIL  accuracy",
	} {
		t.Run(mode, func(t *testing.T) {
			u := newUser(t)
			stdout, _ := u.rombench(1, "plugin", "check", "unruly", mode)
			u.contains(stdout, want)
		})
	}
}

var conforming = []string{
	"taylor-apriori", "taylor-adaptive", "rombench-greedy", "pod", "piecewise", "--option online=galerkin taylor-adaptive",
	"--option eta=1.2 piecewise", "--option partition=symmetric --option local=greedy piecewise", "--option local=pod piecewise",
	"--option partition=adaptive " + mostCells + " piecewise",
	"--option partition=adaptive --option local=pod --option dimension=3 " + mostCells + " piecewise",
}

var mostCells = sized("--option max_cells=4", "--option max_cells=16")
