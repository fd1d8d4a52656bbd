package report

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/harness/internal/results/figure"
	"github.com/rombench/rombench/harness/internal/results/paper"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/standings"
)

// twoMachines returns a run in which a and b were timed on a quick machine, and c on one that is ten times slower.
// Without a solver, the problem is a data set.
func twoMachines(t *testing.T, hasSolver bool) *view {
	part := func(cpu string, solve float64, offline map[string]float64) record.Part {
		run := &record.Run{Study: record.Study{Hash: cpu, Tolerance: 1, Repeats: 3}, Problems: []record.Problem{{Name: "p", MeanError: 9}}}
		if hasSolver {
			run.Problems[0].TruthSeconds = []float64{solve}
		}
		for _, name := range []string{"a", "b", "c"} {
			if seconds, ok := offline[name]; ok {
				row := record.EmptyRow(record.OK, "")
				row.Problem = "p"
				row.Strategy = name
				row.Method = name
				row.Tolerance = 1
				row.MaxError = 0.5
				row.Machine = machine.Machine{CPU: cpu}
				row.OfflineSeconds = slices.Repeat([]float64{seconds}, 3)
				row.OnlineSeconds = slices.Repeat([]float64{seconds / 1000}, 3)
				row.SetSpeedUp(run.Problems[0].TruthSeconds)
				run.Rows = append(run.Rows, row)
			}
		}
		return record.Part{Dir: cpu, Run: run}
	}
	run, err := record.Join([]record.Part{
		part("quick", 2, map[string]float64{"a": 40, "b": 100}), part("slow", 20, map[string]float64{"c": 20}),
	})
	if err != nil {
		t.Fatal(err)
	}
	return newView(run, paper.Table1{})
}

func TestTimesOfSeveralMachinesAreShownInSolvesOrWithTheirMachine(t *testing.T) {
	for hasSolver, want := range map[bool][]string{
		true:  {"20.0 solves", "50.0 solves", "1.00 solves"},
		false: {"40.0 s on machine 1", "100 s on machine 1", "20.0 s on machine 2"},
	} {
		v := twoMachines(t, hasSolver)
		var got []string
		for _, e := range v.standings.Entries {
			got = append(got, v.cell(offlineColumn, e).Text)
		}
		if !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestTimesAreRankedOnlyWithinOneMachine(t *testing.T) {
	v := twoMachines(t, true)
	var won []string
	for _, w := range newPodium(v.standings.Contests()[0]).winners {
		won = append(won, w.Method+": "+strings.Join(w.titles, ", "))
	}
	want := []string{"a: joint smallest, cheapest on machine 1, fastest on machine 1", "b: joint smallest", "c: joint smallest"}
	if !slices.Equal(won, want) {
		t.Errorf("got %q, want %q", won, want)
	}
	if v.standings.Profiles(standings.Cheapest) != nil {
		t.Error("there is a profile of the offline time")
	}
	if advice := fmt.Sprint(v.advice()); !strings.Contains(advice, "p on machine 1") || strings.Contains(advice, " c ") {
		t.Errorf("the advice is %s", advice)
	}
	if got := v.solveCell(v.Problem("p")); got != "2.00 s on machine 1; 20.0 s on machine 2" {
		t.Errorf("one solve takes %s", got)
	}
	panel := v.workPrecision(always(standings.Offline, offlineAxis), "").Panels[0].(*figure.Curves)
	if panel.X.Label != "offline time (truth solves)" || panel.Front != nil || panel.Series[2].Points[0].X != 1 {
		t.Errorf("the plot is %+v", panel)
	}
}

func TestProblemsFromDifferentMachinesNameTheirs(t *testing.T) {
	run := twoMachines(t, true).Run
	run.Problems = append(run.Problems, record.Problem{Name: "q", TruthSeconds: []float64{20}})
	run.Rows[2].Problem = "q"
	run.Sources[1].Truths[0].Problem = "q"
	files := render(t, run)
	for file, want := range map[string]string{"table.md": "20.0 s on machine 2", "results.csv": ",machine,truth_seconds"} {
		if !strings.Contains(files[file], want) {
			t.Errorf("%s lacks %q", file, want)
		}
	}
}

func TestBenchstatCanTellPublishedTimesFromOwnOnTheSameProcessor(t *testing.T) {
	run := twoMachines(t, true).Run
	run.Sources[1].Truths[0].Machine = machine.Machine{CPU: "quick", Published: "2026-01-02 03:04"}
	var text strings.Builder
	if err := benchmarks(&text, run); err != nil {
		t.Fatal(err)
	}
	want := "published: 2026-01-02 03:04\n\nBenchmarkTruth/problem=p-0 1 2e+10 ns/op\n\npublished:\n"
	if !strings.Contains(text.String(), want) {
		t.Errorf("bench.txt lacks %q:\n%s", want, &text)
	}
}
