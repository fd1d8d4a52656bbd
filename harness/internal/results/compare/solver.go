package compare

import (
	"slices"

	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/table"
)

// A user's solver is timed once, and its cache gives that timing to every repeat. Two such timings differ
// by noise that the repeats do not show, so no verdict may rest on their difference.

// lastRulesWithoutPrice are the last under which each snapshot was charged a time of its own.
const lastRulesWithoutPrice = 2

var otherCaches = obstacle{
	"other solver timings", "The runs charged other timings of a solver: run both sides again with this rombench.",
}

// priceRise returns how many seconds more a snapshot of a user's solver was charged in the new run.
func priceRise(p *record.Problem, before, after []float64) float64 {
	if !p.HasOwnSolver() || len(before) == 0 || len(after) == 0 {
		return 0
	}
	return number.Median(after) - number.Median(before)
}

// price shows a change in the time of a user's solver, and does not judge it.
func (c *Comparison) price(was, now *record.Problem) {
	if priceRise(was, was.TruthSeconds, now.TruthSeconds) == 0 {
		return
	}
	before := number.Median(was.TruthSeconds)
	after := number.Median(now.TruthSeconds)
	c.changes = append(c.changes, change{
		was.Name, "(truth solver)", "truth time", table.Seconds(before), table.Seconds(after), relative(before, after),
		"one timing", changed,
	})
}

// offlineTimes judges the offline times of a row, with the snapshots of both runs at the old price.
func (c *Comparison) offlineTimes(was, now *record.Row, priceRise float64) {
	const figure = "offline time"
	after := slices.Clone(now.OfflineSeconds)
	if priceRise != 0 && between(was, now) == (obstacle{}) {
		if was.Rules <= lastRulesWithoutPrice {
			ch := change{problem: was.Problem, strategy: was.Strategy, figure: figure,
				old: table.Seconds(number.Median(was.OfflineSeconds)), new: table.Seconds(number.Median(after))}
			c.refrain(&ch, otherCaches)
			c.changes = append(c.changes, ch)
			return
		}
		for i := range after {
			after[i] -= priceRise * float64(now.TruthSolves)
		}
		c.Note("The runs timed a solver apart, so the new offline times are shown with its snapshots at the old price.")
	}
	c.times(was.Problem, was.Strategy, figure, was.OfflineSeconds, after, between(was, now))
}
