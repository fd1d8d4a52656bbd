package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rombench/rombench/harness/internal/results/figure"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/standings"
)

// What a reader must know of the figures of a problem with time.
const (
	trajectoryLegend = "On a problem with time, a sample, a snapshot, a query and a solve are each a whole trajectory, " +
		"and its error and its norm are root mean squares over the stored times."
	forecastLegend = "The forecast error is the max error for the times after the end of training alone."
	bestLegend     = "Best approx. is the max error of the true states' projections onto the model's own space: " +
		"if it is close to the max error, the basis limits the model, and if it is far below, the dynamics do."
)

func (v *view) anyTime() bool {
	return slices.ContainsFunc(v.Problems, func(p record.Problem) bool { return !p.Steady() })
}

// timeKinds returns the pictures that only a problem with time has.
func (v *view) timeKinds() []mapKind {
	return []mapKind{
		{
			name:  "time",
			title: "Error against time",
			caption: sentences(
				"The largest error of any sample's state at each stored time.",
				when(v.Study.Relative, "It is relative to the norm of the sample's whole trajectory."),
				when(v.standings.HasTolerance(), "The tolerance is for the root mean square over time, so a curve may cross it."),
				"The best approximation is the true state's projection onto the model's own space. "+
					"A model that is far above it has poor dynamics; one that is close to it needs a better basis to improve.",
			),
			draw: v.errorsOverTime,
		},
		{
			name:    "outputs",
			title:   "Outputs against time",
			caption: fmt.Sprintf("Each model's outputs beside the true ones, at its worst sample. At most %d are drawn.", mostOutputs),
			draw:    v.outputsOverTime,
		},
		{
			name:  "trajectory",
			title: "Worst trajectories",
			caption: "The truth solution at a few times, and below it the truth less the model, at each strategy's worst sample. " +
				"Each panel has its own scale.",
			draw: trajectories,
		},
	}
}

// timePanel returns a panel without series, which marks the end of training if some times are after that.
func timePanel(p *record.Problem, title string, y figure.Axis) *figure.Curves {
	panel := &figure.Curves{Title: title, X: figure.Axis{Label: "t", Lo: p.Times[0], Hi: p.Times[len(p.Times)-1]}, Y: y}
	if p.Forecast() {
		panel.TrainingEnd = &p.Times[p.TrainingTimes-1]
	}
	return panel
}

// errorsOverTime sets the models side by side, and then each library beside its best approximation.
func (v *view) errorsOverTime(models []*record.Row) figure.Figure {
	if len(models) == 0 || v.Problem(models[0].Problem).Steady() {
		return figure.Figure{}
	}
	p := v.Problem(models[0].Problem)
	together := timePanel(p, "all strategies", v.errorAxis())
	var apart []figure.Panel
	for _, row := range models {
		curve := v.modelCurve(row, p.Times, row.ErrorOverTime)
		together.Series = append(together.Series, curve)
		together.Level = row.Tolerance
		if row.Best == nil {
			continue
		}
		panel := timePanel(p, modelName(row), v.errorAxis())
		panel.Series = []figure.Series{reference("best approximation", p.Times, row.Best.ErrorOverTime), curve}
		panel.Level = row.Tolerance
		apart = append(apart, panel)
	}
	panels := append([]figure.Panel{together}, apart...)
	if len(models) == 1 && apart != nil {
		panels = apart
	}
	return figure.Figure{Panels: panels, Columns: v.panelsAcross(len(panels))}
}

// mostOutputs is the number of a problem's outputs that are drawn.
const mostOutputs = 6

func (v *view) outputsOverTime(models []*record.Row) figure.Figure {
	var f figure.Figure
	for _, row := range models {
		s := row.Series
		if s == nil {
			continue
		}
		p := v.Problem(row.Problem)
		names := outputNames(len(s.Truth[0]), s.Complex)
		for k, name := range names[:min(len(names), mostOutputs)] {
			panel := timePanel(p, fmt.Sprint(modelName(row), " at sample ", row.WorstSample), figure.Axis{Label: name})
			truth := history(s.Truth, k)
			model := history(s.Model, k)
			if cutOff(model, truth) {
				panel.Remark = "cut off where it is far from the truth"
			}
			panel.Series = []figure.Series{reference("truth", p.Times, truth), v.modelCurve(row, p.Times, model)}
			f.Panels = append(f.Panels, panel)
		}
		// Each model begins a new line, as far as the number of outputs allows.
		f.Columns = 3
		if len(names) == 2 || len(names) == 4 {
			f.Columns = 2
		}
	}
	return f
}

// history returns the k-th output at each time.
func history(outputs [][]float64, k int) []float64 {
	values := make([]float64, len(outputs))
	for i, at := range outputs {
		values[i] = at[k]
	}
	return values
}

// cutOff limits the outputs of a model that blows up, beside which the truth would look flat. It reports whether it did.
func cutOff(model, truth []float64) (cut bool) {
	const factor = 5
	limit := factor * max(slices.Max(truth), -slices.Min(truth))
	for k, value := range model {
		if limit > 0 && math.Abs(value) > limit {
			model[k] = math.Copysign(limit, value)
			cut = true
		}
	}
	return cut
}

func reference(label string, times, values []float64) figure.Series {
	return figure.Series{Label: label, Reference: true, Joined: true, Points: overTime(times, values)}
}

// modelCurve has a few markers, which are staggered so that those of models with equal values all show.
func (v *view) modelCurve(row *record.Row, times, values []float64) figure.Series {
	const markers = 4
	method, _ := standings.Split(row)
	s := v.series(method, overTime(times, values))
	gap := max(len(s.Points)/markers, 1)
	for k := gap * int(s.Pen) / len(v.standings.Methods); k < len(s.Points); k += gap {
		s.Points[k].Mark = true
	}
	return s
}

// overTime returns the points of a curve. Where there are more than print
// can resolve, it keeps the lowest and the highest of each stretch, so that no peak is lost.
func overTime(times, values []float64) []figure.Point {
	const stretches = 500
	points := make([]figure.Point, len(times))
	for k, t := range times {
		points[k] = figure.Point{X: t, Y: values[k]}
	}
	if len(points) <= 2*stretches {
		return points
	}
	byValue := func(a, b figure.Point) int { return cmp.Compare(a.Y, b.Y) }
	var kept []figure.Point
	for stretch := range slices.Chunk(points, 1+len(points)/stretches) {
		kept = append(kept, slices.MinFunc(stretch, byValue), slices.MaxFunc(stretch, byValue))
	}
	slices.SortFunc(kept, func(a, b figure.Point) int { return cmp.Compare(a.X, b.X) })
	return kept
}

// trajectories draws, for each model, a line of solutions and a line of errors, with time going across.
func trajectories(models []*record.Row) figure.Figure {
	var f figure.Figure
	for _, row := range models {
		var solutions, errors []figure.Panel
		for _, frame := range row.Frames {
			moment := fmt.Sprintf("t = %.4g", frame.Time)
			solutions = append(solutions, solutionPanel(frame.Fields, fmt.Sprint("sample ", row.WorstSample, ", ", moment)))
			errors = append(errors, differencePanel(frame.Fields, "error of "+modelName(row)+", "+moment))
		}
		f.Panels = slices.Concat(f.Panels, solutions, errors)
		f.Columns = max(f.Columns, len(row.Frames))
	}
	return f
}
