package rank

import (
	"cmp"
	"math"
	"slices"
)

// A Tariff is the cost of answering queries in one way: so much beforehand, and so much for each.
type Tariff struct{ Fixed, Each float64 }

// Total returns the cost of n queries.
func (t Tariff) Total(n float64) float64 { return t.Fixed + n*t.Each }

// A Lead is a range of numbers of queries, both ends included, over which one tariff has the least total.
type Lead struct {
	Index    int
	From, To float64
}

// Leads returns the lower envelope of the totals, over whole numbers of queries. The first lead is from 1, and
// the last to infinity. A dead heat goes to the tariff that is ahead afterwards. One with a NaN takes no part.
func Leads(tariffs []Tariff) (leads []Lead) {
	var field []int
	for i, t := range tariffs {
		if !math.IsNaN(t.Total(1)) {
			field = append(field, i)
		}
	}
	for from := 1.0; len(field) > 0; {
		best := slices.MinFunc(field, func(i, j int) int {
			a, b := tariffs[i], tariffs[j]
			return cmp.Or(cmp.Compare(a.Total(from), b.Total(from)), cmp.Compare(a.Each, b.Each))
		})
		leader := tariffs[best]
		// Only a tariff with cheaper queries can still overtake the leader.
		field = slices.DeleteFunc(field, func(i int) bool { return tariffs[i].Each >= leader.Each })
		next := math.Inf(1)
		for _, i := range field {
			next = min(next, BreakEven(tariffs[i].Fixed-leader.Fixed, tariffs[i].Each, leader.Each))
		}
		next = max(next, from+1) // rounding must not leave a lead empty
		leads = append(leads, Lead{Index: best, From: from, To: next - 1})
		from = next
	}
	return leads
}

// Undercuts reports whether the tariff's total is at most another's over the whole of a lead.
func (t Tariff) Undercuts(other Tariff, over Lead) bool {
	atEnd := t.Total(over.To) <= other.Total(over.To)
	if math.IsInf(over.To, 1) {
		atEnd = t.Each <= other.Each
	}
	return atEnd && t.Total(over.From) <= other.Total(over.From)
}
