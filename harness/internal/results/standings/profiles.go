package standings

import (
	"math"
	"slices"

	"github.com/rombench/rombench/harness/internal/results/rank"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// Profiles returns each method's profile in the figure that a title goes by, or nil if no case allows one. Each seed of each
// case counts once, and a row that could not win the title is unsolved. A method has nil if none of its models takes part.
func (s *Standings) Profiles(title Title) []rank.Profile {
	var costs [][]float64
	for _, c := range s.Cases() {
		entries := only(c.Entries, func(e *Entry) bool { return !e.Apart() })
		figure := title.figures(only(entries, func(e *Entry) bool { return e.Count(record.OK) > 0 && title.admits(e) }))[0]
		if figure.kind == timing && !c.TimesCompare() {
			continue
		}
		seeds := map[uint64][]float64{}
		for _, e := range entries {
			for _, row := range e.Rows {
				if seeds[row.TrainingSeed] == nil {
					seeds[row.TrainingSeed] = slices.Repeat([]float64{math.Inf(1)}, len(s.Methods))
					costs = append(costs, seeds[row.TrainingSeed])
				}
				if cost := figure.Of(row); row.Status == record.OK && title.admits(e) && !math.IsNaN(cost) {
					seeds[row.TrainingSeed][slices.Index(s.Methods, e.Method)] = cost
				}
			}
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

// takesPart reports whether a method has a profile. One without any model has, and it shows that nothing was solved.
func (s *Standings) takesPart(method string, title Title) bool {
	entries := only(s.Entries, func(e *Entry) bool { return e.Method == method && !e.Apart() })
	models := only(entries, func(e *Entry) bool { return e.Typical() != nil })
	if title == Smallest && len(models) > 0 {
		return slices.ContainsFunc(models, title.admits)
	}
	return len(entries) > 0
}
