package leaderboard

import (
	"slices"

	"github.com/rombench/rombench/harness/internal/results/figure"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/standings"
	"github.com/rombench/rombench/harness/internal/results/table"
)

// speedUp is the time of a truth solve over that of a query and the way to the full vector, which is fair to decoders too.
var speedUp = standings.Exact(func(r *record.Row) float64 { return r.TruthSeconds() / standings.State.Of(r) })

// overviewed returns the runs whose errors are relative, since only those share a scale from one problem to the next.
func overviewed(runs []*record.Run) []*record.Run {
	return slices.DeleteFunc(slices.Clone(runs), func(run *record.Run) bool { return !run.Study.Relative })
}

// Picture returns a panel of error against speed-up for each problem. The marker of a row that missed its tolerance is hollow.
func Picture(runs []*record.Run) figure.Figure {
	picture := figure.Figure{Columns: 4}
	var methods []string
	for _, run := range overviewed(runs) {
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
				panel.Series = append(panel.Series, marker(&row, figure.Pen(slices.Index(methods, row.Method))))
			}
			picture.Panels = append(picture.Panels, panel)
		}
	}
	return picture
}

func marker(row *record.Row, pen figure.Pen) figure.Series {
	point := figure.Point{X: speedUp.Of(row), Y: float64(row.MaxError), Mark: true, Hollow: row.Status != record.OK}
	return figure.Series{Label: row.Method, Pen: pen, Points: []figure.Point{point}}
}

// Overview returns a line for each problem, with the size and the speed-up of each of the methods.
func Overview(runs []*record.Run, methods []string) *table.Table {
	t := &table.Table{Header: append([]string{"problem"}, methods...), Labels: 1}
	for _, run := range overviewed(runs) {
		for _, contest := range standings.New(run).Contests() {
			line := table.Plain(contest.Problem + contest.Settings)
			for _, method := range methods {
				line = append(line, outcome(contest.Of(method)))
			}
			t.Rows = append(t.Rows, table.Row{Cells: line})
		}
	}
	return t
}

// outcome sums up the first of a method's entries, if it has any.
func outcome(entries []*standings.Entry) table.Cell {
	if len(entries) == 0 || entries[0].Status() == record.NotApplicable {
		return table.Cell{Text: table.None}
	}
	e := entries[0]
	if e.Status() != record.OK {
		return table.Cell{Text: e.Status().Name()}
	}
	return table.Cell{Text: size(e), Detail: table.Digits(e.Spread(speedUp).Median) + "×"}
}
