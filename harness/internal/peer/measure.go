//go:build peer

package main

import (
	"fmt"
	"log"
	"os"
	"slices"
	"strconv"
	"syscall"

	"github.com/dustin/go-humanize"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/results/table"
	"github.com/rombench/rombench/harness/internal/study"
)

// results has a table of the truth solver's speed, and one of all other figures.
type results struct{ speed, other table.Table }

func newResults() *results {
	return &results{
		table.Table{Header: []string{
			"problem", "the peer's fastest route", "unknowns", "rombench", "the peer", "times faster", "alone", "factorising",
			"entries ÷ METIS's",
		}, Labels: 2},
		table.Table{Header: []string{"measurement", "against", "rombench", "the other", "rombench ÷ the other"}, Labels: 2},
	}
}

func (r *results) add(what, against string, ours, theirs float64, format func(float64) string) {
	r.other.Add(what, against, format(ours), format(theirs), table.Digits(ours/theirs))
}

func (r *results) print() {
	for _, t := range []table.Table{r.speed, r.other} {
		if t.Rows != nil {
			fmt.Println()
			check(t.Markdown(os.Stdout))
		}
	}
}

func memory(bytes float64) string { return humanize.IBytes(uint64(bytes)) }

// timed returns the processor seconds of some work.
func timed(work func()) float64 {
	var before, after syscall.Rusage
	check(syscall.Getrusage(syscall.RUSAGE_SELF, &before))
	work()
	check(syscall.Getrusage(syscall.RUSAGE_SELF, &after))
	return float64(after.Utime.Nano()+after.Stime.Nano()-before.Utime.Nano()-before.Stime.Nano()) / 1e9
}

// A contender does some work and returns the seconds for one unit of it.
type contender func() float64

// race lets our contenders and the peer take turns, so that drift hits all alike. It
// returns the medians: ours, and those of the peer's routes, the fastest first.
func race(peerArgs []string, ours ...contender) (medians []float64, routes []route) {
	times := make([][]float64, len(ours))
	theirs := map[string][]float64{}
	for range *rounds {
		for i, c := range ours {
			times[i] = append(times[i], c())
		}
		routes, _ = peer(peerArgs...)
		for _, r := range routes {
			theirs[r.name] = append(theirs[r.name], r.seconds)
		}
	}
	for _, t := range times {
		medians = append(medians, number.Median(t))
	}
	for i, r := range routes {
		routes[i].seconds = number.Median(theirs[r.name])
	}
	return medians, fastestFirst(routes)
}

// truth times the whole command on a study's one problem, then samples that come one at a
// time, then samples that are each factorised. Each meets the peer's fastest route of its kind.
func (r *results) truth(name, file string) {
	t := newTrial(must(study.Load(file)), 0)
	systems := t.file(peerSamples)
	finalists, metis := search(systems)
	ours, routes := race(append([]string{systems}, finalists...),
		func() float64 { return rombench(1, "truth", file).processor / samples },
		t.singly(t.solver), t.singly(must(fem.NewDirectSolver(t.problem))))
	fastest := func(kind func(route) bool) float64 { return routes[slices.IndexFunc(routes, kind)].seconds }
	entries := ""
	if metis > 0 {
		entries = table.Digits(float64(t.solver.FactorEntries()) / metis)
	}
	r.speed.Add(name, routes[0].name, strconv.Itoa(t.problem.Unknowns()/t.parts()), table.Seconds(ours[0]),
		table.Seconds(routes[0].seconds),
		table.Digits(routes[0].seconds/ours[0]), table.Digits(fastest(route.alone)/ours[1]),
		table.Digits(fastest(route.direct)/ours[2]), entries)
}

func (r *results) threads(name, file string) {
	var seconds [2][]float64
	for k := range 2 * *rounds {
		seconds[k%2] = append(seconds[k%2], rombench(1+k%2, "truth", file).elapsed/samples)
	}
	r.add(name+": a sample on two threads", "one thread", number.Median(seconds[1]), number.Median(seconds[0]), table.Seconds)
}

