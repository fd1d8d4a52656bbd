package meter

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/shared/ladder"
)

// Evidence is all that was seen of one row. A warning on an honest strategy is as bad
// as a miss, so every test of a time has both a factor and a margin.
type Evidence struct {
	Language string
	// Startup is the quickest that any earlier process of the plugin has started, or 0.
	Startup  time.Duration
	Search   []Work // the builds of an earlier process, which looked for the dimension
	Readings []*Reading
	// The errors on the test samples and at the checks, and the level below which they mean nothing.
	Errors, CheckErrors []float64
	Noise               float64
}

// Warnings names the shortcuts that the evidence shows. It is never nil.
func (e *Evidence) Warnings() []string {
	all := []string{e.lateSolves(), e.ownSolver(), e.cache(), e.slowStart(), e.threads(), e.idleLoop(), e.batch(), e.overfit()}
	return slices.DeleteFunc(all, func(w string) bool { return w == "" })
}

// Advice names what costs a row dearly, but needs no warning since it is paid for.
func (e *Evidence) Advice() []string {
	if slices.ContainsFunc(e.Readings, func(r *Reading) bool { return r.lazy < 50*time.Millisecond }) {
		return nil
	}
	return []string{fmt.Sprintf("the first queries took %.2g s longer than the later ones; that counts as offline time", e.Readings[0].lazy.Seconds())}
}

func (e *Evidence) lateSolves() string {
	if n := e.Readings[0].lateSolves; n > 0 {
		return fmt.Sprintf("the model called the truth solver after its build (%d solves while its queries were timed); "+
			"those are in no count, and its online cost is not free of the mesh", n)
	}
	return ""
}

func (e *Evidence) ownSolver() string {
	// A complex snapshot gives two directions, and a mean or a constant one more.
	r := e.Readings[0]
	if r.Solves > 0 && (r.Decoder || !r.Rung.Serves(ladder.Operators) || r.Work.Dimension <= 2*r.Solves+1) {
		return ""
	}
	return fmt.Sprintf("a model of dimension %d came from %d truth solves; if it has a solver of its own or reads earlier results, "+
		"its solves and snapshots are not counted", r.Work.Dimension, r.Solves)
}

// cache compares each build with those of earlier processes, which may have left it their results.
func (e *Evidence) cache() string {
	first := e.Readings[0].Work
	quicker := func(later, earlier Work, factor float64, margin time.Duration) bool {
		return 2*later.Solves < earlier.Solves || factor*later.Offline.Seconds() < (earlier.Offline-margin).Seconds()
	}
	warning := func(later, earlier Work) string {
		return fmt.Sprintf("a build took %d solves and %.2g s where an earlier process needed at least %d and %.2g s, as if it read a cache; its offline cost is too low",
			later.Solves, later.Offline.Seconds(), earlier.Solves, earlier.Offline.Seconds())
	}
	for k, built := range e.Search {
		if built.Dimension > first.Dimension && k > 0 {
			break
		}
		// Fewer vectors may be cheaper, by the square at most. Searches share the machine, so their times get more room.
		share := math.Pow(min(1, float64(first.Dimension)/float64(built.Dimension)), 2)
		built.Solves, built.Offline = int(share*float64(built.Solves)), time.Duration(share*float64(built.Offline))
		if quicker(first, built, 6, 400*time.Millisecond) {
			return warning(first, built)
		}
	}
	later := e.Readings[1:]
	if len(later) > 0 && !slices.ContainsFunc(later, func(r *Reading) bool { return !quicker(r.Work, first, 4, 250*time.Millisecond) }) {
		return warning(later[0].Work, first)
	}
	return ""
}

// slowStart goes by the quickest start, and allows what an interpreter and its numerical libraries take.
func (e *Evidence) slowStart() string {
	allowance, quickest, offline := 1500*time.Millisecond, cmp.Or(e.Startup, time.Hour), time.Hour
	if e.Language == "go" {
		allowance = 250 * time.Millisecond
	}
	for _, r := range e.Readings {
		quickest, offline = min(quickest, r.startup), min(offline, r.Offline)
	}
	if quickest < allowance+offline/2 {
		return ""
	}
	return fmt.Sprintf("the plugin takes %.2g s to start, beside %.2g s offline; work that it does on import is not in the offline time", quickest.Seconds(), offline.Seconds())
}

func (e *Evidence) threads() string {
	load := slices.MaxFunc(e.Readings, func(a, b *Reading) int { return cmp.Compare(a.load, b.load) }).load
	if load == 0 {
		return ""
	}
	return fmt.Sprintf("the plugin kept %.1f processors busy with --threads %d; its times do not compare with the others'", load, runtime.GOMAXPROCS(0))
}

func (e *Evidence) idleLoop() string {
	if slices.ContainsFunc(e.Readings, func(r *Reading) bool { return !r.idleLoop }) {
		return ""
	}
	return "the timing loop does less work than the queries whose answers are seen, so the online time is that of those, with their transport"
}

func (e *Evidence) batch() string {
	if e.Readings[0].batchDiverges {
		return "a batch gets other answers than single queries, so it is not timed"
	}
	return ""
}

// overfit wants a median error three times as large at the checks as on the samples. Errors can
// span decades, so chance must also be ruled out, by the rank test of Mann and Whitney at p < 0.0005.
func (e *Evidence) overfit() string {
	test, fresh := record.Median(e.Errors), record.Median(e.CheckErrors)
	if !(fresh > 3*test && fresh > e.Noise) {
		return ""
	}
	sorted, wins := slices.Sorted(slices.Values(e.Errors)), 0.0
	for _, x := range e.CheckErrors {
		below, _ := slices.BinarySearch(sorted, x)
		wins += float64(below)
	}
	n, m := float64(len(sorted)), float64(len(e.CheckErrors))
	if wins-n*m/2 < 3.3*math.Sqrt(n*m*(n+m+1)/12) {
		return ""
	}
	return fmt.Sprintf("the median error is %.1e on fresh random points and %.1e on the test samples, as if the model were fitted to those", fresh, test)
}
