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

// maps returns the pictures of where the errors lie. Each is of one problem, with one model for each strategy.
func (v *view) maps() (all []picture) {
	problems := v.standings.Cases(standings.Tolerance, standings.Dimension, standings.Budget)
	for _, kind := range []struct {
		name, title, caption string
		draw                 func([]*record.Row) figure.Figure
	}{
		{"landscape", "Error over the parameters",
			"The largest " + v.errorKind() + " error of the samples in each bin, along the one or two parameters " +
				"that it depends on most. All panels share one scale; a bin that is struck through has no sample.", v.landscapes},
		{"partition", "Partitions", "First the cells, along the one or two parameters that are cut most, " +
			"coloured by their largest error, or struck through " +
			"if they have no sample. Where other cuts put cells behind each other, the worst shows. " +
			"Numbers count the samples in a cell.", v.partitions},
		{
			"fields", "Worst samples", "The coefficient if there is one, the truth solution and the absolute error, " +
				"at each strategy's worst sample.", fields,
		},
	} {
		shown := false
		for i, c := range problems[:min(len(problems), mostPictured)] {
			var models []*record.Row
			for _, method := range v.standings.Methods {
				if row := c.Finest(method); row != nil {
					models = append(models, row)
				}
			}
			p := picture{Name: fmt.Sprint(kind.name, "-", i+1), Title: kind.title + ": " + c.Problem, Folded: shown,
				Figure: kind.draw(models), Caption: sentences(kind.caption,
					when(len(v.Rows) > len(problems)*len(v.standings.Methods),
						"Of a sweep this shows the most accurate setting, "+
							"with its median seed."))}
			all = append(all, p)
			shown = shown || p.Panels != nil
		}
	}
	return all
}

func modelName(row *record.Row) string { return row.Strategy + when(len(row.Warnings) > 0, warned) }

func (v *view) parameterAxis(problem string, parameter int, log bool) figure.Axis {
	if names := v.Problem(problem).Names; parameter >= 0 && parameter < len(names) && names[parameter] != "" {
		return figure.Axis{Label: names[parameter], Log: log}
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
	const decades = 6 // of colour; errors near rounding would take them all
	f := figure.Figure{Columns: 3}
	panels := []*figure.Tiles(nil)
	scale := figure.Axis{Log: true, Lo: math.Inf(1)}
	for _, row := range models {
		l := row.Landscape
		if l == nil {
			continue
		}
		tiles := &figure.Tiles{Title: v.errorAxis().Label + " of " + modelName(row)}
		for k, a := range l.Axes {
			*[]*figure.Axis{&tiles.X, &tiles.Y}[k] = v.parameterAxis(row.Problem, a.Parameter, a.Log)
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
		tiles.Scale, f.Panels = scale, append(f.Panels, tiles)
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
		for k, d := range directions {
			*[]*figure.Axis{&tiles.X, &tiles.Y}[k] = v.parameterAxis(row.Problem, d.Parameter, d.Log)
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
		panel := func(title string, field raster.Field, signed bool) *figure.Field {
			return &figure.Field{Title: title, Side: field.Side, Values: field.Values(), Signed: signed}
		}
		sample := fmt.Sprint(" at sample ", row.WorstSample)
		solution := "solution"
		if at.Coefficient.Levels == nil {
			f.Columns = 2
			solution = solution + sample
		} else {
			coefficient := panel("coefficient"+sample, at.Coefficient, false)
			coefficient.Blocks, f.Panels = true, append(f.Panels, coefficient)
		}
		if at.Shows != "" {
			solution += ", " + at.Shows
		}
		// A wave has a sign; a small undershoot, or a length, has none.
		f.Panels = append(f.Panels, panel(solution, at.Solution, -at.Solution.Lo > at.Solution.Hi/4),
			panel("error of "+modelName(row), at.Error, at.Shows == "" || at.Error.Lo < 0))
	}
	return f
}
