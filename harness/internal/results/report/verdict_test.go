package report

import (
	"math"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/standings"
)

// single returns a run of one problem, with a model that meets the tolerance for each method.
func single(methods ...string) *record.Run {
	run := &record.Run{
		Study:    record.Study{Name: "single", Tolerance: 0.01, Relative: true},
		Problems: []record.Problem{{Name: "plate", Rung: "operators", TruthSeconds: []float64{1}, MeanError: 0.75}},
	}
	for _, method := range methods {
		r := record.EmptyRow(record.OK, "")
		r.Problem = "plate"
		r.Method = method
		r.Strategy = method
		r.Tolerance = 0.01
		r.MaxError = 0.005
		r.Dimension = 10
		r.OfflineSeconds = []float64{9}
		r.OnlineSeconds = []float64{0.01}
		r.StateSeconds = []float64{0.02}
		run.Rows = append(run.Rows, r)
	}
	return run
}

func inEveryTable(t *testing.T, files map[string]string, parts ...string) {
	t.Helper()
	for _, name := range []string{"text", "table.md", "table.tex", "report.html"} {
		contains(t, files[name], parts...)
	}
}

func TestTheVerdictHasItsReservations(t *testing.T) {
	t.Setenv("COLUMNS", "")
	run := single("pod", "cells", "wild")
	run.Problems[0].MeanError = 0.004
	run.Rows[0].Fresh = &record.Fresh{Points: 100, MaxError: 0.0123}
	run.Rows[1].Dimension = 2
	run.Rows[1].DimensionGiven = "dimension"
	run.Rows[2].Status = record.NotReached
	run.Rows[2].Diverged = 7
	files := render(t, run)
	inEveryTable(t, files, "misses the tolerance on fresh points", "worse than the mean", "fresh error", "2 given",
		"doing nothing", "Where the mean meets the tolerance", "Diverged counts")
	contains(t, files["table.md"], "| **pod** | smallest (misses", "| 5.00e-03 | 1.23e-02 |",
		"(meets the tolerance) | 4.00e-03 |", "| wild | missed | 7 |")
	contains(t, files["results.csv"],
		",break_even_queries,diverged,mean_error,dimension_given,fresh_error,fresh_points,fresh_diverged,"+
			"forecast_error,best_approximation_error,points ",
		",0,0.004,,0.0123,100,0,,, ", ",0,0.004,dimension,,,,,, ", ",7,0.004,,,,")
	contains(t, files["bench.txt"], "7 diverged", "0.0123 fresh-error", "# mean-error plate 0.004")
}

func TestAnHonestWinnerHasNoReservations(t *testing.T) {
	run := single("pod")
	run.Rows[0].Fresh = &record.Fresh{Points: 100, MaxError: 0.01}
	markdown := render(t, run)["table.md"]
	contains(t, markdown, "| **pod** | smallest, cheapest, fastest | 5.00e-03 | 1.00e-02 |",
		"| the mean | doing nothing | 7.50e-01 |")
	for _, word := range []string{"meets the tolerance", "diverged", "given", "undecided"} {
		if strings.Contains(markdown, word) {
			t.Errorf("%q is in\n%s", word, markdown)
		}
	}
}

func TestOneRepeatLeavesCloseTimesUndecided(t *testing.T) {
	contains(t, render(t, single("a", "b"))["table.md"], "| undecided | cheapest, fastest (too few repeats) |", "--repeats 3")
}

func TestADecoderIsPlottedAtItsStateTime(t *testing.T) {
	run := single("space", "lazy")
	run.Rows[1].Latent = true
	run.Rows[1].OnlineSeconds = []float64{1e-6}
	run.Rows[1].StateSeconds = []float64{1}
	contest := standings.New(run).Cases()[0]
	cost, axis := queryCost(contest)
	if front := contest.Front(cost); len(front) != 1 || front[0].Cost != 0.02 || axis != stateAxis {
		t.Errorf("the front is %v, against %q", front, axis.Label)
	}
}

func TestErrorsCSV(t *testing.T) {
	run := single("=a,b", "old")
	run.Rows[0].Errors = []float64{0.25, math.NaN(), 0}
	want := "problem,strategy,sample,error\nplate,\"'=a,b\",0,0.25\nplate,\"'=a,b\",1,\nplate,\"'=a,b\",2,0\n"
	if got := render(t, run)["errors.csv"]; got != want {
		t.Errorf("got\n%s", got)
	}
}
