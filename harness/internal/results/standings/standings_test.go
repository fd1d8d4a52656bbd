package standings_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/standings"
)

type change = func(*record.Row)

// row returns a model that meets its tolerance, after the changes.
func row(method string, dimension int, offline, online float64, changes ...change) record.Row {
	r := record.Row{
		Problem: "p", Strategy: method, Method: method, Status: record.OK, Goal: record.Goal{Tolerance: 1}, MaxError: 0.5,
		Dimension: dimension, Stored: dimension,
		Costs: record.Costs{OfflineSeconds: thrice(offline), OnlineSeconds: thrice(online), StateSeconds: thrice(online)},
	}
	for _, change := range changes {
		change(&r)
	}
	return r
}

func missed(r *record.Row) { r.Status, r.MaxError = record.NotReached, 2 }
func failed(r *record.Row) { r.Status = record.Failed }
func warned(r *record.Row) { r.Warnings = []string{"a cache"} }
func decoder(r *record.Row) {
	r.Latent = true
	r.StateSeconds = thrice(100)
}
func noTolerance(r *record.Row) {
	r.Tolerance = 0
	r.MaxError = 1 / number.Value(r.Dimension)
}
func given(r *record.Row)    { r.DimensionGiven = "dimension" }
func diverged(r *record.Row) { r.Status, r.Diverged = record.NotReached, 1 }

func thrice(seconds float64) []float64 { return []float64{seconds, seconds, seconds} }

func once(r *record.Row) {
	r.OfflineSeconds = r.OfflineSeconds[:1]
	r.OnlineSeconds = r.OnlineSeconds[:1]
}

func maxError(e number.Value) change { return func(r *record.Row) { r.MaxError = e } }

// fixed gives the row a dimension from the study, and no tolerance.
func fixed(r *record.Row) {
	noTolerance(r)
	given(r)
	r.FixedDimension = r.Dimension
}

func own(r *record.Row) {
	fixed(r)
	r.Options = fmt.Appendf(nil, `{"dimension":%d}`, r.Dimension)
}

// verdict returns all awards of a run as text.
func verdict(run *record.Run) string {
	var all []string
	for _, contest := range standings.New(run).Contests() {
		for _, award := range contest.Awards() {
			var names []string
			for _, e := range award.Entries {
				names = append(names, contest.Name(e))
			}
			all = append(all, fmt.Sprint(award.Title, " ", cmp.Or(strings.Join(names, ","), "undecided")))
		}
	}
	return strings.Join(all, "; ")
}

func seed(n uint64) change {
	return func(r *record.Row) {
		r.TrainingSeed = n
		r.Strategy = fmt.Sprint(r.Strategy, " training_seed=", n)
	}
}

func budget(n int) change {
	return func(r *record.Row) {
		r.MaxSnapshots = n
		r.Strategy = fmt.Sprint(r.Strategy, " max_snapshots=", n)
	}
}

