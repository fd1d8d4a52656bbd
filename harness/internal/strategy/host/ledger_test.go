package host

import (
	"strings"
	"testing"
	"time"
)

// refused checks that there is an error, and that it has the text.
func refused(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got %v, want an error with %q", err, text)
	}
}

func accepted(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestAPointIsOneSnapshotHoweverOftenItIsSolved(t *testing.T) {
	var l Ledger
	l.open(0, nil)
	accepted(t, l.draw(3, [][]float64{{1}, {2}, {1}}))
	accepted(t, l.draw(1, [][]float64{{2}}))
	accepted(t, l.draw(5, nil))
	if got := l.Usage(); got != (Usage{Solves: 9, Snapshots: 2}) {
		t.Errorf("got %+v", got)
	}
}

func TestACallBeyondTheBudgetIsRefusedWhole(t *testing.T) {
	var l Ledger
	l.open(2, nil)
	accepted(t, l.draw(1, [][]float64{{1}}))
	refused(t, l.draw(2, [][]float64{{2}, {3}}), "max_snapshots = 2 allows no more snapshots: 1 are taken, and 2 more")
	accepted(t, l.draw(2, [][]float64{{1}, {3}}))
	if got := l.Usage(); got != (Usage{Solves: 3, Snapshots: 2}) {
		t.Errorf("got %+v", got)
	}
}

func TestADataSetHasSnapshotsOnlyAtItsTrainingPoints(t *testing.T) {
	var l Ledger
	l.open(0, [][]float64{{1, 2}})
	accepted(t, l.draw(1, [][]float64{{1, 2}}))
	refused(t, l.draw(1, [][]float64{{1, 2 + 1e-15}}), "only at its training points")
}

func TestWaitsThatOverlapCountOnceAndAreAllCharged(t *testing.T) {
	const pause = 5 * time.Millisecond
	var l Ledger
	inner := func() (time.Duration, error) {
		time.Sleep(pause)
		return time.Minute, nil
	}
	start := time.Now()
	accepted(t, l.wait(func() (time.Duration, error) { return time.Hour, l.wait(inner) }))
	elapsed := time.Since(start)
	if got := l.Usage(); got.Waited < pause || got.Waited > elapsed || got.Charged != time.Hour+time.Minute {
		t.Errorf("got %+v in %v", got, elapsed)
	}
}
