package standings

import (
	"cmp"
	"slices"

	"github.com/rombench/rombench/harness/internal/results/record"
)

// A Measure is what a place goes by. None is a time, so places hold across machines.
type Measure string

// The measures, in the order in which their entries are listed.
const (
	ByDimension Measure = "dimension"
	ByLatent    Measure = "latent dimension"
	// NotByDimension is for an entry that meets the tolerance with a dimension that it was given.
	NotByDimension Measure = "dimension given"
	ByError        Measure = "error"
	// NoMeasure is for an entry that has no model with some seed, or no answer at some sample.
	NoMeasure Measure = ""
)

// A Place is a rank among so many, counted from 1. Entries with equal figures share it. The zero Place is none.
type Place struct {
	Rank, Of int
	Shared   bool
}

// A Placing is where an entry stands in its contest.
type Placing struct {
	*Entry
	By    Measure
	Place Place
	// BySnapshots is its place among all that meet the tolerance, by the snapshots that they took.
	BySnapshots Place
}

// Placings ranks the entries of a contest, best first. Those that meet the tolerance are ranked as for the titles
// Smallest and SmallestLatent. Those that miss it come behind them all, by their errors. Without a tolerance, all go by error.
func (c *Case) Placings() []Placing {
	answering := only(c.Entries, func(e *Entry) bool { return len(e.Scored()) == len(e.Rows) && !e.Diverged() })
	meeting := only(answering, func(e *Entry) bool { return e.Goal.Tolerance > 0 && e.Status() == record.OK })
	rest := only(answering, func(e *Entry) bool { return !slices.Contains(meeting, e) })
	counted := only(meeting, func(e *Entry) bool { return e.values(Snapshots) != nil })
	var placings []Placing
	for _, e := range c.Entries {
		p := Placing{Entry: e, BySnapshots: e.placeAmong(counted, Snapshots)}
		switch {
		case slices.Contains(rest, e):
			p.By = ByError
			p.Place = e.placeAmong(rest, MaxError)
			p.Place.Rank += len(meeting)
			p.Place.Of += len(meeting)
		case !slices.Contains(meeting, e):
			p.By = NoMeasure
		case e.Given():
			p.By = NotByDimension
		case e.Latent():
			p.By = ByLatent
			p.Place = e.placeAmong(only(meeting, SmallestLatent.admits), Size, Stored)
		default:
			p.By = ByDimension
			p.Place = e.placeAmong(only(meeting, Smallest.admits), Size, Stored)
		}
		placings = append(placings, p)
	}
	order := []Measure{ByDimension, ByLatent, NotByDimension, ByError, NoMeasure}
	slices.SortStableFunc(placings, func(a, b Placing) int {
		return cmp.Or(slices.Index(order, a.By)-slices.Index(order, b.By), a.Place.Rank-b.Place.Rank)
	})
	return placings
}

// placeAmong returns the entry's place in a field, or none if it is not in it.
func (e *Entry) placeAmong(field []*Entry, figures ...Figure) Place {
	if !slices.Contains(field, e) {
		return Place{}
	}
	place := Place{Rank: 1, Of: len(field)}
	for _, other := range field {
		switch order := other.compare(e, figures); {
		case order < 0:
			place.Rank++
		case order == 0 && other != e:
			place.Shared = true
		}
	}
	return place
}

// compare orders two entries by the first figure in which one is clear of the other.
func (e *Entry) compare(other *Entry, figures []Figure) int {
	for _, f := range figures {
		ours, theirs := e.estimate(f), other.estimate(f)
		switch {
		case ours.Hi < theirs.Lo:
			return -1
		case theirs.Hi < ours.Lo:
			return 1
		case ours != theirs:
			return 0
		}
	}
	return 0
}
