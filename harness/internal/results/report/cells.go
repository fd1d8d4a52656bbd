package report

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/standings"
	"github.com/rombench/rombench/harness/internal/results/table"
)

// cell returns an entry's median, with its range over the seeds.
func (v *view) cell(c column, e *standings.Entry) table.Cell {
	s := e.Spread(c.Figure)
	if math.IsNaN(s.Median) || v.void(c, e) {
		return table.Cell{Text: table.None}
	}
	cell := table.Cell{
		Text:   c.format(s.Median),
		Detail: table.Range(c.format(s.Lo), c.format(s.Hi)),
		Key:    exact(min(s.Median, math.MaxFloat64)),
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

// outcome returns an entry's status, or how many of its seeds ended in each way.
func outcome(e *standings.Entry) table.Cell {
	if len(e.Rows) == 1 || e.Count(record.NotApplicable) == len(e.Rows) {
		return table.Cell{Text: string(e.Status())}
	}
	var others []string
	for _, status := range statuses[1:] {
		if n := e.Count(status); n > 0 {
			others = append(others, fmt.Sprint(n, " ", brief[status]))
		}
	}
	return table.Cell{Text: fmt.Sprintf("%d of %d ok", e.Count(record.OK), len(e.Rows)), Detail: strings.Join(others, ", ")}
}

var (
	statuses = []record.Status{record.OK, record.NotReached, record.Failed, record.NotApplicable}
	brief    = map[record.Status]string{
		record.OK:            "ok",
		record.NotReached:    "missed",
		record.Failed:        "failed",
		record.NotApplicable: "n/a",
	}
)

// warningsOf returns an entry's warnings. Of those that differ only in their numbers, the first stands for all.
func warningsOf(e *standings.Entry) (warnings []string) {
	seeds := map[string]int{}
	for _, row := range e.Rows {
		for _, warning := range row.Warnings {
			seeds[wording(warning)]++
			if seeds[wording(warning)] == 1 {
				warnings = append(warnings, warning)
			}
		}
	}
	if len(e.Rows) == 1 {
		return warnings
	}
	for i, warning := range warnings {
		warnings[i] = fmt.Sprintf("with %d of %d seeds, %s", seeds[wording(warning)], len(e.Rows), warning)
	}
	return warnings
}

// wording returns a text without its numbers.
func wording(text string) string { return numeral.ReplaceAllString(text, "") }

var numeral = regexp.MustCompile(`\d[-+.\de]*`)
