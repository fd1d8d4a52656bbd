package record

import (
	"fmt"
	"strings"
	"testing"
)

// twoRuns returns two repeats of a study of two rows.
func twoRuns() []Part {
	parts := []Part{{Dir: "a"}, {Dir: "b"}}
	for i := range parts {
		run := &Run{Study: Study{Repeats: 1}, Planned: 2, Plugins: []Plugin{{Name: "pod"}}, Problems: []Problem{{Name: "p"}}}
		for _, name := range []string{"x", "y"} {
			times := []float64{float64(1 + i)}
			run.Rows = append(run.Rows, Row{
				Problem:  "p",
				Strategy: name,
				Method:   name,
				Plugin:   "pod",
				Status:   OK,
				Costs:    Costs{OfflineSeconds: times, OnlineSeconds: times},
			})
		}
		parts[i].Run = run
	}
	return parts
}

func TestARefusalToPoolNamesItsRealCause(t *testing.T) {
	for want, change := range map[string]func(a, b *Run){
		"a is missing 1 of its 2 rows":     func(a, _ *Run) { a.Rows = a.Rows[:1] },
		"0 of 0 cores, and in b on":        func(_, b *Run) { b.Rows[1].Machine.Threads = 4 },
		"the builds of plugin pod differ":  func(_, b *Run) { b.Study.Hash, b.Plugins[0].Hash = "1", "1" },
		"files of problem p differ":        func(_, b *Run) { b.Study.Hash, b.Problems[0].Hash = "1", "1" },
		"the samples differ":               func(_, b *Run) { b.Study.Hash, b.Study.Samples.Hash = "1", "1" },
		"a is a whole run and b shard 1/2": func(_, b *Run) { b.Shard = Shard{1, 2} },
		"other rules":                      func(_, b *Run) { b.Rows[0].Rules = 1 },
		"count twice":                      func(a, b *Run) { b.Rows = a.Rows },
	} {
		parts := twoRuns()
		change(parts[0].Run, parts[1].Run)
		if _, err := Pool(parts); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestJoinSuggestsPoolingOnlyWhereThatWouldWork(t *testing.T) {
	parts := twoRuns()
	parts[1].Study.Repeats = 3
	suggests := func() bool {
		joined, err := Join(parts)
		if err != nil || len(joined.Rows) != 2 || len(joined.Rows[0].OfflineSeconds) != 1 {
			t.Fatalf("got %+v, %v", joined, err)
		}
		return strings.Contains(fmt.Sprint(joined.Notices), "add --pool")
	}
	if !suggests() {
		t.Error("pooling is not suggested for repeats")
	}
	parts[1].Rows[0].Machine.Threads = 4
	if suggests() {
		t.Error("pooling is suggested for two machines")
	}
}

func TestTimesOfDifferentModelsAreNotPooled(t *testing.T) {
	parts := twoRuns()
	parts[1].Rows[0].Dimension++
	if run, err := Pool(parts); err != nil || run.Rows[0].Status != Failed || run.Rows[0].Strategy != "x" ||
		len(run.Rows[1].OnlineSeconds) != 2 {
		t.Errorf("got %+v, %v", run, err)
	}
}
