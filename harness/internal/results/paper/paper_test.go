package paper

import (
	"testing"

	"github.com/rombench/rombench/harness/internal/results/record"
)

func publishedRun(t *testing.T) *record.Run {
	t.Helper()
	run, err := record.Load("../../../../results")
	if err != nil {
		t.Fatal(err)
	}
	return run
}

func TestEachEntryComesFromItsOwnRow(t *testing.T) {
	run := publishedRun(t)
	for i, row := range run.Rows {
		if row.Strategy == "piecewise cells=3" && (board{S: 3, AMin: 0.01}).is(run.Problem(row.Problem)) {
			run.Rows[i].Dimension = 12345
		}
	}
	_, _, table := Table1{}.Compare(run)
	if table == nil || len(table.Rows) != 6 {
		t.Fatalf("got %v", table)
	}
	if line := table.Rows[4].Cells; line[4].Text != "12345" || line[5].Text != "30" {
		t.Errorf("got %v", line)
	}
}

func TestAnotherStudyIsNotCompared(t *testing.T) {
	for name, change := range map[string]func(*record.Run){
		"another tolerance": func(r *record.Run) { r.Study.Tolerance = 1e-3 },
		"other samples":     func(r *record.Run) { r.Study.Samples.Seed++ },
		"another problem":   func(r *record.Run) { r.Problems[0].Details = nil },
		"two meshes":        func(r *record.Run) { r.Rows = append(r.Rows, r.Rows...) },
	} {
		run := publishedRun(t)
		change(run)
		if _, _, table := (Table1{}).Compare(run); table != nil {
			t.Errorf("a run with %s is compared", name)
		}
	}
}
