package standings

import (
	"math"
	"slices"

	"github.com/rombench/rombench/harness/internal/results/rank"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// Profiles returns each method's performance profile in the figure that a title goes by, or nil if no case allows one.
// A method's profile is nil if none of its models takes part.
func (s *Standings) Profiles(title Title) []rank.Profile {
	var costs [][]float64
	for _, c := range s.Cases() {
		// In a merged run, a method that was never given a case must not count as having failed at it.
		absent := func(method string) bool { return s.takesPart(method, title) && len(c.Of(method)) == 0 }
		if !s.merged || !slices.ContainsFunc(s.Methods, absent) {
			costs = append(costs, s.costs(c, title)...)
		}
	}
	profiles := rank.Profiles(costs)
	for m := range profiles {
		if !s.takesPart(s.Methods[m], title) {
			profiles[m] = nil
		}
	}
	if !slices.ContainsFunc(profiles, func(p rank.Profile) bool { return p != nil }) {
		return nil
	}
	return profiles
}

// costs returns a line for each seed of a case, with the cost of each method. The cost is
// infinite, which a profile counts as unsolved, where the method's row could not win the title.
func (s *Standings) costs(c *Case, title Title) (lines [][]float64) {
	entries := only(c.Entries, func(e *Entry) bool { return !e.Apart() })
	field := only(entries, func(e *Entry) bool { return e.Count(record.OK) > 0 && title.admits(e) })
	figure := title.figures(field)[0]
	if figure.kind == timing && !c.TimesCompare() {
		return nil
	}
	seeds := 0
	for _, e := range entries {
		seeds = max(seeds, len(e.Rows))
	}
	for k := range seeds {
		line := slices.Repeat([]float64{math.Inf(1)}, len(s.Methods))
		for _, e := range entries {
			// Merged runs need not have the same seeds, so those of each entry take turns.
			row := e.Rows[k%len(e.Rows)]
			cost := figure.Of(row)
			if row.Status == record.OK && title.admits(e) && !math.IsNaN(cost) {
				line[slices.Index(s.Methods, e.Method)] = cost
			}
		}
		lines = append(lines, line)
	}
	return lines
}

// takesPart reports whether a method has a profile. A method without any model has one, to show that it solved nothing.
func (s *Standings) takesPart(method string, title Title) bool {
	entries := only(s.Entries, func(e *Entry) bool { return e.Method == method && !e.Apart() })
	models := only(entries, func(e *Entry) bool { return e.Typical() != nil })
	if title == Smallest && len(models) > 0 {
		return slices.ContainsFunc(models, title.admits)
	}
	return len(entries) > 0
}
