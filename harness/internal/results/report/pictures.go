package report

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rombench/rombench/harness/internal/results/figure"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// A picture is a figure with its words.
type picture struct {
	Name           string // of its files
	Title, Caption string
	Folded         bool // on the page
	figure.Figure
}

// Past this many problems, only the first get pictures: a page of thousands would not open.
const mostPictured = 36

// A painter draws one run, with one pen for each strategy throughout.
type painter struct {
	*record.Run
	problems   []string // that have rows
	strategies []string
}

func newPainter(run *record.Run) *painter {
	p := &painter{Run: run}
	for _, row := range run.Rows {
		if !slices.Contains(p.strategies, row.Strategy) {
			p.strategies = append(p.strategies, row.Strategy)
		}
		if !slices.Contains(p.problems, row.Problem) && len(p.problems) < mostPictured {
			p.problems = append(p.problems, row.Problem)
		}
	}
	return p
}

func (p *painter) pen(strategy string) figure.Pen {
	return figure.Pen(slices.Index(p.strategies, strategy))
}

func title(problem string) string { return strings.TrimPrefix(problem, "checkerboard ") }

var errorAxis = figure.Axis{Label: "largest error", Log: true}

func pictures(run *record.Run) []picture {
	p := newPainter(run)
	const marks = "The dashed line is the tolerance. A marker is the reported model, hollow if it misses the tolerance."
	cost := func(seconds func(*record.Row) []float64) func(*record.Row) []figure.Point {
		return func(row *record.Row) []figure.Point {
			return []figure.Point{reported(row, record.Median(seconds(row)))}
		}
	}
	all := []picture{
		{Name: "convergence", Title: "Error against dimension", Caption: marks, Figure: p.perProblem(figure.Axis{Label: "dimension", Log: true, Whole: true}, true, curve)},
		{Name: "offline", Title: "Error against offline cost", Caption: marks, Figure: p.perProblem(figure.Axis{Label: "offline time (s)", Log: true}, false,
			cost(func(r *record.Row) []float64 { return r.OfflineSeconds }))},
		{Name: "online", Title: "Error against online cost", Caption: marks, Figure: p.perProblem(figure.Axis{Label: "time of a query (s)", Log: true}, false,
			cost(func(r *record.Row) []float64 { return r.OnlineSeconds }))},
		{Name: "trade", Title: "Cells against dimension", Figure: p.trade(),
			Caption: "The models that meet the tolerance. Those that differ only in cells, eta or dimension are joined, in the colour of the first."},
	}
	for i, problem := range p.problems {
		all = append(all, picture{
			Name: fmt.Sprint("partition-", i+1), Title: "Partitions: " + problem, Folded: i > 0, Figure: p.partitions(problem),
			Caption: "Left: the cells, along the one or two parameters that are cut most, coloured by their largest error; grey has no sample. " +
				"Where other cuts put cells behind each other, the worst shows. Numbers count the samples in a cell.",
		})
	}
	for i, problem := range p.problems {
		all = append(all, picture{
			Name: fmt.Sprint("fields-", i+1), Title: "Worst samples: " + problem, Folded: i > 0, Figure: p.fields(problem),
			Caption: "The coefficient if there is one, the truth solution and the error, at each strategy's worst sample.",
		})
	}
	return slices.DeleteFunc(all, func(p picture) bool { return len(p.Panels) == 0 })
}

func reported(row *record.Row, x float64) figure.Point {
	return figure.Point{X: x, Y: float64(row.MaxError), Mark: true, Hollow: row.Status != record.OK}
}

func curve(row *record.Row) (points []figure.Point) {
	for _, p := range row.Curve {
		if p.Dimension == row.Dimension {
			points = append(points, reported(row, float64(p.Dimension)))
		} else {
			points = append(points, figure.Point{X: float64(p.Dimension), Y: p.MaxError})
		}
	}
	return points
}

// perProblem returns a figure with a panel for each problem and in it a series for each row.
func (p *painter) perProblem(x figure.Axis, joined bool, points func(*record.Row) []figure.Point) figure.Figure {
	f := figure.Figure{Columns: p.columns()}
	for _, problem := range p.problems {
		panel := &figure.Curves{Title: title(problem), X: x, Y: errorAxis, Level: p.Study.Tolerance}
		var failed []string
		for _, row := range p.RowsOf(problem) {
			if !row.Scored() {
				failed = append(failed, row.Strategy)
			} else {
				panel.Series = append(panel.Series, figure.Series{Label: row.Strategy, Pen: p.pen(row.Strategy), Joined: joined, Points: points(&row)})
			}
		}
		if failed != nil {
			panel.Remark = "failed: " + strings.Join(failed, ", ")
		}
		f.Panels = append(f.Panels, panel)
	}
	return f
}

