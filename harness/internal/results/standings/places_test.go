package standings

import (
	"fmt"
	"slices"
	"testing"

	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/results/record"
)

func TestOnlyLikeIsRankedWithLike(t *testing.T) {
	run := &record.Run{Problems: []record.Problem{{Name: "p"}}}
	for _, r := range []record.Row{
		{Method: "broken", Status: record.Failed},
		{Method: "far", Status: record.NotReached, Dimension: 1, MaxError: 0.9},
		{Method: "near", Status: record.NotReached, Dimension: 2, MaxError: 0.2},
		{Method: "diverged", Status: record.NotReached, Dimension: 1, MaxError: 0.01, Diverged: 1},
		{Method: "given", Status: record.OK, Dimension: 2, Stored: 2, Snapshots: 5, DimensionGiven: "dimension"},
		{Method: "decoder", Status: record.OK, Dimension: 3, Stored: 9, Snapshots: 90, Latent: true},
		{Method: "large", Status: record.OK, Dimension: 9, Stored: 9, Snapshots: 9},
		{Method: "cells", Status: record.OK, Dimension: 7, Stored: 28, Snapshots: number.Missing()},
		{Method: "one", Status: record.OK, Dimension: 7, Stored: 7, Snapshots: 20},
		{Method: "twin", Status: record.OK, Dimension: 7, Stored: 7, Snapshots: 30},
	} {
		r.Problem = "p"
		r.Strategy = r.Method
		r.Tolerance = 0.1
		run.Rows = append(run.Rows, r)
	}
	var got []string
	for _, p := range New(run).Contests()[0].Placings() {
		got = append(got, fmt.Sprintf("%s %v %s %v", p.Method, p.Place, p.By, p.BySnapshots))
	}
	want := []string{
		"one {1 4 true} dimension {3 5 false}",
		"twin {1 4 true} dimension {4 5 false}",
		"cells {3 4 false} dimension {0 0 false}",
		"large {4 4 false} dimension {2 5 false}",
		"decoder {1 1 false} latent dimension {5 5 false}",
		"given {0 0 false} dimension given {1 5 false}",
		"near {7 8 false} error {0 0 false}",
		"far {8 8 false} error {0 0 false}",
		"broken {0 0 false}  {0 0 false}",
		"diverged {0 0 false}  {0 0 false}",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%q, want\n%q", got, want)
	}
}
