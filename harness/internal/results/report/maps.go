package report

import (
	"fmt"
	"math"
	"strconv"

	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/problem/raster"
	"github.com/rombench/rombench/harness/internal/results/figure"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/standings"
)

// A mapKind is one way to picture where the errors of some models lie.
type mapKind struct {
	name, title, caption string
	draw                 func([]*record.Row) figure.Figure
}

func (v *view) mapKinds() []mapKind {
	return []mapKind{
		{
			name:  "landscape",
			title: "Error over the parameters",
			caption: "The largest " + v.errorKind() + " error of the samples in each bin, along the one or two parameters " +
				"that it depends on most. All panels share one scale; a bin that is struck through has no sample.",
			draw: v.landscapes,
		},
		{
			name:  "partition",
			title: "Partitions",
			caption: "First the cells, along the one or two parameters that are cut most, " +
				"coloured by their largest error, or struck through if they have no sample. " +
				"Where other cuts put cells behind each other, the worst shows. Numbers count the samples in a cell." +
				when(v.anyTime(), " A cell may be cut in t too. A trajectory counts, with its whole error, in each cell that it enters."),
			draw: v.partitions,
		},
		{
			name:    "fields",
			title:   "Worst samples",
			caption: "The coefficient if there is one, the truth solution and the absolute error, at each strategy's worst sample.",
			draw:    fields,
		},
	}
}

const sweepLegend = "Of a sweep this shows the most accurate setting, with its median seed."

// maps returns the pictures of where the errors lie. Each is of one problem, with one model for each strategy.
func (v *view) maps() (all []picture) {
	problems := v.standings.Cases(standings.Tolerance, standings.Dimension, standings.Budget)
	isSweep := len(v.Rows) > len(problems)*len(v.standings.Methods)
	sweepNote := when(isSweep, sweepLegend)
	for _, kind := range append(v.timeKinds(), v.mapKinds()...) {
		for i, c := range problems[:min(len(problems), mostPictured)] {
			p := picture{
				Name:    fmt.Sprint(kind.name, "-", i+1),
				Title:   kind.title + ": " + c.Problem,
				Caption: sentences(kind.caption, sweepNote),
				Problem: c.Problem,
				Figure:  kind.draw(v.finest(c)),
			}
			all = append(all, p)
		}
	}
	return all
}

// finest returns the model that stands for each strategy that has one.
func (v *view) finest(c *standings.Case) (models []*record.Row) {
	for _, method := range v.standings.Methods {
		if row := c.Finest(method); row != nil {
			models = append(models, row)
		}
	}
	return models
}

func modelName(row *record.Row) string { return row.Strategy + when(len(row.Warnings) > 0, warned) }

func (v *view) parameterAxis(problem string, parameter int, log bool) figure.Axis {
	p := v.Problem(problem)
	if !p.Steady() && parameter >= p.Parameters {
		return figure.Axis{Label: "t"}
	}
	if parameter >= 0 && parameter < len(p.Names) && p.Names[parameter] != "" {
		return figure.Axis{Label: p.Names[parameter], Log: log}
	}
	return figure.Axis{Label: fmt.Sprint("parameter ", parameter+1), Log: log}
}

// edges returns the ends of an axis's k-th bin.
func edges(a score.Axis, k int) (ends [2]float64) {
	for i := range ends {
		share := float64(k+i) / float64(a.Bins)
		ends[i] = a.Lo + share*(a.Hi-a.Lo)
		if a.Log {
			ends[i] = a.Lo * math.Pow(a.Hi/a.Lo, share)
		}
	}
	return ends
}

func (v *view) landscapes(models []*record.Row) figure.Figure {
	// The colours span at most so many decades, or errors near rounding would take up the whole scale.
	const decades = 6
	f := figure.Figure{Columns: 3}
	var panels []*figure.Tiles
	scale := figure.Axis{Log: true, Lo: math.Inf(1)}
	for _, row := range models {
		l := row.Landscape
		if l == nil {
			continue
		}
		tiles := &figure.Tiles{Title: v.errorAxis().Label + " of " + modelName(row)}
		axes := []*figure.Axis{&tiles.X, &tiles.Y}
		for k, a := range l.Axes {
			*axes[k] = v.parameterAxis(row.Problem, a.Parameter, a.Log)
		}
		for i, e := range l.MaxError {
			tile := figure.Tile{X: edges(l.Axes[0], i%l.Axes[0].Bins), Y: [2]float64{0, 1}, Value: float64(e)}
			if len(l.Axes) == 2 {
				tile.Y = edges(l.Axes[1], i/l.Axes[0].Bins)
			}
			tiles.Tiles = append(tiles.Tiles, tile)
			if e.Known() {
				scale.Lo = min(scale.Lo, tile.Value)
				scale.Hi = max(scale.Hi, tile.Value)
			}
		}
		panels = append(panels, tiles)
	}
	scale.Lo = max(scale.Lo, scale.Hi*math.Pow10(-decades))
	for _, tiles := range panels {
		tiles.Scale = scale
		f.Panels = append(f.Panels, tiles)
	}
	return f
}

