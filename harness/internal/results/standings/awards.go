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
	Closest        Title = "closest"
)

// admits reports whether an entry could earn the title.
func (t Title) admits(e *Entry) bool {
	switch t {
	case Smallest:
		return !e.Given() && !e.Latent()
	case SmallestLatent:
		return !e.Given() && e.Latent()
	case Cheapest, Fastest:
		return e.WorseThan() == ""
	case Closest:
		return e.Spread(MaxError).Median < math.Inf(1)
	}
	return true
}

// figures returns what the title goes by among some entries, and then what decides a dead heat.
func (t Title) figures(field []*Entry) []Figure {
	switch t {
	case Smallest, SmallestLatent:
		return []Figure{Size, Stored}
	case Cheapest:
		return []Figure{Offline}
	case Fastest:
		if ToState(field) {
			return []Figure{State}
		}
		return []Figure{Online}
	}
	return []Figure{MaxError}
}

// ToState reports whether the queries of some entries must all be taken to the state to compare, because one is a decoder.
func ToState(entries []*Entry) bool { return slices.ContainsFunc(entries, (*Entry).Latent) }

// An Award names the best of a case.
type Award struct {
	Title Title
	// Entries has several for a tie. It has none if the times have too few readings to tell a tie from a lead.
	Entries []*Entry
	// Unwarned says that they are the best of those without a warning, all better ones having one.
	Unwarned bool
	// ToState says that a decoder competed, so that a query counted up to the state.
	ToState bool
	// Timed names the machine within which a title for time was won, if the case has several.
	Timed string
}

// Contests returns the cases within which there are awards. To meet a tolerance, a method may
// take any dimension and budget that the study has. Without one, only equal settings compare.
func (s *Standings) Contests() []*Case {
	if s.HasTolerance() {
		return s.Cases(Dimension, Budget)
	}
	cases := s.Cases()
	for _, c := range cases {
		c.Entries = slices.DeleteFunc(c.Entries, (*Entry).Apart)
	}
	return slices.DeleteFunc(cases, func(c *Case) bool { return len(c.Entries) == 0 })
}

// HasTolerance reports whether the rows have a tolerance to meet.
func (s *Standings) HasTolerance() bool { return len(s.Entries) > 0 && s.Entries[0].Goal.Tolerance > 0 }

// Awards returns who is best at what, among the entries that are ok with every seed. One that diverged wins nothing.
func (c *Case) Awards() (awards []Award) {
	answering := only(c.Entries, func(e *Entry) bool { return !e.Diverged() })
	field := only(answering, func(e *Entry) bool { return e.Status() == record.OK })
	if len(field) == 0 {
		return Closest.awards(answering)
	}
	titles := []Title{Smallest, SmallestLatent}
	if field[0].Goal.Tolerance == 0 {
		titles = []Title{MostAccurate}
	}
	for _, title := range titles {
		awards = append(awards, title.awards(field)...)
	}
	heats := []*Case{{Entries: field}}
	if !c.TimesCompare() {
		heats = heats[0].byClock()
	}
	for _, heat := range heats {
		for _, award := range append(Cheapest.awards(heat.Entries), Fastest.awards(heat.Entries)...) {
			award.Timed = heat.Timed
			awards = append(awards, award)
		}
	}
	return awards
}

// awards names the best of the entries that the title admits and, if they all have a warning, the best of those without.
func (t Title) awards(entries []*Entry) []Award {
	field := only(entries, t.admits)
	figures := t.figures(field)
	best := leaders(field, figures)
	if len(best) == 0 {
		return nil
	}
	awards := []Award{{Title: t, Entries: decided(best, figures[0]), ToState: ToState(field)}}
	unwarned := func(e *Entry) bool { return !e.Warned() }
	rest := only(field, unwarned)
	if len(rest) > 0 && !slices.ContainsFunc(best, unwarned) {
		awards = append(awards, Award{
			Title:    t,
			Entries:  decided(leaders(rest, figures), figures[0]),
			Unwarned: true,
			ToState:  ToState(field),
		})
	}
	return awards
}

// decided returns the leaders, unless they tie on too few readings. Who is in such a tie would change from one run to the next.
func decided(best []*Entry, f Figure) []*Entry {
	if len(best) > 1 && slices.ContainsFunc(best, func(e *Entry) bool { return e.unsteady(f) }) {
		return nil
	}
	return best
}

// leaders returns the best entries by the first figure, at most one of each method.
// If they all have exactly the same value, the next figure decides.
func leaders(field []*Entry, figures []Figure) (best []*Entry) {
	estimates := make([]rank.Spread, len(field))
	for i, e := range field {
		estimates[i] = e.estimate(figures[0])
	}
	indices := rank.Leaders(estimates)
	for _, i := range indices {
		best = append(best, field[i])
	}
	level := !slices.ContainsFunc(indices, func(i int) bool { return estimates[i] != estimates[indices[0]] })
	if level && len(figures) > 1 {
		return leaders(best, figures[1:])
	}
	return bestOfEachMethod(best, figures)
}

func bestOfEachMethod(entries []*Entry, figures []Figure) (best []*Entry) {
	for _, e := range entries {
		i := slices.IndexFunc(best, func(other *Entry) bool { return other.Method == e.Method })
		switch {
		case i < 0:
			best = append(best, e)
		case slices.Compare(e.medians(figures), best[i].medians(figures)) < 0:
			best[i] = e
		}
	}
	return best
}

func (e *Entry) medians(figures []Figure) (medians []float64) {
	for _, f := range figures {
		medians = append(medians, e.Spread(f).Median)
	}
	return medians
}

// Front returns the Pareto front of the largest error against a cost,
// by the medians of the entries that have no warning and did not diverge.
func (c *Case) Front(cost Figure) []rank.Point {
	if cost.kind == timing && !c.TimesCompare() {
		return nil
	}
	var points []rank.Point
	for _, e := range c.Entries {
		if !e.Warned() && !e.Diverged() {
			points = append(points, rank.Point{Cost: e.Spread(cost).Median, Error: e.Spread(MaxError).Median})
		}
	}
	return rank.Front(points)
}

// Finest returns the model that stands for a method in a picture of the case: the typical one of its most accurate entry, or nil.
func (c *Case) Finest(method string) *record.Row {
	scored := only(c.Of(method), func(e *Entry) bool { return e.Typical() != nil })
	if len(scored) == 0 {
		return nil
	}
	return slices.MinFunc(scored, func(a, b *Entry) int {
		return cmp.Compare(a.Typical().MaxError, b.Typical().MaxError)
	}).Typical()
}
