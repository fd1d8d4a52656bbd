package standings

import (
	"math"

	"github.com/rombench/rombench/harness/internal/results/rank"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// A Way is a means of answering queries within the tolerance: a model, or the truth solver.
type Way struct {
	// Entry is nil for the truth solver.
	Entry *Entry
	// Tariff has the median times, in seconds.
	rank.Tariff
	// least and most are the tariffs at the ends of the times' noise.
	least, most rank.Tariff
}

func newWay(e *Entry, offline, query rank.Spread) Way {
	return Way{
		Entry:  e,
		Tariff: rank.Tariff{Fixed: offline.Median, Each: query.Median},
		least:  rank.Tariff{Fixed: offline.Lo, Each: query.Lo},
		most:   rank.Tariff{Fixed: offline.Hi, Each: query.Hi},
	}
}

// A Race compares the total times, to build and to answer, of the ways that a case offers.
type Race struct {
	Ways  []Way
	Leads []rank.Lead // whose indices are those of Ways
	// ToState says that a decoder takes part, so that all queries count up to the state.
	ToState bool
}

// Race returns the race of the truth solver, if there is one, and the entries that meet the tolerance with every seed.
// It is empty without such entries, and where times do not compare. Without a tolerance the models are not equally good,
// so it is empty too.
func (c *Case) Race() (r Race) {
	field := only(c.Entries, func(e *Entry) bool {
		return e.Goal.Tolerance > 0 && e.Status() == record.OK && Cheapest.admits(e)
	})
	if len(field) == 0 || !c.TimesCompare() {
		return r
	}
	r.ToState = ToState(field)
	if solve := field[0].estimate(solveTime); !math.IsNaN(solve.Median) {
		r.Ways = append(r.Ways, newWay(nil, rank.Spread{}, solve))
	}
	query := Fastest.figures(field)[0]
	for _, e := range field {
		r.Ways = append(r.Ways, newWay(e, e.estimate(Offline), e.estimate(query)))
	}
	var tariffs []rank.Tariff
	for _, way := range r.Ways {
		tariffs = append(tariffs, way.Tariff)
	}
	r.Leads = rank.Leads(tariffs)
	return r
}

// solveTime is the time of a truth solve on the machine that a row was measured on.
var solveTime = Exact((*record.Row).TruthSeconds)

// Rivals returns the other ways that are within the noise of the leader over the whole of a lead.
func (r Race) Rivals(lead rank.Lead) (rivals []Way) {
	for i, way := range r.Ways {
		if i != lead.Index && way.least.Undercuts(r.Ways[lead.Index].most, lead) {
			rivals = append(rivals, way)
		}
	}
	return rivals
}
