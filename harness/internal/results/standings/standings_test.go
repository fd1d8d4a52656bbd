package standings_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/standings"
)

type change = func(*record.Row)

// row returns a model that meets its tolerance, after the changes.
func row(method string, dimension int, offline, online float64, changes ...change) record.Row {
	r := record.Row{
		Problem: "p", Strategy: method, Method: method, Status: record.OK, Goal: record.Goal{Tolerance: 1}, MaxError: 0.5, Dimension: dimension, Stored: dimension,
		Costs: record.Costs{OfflineSeconds: []float64{offline}, OnlineSeconds: []float64{online}, StateSeconds: []float64{online}},
	}
	for _, change := range changes {
		change(&r)
	}
	return r
}

func missed(r *record.Row)      { r.Status, r.MaxError = record.NotReached, 2 }
func failed(r *record.Row)      { r.Status = record.Failed }
func warned(r *record.Row)      { r.Warnings = []string{"a cache"} }
func decoder(r *record.Row)     { r.Latent, r.StateSeconds = true, []float64{100} }
func noTolerance(r *record.Row) { r.Tolerance, r.MaxError = 0, 1/record.Number(r.Dimension) }
func thrice(r *record.Row)      { r.OnlineSeconds = slices.Repeat(r.OnlineSeconds, 3) }

func seed(n uint64) change {
	return func(r *record.Row) { r.TrainingSeed, r.Strategy = n, fmt.Sprint(r.Strategy, " training_seed=", n) }
}

func budget(n int) change {
	return func(r *record.Row) { r.MaxSnapshots, r.Strategy = n, fmt.Sprint(r.Strategy, " max_snapshots=", n) }
}

func TestAwards(t *testing.T) {
	for name, c := range map[string]struct {
		rows []record.Row
		want string
	}{
		"three winners": {[]record.Row{row("a", 1, 9, 9), row("b", 9, 1, 9), row("c", 9, 9, 1)}, "smallest a; cheapest b; fastest c"},
		"one reading needs a wide lead, and three do not": {
			[]record.Row{row("a", 1, 1, 1, thrice), row("b", 2, 1.4, 1.4, thrice)}, "smallest a; cheapest a,b; fastest a"},
		"fewer vectors in all decide between equal dimensions": {
			[]record.Row{row("a", 5, 1, 1, func(r *record.Row) { r.Stored = 40 }), row("b", 5, 9, 9)}, "smallest b; cheapest a; fastest a"},
		"a miss wins nothing": {[]record.Row{row("a", 1, 1, 1, missed), row("b", 9, 9, 9)}, "smallest b; cheapest b; fastest b"},
		"nor does one miss among the seeds": {
			[]record.Row{row("a", 1, 1, 1, seed(1)), row("a", 1, 1, 1, seed(2), missed), row("b", 9, 9, 9, seed(1)), row("b", 9, 9, 9, seed(2))},
			"smallest b; cheapest b; fastest b"},
		"seeds that overlap tie": {
			[]record.Row{row("a", 9, 1, 1, seed(1)), row("a", 16, 1, 1, seed(2)), row("b", 15, 9, 9, seed(1)), row("b", 15, 9, 9, seed(2))},
			"smallest a,b; cheapest a; fastest a"},
		"all miss": {[]record.Row{row("a", 1, 1, 1, missed), row("b", 1, 1, 1, failed)}, "closest a"},
		"all fail": {[]record.Row{row("a", 1, 1, 1, failed)}, ""},
		"a decoder is not smaller than a space": {
			[]record.Row{row("a", 2, 9, 1, decoder), row("b", 50, 1, 9)}, "smallest b; smallest latent a; cheapest b; fastest a; fastest state b"},
		"the best without a warning is named too": {
			[]record.Row{row("a", 9, 9, 1, warned), row("b", 1, 1, 9)}, "smallest b; cheapest b; fastest a; fastest b"},
		"times of other machines are not ranked": {
			[]record.Row{row("a", 1, 1, 1, func(r *record.Row) { r.Machine.Threads = 64 }), row("b", 9, 9, 9)}, "smallest a"},
		"a method does not tie with itself": {
			[]record.Row{row("a", 5, 1.1, 9, budget(10)), row("a", 5, 1, 1, budget(20))}, "smallest a max_snapshots=10; cheapest a max_snapshots=10; fastest a max_snapshots=20"},
		"without a tolerance only equal budgets compare": {
			[]record.Row{row("a", 1, 1, 1, budget(10), noTolerance), row("b", 2, 9, 9, budget(10), noTolerance), row("a", 4, 9, 9, budget(20), noTolerance)},
			"most accurate b; cheapest a; fastest a; most accurate a; cheapest a; fastest a"},
	} {
		var got []string
		for _, contest := range standings.New(&record.Run{Rows: c.rows}).Contests() {
			for _, award := range contest.Awards() {
				var names []string
				for _, e := range award.Entries {
					names = append(names, contest.Name(e))
				}
				got = append(got, fmt.Sprint(award.Title, " ", strings.Join(names, ",")))
			}
		}
		if strings.Join(got, "; ") != c.want {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestFailedSeedsFlatterNothing(t *testing.T) {
	s := standings.New(&record.Run{Rows: []record.Row{
		row("a", 1, 1, 1, seed(1)), row("a", 1, 1, 1, seed(2), failed), row("a", 3, 1, 1, seed(3), missed),
		row("b", 2, 4, 4, seed(1)), row("b", 2, 4, 4, seed(2)), row("b", 2, 4, 4, seed(3), decoder),
	}})
	if got := s.Entries[0].Spread(standings.MaxError); len(s.Entries) != 2 || got.Median != 2 || got.Lo != 0.5 {
		t.Errorf("got %d entries, and an error of %v", len(s.Entries), got)
	}
	inf := math.Inf(1)
	if got := s.Profiles(standings.Online, false); !slices.Equal(got[0], []float64{1, inf, inf}) || !slices.Equal(got[1], []float64{1, 1, 4}) {
		t.Errorf("the profiles in time are %v", got)
	}
	if got := s.Profiles(standings.Size, true); !slices.Equal(got[1], []float64{1, 2, inf}) {
		t.Errorf("the profiles in dimension are %v", got)
	}
}

func TestAWarnedModelIsNotOnTheFront(t *testing.T) {
	s := standings.New(&record.Run{Rows: []record.Row{row("a", 1, 1, 1, warned), row("b", 1, 1, 2), row("c", 1, 1, 1, failed)}})
	if front := s.Cases()[0].Front(standings.Online); len(front) != 1 || front[0].Cost != 2 {
		t.Errorf("got %v", front)
	}
}
