// Package overview sums up several runs in one picture and one table. Its test makes those of the README from the published runs:
//
//	go test ./harness/internal/results/overview -update
package overview

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/results/figure"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/table"
)

// Picture returns a panel of error against speed-up for each problem. The marker of a row that missed its tolerance is hollow.
func Picture(runs []*record.Run) figure.Figure {
	picture := figure.Figure{Columns: 4}
	var methods []string
	for _, run := range runs {
		for _, problem := range run.Problems {
			panel := &figure.Curves{
				Title:  problem.Name,
				Remark: run.Study.Name,
				X:      figure.Axis{Label: "speed-up over the truth", Log: true, Lo: 1, Hi: 100},
				Y:      figure.Axis{Label: "largest relative error", Log: true, Lo: 1e-3, Hi: 1e-1},
				Level:  run.Study.Tolerance,
			}
			for _, row := range run.RowsOf(problem.Name) {
				if !row.Scored() || row.Diverged > 0 {
					continue
				}
				if !slices.Contains(methods, row.Method) {
					methods = append(methods, row.Method)
				}
				panel.Series = append(panel.Series, marker(&problem, &row, figure.Pen(slices.Index(methods, row.Method))))
			}
			picture.Panels = append(picture.Panels, panel)
		}
	}
	return picture
}

func marker(problem *record.Problem, row *record.Row, pen figure.Pen) figure.Series {
	point := figure.Point{X: speedUp(problem, row), Y: float64(row.MaxError), Mark: true, Hollow: row.Status != record.OK}
	return figure.Series{Label: row.Method, Pen: pen, Points: []figure.Point{point}}
}

// Table returns a line for each problem, with the size and the speed-up of each of the methods.
func Table(runs []*record.Run, methods []string) *table.Table {
	t := &table.Table{Header: append([]string{"problem"}, methods...), Labels: 1}
	for _, run := range runs {
		for _, problem := range run.Problems {
			rows := run.RowsOf(problem.Name)
			cells := table.Plain(problem.Name)
			for _, method := range methods {
				cell := table.Cell{Text: table.None}
				if i := slices.IndexFunc(rows, func(row record.Row) bool { return row.Method == method }); i >= 0 {
					cell = outcome(&problem, &rows[i])
				}
				cells = append(cells, cell)
			}
			t.Rows = append(t.Rows, table.Row{Cells: cells})
		}
	}
	return t
}

func outcome(problem *record.Problem, row *record.Row) table.Cell {
	switch row.Status {
	case record.NotApplicable:
		return table.Cell{Text: table.None}
	case record.NotReached:
		return table.Cell{Text: "missed"}
	case record.Failed:
		return table.Cell{Text: "failed"}
	default:
		return table.Cell{Text: size(row), Detail: table.Digits(speedUp(problem, row)) + "×"}
	}
}

// speedUp returns the time of a truth solve over that of a query and the way to the full vector, which is fair to decoders too.
func speedUp(problem *record.Problem, row *record.Row) float64 {
	return number.Median(problem.TruthSeconds) / number.Median(row.StateSeconds)
}

func size(row *record.Row) string {
	text := strconv.Itoa(row.Dimension)
	if row.DimensionGiven != "" {
		text += " given"
	}
	if row.Cells > 1 {
		text += fmt.Sprintf(", %d cells", row.Cells)
	}
	return text
}
