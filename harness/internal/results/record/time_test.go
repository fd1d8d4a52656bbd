package record

import (
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/problem/raster"
)

func forecastRun() *Run {
	field := raster.NewField(2, []float64{1, 2, 3, 4})
	row := EmptyRow(OK, "")
	row.Problem = "p"
	row.MaxError = 0.1
	row.OfflineSeconds = []float64{1}
	row.OnlineSeconds = []float64{1}
	row.ErrorOverTime = []float64{0.1, 0.2}
	row.ForecastError = new(number.Value(0.2))
	row.Best = &Best{MaxError: 0.01, ErrorOverTime: []float64{0.01, 0.02}}
	row.Series = &Series{Truth: [][]float64{{1}, {2}}, Model: [][]float64{{1}, {3}}}
	row.Frames = []Frame{{Time: 2, Fields: &raster.Fields{Solution: field, Error: field}}}
	return &Run{Format: Format, Problems: []Problem{{Name: "p", Times: []float64{1, 2}, TrainingTimes: 1}}, Rows: []Row{row}}
}

func TestFiguresThatDoNotFitTheTimesAreDamage(t *testing.T) {
	folder, err := output.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	defer folder.Close()
	reload := func(run *Run) error {
		if err := Save(folder, File, run); err != nil {
			t.Fatal(err)
		}
		_, err := Load(folder.Path)
		return err
	}
	if err := reload(forecastRun()); err != nil {
		t.Fatal(err)
	}
	for name, damage := range map[string]func(*Problem, *Row){
		"times that fall":         func(p *Problem, _ *Row) { p.Times[1] = 0 },
		"no training":             func(p *Problem, _ *Row) { p.TrainingTimes = 0 },
		"too much training":       func(p *Problem, _ *Row) { p.TrainingTimes = 3 },
		"a forecast of nothing":   func(p *Problem, _ *Row) { p.TrainingTimes = 2 },
		"a steady problem":        func(p *Problem, _ *Row) { *p = Problem{Name: "p"} },
		"too few errors":          func(_ *Problem, r *Row) { r.ErrorOverTime = nil },
		"too many best errors":    func(_ *Problem, r *Row) { r.Best.ErrorOverTime = []float64{1, 2, 3} },
		"a short series":          func(_ *Problem, r *Row) { r.Series.Model = r.Series.Model[:1] },
		"a missing output":        func(_ *Problem, r *Row) { r.Series.Model[1] = nil },
		"a frame without fields":  func(_ *Problem, r *Row) { r.Frames[0].Fields = nil },
		"a frame that is no grid": func(_ *Problem, r *Row) { r.Frames[0].Fields.Error.Side = 3 },
	} {
		run := forecastRun()
		damage(&run.Problems[0], &run.Rows[0])
		if err := reload(run); err == nil || !strings.Contains(err.Error(), "is damaged") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
