package report

import (
	"math"
	"slices"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/standings"
	"github.com/rombench/rombench/harness/internal/results/table"
)

// cell returns an entry's median, with its range over the seeds.
func (v *view) cell(c column, e *standings.Entry) table.Cell {
	c = c.shownFor(e)
	s := e.Spread(c.Figure)
	if math.IsNaN(s.Median) || v.void(c, e) {
		return table.Cell{Text: table.None}
	}
	cell := table.Cell{
		Text:   c.format(s.Median),
		Detail: table.Range(c.format(s.Lo), c.format(s.Hi)),
		Key:    exact(min(s.Median, math.MaxFloat64)),
	}
	if c.IsTime() && e.Unit() == standings.OwnSeconds {
		cell.Text += on(e.Timed())
		cell.Key = "NaN" // Seconds of different machines have no order.
	}
	if c.key == dimensionColumn.key && e.Latent() {
		cell.Text += " latent"
		cell.Key = "NaN" // Latent dimensions do not compare with linear ones, so they sort apart.
	}
	if c.key == dimensionColumn.key && v.marksGiven(e) {
		cell.Text += when(e.Latent(), ",") + " given"
	}
	if c.key == pointsColumn.key && s.Median == float64(v.Problem(e.Problem).Points) {
		cell.Text = "all " + cell.Text
	}
	return cell
}

// marksGiven reports whether an entry's dimension is shown as given. Without a tolerance all are, so none is marked.
func (v *view) marksGiven(e *standings.Entry) bool { return e.Given() && v.standings.HasTolerance() }

// void reports whether a figure that the record has means nothing for the entry.
func (v *view) void(c column, e *standings.Entry) bool {
	switch c.key {
	case solvesColumn.key:
		return v.isData(e.Problem)
	case outputColumn.key, divergedColumn.key, freshDivergedColumn.key:
		// Zero here means that the problem has no outputs, or that the model always answers.
		return e.Spread(c.Figure).Hi == 0
	case pointsColumn.key:
		return v.Problem(e.Problem).Points == 0
	case breakEvenColumn.key:
		// A model that missed is no substitute for a solve, however quick it is.
		return e.Status() != record.OK
	case floorColumn.key:
		return e.Goal.Tolerance == 0
	}
	return false
}

// filled returns the columns in which some of the entries have a figure.
func (v *view) filled(entries []*standings.Entry, columns ...column) []column {
	return slices.DeleteFunc(slices.Clone(columns), func(c column) bool {
		return !slices.ContainsFunc(entries, func(e *standings.Entry) bool { return v.cell(c, e).Text != table.None })
	})
}

func titles(columns ...column) (titles []string) {
	for _, c := range columns {
		titles = append(titles, c.title)
	}
	return titles
}

// flag stands for an entry's warnings where there is no room for them.
const flag = " (!)"

func flagged(text string, e *standings.Entry) string {
	if e.Warned() {
		return text + flag
	}
	return text
}
