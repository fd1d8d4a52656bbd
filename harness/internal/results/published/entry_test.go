package published

import (
	"math"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/study"
)

func sampleRun(method string) *record.Run {
	return &record.Run{
		Study:    record.Study{Name: "s", With: []string{"python3 mine.py"}},
		Problems: []record.Problem{{Name: "p", Hash: "h"}},
		Planned:  1,
		Rows: []record.Row{{
			Problem: "p", Strategy: method, Method: method, Status: record.OK, Dimension: 4, Snapshots: 9,
			MaxError: 0.01, RMSError: 0.007, Errors: []float64{0.001, 0.01}, Fresh: &record.Fresh{MaxError: 0.02},
		}},
	}
}

func TestEveryDoctoredFigureIsFound(t *testing.T) {
	for want, doctor := range map[string]func(*record.Row){
		"":                      func(r *record.Row) { r.MaxError *= 1 + 1e-7 },
		"the largest error":     func(r *record.Row) { r.MaxError *= 0.999 },
		"the error at sample 0": func(r *record.Row) { r.Errors[0] = math.NaN() },
		"the number of errors":  func(r *record.Row) { r.Errors = nil },
		"the fresh error":       func(r *record.Row) { r.Fresh = nil },
		"the dimension":         func(r *record.Row) { r.Dimension-- },
		"the status":            func(r *record.Row) { r.Status = record.NotApplicable },
		"snapshots":             func(r *record.Row) { r.Snapshots-- },
		"lacks this row":        func(r *record.Row) { r.Problem = "q" },
	} {
		entry := sampleRun("mine")
		doctor(&entry.Rows[0])
		got := strings.Join(Discrepancies(entry, sampleRun("mine")), "\n")
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAnEntryMustBeWholeAndRunnableAnywhere(t *testing.T) {
	for want, spoil := range map[string]func(*record.Run){
		"is not published":     func(r *record.Run) { r.Study.Name = "other" },
		"with one --with":      func(r *record.Run) { r.Study.With = nil },
		"outside the checkout": func(r *record.Run) { r.Study.With = []string{"python3 mine.py --weights=/home/me/w"} },
		"rows are missing":     func(r *record.Run) { r.Planned++ },
		"cannot name an entry": func(r *record.Run) { r.Rows[0].Method = "../mine" },
		"already published":    func(r *record.Run) { r.Rows[0].Method = "pod" },
		"cannot be ranked":     func(r *record.Run) { r.Problems[0].Hash = "other" },
	} {
		entry := sampleRun("mine")
		runs := []*record.Run{sampleRun("pod")}
		must(admit(runs, "out", entry))
		spoil(entry)
		if _, err := admit(runs, "out", entry); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAnEntrantOfABuiltInStudyMeetsTheCarriedRows(t *testing.T) {
	s := must(study.Load("transient"))
	must(0, s.Enter([]string{"mine"}, "."))
	rivals := must(For(s))
	// The entrant is a copy of a published row, under its name and from its machine.
	own := must(record.Load(root + "results/published-transient"))
	own.Rows = own.Rows[:1]
	own.Planned = 1
	joined := must(Join(record.Part{Dir: "out", Run: own}, record.Part{Dir: "transient", Run: rivals}))
	mine, twin := &joined.Rows[0], &joined.Rows[1]
	if len(joined.Rows) != 1+len(rivals.RowsOf(mine.Problem)) || twin.Method != "published "+mine.Method {
		t.Errorf("there are %d rows, and the second is %s", len(joined.Rows), twin.Method)
	}
	if mine.Machine.String() == twin.Machine.String() {
		t.Error("times of another day would be ranked")
	}
	if back := joined.Own(); len(back.Rows) != 1 || back.Planned != 1 || back.Study.Hash != own.Study.Hash || back.Sources != nil {
		t.Errorf("the run does not come back from the joined one: %+v", back.Study)
	}
}
