package report

import (
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/problem/raster"
	"github.com/rombench/rombench/harness/internal/results/figure"
	"github.com/rombench/rombench/harness/internal/results/paper"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// forecast returns a run of one model, with two cells in time, that meets its tolerance but not in its forecast.
func forecast() *record.Run {
	field := raster.NewField(2, []float64{1, 2, 3, 4})
	r := record.EmptyRow(record.OK, "")
	r.Problem = "pulse"
	r.Method = "cells"
	r.Strategy = "cells"
	r.Tolerance = 0.01
	r.MaxError = 0.009
	r.Dimension = 3
	r.Cells = 2
	r.OfflineSeconds = []float64{1}
	r.OnlineSeconds = []float64{0.001}
	r.ErrorOverTime = []float64{0.001, 0.002, 0.015}
	r.ForecastError = new(number.Value(0.0125))
	r.Best = &record.Best{MaxError: 0.0007, ErrorOverTime: []float64{0.0005, 0.0006, 0.0009}}
	r.Series = &record.Series{Truth: [][]float64{{1, 4}, {2, 5}, {3, 6}}, Model: [][]float64{{1, 7}, {2, 8}, {3, 9}}}
	r.Frames = []record.Frame{{Time: 1.5, Fields: &raster.Fields{Solution: field, Error: field}}}
	r.Diagnostics = &record.Diagnostics{StressError: 0.009, Log10Cells: number.Missing()}
	r.Partition = &score.Partition{
		Directions: []score.Direction{{Parameter: 1, Lo: []float64{0.5, 1}, Hi: []float64{1, 1.5}}},
		Samples:    []int{5, 5},
		MaxError:   []number.Value{0.009, 0.009},
	}
	return &record.Run{
		Study: record.Study{Name: "forecast", Tolerance: 0.01},
		Problems: []record.Problem{{
			Name: "pulse", Kind: "wave", Rung: "snapshots", Parameters: 1, Names: []string{"c"}, MeanError: 1,
			Times: []float64{0.5, 1, 1.5}, TrainingTimes: 2, TruthSeconds: []float64{1},
		}},
		Rows: []record.Row{r},
	}
}

func TestAReportExplainsTrajectoriesOnlyWhereThereAreAny(t *testing.T) {
	files := render(t, forecast())
	contains(t, files["table.md"], "misses the tolerance in its forecast", "| max error | forecast error | best approx. |",
		"| 9.00e-03 | 1.25e-02 | 7.00e-04 |", trajectoryLegend, forecastLegend)
	contains(t, files["results.csv"], ",forecast_error,best_approximation_error,", ",0.0125,0.0007")
	contains(t, files["bench.txt"], "0.0125 forecast-error")
	contains(t, files["report.html"], "end of training", "time-1.svg", "outputs-1.svg", "trajectory-1.svg")
	if strings.Contains(files["table.md"], "floor") {
		t.Errorf("there is a floor in\n%s", files["table.md"])
	}
	steady := render(t, mixed())
	for _, name := range []string{"report.html", "bench.txt"} {
		for _, word := range []string{"trajector", "forecast", "best approx", "stored time"} {
			if strings.Contains(steady[name], word) {
				t.Errorf("%s of a steady run has %q", name, word)
			}
		}
	}
}

func heights(s figure.Series) (values []float64) {
	for _, p := range s.Points {
		values = append(values, p.Y)
	}
	return values
}

func TestCurvesAgainstTimeHaveTheFiguresOfTheRecord(t *testing.T) {
	run := forecast()
	v := newView(run, paper.Table1{})
	row := &run.Rows[0]
	models := []*record.Row{row}
	for _, c := range []struct {
		panel            figure.Panel
		reference, model []float64
	}{
		{v.errorsOverTime(models).Panels[0], row.Best.ErrorOverTime, row.ErrorOverTime},
		{v.outputsOverTime(models).Panels[1], []float64{4, 5, 6}, []float64{7, 8, 9}},
	} {
		curves := c.panel.(*figure.Curves)
		if !slices.Equal(heights(curves.Series[0]), c.reference) || !slices.Equal(heights(curves.Series[1]), c.model) {
			t.Errorf("%s: got %+v", curves.Y.Label, curves.Series)
		}
		if *curves.TrainingEnd != 1 {
			t.Errorf("%s: training ends at %v", curves.Y.Label, *curves.TrainingEnd)
		}
	}
	if axis := v.partitions(models).Panels[0].(*figure.Tiles).X; axis.Label != "t" {
		t.Errorf("the cells are cut along %q", axis.Label)
	}
}

func TestALongCurveKeepsItsPeaks(t *testing.T) {
	times := make([]float64, 100_000)
	values := make([]float64, len(times))
	for k := range times {
		times[k] = float64(k)
	}
	values[12345] = 7
	values[12346] = -3
	kept := heights(figure.Series{Points: overTime(times, values)})
	if len(kept) > 1000 || slices.Max(kept) != 7 || slices.Min(kept) != -3 {
		t.Errorf("%d points are kept, from %v to %v", len(kept), slices.Min(kept), slices.Max(kept))
	}
}

func TestAModelThatBlowsUpLeavesTheTruthVisible(t *testing.T) {
	run := forecast()
	row := &run.Rows[0]
	row.Series.Model[2][0] = -1e40
	curves := newView(run, paper.Table1{}).outputsOverTime([]*record.Row{row}).Panels[0].(*figure.Curves)
	if got := heights(curves.Series[1]); !slices.Equal(got, []float64{1, 2, -15}) || curves.Remark == "" {
		t.Errorf("the model is drawn at %v, with the remark %q", got, curves.Remark)
	}
}
