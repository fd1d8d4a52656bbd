package report

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/results/figure"
	"github.com/rombench/rombench/harness/internal/results/paper"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/table"
)

// priced returns a run on one problem whose solve takes 10 s, and whose times have no scatter.
// The model "sloppy" is the quickest at everything, and misses the tolerance.
func priced() *record.Run {
	run := &record.Run{
		Study:    record.Study{Name: "priced", Tolerance: 0.01},
		Problems: []record.Problem{{Name: "plate", Rung: "operators", TruthSeconds: []float64{10}, MeanError: number.Missing()}},
	}
	addPriced(run, "space", 100, 2, 4)
	addPriced(run, "cells", 601, 1, 1.5)
	sloppy := addPriced(run, "sloppy", 1, 0.5, 0.5)
	sloppy.Status = record.NotReached
	sloppy.MaxError = 0.5
	return run
}

func addPriced(run *record.Run, method string, offline, online, state float64) *record.Row {
	r := record.EmptyRow(record.OK, "")
	r.Problem = "plate"
	r.Method = method
	r.Strategy = method
	r.Tolerance = 0.01
	r.MaxError = 0.005
	r.Dimension = 5
	r.OfflineSeconds = slices.Repeat([]float64{offline}, 3)
	r.CPUSeconds = r.OfflineSeconds
	r.OnlineSeconds = slices.Repeat([]float64{online}, 3)
	r.StateSeconds = slices.Repeat([]float64{state}, 3)
	r.SetSpeedUp(run.Problems[0].TruthSeconds)
	run.Rows = append(run.Rows, r)
	return &run.Rows[len(run.Rows)-1]
}

// leadsOf returns the lines of a run's table of total times.
func leadsOf(run *record.Run) (lines []string) {
	t := newView(run, paper.Table1{}).totals().Table
	if t == nil {
		return nil
	}
	for _, row := range t.Rows {
		lines = append(lines, strings.TrimSpace(row.Cells[1].Text+": "+row.Cells[2].Text+" "+row.Cells[2].Detail))
	}
	return lines
}

