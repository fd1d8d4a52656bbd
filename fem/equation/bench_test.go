package equation

import (
	"fmt"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/formula"
)

// plate is the heat equation on bilinear elements in the unit square, with four blocks of their own conductivity.
func plate(mesh, steps int) *Equation {
	side := mesh - 1
	e := &Equation{Parameters: 1, Unknowns: side * side, Time: Time{End: 1, Steps: steps, Every: 5, Theta: 1}}
	var mass []fem.Entry
	var blocks [4][]fem.Entry
	for cell := range mesh * mesh {
		x, y := cell%mesh, cell/mesh
		unknown := func(corner int) (int32, bool) {
			i, j := x+corner%2-1, y+corner/2-1
			return int32(j*side + i), min(i, j) >= 0 && max(i, j) < side
		}
		block := &blocks[2*x/mesh+2*(2*y/mesh)]
		for pair := range 16 {
			row, rowIsFree := unknown(pair / 4)
			col, colIsFree := unknown(pair % 4)
			if rowIsFree && colIsFree {
				apart := pair/4 ^ pair%4
				mass = append(mass, fem.Entry{Row: row, Col: col, Value: []float64{4, 2, 2, 1}[apart] / float64(36*mesh*mesh)})
				*block = append(*block, fem.Entry{Row: row, Col: col, Value: []float64{4, -1, -1, -2}[apart] / 6})
			}
		}
	}
	e.Rate.add(one, fem.NewSparse(e.Unknowns, mass))
	for j, block := range blocks {
		e.Stiffness.add(formula.Pow.Of(parameter, formula.Number(float64(j+1))), fem.NewSparse(e.Unknowns, block))
	}
	e.Load.add(plus(one, formula.Sin.Of(clock)), profile(e.Unknowns, func(float64) float64 { return 1 / float64(mesh*mesh) }))
	return e
}

// BenchmarkTruth shows time and memory at ten times the steps, and at ten times the samples.
// The memory includes that of the stored states.
func BenchmarkTruth(b *testing.B) {
	for _, size := range []struct{ mesh, steps, samples int }{{32, 100, 8}, {32, 1000, 8}, {32, 100, 80}, {128, 100, 8}} {
		b.Run(fmt.Sprintf("mesh=%d/steps=%d/samples=%d", size.mesh, size.steps, size.samples), func(b *testing.B) {
			e := plate(size.mesh, size.steps)
			s := newSolver(b, e)
			points := dense.Split(profile(size.samples, func(x float64) float64 { return 0.3 + x/2 }), size.samples, 1)
			b.ReportAllocs()
			for b.Loop() {
				u := dense.New(len(points), len(e.Time.Stored())*e.Unknowns)
				if _, err := s.Snapshots(b.Context(), u, points); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(b.Elapsed().Seconds()*1e3/float64(b.N*size.samples), "ms/sample")
		})
	}
}

// BenchmarkQuery shows that a query's time follows the dimension and the steps, and not the mesh.
func BenchmarkQuery(b *testing.B) {
	for _, size := range []struct{ mesh, steps, m int }{{16, 100, 64}, {64, 100, 64}, {16, 1000, 64}, {16, 100, 12}, {16, 300, 150}} {
		b.Run(fmt.Sprintf("mesh=%d/steps=%d/dimension=%d", size.mesh, size.steps, size.m), func(b *testing.B) {
			e := plate(size.mesh, size.steps)
			inner := identity(e.Unknowns)
			p := NewGalerkin(e, inner, centre).Project(randomBasis(size.m, inner))
			state := dense.New(2, size.m)
			stored := make([]float64, size.m*len(e.Time.Stored()))
			b.ReportAllocs()
			for b.Loop() {
				p.Initial(centre, state[0], state[1])
				p.Advance(centre, state[0], state[1], 0, size.steps, stored)
			}
		})
	}
}
