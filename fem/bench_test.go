package fem_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/checkerboard"
	"github.com/rombench/rombench/fem/dense"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func board(mesh int) *fem.Problem {
	return must(checkerboard.Board{S: 2, AMin: 0.01, Mesh: mesh, Degree: 1, LayoutSeed: 515}.Problem())
}

func draw(seed uint64, box fem.Box, count int) [][]float64 {
	rng := rand.New(rand.NewPCG(seed, 0))
	points := dense.New(count, box.Dim())
	for _, y := range points {
		for j := range y {
			y[j] = box.Lo[j] + rng.Float64()*(box.Hi[j]-box.Lo[j])
		}
	}
	return points
}

func BenchmarkSetup(b *testing.B) {
	for b.Loop() {
		must(fem.NewSolver(board(128)))
	}
}

func BenchmarkSnapshots(b *testing.B) {
	run := func(name string, newSolver func(*fem.Problem) (*fem.Solver, error), mesh, count int) {
		b.Run(fmt.Sprintf("route=%s/mesh=%d", name, mesh), func(b *testing.B) {
			p := board(mesh)
			s := must(newSolver(p))
			points := draw(1, p.Box, count)
			u := dense.New(count, p.Unknowns())
			for b.Loop() {
				must(s.Snapshots(b.Context(), u, points))
			}
			b.ReportMetric(b.Elapsed().Seconds()*1e3/float64(b.N*count), "ms/sample")
		})
	}
	run("structured", fem.NewSolver, 32, 512)
	run("structured", fem.NewSolver, 128, 512)
	run("direct", fem.NewDirectSolver, 128, 16)
	run("direct", fem.NewDirectSolver, 256, 4)
}

func BenchmarkSolve(b *testing.B) {
	p := board(128)
	op := must(must(fem.NewSolver(p)).Inner())
	for _, count := range []int{1, fem.BlockSize} {
		b.Run(fmt.Sprint("vectors=", count), func(b *testing.B) {
			vectors := dense.New(count, p.Unknowns())
			for b.Loop() {
				for _, v := range vectors {
					copy(v, p.Load)
				}
				if err := op.Solve(b.Context(), vectors); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
