//go:build peer

// Command peer measures rombench beside CHOLMOD and OpenBLAS, and prints the
// table of docs/performance.md. Run it with "./bench.sh --peer".
//
// It is no part of the product: only the build tag "peer" compiles it.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"runtime"
	"slices"
	"time"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/checkerboard"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/harness/internal/record"
	"github.com/rombench/rombench/harness/internal/table"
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

// fastest tries every method of CHOLMOD with each block size, where 0 means
// refactorising. It checks their solutions, and returns the quickest route.
func (t *trial) fastest(blocks ...int) (name string, best contender) {
	n, count, least := t.problem.Unknowns(), len(t.points), math.Inf(1)
	u := make([]float64, n*count)
	for _, m := range methods {
		for _, block := range blocks {
			route := fmt.Sprintf("%v, conjugate gradients on %d at once", m, block)
			if block == 0 {
				route = fmt.Sprintf("%v, refactorising", m)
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
				log.Fatalf("CHOLMOD (%s) and rombench differ by %.1e", route, gap)
			}
			if log.Printf("%d unknowns, CHOLMOD %s: %s", n, route, table.Seconds(seconds)); seconds < least {
				name, best, least = route, work, seconds
			} else {
				c.free()
			}
		}
	}
	return name, best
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
		route, peer := t.fastest(0)
		solver := must(fem.NewDirectSolver(t.problem))
		times = race(timed(len(t.points), func() {
			for i := range t.points { // one at a time, like the peer
				must(solver.Snapshots(context.Background(), t.u[i:i+1], t.points[i:i+1]))
			}
		}), peer)
		add(fmt.Sprintf("direct path at mesh %d, a sample", mesh), "CHOLMOD: "+route, times[0], times[1])
	}

	route, peer := newTrial(128, 32).fastest(0, 1, 4, 32)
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
	times = race(truth("1"), peer, truth("2"))
	add("rombench truth at mesh 128, a sample", "CHOLMOD: "+route, times[0], times[1])
	add("the same on two threads", "one thread", times[2], times[0])

	if !*short {
		paper := must(rombench(0, "run", "paper", "--threads", "2"))
		add(fmt.Sprintf("rombench run paper on two threads (%.2f GiB)", paper.bytes/(1<<30)), "9000 samples of CHOLMOD", paper.seconds, 9000*times[1])
		fine := must(rombench(408, "truth", "--threads", "1"))
		results.Add("time at mesh 408, a sample", "mesh 128", table.Seconds(fine.seconds/1000), table.Seconds(times[0]), "grows "+table.Digits(fine.seconds/1000/times[0]))
		results.Add("memory at mesh 408", "mesh 128", fmt.Sprintf("%.0f MiB", fine.bytes/(1<<20)), fmt.Sprintf("%.0f MiB", memory/(1<<20)), "grows "+table.Digits(fine.bytes/memory))
	}
	check(results.Markdown(os.Stdout))
}
