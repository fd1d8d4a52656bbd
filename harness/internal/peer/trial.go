//go:build peer

package main

import (
	"bufio"
	"context"
	"encoding/binary"
	"log"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/harness/internal/results/table"
	"github.com/rombench/rombench/harness/internal/study"
)

// A trial is the first samples of a problem, with rombench's solutions.
type trial struct {
	problem   *fem.Problem
	solver    *fem.Solver
	points, u [][]float64 // the centre comes first
	samples   int         // of the whole study
	// solves, unless it is 0, makes the peer factorise each system, and solve with it so many times.
	solves int
}

// open opens a study's problem of the given index, as rombench truth does.
func open(s *study.Study, index int) (*problem.Instance, truth.Truth) {
	in := must(problem.Request{Spec: s.Problems[index], Next: true, SolutionsOnly: true}.Instance(s.Samples))
	return in, must(in.Open(context.Background(), problem.Workplace{}))
}

// newTrial takes a study's problem of the given index.
func newTrial(s *study.Study, index int) *trial {
	in, source := open(s, index)
	p := truth.Shown(source)
	centre := p.Centre()
	for j, log := range p.Log {
		if log {
			centre[j] = math.Sqrt(p.Lo[j] * p.Hi[j])
		}
	}
	points := append([][]float64{centre}, in.Points()[:min(peerSamples, in.Count())]...)
	t := &trial{
		problem: p,
		solver:  source.(truth.System).Solver(),
		points:  points,
		u:       dense.New(len(points), p.Unknowns()),
		samples: in.Count(),
	}
	must(source.Snapshots(context.Background(), t.u, t.points))
	return t
}

// singly returns a contender that has a solver take a few samples one at a time.
func (t *trial) singly(solver *fem.Solver) contender {
	const count = 8
	solve := func(i int) { must(solver.Snapshots(context.Background(), t.u[i:i+1], t.points[i:i+1])) }
	solve(1)
	return func() float64 {
		return timed(func() {
			for i := range count {
				solve(1 + i)
			}
		}) / count
	}
}

// parts returns the floats in one of the problem's numbers.
func (t *trial) parts() int {
	if t.problem.Affine().Complex {
		return 2
	}
	return 1
}

// columns returns the pattern of all matrices together, and for each entry of each
// matrix its place among the floats. Of a real form [R -S; S R] the left half is enough.
func (t *trial) columns() (start, rows []int32, places [][]int) {
	matrices := t.problem.Affine().Matrices
	n := int32(t.problem.Unknowns() / t.parts())
	byColumn := make([][]int32, n)
	for _, a := range matrices {
		for e := range a.All() {
			if e.Col < n && !slices.Contains(byColumn[e.Col], e.Row%n) {
				byColumn[e.Col] = append(byColumn[e.Col], e.Row%n)
			}
		}
	}
	start = []int32{0}
	for _, column := range byColumn {
		slices.Sort(column)
		rows = append(rows, column...)
		start = append(start, int32(len(rows)))
	}
	places = make([][]int, len(matrices))
	for q, a := range matrices {
		for e := range a.All() {
			place := -1
			if e.Col < n {
				place = (int(start[e.Col])+slices.Index(byColumn[e.Col], e.Row%n))*t.parts() + int(e.Row/n)
			}
			places[q] = append(places[q], place)
		}
	}
	return start, rows, places
}

// file writes so many samples as peer.c reads them, over the previous such file.
func (t *trial) file(samples int) string {
	f := must(os.Create(filepath.Join(scratch, "systems")))
	defer f.Close()
	w := bufio.NewWriter(f)
	a := t.problem.Affine()
	n := t.problem.Unknowns() / t.parts()
	start, rows, places := t.columns()
	head := []int32{int32(n), int32(len(rows)), int32(samples), 0, int32(t.parts()), int32(t.solves)}
	if a.Definite {
		head[3] = 1
	}
	check(binary.Write(w, binary.NativeEndian, slices.Concat(head, start, rows)))
	for i, y := range t.points[:1+samples] {
		values := make([]float64, len(rows)*t.parts())
		for q, theta := range formula.Values(nil, a.Theta, y) {
			for k, v := range a.Matrices[q].Compressed().Val {
				if place := places[q][k]; place >= 0 {
					values[place] += theta * v
				}
			}
		}
		for _, vector := range [][]float64{t.problem.LoadAt(y), t.u[i]} {
			for k := range vector { // the parts of a number go together
				values = append(values, vector[k%t.parts()*n+k/t.parts()])
			}
		}
		check(binary.Write(w, binary.NativeEndian, values))
	}
	check(w.Flush())
	return f.Name()
}

// search tries every route on a file. One try is too noisy to name a winner, so it returns
// the numbers of the quickest two, the quickest direct one and the quickest for a sample alone, and METIS's entries.
func search(file string) (finalists []string, metis float64) {
	routes, _ := peer(file)
	direct := slices.IndexFunc(routes, route.direct)
	alone := slices.IndexFunc(routes, route.alone)
	for i, r := range routes {
		log.Printf("  %s: %s", r.name, table.Seconds(r.seconds))
		if i < 2 || i == direct || i == alone {
			finalists = append(finalists, r.number)
		}
		if strings.Contains(r.name, "METIS") {
			metis = r.entries
		}
	}
	// The supernodal form gains from wider blocks than a search can afford. They are the next route.
	if i := slices.IndexFunc(routes[:2], func(r route) bool {
		return strings.HasSuffix(r.name, "supernodal, iterating on 32")
	}); i >= 0 {
		finalists = slices.Insert(finalists, 0, strconv.Itoa(must(strconv.Atoi(routes[i].number))+1))
	}
	return finalists, metis
}
