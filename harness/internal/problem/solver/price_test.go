package solver

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// priced opens the problem as a run does.
func (b *bench) priced(last float64) (truth.Truth, truth.Price) {
	b.timed = true
	opened := must(b.open(b.Context(), last))
	return opened, must(opened.(truth.Priced).Price(b.Context()))
}

func TestFitTellsTheStartUpFromTheSolves(t *testing.T) {
	for name, c := range map[string]struct {
		timings        []timing
		price, startup float64
	}{
		"exact":             {[]timing{{1, 2.5}, {10, 7}, {4, 4}}, 0.5, 2},
		"no single":         {[]timing{{4, 4}, {10, 7}}, 0.5, 2},
		"cold first call":   {[]timing{{1, 60}, {1, 2.5}, {1, 2.5}, {10, 7}}, 0.5, 2},
		"cold large call":   {[]timing{{1, 2.5}, {10, 60}, {10, 7}}, 0.5, 2},
		"lost in the noise": {[]timing{{1, 2.1}, {10, 2}}, 0.002, 2.098},
		"no start-up":       {[]timing{{1, 0.5}, {10, 10}}, 1, 0},
		"one size":          {[]timing{{1, 3}, {1, 2}, {1, 9}}, 3, 0},
	} {
		got := fit(c.timings)
		miss := math.Hypot(got.Snapshot.Seconds()-c.price, got.Startup.Seconds()-c.startup)
		if !(miss < 1e-8) || got.WithStartup != (name == "one size") {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestASnapshotHasOnePriceWithoutTheStartUp(t *testing.T) {
	if testing.Short() {
		t.Skip("this test is slow")
	}
	b := newBench(t, "start slow", "batch = 50")
	opened, price := b.priced(43)
	// The share of a call of 20 points is 80 ms, and that of a single one 1030 ms.
	if price.Snapshot <= 0 || price.Snapshot > 75*time.Millisecond || price.Startup < 900*time.Millisecond {
		t.Errorf("got %+v for a start-up of 1 s and solves of 30 ms", price)
	}
	single := b.snapshots(opened, span(44, 44))
	batched := b.snapshots(opened, span(40, 49))
	if single != price.Snapshot || batched != 10*price.Snapshot {
		t.Errorf("charged %v for one and %v for ten, at %v each", single, batched, price.Snapshot)
	}
	b.keys = "batch = 1"
	if _, again := b.priced(43); again != price {
		t.Errorf("the price was %+v and then %+v", price, again)
	}
	b.solvedOnce(49)
}

func TestCallsOfOneSizeCostOneMoreCallAndOnlyOnce(t *testing.T) {
	b := newBench(t, "", "batch = 3")
	must(b.open(t.Context(), 6))
	b.priced(6)
	if _, price := b.priced(6); price.WithStartup || !slices.Equal(b.notes("calls"), []float64{1, 3, 3}) {
		t.Errorf("got %+v from calls of %v points", price, b.notes("calls"))
	}
}

func TestABatchOfOneIsKeptToAndAChildCostsNothing(t *testing.T) {
	b := newBench(t, "child", "batch = 1")
	_, price := b.priced(6)
	if !price.WithStartup || price.Snapshot >= time.Second || slices.Max(b.notes("calls")) != 1 {
		t.Errorf("got %+v from calls of %v points", price, b.notes("calls"))
	}
	b.solvedOnce(6)
}

func TestASolverMayStateItsTimes(t *testing.T) {
	const stated = 2500 * time.Millisecond
	for text, want := range map[string]time.Duration{"2.5": stated, "0.25D+01": stated, "0": time.Nanosecond} {
		t.Run(text, func(t *testing.T) {
			b := newBench(t, "states  "+text+"\r", "batch = 1")
			opened, price := b.priced(2)
			if price.Snapshot != want || price.WithStartup || b.snapshots(opened, span(1, 3)) != 3*want {
				t.Errorf("got %+v", price)
			}
		})
	}
}

func TestBadStatedTimesAreRefusedAndLoseNoSolution(t *testing.T) {
	for text, want := range map[string]string{
		"-1":    `"-1" for point 1`,
		"nan":   `"nan"`,
		"1e300": `"1e300"`,
		"1 2":   "2 times for 1 points",
	} {
		t.Run(text, func(t *testing.T) {
			b := newBench(t, "states "+text, "")
			_, err := b.open(t.Context(), 1)
			b.fails(err, "seconds.txt", want)
			if len(b.entries()) != 1 {
				t.Error("the solution is lost")
			}
		})
	}
}
