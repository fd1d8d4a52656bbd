package record_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/record"
)

// sweep returns a run of three strategies at two dimensions on three problems.
func sweep() *record.Run {
	run := &record.Run{Study: record.Study{Hash: "whole"}, Planned: 18}
	for _, problem := range []string{"beam", "beam mesh=3", "fin mesh=2"} {
		run.Problems = append(run.Problems, record.Problem{Name: problem})
		for _, method := range []string{"pod", "piecewise cells=3", "piecewise cells=8"} {
			for _, setting := range []string{" dimension=4", " dimension=40"} {
				run.Rows = append(run.Rows, record.Row{Problem: problem, Method: method, Strategy: method + setting})
			}
		}
	}
	return run
}

func TestSelectKeepsTheNamedRows(t *testing.T) {
	for _, c := range []struct {
		strategies, problems []string
		rows, problemsKept   int
	}{
		{[]string{"pod"}, nil, 6, 3},
		{[]string{"piecewise"}, []string{"fin"}, 4, 1},
		{[]string{"pod dimension=4", "piecewise cells=8"}, []string{"beam"}, 3, 1},
		{nil, []string{"fin", "beam mesh=3", "fin"}, 12, 2},
	} {
		whole := sweep()
		part, err := whole.Select(c.strategies, c.problems)
		if err != nil {
			t.Fatal(err)
		}
		if len(part.Rows) != c.rows || len(part.Problems) != c.problemsKept || part.Planned != c.rows {
			t.Errorf("%v has %d rows of %d problems", c, len(part.Rows), len(part.Problems))
		}
		if part.Excerpt.Rows != 18 || part.Study.Hash == whole.Study.Hash || len(whole.Rows) != 18 || whole.Excerpt != nil {
			t.Errorf("%v is not told from the whole run: %+v", c, part.Excerpt)
		}
	}
}

func TestAPartOfAPartKnowsTheWholeRun(t *testing.T) {
	unfinished := sweep()
	unfinished.Planned = 24
	part, _ := unfinished.Select([]string{"pod"}, nil)
	smaller, err := part.Select(nil, []string{"fin"})
	if err != nil || smaller.Excerpt.Rows != 24 || !smaller.Excerpt.Unfinished || smaller.Excerpt.Hash == part.Excerpt.Hash {
		t.Errorf("got %+v, %v", smaller.Excerpt, err)
	}
	if all, _ := sweep().Select([]string{"pod", "piecewise"}, nil); all.Excerpt != nil {
		t.Error("all rows are called a part")
	}
}

func renamed(texts ...string) (*record.Run, error) {
	names, err := sweep().ParseNames(texts)
	if err != nil {
		return nil, err
	}
	return sweep().Renamed(names)
}

func TestNamesMayHoldEqualsSignsAndSpaces(t *testing.T) {
	run, err := renamed("piecewise cells=3=cells, N=3", "fin = μ=2", "beam=beam mesh=3", "beam mesh=3=beam")
	if err != nil {
		t.Fatal(err)
	}
	problems := []string{run.Problems[0].Name, run.Problems[1].Name, run.Problems[2].Name}
	if !slices.Equal(problems, []string{"beam mesh=3", "beam", "μ=2"}) {
		t.Errorf("the problems are %q", problems)
	}
	if row := run.Rows[14]; row.Problem != "μ=2" || row.Method != "cells, N=3" || row.Strategy != "cells, N=3 dimension=4" {
		t.Errorf("got %q on %q", row.Strategy, row.Problem)
	}
}

func TestWrongNamesAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"pod":                   "not OLD=NEW",
		"pod=":                  "no new name",
		"piecewise cells=3":     "no new name",
		"piecewise=P":           "piecewise cells=3, piecewise cells=8",
		"piecewise cells=4=P":   `no strategy or problem "piecewise cells=4"`,
		"pod=piecewise cells=3": "would both be printed",
		"pod=A;pod=B":           "two names",
	} {
		if _, err := renamed(strings.Split(text, ";")...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", text, err)
		}
	}
	_, err := sweep().Select([]string{"pdo"}, nil)
	if err == nil || !strings.Contains(err.Error(), "pod, piecewise cells=3, piecewise cells=8") {
		t.Errorf("got %v", err)
	}
}

func TestARenamedProblemKeepsTheTruthTimesOfEachMachine(t *testing.T) {
	run := sweep()
	run.Sources = []record.Source{{Truths: []record.TruthTime{{Problem: "beam", Seconds: []float64{3}}}}}
	run.Rows[0].Source = 1
	printed, err := run.Renamed(record.Names{"beam": "Beam"})
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range []*record.Run{run, printed} {
		if got := r.TruthOf(&r.Rows[0]); !slices.Equal(got, []float64{3}) {
			t.Errorf("%s has the times %v", r.Rows[0].Problem, got)
		}
	}
}