func TestTheLeastTotalTimeChangesHandsAtCrossingsComputedByHand(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*record.Run)
		want   []string
	}{
		// 10n = 100 + 2n at 12.5, and 100 + 2n = 601 + n at 501.
		"linear models": {func(*record.Run) {}, []string{"1 to 12: the truth solver", "13 to 500: space", "501 or more: cells"}},
		// By the state times, 10n = 100 + 4n at 16.7, and 100 + 4n = 601 + 1.5n at 200.4.
		// The decoder's online time would win from the start.
		"a decoder": {
			func(run *record.Run) {
				net := addPriced(run, "net", 50, 0.001, 9)
				net.Latent = true
				net.SetSpeedUp(run.Problems[0].TruthSeconds)
			},
			[]string{"1 to 16: the truth solver", "17 to 200: space", "201 or more: cells"},
		},
		"no solver": {
			func(run *record.Run) {
				for i := range run.Rows {
					run.Rows[i].SetSpeedUp(nil)
				}
			},
			[]string{"1 to 500: space", "501 or more: cells"},
		},
		"a near twin": {
			func(run *record.Run) { addPriced(run, "twin", 105, 2.1, 4) },
			[]string{"1 to 12: the truth solver", "13 to 500: space too close to call against twin", "501 or more: cells"},
		},
		"only a slow model": {
			func(run *record.Run) {
				run.Rows = nil
				addPriced(run, "slow", 1, 20, 20)
			},
			[]string{"any number: the truth solver"},
		},
		"a quicker model on another machine": {
			func(run *record.Run) { addPriced(run, "abroad", 1, 0.1, 0.1).Machine.CPU = "another" },
			[]string{"1 to 12: the truth solver", "13 to 500: space", "501 or more: cells"},
		},
		"only a model that missed": {func(run *record.Run) { run.Rows = run.Rows[2:] }, nil},
		"no tolerance": {
			func(run *record.Run) {
				for i := range run.Rows {
					run.Rows[i].Tolerance = 0
				}
			},
			nil,
		},
	} {
		run := priced()
		c.change(run)
		if got := leadsOf(run); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestTheReportOpensWithWhatToUse(t *testing.T) {
	t.Setenv("COLUMNS", "")
	run := priced()
	run.Rows[1].Warnings = []string{shortcut}
	files := render(t, run)
	for _, name := range []string{"text", "table.md", "report.html"} {
		opening, _, _ := strings.Cut(files[name], "Of the models that meet")
		contains(t, opening, "use the truth solver up to 12 queries, space up to 500, and cells beyond (has a warning).")
	}
}

func TestTotalTimesAreDrawnWithAMarkerWhereTheLeadChanges(t *testing.T) {
	marks := map[string][]figure.Point{}
	for _, s := range newView(priced(), paper.Table1{}).totalPicture().Panels[0].(*figure.Curves).Series {
		marks[s.Label] = slices.DeleteFunc(s.Points, func(p figure.Point) bool { return !p.Mark })
	}
	if len(marks) != 3 || len(marks[theTruth]) != 0 ||
		!slices.Equal(marks["space"], []figure.Point{{X: 13, Y: 126, Mark: true}}) ||
		!slices.Equal(marks["cells"], []figure.Point{{X: 501, Y: 1102, Mark: true}}) {
		t.Errorf("got %v", marks)
	}
}

func TestAModelThatMissedNeverPays(t *testing.T) {
	alone := priced()
	alone.Rows = alone.Rows[2:] // it then stands in the answer, as the closest
	shown := 0
	for _, run := range []*record.Run{priced(), alone} {
		for _, s := range newView(run, paper.Table1{}).page().Sections {
			j := slices.Index(s.Table.Header, breakEvenColumn.title)
			for _, row := range s.Table.Rows {
				if j < 0 || row.Cells[j].Text == table.None {
					continue
				}
				shown++
				if row.Cells[1].Text == "sloppy" {
					t.Errorf("in %q it pays after %s", s.Title, row.Cells[j].Text)
				}
			}
		}
	}
	if shown == 0 {
		t.Error("no model pays")
	}
}

func TestTheDistributionCountsSamplesWithoutAnAnswer(t *testing.T) {
	run := priced()
	run.Rows[2].Errors = []float64{0.5, math.NaN(), 0.001, 0.02}
	run.Rows[2].Diverged = 1
	panel := newView(run, paper.Table1{}).distribution().Panels[0].(*figure.Curves)
	want := []figure.Point{{X: 25, Y: 0.001, Hollow: true}, {X: 50, Y: 0.02, Hollow: true}, {X: 75, Y: 0.5, Hollow: true, Mark: true}}
	// The other rows have no errors, as in a record of an early release.
	if len(panel.Series) != 1 || !slices.Equal(panel.Series[0].Points, want) {
		t.Errorf("got %+v", panel.Series)
	}
	if panel.Level != 0.01 || panel.Remark != "no answer: sloppy at 1 of 4" {
		t.Errorf("the level is %g, and the remark %q", panel.Level, panel.Remark)
	}
}

func TestManySamplesAreThinnedToTrueQuantiles(t *testing.T) {
	row := record.EmptyRow(record.OK, "")
	for k := 10_000; k > 0; k-- {
		row.Errors = append(row.Errors, float64(k)/100)
	}
	points := quantiles(&row)
	if len(points) > 200 || points[0].Y != 0.01 || points[len(points)-1].Y != 100 {
		t.Errorf("%d points, from %v to %v", len(points), points[0], points[len(points)-1])
	}
	if i := slices.IndexFunc(points, func(p figure.Point) bool { return p.X != p.Y }); i >= 0 {
		t.Errorf("%v is no quantile", points[i])
	}
}
