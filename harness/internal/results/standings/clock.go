package standings

import (
	"fmt"
	"math"
	"slices"

	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// This file says whose times may be ranked against each other, and how the others are shown side by side.

// A clock is all that two rows of a problem must share for their times to compare.
type clock struct {
	machine string
	rules   int
	// price is what a snapshot was charged, where runs were merged and one had a user's solver. Otherwise it is 0.
	price float64
}

func clockOf(run *record.Run, row *record.Row) clock {
	c := clock{machine: row.Machine.String(), rules: row.Rules}
	if run.JoinsSolver(row.Problem) && len(run.TruthOf(row)) > 0 {
		c.price = number.Median(run.TruthOf(row))
	}
	return c
}

// MachineName returns the short name of the machine at a position, from 0, in a run's list of machines.
func MachineName(position int) string { return fmt.Sprint("machine ", position+1) }

// A Unit is what the times of a problem are shown in.
type Unit int

const (
	// Seconds is for the times of one machine.
	Seconds Unit = iota
	// Solves is for those of several: each is divided by that of a truth solve on its own machine.
	Solves
	// OwnSeconds is for those of several machines where there is no solver. Each must then be shown with its machine.
	OwnSeconds
)

// Unit returns what the entry's times are shown in. It is the same for all entries of a problem.
func (e *Entry) Unit() Unit { return e.unit }

// Timed names where the entry's times were taken, as far as the rows of its problem differ in that. Otherwise it is "".
func (e *Entry) Timed() string { return e.timed }

// IsTime reports whether the figure is in seconds.
func (f Figure) IsTime() bool { return f.kind == timing }

// In returns the figure in a unit. One that is no time stays as it is.
func (f Figure) In(u Unit) Figure {
	if !f.IsTime() || u != Solves {
		return f
	}
	return Time(func(row *record.Row) (solves []float64) {
		for _, seconds := range f.readings(row) {
			solves = append(solves, seconds/row.TruthSeconds())
		}
		return solves
	})
}

// setClocks finds the clocks, the unit and the place of timing of each of a problem's entries.
func setClocks(run *record.Run, entries []*Entry) {
	var all []clock
	solvable := true
	for _, e := range entries {
		for _, row := range e.Scored() {
			e.clocks = include(e.clocks, clockOf(run, row))
			all = include(all, clockOf(run, row))
			solvable = solvable && !math.IsNaN(row.TruthSeconds())
		}
	}
	if len(all) < 2 {
		return
	}
	unit := Seconds
	if slices.ContainsFunc(all, func(c clock) bool { return c.machine != all[0].machine || c.price != all[0].price }) {
		unit = OwnSeconds
		if solvable {
			unit = Solves
		}
	}
	for _, e := range entries {
		e.unit = unit
		switch len(e.clocks) {
		case 0:
		case 1:
			e.timed = e.clocks[0].name(run, e.Scored()[0], all)
		default:
			e.timed = "several machines"
		}
	}
}

// name tells the clock of a row from the others of its problem.
func (c clock) name(run *record.Run, row *record.Row, all []clock) string {
	name := MachineName(slices.Index(run.Machines(), c.machine))
	if slices.ContainsFunc(all, func(other clock) bool { return other.machine == c.machine && other.rules != c.rules }) {
		name += fmt.Sprint(" by timing rules ", c.rules)
	}
	if slices.ContainsFunc(all, func(other clock) bool { return other.machine == c.machine && other.price != c.price }) {
		name += " with the solver of " + run.Sources[row.Source-1].Name
	}
	return name
}

// TimesCompare reports whether all the case's times were taken on one kind of machine, by the same rules and at the same price.
func (c *Case) TimesCompare() bool {
	var clocks []clock
	for _, e := range c.Entries {
		for _, its := range e.clocks {
			clocks = include(clocks, its)
		}
	}
	return len(clocks) < 2
}

// Heats returns the contests, with each whose times do not compare cut into the parts within which they do.
func (s *Standings) Heats() (heats []*Case) {
	for _, c := range s.Contests() {
		if c.TimesCompare() {
			heats = append(heats, c)
		} else {
			heats = append(heats, c.byClock()...)
		}
	}
	return heats
}

// byClock returns a case for each machine that has two entries or more. One alone would win against nobody.
func (c *Case) byClock() (heats []*Case) {
	for _, e := range c.Entries {
		if len(e.clocks) != 1 || slices.ContainsFunc(heats, func(h *Case) bool { return h.Timed == e.timed }) {
			continue
		}
		heat := *c
		heat.Timed = e.timed
		heat.Entries = only(c.Entries, func(other *Entry) bool { return slices.Equal(other.clocks, e.clocks) })
		if len(heat.Entries) > 1 {
			heats = append(heats, &heat)
		}
	}
	return heats
}