// These are the numbers of two of the peer's routes, both supernodal and in METIS's order.
const (
	refactorising = "0"
	iterating     = "4" // on the widest block
)

// first sets the whole command, on a study with a single sample, against one factorisation and solve.
func (r *results) first(name, file string) {
	const inNestedOrder = "10" // supernodal too
	t := newTrial(must(study.Load(file)), 0)
	ours, routes := race([]string{t.file(1), refactorising, inNestedOrder}, func() float64 {
		return rombench(1, "truth", file).processor
	})
	r.add(fmt.Sprintf("%d %s: the first solution, with all set-up", t.problem.Unknowns(), name),
		"a factorisation and a solve by "+routes[0].library(), ours[0], routes[0].seconds, table.Seconds)
}

// memory sets the peak of the whole command against that of factorising one sample.
func (r *results) memory(name, file string) {
	t := newTrial(must(study.Load(file)), 0)
	what := fmt.Sprintf("%d %s: memory", t.problem.Unknowns(), name)
	routes, theirs := peer(t.file(1), refactorising)
	r.add(what, "a factorisation by "+routes[0].library(), rombench(1, "truth", file).bytes, theirs, memory)
}

// growth compares single runs on a study and on a larger one, where a search would take too long. The
// peer's memory is that of factorising one sample, for iterating keeps a matrix for each.
func (r *results) growth(name string, small, large func() string) {
	measure := func(file string) (ours, theirs outcome) {
		t := newTrial(must(study.Load(file)), 0)
		routes, _ := peer(t.file(peerSamples), refactorising, iterating)
		_, bytes := peer(t.file(1), refactorising)
		return rombench(1, "truth", file), outcome{processor: samples * routes[0].seconds, bytes: bytes}
	}
	ours, theirs := measure(small())
	oursLarge, theirsLarge := measure(large())
	name += " at ten times the unknowns: "
	r.add(name+"a sample", "CHOLMOD", oursLarge.processor/samples, theirsLarge.processor/samples, table.Seconds)
	r.add(name+"growth of the time", "CHOLMOD", oursLarge.processor/ours.processor, theirsLarge.processor/theirs.processor,
		table.Digits)
	r.add(name+"memory", "CHOLMOD", oursLarge.bytes, theirsLarge.bytes, memory)
	r.add(name+"growth of the memory", "CHOLMOD", oursLarge.bytes/ours.bytes, theirsLarge.bytes/theirs.bytes, table.Digits)
}

func (r *results) product() {
	const order = 1000 // as in peer.c
	square := func() [][]float64 { return dense.Split(slices.Repeat([]float64{1}, order*order), order, order) }
	a, b, c := square(), square(), square()
	multiply := func() { dense.AddMul(c, 1, a, b) }
	ours, routes := race(nil, func() float64 { multiply(); return timed(multiply) })
	r.add("matrix product of order 1000", routes[0].name, ours[0], routes[0].seconds, table.Seconds)
}

// paper sets a single run of the whole study against the peer's fastest solves of each of its problems.
func (r *results) paper() {
	s := must(study.Load("paper"))
	solves, seconds := 0, 0.0
	for i, spec := range s.Problems {
		t := newTrial(s, i)
		systems := t.file(peerSamples)
		finalists, _ := search(systems)
		routes, _ := peer(append([]string{systems}, finalists...)...)
		log.Printf("  %s: %s, %s", spec.Name, routes[0].name, table.Seconds(routes[0].seconds))
		solves += t.samples
		seconds += float64(t.samples) * routes[0].seconds
	}
	ours := rombench(2, "run", "paper")
	r.add(fmt.Sprintf("rombench run paper on two threads (%s)", memory(ours.bytes)), fmt.Sprintf("CHOLMOD's %d solves",
		solves), ours.elapsed, seconds, table.Seconds)
}
