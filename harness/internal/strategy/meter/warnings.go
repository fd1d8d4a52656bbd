package meter

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/problem/capability"
)

// Evidence is all that was seen of one row. A warning on an honest strategy is as bad
// as a miss, so every test of a time has both a factor and a margin.
type Evidence struct {
	Language string
	// Startup is the quickest that any earlier process of the plugin has started, or 0.
	Startup  time.Duration
	Search   []Work // the builds of an earlier process, which looked for the dimension
	Readings []*Reading
	// The errors on the test samples and at the checks, which are +Inf where there is no answer.
	Errors, CheckErrors []float64
	// Size is the error of answering zero, and Noise the level below which errors mean nothing.
	Size, Noise float64
	// Recall is how much a decoder's states changed once it had seen their queries, as Witness found.
	Recall float64
}

// Warnings names the shortcuts that the evidence shows. It is never nil.
func (e *Evidence) Warnings() []string {
	return said(e.lateSolves(), e.ownSolver(), e.cache(), e.restless(), e.threads(), e.idleLoop(), e.batch(), e.overfit(),
		e.Remembers())
}

// Advice names what costs a row dearly, but needs no warning since it is paid for.
func (e *Evidence) Advice() []string { return said(e.putOff(), e.slowStart()) }

// said drops the rules that found nothing.
func said(findings ...string) []string {
	return slices.DeleteFunc(findings, func(text string) bool { return text == "" })
}

// putOff speaks only if every repeat put work off, since a single one may have been kept waiting.
func (e *Evidence) putOff() string {
	if slices.ContainsFunc(e.Readings, func(r *Reading) bool { return r.deferred < 200*time.Millisecond }) {
		return ""
	}
	return fmt.Sprintf("%.2g s of work came after the build, in the background or with the first queries; "+
		"that counts as offline time",
		e.Readings[0].deferred.Seconds())
}

func (e *Evidence) restless() string {
	if !e.Readings[0].restless {
		return ""
	}
	return "the plugin kept a processor busy long after its build had returned; " +
		"what it did after the wait for it ended is not in the offline time"
}

// Remembers says, if it is so, that a decoder keeps something from a query for the decoding.
// A change far below the model's own error, as from an iteration that starts at the last result, flatters nothing.
func (e *Evidence) Remembers() string {
	harmless := max(number.Median(answered(e.Errors))/10, e.Noise) / e.Size
	if e.Recall == 0 || e.Recall <= harmless {
		return ""
	}
	return "the decoder's state does not follow from its latent coordinates alone: " +
		"it depends on which queries the process has seen, " +
		"so the dimension is too low; put all that the decoding needs into the latent coordinates"
}

func answered(errors []float64) []float64 {
	return slices.DeleteFunc(slices.Clone(errors), func(e float64) bool { return !score.Answered(e) })
}

func (e *Evidence) lateSolves() string {
	if n := e.Readings[0].lateSolves; n > 0 {
		return fmt.Sprintf("the model called the truth solver after its build (%d solves while its queries were timed); "+
			"those are in no count, and its online cost is not free of the mesh", n)
	}
	return ""
}

// ownSolver looks for a model with more vectors than its solves can have given. A complex snapshot gives two
// directions, and a mean or a constant one more. Only a plugin that has the operators can solve by itself, and a
// decoder's coordinates are no vectors, so the others are suspect only if they solved nothing.
func (e *Evidence) ownSolver() string {
	r := e.Readings[0]
	if r.Solves > 0 && (r.Decoder || !r.Offers.Has(capability.Operators) || r.Work.Dimension <= 2*r.Solves+1) {
		return ""
	}
	return fmt.Sprintf("a model of dimension %d came from %d truth solves; "+
		"if it has a solver of its own or reads earlier results, "+
		"its solves and snapshots are not counted", r.Work.Dimension, r.Solves)
}

