package record

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// underRules2 is cut down from a record of the second release.
const underRules2 = `{"format": 1, "problems": [{"name": "p", "truth_seconds": [8]}], "rows": [
{"problem": "p", "strategy": "net", "status": "ok", "timing_rules": 2, "latent": true, "dimension": 3, "options": {"latent": 3},
 "max_error": 0.1, "offline_seconds": [1], "online_seconds": [1], "state_seconds": [4], "speedup": 8,
 "diagnostics": {"stress_error": 0.5, "stress_points": 192}},
{"problem": "p", "strategy": "piecewise", "plugin": "piecewise", "status": "ok", "timing_rules": 2, "dimension": 8,
 "max_error": 0.1, "offline_seconds": [1], "online_seconds": [1], "state_seconds": [4], "speedup": 8,
 "diagnostics": {"stress_error": null}},
{"problem": "p", "strategy": "graded", "plugin": "piecewise", "status": "ok", "timing_rules": 2, "dimension": 2, "options": {"cells": 2},
 "max_error": 0.1, "offline_seconds": [1], "online_seconds": [1],
 "curve": [{"dimension": 1, "max_error": 1}, {"dimension": 2, "max_error": 0.1}]}]}`

func TestARecordFromBeforeTheFairRulesIsReadByThem(t *testing.T) {
	path := filepath.Join(t.TempDir(), File)
	text := []byte(underRules2)
	for range 2 { // The second time it is read as a merge would store it.
		if err := os.WriteFile(path, text, 0o644); err != nil {
			t.Fatal(err)
		}
		run, err := Load(path)
		if err != nil {
			t.Fatal(err)
		}
		if p := run.Problems[0]; !math.IsNaN(float64(p.MeanError)) || p.TruthSeconds[0] != 8 {
			t.Errorf("the problem is %+v", p)
		}
		net := run.Rows[0]
		cells := run.Rows[1]
		graded := run.Rows[2]
		if net.SpeedUp != 2 || cells.SpeedUp != 8 {
			t.Errorf("the speed-ups are %v and %v", net.SpeedUp, cells.SpeedUp)
		}
		if net.Fresh == nil || *net.Fresh != (Fresh{Points: 192, MaxError: 0.5}) || cells.Fresh != nil {
			t.Errorf("the fresh errors are %v and %v", net.Fresh, cells.Fresh)
		}
		got := []string{net.DimensionGiven, cells.DimensionGiven, graded.DimensionGiven}
		if !slices.Equal(got, []string{"latent", "dimension", ""}) {
			t.Errorf("the dimensions are given by %q", got)
		}
		if text, err = marshal(run); err != nil {
			t.Fatal(err)
		}
	}
}

func TestAPooledDecoderKeepsItsSpeedUpToTheState(t *testing.T) {
	parts := twoRuns()
	for _, part := range parts {
		part.Problems[0].TruthSeconds = []float64{6}
		part.Rows[0].Latent = true
		part.Rows[0].StateSeconds = []float64{3}
	}
	run, err := Pool(parts)
	if err != nil || run.Rows[0].SpeedUp != 2 || run.Rows[1].SpeedUp != 4 {
		t.Errorf("got %+v, %v", run, err)
	}
}

func TestWhatGivesADimension(t *testing.T) {
	for name, c := range map[string]struct {
		fixed  int
		stated string
		sizing Sizing
		want   string
	}{
		"a search":                     {sizing: Sizing{Searched: true, Options: map[string]int{"cells": 8}}},
		"a strategy that sizes itself": {sizing: Sizing{Options: map[string]int{"dimension": 50, "snapshots": 200}}},
		"a coincidence":                {sizing: Sizing{Options: map[string]int{"dimension": 0, "steps": 8}}},
		"the study":                    {fixed: 8, want: "dimension"},
		"its own dimension":            {stated: `{"dimension":7}`, want: "dimension"},
		"a default":                    {sizing: Sizing{Options: map[string]int{"cells": 8, "dimension": 8}}, want: "dimension"},
		"an option of another name":    {sizing: Sizing{Options: map[string]int{"epochs": 100, "modes": 8}}, want: "modes"},
	} {
		row := Row{Status: OK, Dimension: 8, Goal: Goal{FixedDimension: c.fixed}, Options: []byte(c.stated)}
		if got := row.GivenBy(c.sizing); got != c.want {
			t.Errorf("%s: got %q", name, got)
		}
	}
}