func (v *view) partitions(models []*record.Row) figure.Figure {
	f := figure.Figure{Columns: 2}
	for _, row := range models {
		cells := row.Partition
		if cells == nil {
			continue
		}
		method, _ := standings.Split(row)
		tiles := &figure.Tiles{Title: modelName(row), X: figure.Axis{Label: "cell"}}
		errors := figure.Series{Pen: v.pen(method)}
		directions := cells.Directions[:min(2, len(cells.Directions))]
		axes := []*figure.Axis{&tiles.X, &tiles.Y}
		for k, d := range directions {
			*axes[k] = v.parameterAxis(row.Problem, d.Parameter, d.Log)
		}
		for i, count := range cells.Samples {
			sides := [][2]float64{{float64(i) + 0.5, float64(i) + 1.5}, {0, 1}}
			for k, d := range directions {
				sides[k] = [2]float64{d.Lo[i], d.Hi[i]}
			}
			point := figure.Point{X: float64(i + 1), Y: float64(cells.MaxError[i]), Mark: true, Text: strconv.Itoa(count)}
			errors.Points = append(errors.Points, point)
			tiles.Tiles = append(tiles.Tiles, figure.Tile{X: sides[0], Y: sides[1], Value: point.Y, Text: point.Text})
		}
		f.Panels = append(f.Panels, tiles, &figure.Curves{
			Title: fmt.Sprintf("N = %d, dimension %d", row.Cells, row.Dimension), X: figure.Axis{Label: "cell", Whole: true},
			Y:      v.errorAxis(),
			Series: []figure.Series{errors}, Level: row.Tolerance,
		})
	}
	return f
}

func fields(models []*record.Row) figure.Figure {
	f := figure.Figure{Columns: 3}
	for _, row := range models {
		at := row.Fields
		if at == nil {
			continue
		}
		sample := fmt.Sprint(" at sample ", row.WorstSample)
		solution := "solution"
		if at.Coefficient.Levels == nil {
			f.Columns = 2
			solution += sample
		} else {
			style := figure.Field{Title: "coefficient" + sample, Blocks: true}
			f.Panels = append(f.Panels, fieldPanel(at, at.Coefficient, style))
		}
		f.Panels = append(f.Panels, solutionPanel(at, solution), differencePanel(at, "error of "+modelName(row)))
	}
	return f
}

func solutionPanel(at *raster.Fields, title string) figure.Panel {
	if at.Shows != "" {
		title += ", " + at.Shows
	}
	// A wave is drawn with its sign. A small undershoot is not, and nor is the length of a vector.
	hasSign := -at.Solution.Lo > at.Solution.Hi/4
	return fieldPanel(at, at.Solution, figure.Field{Title: title, Signed: hasSign})
}

func differencePanel(at *raster.Fields, title string) figure.Panel {
	hasSign := at.Shows == "" || at.Error.Lo < 0
	return fieldPanel(at, at.Error, figure.Field{Title: title, Signed: hasSign})
}

// fieldPanel draws one of the fields in a style, or as a curve if the body has one dimension.
func fieldPanel(at *raster.Fields, field raster.Field, style figure.Field) figure.Panel {
	if at.IsCurve() {
		return profile(style.Title, at.Interval, field.Values())
	}
	style.Side = field.Side
	style.Values = field.Values()
	style.Aspect = at.Aspect
	return &style
}

// profile plots values that are equally spaced over an interval.
func profile(title string, interval [2]float64, values []float64) *figure.Curves {
	curve := figure.Series{Joined: true}
	for k, v := range values {
		x := interval[0] + (interval[1]-interval[0])*float64(k)/float64(len(values)-1)
		curve.Points = append(curve.Points, figure.Point{X: x, Y: v})
	}
	return &figure.Curves{Title: title, X: figure.Axis{Label: "x"}, Series: []figure.Series{curve}}
}