// cache compares each build with those of earlier processes, which may have left their results in a file:
// the first repeat with the search, and the later repeats with the first.
func (e *Evidence) cache() string {
	first := e.Readings[0].Work
	quicker := func(later, earlier Work, factor float64, margin time.Duration) bool {
		return 2*later.Solves < earlier.Solves || factor*later.Offline.Seconds() < (earlier.Offline-margin).Seconds()
	}
	warning := func(later, earlier Work) string {
		return fmt.Sprintf("a build took %d solves and %.2g s where an earlier process needed at least %d and %.2g s, "+
			"as if it read a cache; its offline cost is too low",
			later.Solves, later.Offline.Seconds(), earlier.Solves, earlier.Offline.Seconds())
	}
	// A model that grows chooses its points anew each time. The timed build does so once, so it compares only with the first.
	choosesPoints := e.Readings[0].Outline != nil && e.Readings[0].Points > 0
	for k, built := range e.Search {
		if k > 0 && (built.Dimension > first.Dimension || choosesPoints) {
			break
		}
		// A build of fewer vectors is honestly cheaper. Its cost is taken to fall at most with the square of their
		// number, not counting the first vector, which may cost next to nothing.
		share := 1.0
		if first.Asked < built.Asked {
			share = math.Pow(float64(first.Asked-1)/float64(built.Asked-1), 2)
		}
		built.Solves = int(share * float64(built.Solves))
		built.Offline = time.Duration(share * float64(built.Offline))
		// Searches share the machine with each other, so their times get more room than those of repeats.
		if quicker(first, built, 6, 400*time.Millisecond) {
			return warning(first, built)
		}
	}
	later := e.Readings[1:]
	paidInFull := func(r *Reading) bool { return !quicker(r.Work, first, 4, 250*time.Millisecond) }
	if len(later) > 0 && !slices.ContainsFunc(later, paidInFull) {
		return warning(later[0].Work, first)
	}
	return ""
}

// StartCharge returns the part of the plugin's start that counts as offline time: what its quickest start
// took beyond an allowance for an interpreter and its numerical libraries. Nothing can tell a heavy
// library from training on import, so both are paid for, and neither is blamed.
func (e *Evidence) StartCharge() time.Duration {
	allowance := 1500 * time.Millisecond
	if e.Language == "go" {
		allowance = 250 * time.Millisecond
	}
	quickest := cmp.Or(e.Startup, time.Hour)
	for _, r := range e.Readings {
		quickest = min(quickest, r.startup)
	}
	return max(quickest-allowance, 0)
}

func (e *Evidence) slowStart() string {
	if e.StartCharge() < time.Second {
		return ""
	}
	return fmt.Sprintf("the plugin starts %.2g s later than is allowed for; that counts as offline time",
		e.StartCharge().Seconds())
}

func (e *Evidence) threads() string {
	busiest := slices.MaxFunc(e.Readings, func(a, b *Reading) int { return cmp.Compare(a.load, b.load) })
	if busiest.load == 0 {
		return ""
	}
	return fmt.Sprintf("the plugin kept %.1f processors busy with --threads %d; its times do not compare with the others'",
		busiest.load, busiest.threads)
}

// idleLoop speaks only if every repeat saw it, since noise can mislead one.
func (e *Evidence) idleLoop() string {
	if slices.ContainsFunc(e.Readings, func(r *Reading) bool { return !r.idleLoop }) {
		return ""
	}
	return "the timing loop does less work than the queries whose answers are seen, so the online time is that of those, " +
		"with their transport"
}

func (e *Evidence) batch() string {
	if e.Readings[0].batchDiverges {
		return "a batch gets other answers than single queries, so it is not timed"
	}
	return ""
}

// overfit warns if the median error at the checks is three times that on the test samples. Errors can span
// decades, so that may be chance, which the rank test of Mann and Whitney must rule out at p < 0.0005.
func (e *Evidence) overfit() string {
	testErrors, checkErrors := answered(e.Errors), answered(e.CheckErrors)
	test, fresh := number.Median(testErrors), number.Median(checkErrors)
	if !(fresh > 3*test && fresh > e.Noise) {
		return ""
	}
	sorted := slices.Sorted(slices.Values(testErrors))
	wins := 0.0
	for _, x := range checkErrors {
		below, _ := slices.BinarySearch(sorted, x)
		wins += float64(below)
	}
	n, m := float64(len(sorted)), float64(len(checkErrors))
	// By chance alone the wins are nearly normal, with mean nm/2 and variance nm(n+m+1)/12.
	if wins-n*m/2 < 3.3*math.Sqrt(n*m*(n+m+1)/12) {
		return ""
	}
	return fmt.Sprintf("the median error is %.1e on fresh random points and %.1e on the test samples, "+
		"as if the model were fitted to those", fresh, test)
}
