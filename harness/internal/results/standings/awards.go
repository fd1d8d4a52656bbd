package standings

import (
	"cmp"
	"math"
	"slices"

	"github.com/rombench/rombench/harness/internal/results/rank"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// A Title is something to be best at.
type Title string

// The titles. Closest goes to the least error where no entry meets the tolerance.
const (
	MostAccurate   Title = "most accurate"
	Smallest       Title = "smallest"
	SmallestLatent Title = "smallest latent"
	Cheapest       Title = "cheapest"
	Fastest        Title = "fastest"
	FastestState   Title = "fastest state"
	Closest        Title = "closest"
)

// An Award names the best of a case. Several entries are a tie.
type Award struct {
	Title   Title
	Entries []*Entry
	// Unwarned says that they are the best of those without a warning, all better ones having one.
	Unwarned bool
}

// Contests returns the cases within which there are awards. To meet a tolerance, a method may
// take any dimension and budget that the study has. Without one, only equal settings compare.
func (s *Standings) Contests() []*Case {
	if s.HasTolerance() {
		return s.Cases(Dimension, Budget)
	}
	return s.Cases()
}

// HasTolerance reports whether the rows have a tolerance to meet.
func (s *Standings) HasTolerance() bool { return len(s.Entries) > 0 && s.Entries[0].Goal.Tolerance > 0 }

// Awards returns who is best at what, among the entries that are ok with every seed. It returns none if there is no model.
func (c *Case) Awards() (awards []Award) {
	award := func(title Title, field []*Entry, figures ...Figure) {
		best := leaders(field, figures)
		if best == nil {
			return
		}
		awards = append(awards, Award{Title: title, Entries: best})
		unwarned := func(e *Entry) bool { return !e.Warned() }
		if rest := only(field, unwarned); len(rest) > 0 && !slices.ContainsFunc(best, unwarned) {
			awards = append(awards, Award{title, leaders(rest, figures), true})
		}
	}
	field := only(c.Entries, func(e *Entry) bool { return e.Status() == record.OK })
	if len(field) == 0 {
		award(Closest, only(c.Entries, func(e *Entry) bool { return e.Spread(MaxError).Median < math.Inf(1) }), MaxError)
		return awards
	}
	decoders := only(field, (*Entry).Latent)
	if field[0].Goal.Tolerance == 0 {
		award(MostAccurate, field, MaxError)
	} else {
		award(Smallest, only(field, func(e *Entry) bool { return !e.Latent() }), Size, Stored)
		award(SmallestLatent, decoders, Size, Stored)
	}
	if c.TimesCompare() {
		award(Cheapest, field, Offline)
		award(Fastest, field, Online)
		if len(decoders) > 0 { // whose work may all lie beyond the query
			award(FastestState, field, State)
		}
	}
	return awards
}

// leaders returns the best entries by the first figure, the first of each method. Where that is exactly the same for them, the next decides.
func leaders(field []*Entry, figures []Figure) (best []*Entry) {
	estimates := make([]rank.Spread, len(field))
	for i, e := range field {
		estimates[i] = e.estimate(figures[0])
	}
	indices, level := rank.Leaders(estimates), len(figures) > 1
	for _, i := range indices {
		best, level = append(best, field[i]), level && estimates[i] == estimates[indices[0]]
	}
	if level {
		return leaders(best, figures[1:])
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(best, func(e *Entry) (again bool) {
		again, seen[e.Method] = seen[e.Method], true
		return again
	})
}

// Front returns the Pareto front of the largest error against a cost, by the medians of the entries that have no warning.
func (c *Case) Front(cost Figure) []rank.Point {
	if cost.kind == timing && !c.TimesCompare() {
		return nil
	}
	var points []rank.Point
	for _, e := range c.Entries {
		if !e.Warned() {
			points = append(points, rank.Point{Cost: e.Spread(cost).Median, Error: e.Spread(MaxError).Median})
		}
	}
	return rank.Front(points)
}

// Profiles returns each method's profile in a figure, or nil if no case allows one. Each seed of each case counts once, and whatever
// is not ok is unsolved. A profile of the size is for linear spaces, so with linear set a decoder solves nothing, and a method of decoders has nil.
func (s *Standings) Profiles(f Figure, linear bool) []rank.Profile {
	var costs [][]float64
	for _, c := range s.Cases() {
		if f.kind == timing && !c.TimesCompare() {
			continue
		}
		seeds := map[uint64][]float64{}
		for _, e := range c.Entries {
			for _, row := range e.Rows {
				if seeds[row.TrainingSeed] == nil {
					seeds[row.TrainingSeed] = slices.Repeat([]float64{math.Inf(1)}, len(s.Methods))
					costs = append(costs, seeds[row.TrainingSeed])
				}
				if row.Status == record.OK && (!linear || !row.Latent) {
					seeds[row.TrainingSeed][slices.Index(s.Methods, e.Method)] = f.Of(row)
				}
			}
		}
	}
	profiles := rank.Profiles(costs)
	for m := 0; m < len(profiles) && linear; m++ {
		models := only(s.Entries, func(e *Entry) bool { return e.Method == s.Methods[m] && e.Typical() != nil })
		if len(models) > 0 && !slices.ContainsFunc(models, func(e *Entry) bool { return !e.Typical().Latent }) {
			profiles[m] = nil
		}
	}
	return profiles
}

// Finest returns the model that stands for a method in a picture of the case: the typical one of its most accurate entry, or nil.
func (c *Case) Finest(method string) *record.Row {
	scored := only(c.Of(method), func(e *Entry) bool { return e.Typical() != nil })
	if len(scored) == 0 {
		return nil
	}
	return slices.MinFunc(scored, func(a, b *Entry) int { return cmp.Compare(a.Typical().MaxError, b.Typical().MaxError) }).Typical()
}