func TestAwards(t *testing.T) {
	for name, c := range map[string]struct {
		rows []record.Row
		want string
	}{
		"three winners": {
			[]record.Row{row("a", 1, 9, 9), row("b", 9, 1, 9), row("c", 9, 9, 1)}, "smallest a; cheapest b; fastest c",
		},
		"three readings tie, or lead by a little": {
			[]record.Row{row("a", 1, 1, 1), row("b", 2, 1.1, 1.2)}, "smallest a; cheapest a,b; fastest a"},
		"one reading needs a wide lead": {
			[]record.Row{row("a", 1, 1, 1, once), row("b", 2, 2.9, 3.1, once)}, "smallest a; cheapest undecided; fastest a"},
		"a given dimension is not the smallest": {
			[]record.Row{
				row("a", 16, 1, 1, given), row("b", 97, 9, 9), row("c", 2, 9, 9, decoder, given),
			}, "smallest b; cheapest a; fastest a"},
		"a model that diverged wins nothing": {
			[]record.Row{row("a", 1, 1, 1, diverged), row("b", 9, 9, 9, missed)}, "closest b"},
		"a strategy's own dimension is not an equal setting": {
			[]record.Row{row("a", 50, 1, 1, own), row("b", 10, 9, 9, fixed)}, "most accurate b; cheapest b; fastest b"},
		"unless it is the study's": {
			[]record.Row{row("a", 10, 1, 1, own), row("b", 10, 9, 9, fixed)}, "most accurate a,b; cheapest a; fastest a"},
		"a decoder and a library are both taken to the state": {
			[]record.Row{row("a", 2, 9, 1, decoder), row("b", 5, 1, 9, func(r *record.Row) { r.StateSeconds = thrice(200) })},
			"smallest b; smallest latent a; cheapest b; fastest a"},
		"fewer vectors in all decide between equal dimensions": {
			[]record.Row{
				row("a", 5, 1, 1, func(r *record.Row) { r.Stored = 40 }), row("b", 5, 9, 9),
			}, "smallest b; cheapest a; fastest a"},
		"a miss wins nothing": {[]record.Row{row("a", 1, 1, 1, missed), row("b", 9, 9, 9)}, "smallest b; cheapest b; fastest b"},
		"nor does one miss among the seeds": {
			[]record.Row{
				row("a", 1, 1, 1, seed(1)), row("a", 1, 1, 1, seed(2), missed), row("b", 9, 9, 9, seed(1)), row("b",
					9, 9, 9, seed(2)),
			},
			"smallest b; cheapest b; fastest b"},
		"seeds that overlap tie": {
			[]record.Row{
				row("a", 9, 1, 1, seed(1)), row("a", 16, 1, 1, seed(2)), row("b", 15, 9, 9, seed(1)), row("b", 15, 9, 9, seed(2)),
			},
			"smallest a,b; cheapest a; fastest a"},
		"all miss": {[]record.Row{row("a", 1, 1, 1, missed), row("b", 1, 1, 1, failed)}, "closest a"},
		"all fail": {[]record.Row{row("a", 1, 1, 1, failed)}, ""},
		"a decoder is not smaller than a space": {
			[]record.Row{row("a", 2, 9, 1, decoder), row("b", 50, 1, 9)}, "smallest b; smallest latent a; cheapest b; fastest b"},
		"the best without a warning is named too": {
			[]record.Row{row("a", 9, 9, 1, warned), row("b", 1, 1, 9)}, "smallest b; cheapest b; fastest a; fastest b"},
		"times of other machines are not ranked": {
			[]record.Row{row("a", 1, 1, 1, func(r *record.Row) { r.Machine.Threads = 64 }), row("b", 9, 9, 9)}, "smallest a"},
		"a method does not tie with itself, and its best entry stands for it": {
			[]record.Row{row("a", 5, 1.1, 9, budget(10)), row("a", 5, 1, 1, budget(20))}, "smallest a max_snapshots=10; " +
				"cheapest a max_snapshots=20; fastest a max_snapshots=20"},
		"without a tolerance only equal budgets compare": {
			[]record.Row{
				row("a", 1, 1, 1, budget(10), noTolerance), row("b", 2, 9, 9, budget(10), noTolerance), row("a",
					4, 9, 9, budget(20), noTolerance),
			},
			"most accurate b; cheapest a; fastest a; most accurate a; cheapest a; fastest a"},
	} {
		if got := verdict(&record.Run{Rows: c.rows}); got != c.want {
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
	if got := s.Profiles(standings.Fastest); !slices.Equal(got[0], []float64{1, inf, inf}) ||
		!slices.Equal(got[1], []float64{1, 1, 4}) {
		t.Errorf("the profiles in time are %v", got)
	}
}

func TestOnlyFoundLinearDimensionsAreProfiled(t *testing.T) {
	s := standings.New(&record.Run{Rows: []record.Row{
		row("a", 4, 1, 1), row("b", 8, 1, 1), row("c", 1, 1, 1, decoder), row("d", 2, 1, 1, given),
	}})
	if got := s.Profiles(standings.Smallest); fmt.Sprint(got) != "[[1] [2] [] []]" {
		t.Errorf("the profiles in dimension are %v", got)
	}
	if got := s.Profiles(standings.Fastest); fmt.Sprint(got) != "[[1] [1] [100] [1]]" {
		t.Errorf("the profiles in the time of a query are %v", got)
	}
}

func TestAModelWorseThanDoingNothingIsNeitherCheapestNorFastest(t *testing.T) {
	for _, c := range []struct {
		mean, maxError number.Value
		winner         string
	}{
		{0.3, 0.4, "b"},
		{0.3, 0.2, "a"},
		{number.Missing(), 0.4, "a"},
		{number.Missing(), 367, "b"},
		{500, 367, "b"},
	} {
		run := &record.Run{
			Study:    record.Study{Relative: true},
			Problems: []record.Problem{{Name: "p", MeanError: c.mean}},
			Rows:     []record.Row{row("a", 10, 1, 1, fixed, maxError(c.maxError)), row("b", 10, 9, 9, fixed)},
		}
		if got := verdict(run); got != fmt.Sprintf("most accurate b; cheapest %[1]s; fastest %[1]s", c.winner) {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

// Each single timing is off by up to 70%, as on a busy machine.
func TestOneRepeatOfEqualMethodsGivesOneVerdict(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		run := &record.Run{}
		for i, method := range []string{"a", "b", "c"} {
			noise := rapid.Float64Range(1/1.7, 1.7)
			run.Rows = append(run.Rows, row(method, i+1, noise.Draw(t, "offline"), noise.Draw(t, "online"), once))
		}
		if got := verdict(run); got != "smallest a; cheapest undecided; fastest undecided" {
			t.Fatalf("got %q", got)
		}
	})
}

func TestAWarnedOrDivergedModelIsNotOnTheFront(t *testing.T) {
	s := standings.New(&record.Run{Rows: []record.Row{
		row("a", 1, 1, 1, warned), row("b", 1, 1, 2), row("c", 1, 1, 1, failed), row("d", 1, 1, 1, diverged),
	}})
	if front := s.Cases()[0].Front(standings.Online); len(front) != 1 || front[0].Cost != 2 {
		t.Errorf("got %v", front)
	}
}
