//go:build peer

// Command peer measures rombench beside CHOLMOD and OpenBLAS, and prints the
// table of docs/performance.md. Run it with "./bench.sh --peer".
//
// It is no part of the product: only the build tag "peer" compiles it.
package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"runtime"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/checkerboard"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/table"
	"github.com/rombench/rombench/shared/sampling"
)

var (
	command = flag.String("rombench", "bin/rombench", "the command to measure")
	rounds  = flag.Int("rounds", 5, "times that the two sides take turns; medians are reported")
	short   = flag.Bool("short", false, "leave out the paper study and the fine mesh")
)

func must[T any](v T, err error) T {
	check(err)
	return v
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// A contender does some work and returns its seconds for each unit.
type contender func() float64

func timed(units int, work func()) contender {
	return func() float64 {
		start := time.Now()
		work()
		return time.Since(start).Seconds() / float64(units)
	}
}

// race lets the contenders take turns, so that drift hits all alike, and returns their medians.
func race(contenders ...contender) []float64 {
	times := make([][]float64, len(contenders))
	for range *rounds {
		for i, c := range contenders {
			times[i] = append(times[i], c())
		}
	}
	medians := make([]float64, len(times))
	for i := range times {
		medians[i] = record.Median(times[i])
	}
	return medians
}

// A trial is the first samples of the benchmark's problem, with rombench's solutions.
type trial struct {
	problem   *fem.Problem
	points, u [][]float64
}

func newTrial(mesh, count int) *trial {
	p := must(checkerboard.Board{S: 2, AMin: 0.01, Mesh: mesh, Degree: 1, LayoutSeed: 515}.Problem())
	t := &trial{p, sampling.LibStdCxx(515).Draw(count, p.Box, nil), dense.New(count, p.Unknowns())}
	must(must(fem.NewSolver(p)).Snapshots(context.Background(), t.u, t.points))
	return t
}

// A route is one way to use CHOLMOD.
type route struct {
	name    string
	work    contender
	seconds float64
	free    func()
}

// against races ours with the routes, and returns our times and the fastest route's.
func against(routes []route, ours ...contender) (times []float64, best route) {
	all := slices.Clone(ours)
	for _, r := range routes {
		all = append(all, r.work)
	}
	times = race(all...)
	k := floats.MinIdx(times[len(ours):])
	best = routes[k]
	best.seconds = times[len(ours)+k]
	return times, best
}

// finalists tries every method of CHOLMOD with each block size, where 0 means
// refactorising, and checks their solutions. One trial is too noisy to name a
// winner, so it returns the quickest four.
func (t *trial) finalists(blocks ...int) (routes []route) {
	n, count := t.problem.Unknowns(), len(t.points)
	u := make([]float64, n*count)
	for _, m := range methods {
		for _, block := range blocks {
			name := fmt.Sprintf("%v, conjugate gradients on %d at once", m, block)
			if block == 0 {
				name = fmt.Sprintf("%v, refactorising", m)
			}
			c := must(newCholmod(t.problem, m))
			work := timed(count, func() {
				if block == 0 {
					check(c.refactorize(u, t.points))
				} else {
					c.iterate(u, t.points, block)
				}
			})
			seconds := min(work(), work())
			for i, v := range t.u {
				dense.AddScaled(u[i*n:][:n], -1, v)
			}
			if gap := slices.Max(t.problem.Inner.Norms(dense.Split(u, count, n))); !(gap < 1e-10) {
				log.Fatalf("CHOLMOD (%s) and rombench differ by %.1e", name, gap)
			}
			log.Printf("%d unknowns, CHOLMOD %s: %s", n, name, table.Seconds(seconds))
			routes = append(routes, route{name, work, seconds, c.free})
			if slices.SortFunc(routes, func(a, b route) int { return cmp.Compare(a.seconds, b.seconds) }); len(routes) > 4 {
				routes[4].free()
				routes = routes[:4]
			}
		}
	}
	return routes
}

func main() {
	flag.Parse()
	log.SetFlags(0)
	log.Printf("%v; OpenBLAS kernel %s", machine.This(), openBLASKernel())
	runtime.GOMAXPROCS(1)
	results := &table.Table{Header: []string{"measurement", "against", "rombench", "the other", "ratio"}, Labels: 2}
	add := func(what, against string, ours, theirs float64) {
		results.Add(what, against, table.Seconds(ours), table.Seconds(theirs), table.Digits(theirs/ours))
	}

	const order = 1000
	numbers := sampling.NumPy(1).Draw(3, fem.Box{Lo: make([]float64, order*order), Hi: slices.Repeat([]float64{1}, order*order)}, nil)
	square := func(i int) [][]float64 { return dense.Split(numbers[i], order, order) }
	times := race(timed(1, func() { dense.AddMul(square(2), 1, square(0), square(1)) }),
		timed(1, func() { openBLASProduct(order, numbers[0], numbers[1], numbers[2]) }))
	add("matrix product of order 1000", "OpenBLAS, kernel "+openBLASKernel(), times[0], times[1])

	for _, mesh := range []int{128, 256} {
		t := newTrial(mesh, 1024/mesh)
		solver := must(fem.NewDirectSolver(t.problem))
		times, peer := against(t.finalists(0), timed(len(t.points), func() {
			for i := range t.points { // one at a time, like the peer
				must(solver.Snapshots(context.Background(), t.u[i:i+1], t.points[i:i+1]))
			}
		}))
		add(fmt.Sprintf("direct path at mesh %d, a sample", mesh), "CHOLMOD: "+peer.name, times[0], peer.seconds)
	}

	var memory float64
	truth := func(threads string) contender {
		return func() float64 {
			c := must(rombench(128, "truth", "--threads", threads))
			if threads == "1" {
				memory = max(memory, c.bytes)
			}
			return c.seconds / 1000
		}
	}
	times, peer := against(newTrial(128, 32).finalists(0, 1, 4, 32), truth("1"), truth("2"))
	add("rombench truth at mesh 128, a sample", "CHOLMOD: "+peer.name, times[0], peer.seconds)
	add("the same on two threads", "one thread", times[1], times[0])

	if !*short {
		paper := must(rombench(0, "run", "paper", "--threads", "2"))
		add(fmt.Sprintf("rombench run paper on two threads (%.2f GiB)", paper.bytes/(1<<30)), "9000 samples of CHOLMOD", paper.seconds, 9000*peer.seconds)
		fine := must(rombench(408, "truth", "--threads", "1"))
		results.Add("time at mesh 408, a sample", "mesh 128", table.Seconds(fine.seconds/1000), table.Seconds(times[0]), "grows "+table.Digits(fine.seconds/1000/times[0]))
		results.Add("memory at mesh 408", "mesh 128", fmt.Sprintf("%.0f MiB", fine.bytes/(1<<20)), fmt.Sprintf("%.0f MiB", memory/(1<<20)), "grows "+table.Digits(fine.bytes/memory))
	}
	check(results.Markdown(os.Stdout))
}