var sizeOption = regexp.MustCompile(` (cells|eta|dimension|max_cells)=\S+`)

// trade shows what a smaller dimension costs in cells.
func (p *painter) trade() figure.Figure {
	f := figure.Figure{Columns: p.columns()}
	family := func(strategy string) string { return sizeOption.ReplaceAllString(strategy, "") }
	for _, problem := range p.problems {
		rows := slices.DeleteFunc(p.RowsOf(problem), func(r record.Row) bool { return r.Status != record.OK })
		if !slices.ContainsFunc(rows, func(r record.Row) bool { return r.Cells > 1 }) {
			continue
		}
		slices.SortStableFunc(rows, func(a, b record.Row) int { return a.Cells - b.Cells })
		panel := &figure.Curves{Title: title(problem), X: figure.Axis{Label: "dimension m", Log: true, Whole: true}, Y: figure.Axis{Label: "cells N", Log: true, Whole: true}}
		for _, first := range p.strategies {
			s := figure.Series{Label: family(first), Pen: p.pen(first), Joined: true}
			rows = slices.DeleteFunc(rows, func(r record.Row) bool {
				if family(r.Strategy) == s.Label {
					s.Points = append(s.Points, figure.Point{X: float64(r.Dimension), Y: float64(r.Cells), Mark: true})
				}
				return family(r.Strategy) == s.Label
			})
			if s.Points != nil {
				panel.Series = append(panel.Series, s)
			}
		}
		f.Panels = append(f.Panels, panel)
	}
	return f
}

func (p *painter) columns() int {
	if len(p.problems) == 4 {
		return 2
	}
	return 3
}

func (p *painter) partitions(problem string) figure.Figure {
	f := figure.Figure{Columns: 2}
	for _, row := range p.RowsOf(problem) {
		cells := row.Partition
		if cells == nil {
			continue
		}
		tiles, errors := &figure.Tiles{Title: row.Strategy, X: figure.Axis{Label: "cell"}}, figure.Series{Pen: p.pen(row.Strategy)}
		axes := []*figure.Axis{&tiles.X, &tiles.Y}
		directions := cells.Directions[:min(2, len(cells.Directions))]
		for k, d := range directions {
			*axes[k] = figure.Axis{Label: fmt.Sprint("parameter ", d.Parameter+1), Log: d.Log}
		}
		for i, count := range cells.Samples {
			sides := [][2]float64{{float64(i) + 0.5, float64(i) + 1.5}, {0, 1}}
			for k, d := range directions {
				sides[k] = [2]float64{d.Lo[i], d.Hi[i]}
			}
			point := figure.Point{X: float64(i + 1), Y: float64(cells.MaxError[i]), Mark: true}
			if len(cells.Samples) <= 20 {
				point.Text = strconv.Itoa(count)
			}
			errors.Points = append(errors.Points, point)
			tiles.Tiles = append(tiles.Tiles, figure.Tile{X: sides[0], Y: sides[1], Value: point.Y, Text: strconv.Itoa(count)})
		}
		f.Panels = append(f.Panels, tiles, &figure.Curves{
			Title: fmt.Sprintf("N = %d, dimension %d", row.Cells, row.Dimension), X: figure.Axis{Label: "cell", Whole: true}, Y: errorAxis,
			Series: []figure.Series{errors}, Level: p.Study.Tolerance,
		})
	}
	return f
}

func (p *painter) fields(problem string) figure.Figure {
	f := figure.Figure{Columns: 3}
	for _, row := range p.RowsOf(problem) {
		at := row.Fields
		if at == nil {
			continue
		}
		panel := func(title string, field record.Field, signed bool) *figure.Field {
			return &figure.Field{Title: title, Side: field.Side, Values: field.Values(), Signed: signed}
		}
		sample, solution := fmt.Sprint(" at sample ", row.WorstSample), "solution"
		if at.Coefficient.Levels == nil {
			f.Columns, solution = 2, solution+sample
		} else {
			coefficient := panel("coefficient"+sample, at.Coefficient, false)
			coefficient.Blocks, f.Panels = true, append(f.Panels, coefficient)
		}
		if at.Shows != "" {
			solution += ", " + at.Shows
		}
		// A wave has a sign; a small undershoot, or a length, has none.
		f.Panels = append(f.Panels, panel(solution, at.Solution, -at.Solution.Lo > at.Solution.Hi/4),
			panel("error of "+row.Strategy, at.Error, at.Shows == "" || at.Error.Lo < 0))
	}
	return f
}
