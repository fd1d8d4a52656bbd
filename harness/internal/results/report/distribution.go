package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/results/figure"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/standings"
)

// distribution returns the picture of the samples' errors in rising order.
func (v *view) distribution() picture {
	sweeps := slices.ContainsFunc([]standings.Key{standings.Dimension, standings.Budget, standings.Seed}, v.standings.Sweeps)
	return picture{
		Name:  "distribution",
		Title: "Distribution of the errors",
		Caption: sentences(
			"Each curve gives the error that a share of the samples stays within: the median at 50%, and the largest at the marker.",
			when(v.standings.HasTolerance(), "The marker is hollow if the model missed."),
			when(slices.ContainsFunc(v.standings.Entries, (*standings.Entry).Diverged),
				"Samples without an answer count as the worst, so that curve ends short of 100%."),
			when(sweeps, sweepLegend)),
		Figure: v.perCase(v.standings.Cases(standings.Dimension, standings.Budget), v.distributionPanel),
	}
}

func (v *view) distributionPanel(c *standings.Case) *figure.Curves {
	var unanswered []string
	x := figure.Axis{Label: "share of the samples (%)", Hi: 100}
	panel := v.errorPanel(c, x, "", func(scored []*standings.Entry) []figure.Point {
		if len(scored) == 0 {
			return nil
		}
		row := c.Finest(scored[0].Method)
		if row.Diverged > 0 {
			unanswered = append(unanswered, fmt.Sprintf("%s at %d of %d", scored[0].Method, row.Diverged, len(row.Errors)))
		}
		return quantiles(row)
	})
	panel.Y.Label = when(v.Study.Relative, "relative ") + "error"
	// The remark has room for one thing, and the other pictures name the strategies without a model.
	if unanswered != nil {
		panel.Remark = "no answer: " + strings.Join(unanswered, ", ")
	}
	return panel
}

// quantiles returns a row's errors in rising order, each at the percentage of all samples that it and the lesser ones make.
// Of many it keeps about one in each percent, and all of the last few, which decide the status.
func quantiles(row *record.Row) (points []figure.Point) {
	const tail = 20
	errors := slices.DeleteFunc(slices.Clone(row.Errors), math.IsNaN)
	slices.Sort(errors)
	stride := max(1, len(row.Errors)/100)
	for i, e := range errors {
		count := i + 1
		if count == 1 || count%stride == 0 || count > len(errors)-tail {
			points = append(points, figure.Point{
				X: 100 * float64(count) / float64(len(row.Errors)), Y: e, Mark: count == len(errors), Hollow: row.Status != record.OK,
			})
		}
	}
	return points
}
