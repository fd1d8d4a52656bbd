package rank_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/rank"
)

func TestLeadsChangeAtCrossingsComputedByHand(t *testing.T) {
	ever := math.Inf(1)
	for name, c := range map[string]struct {
		tariffs []rank.Tariff
		want    []rank.Lead
	}{
		"none": {nil, nil},
		// 10n = 100 + 2n at 12.5, and 100 + 2n = 1000 + n at 900. The third beats the first from 100, and never leads.
		"three in turn": {
			[]rank.Tariff{{0, 10}, {1000, 1}, {500, 5}, {100, 2}},
			[]rank.Lead{{0, 1, 12}, {3, 13, 899}, {1, 900, ever}},
		},
		"built sooner than one solve": {[]rank.Tariff{{0, 10}, {3, 1}}, []rank.Lead{{1, 1, ever}}},
		"slower than a solve":         {[]rank.Tariff{{0, 10}, {3, 10}}, []rank.Lead{{0, 1, ever}}},
		// The second is the least only between 2.2 and 2.8.
		"ahead between two counts": {[]rank.Tariff{{0, 10}, {11, 5}, {25, 0}}, []rank.Lead{{0, 1, 2}, {2, 3, ever}}},
		"no solver":                {[]rank.Tariff{{0, math.NaN()}, {8, 1}, {4, 2}}, []rank.Lead{{2, 1, 3}, {1, 4, ever}}},
	} {
		if got := rank.Leads(c.tariffs); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestALeaderHasTheLeastTotalAtEveryCountOfItsLead(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		tariffs := make([]rank.Tariff, 1+random.IntN(6))
		for i := range tariffs {
			tariffs[i] = rank.Tariff{Fixed: float64(random.IntN(100)), Each: float64(random.IntN(12))}
		}
		n := 1.0
		for _, lead := range rank.Leads(tariffs) {
			if lead.From != n {
				t.Fatalf("%v: a lead starts at %g, not at %g", tariffs, lead.From, n)
			}
			for ; n <= min(lead.To, 200); n++ {
				if slices.ContainsFunc(tariffs, func(o rank.Tariff) bool { return o.Total(n) < tariffs[lead.Index].Total(n) }) {
					t.Fatalf("%v: %d is not the least at %g", tariffs, lead.Index, n)
				}
			}
		}
		if n <= 200 {
			t.Fatalf("%v: the leads end before %g", tariffs, n)
		}
	}
}
