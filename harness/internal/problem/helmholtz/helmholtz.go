// Package helmholtz is a wave that a square lens scatters:
//
//	-Δu - k²n²u = g on the unit square, ∂u/∂ν = iku around it,
//	n = 1 outside [1/4, 3/4]², g = 64 on [1/8, 1/4]² and 0 elsewhere,
//
// for k in [5, 30] and n in [1, 1.5]. The squared norm is ∫|grad u|² + 400|u|²,
// and the output is the mean of u on [3/4, 7/8]².
package helmholtz

import (
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/problem/grid"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/shared/ladder"
)

// Kind reads Helmholtz problems.
var Kind = grid.Equation{
	Name: "helmholtz", Summary: "a wave through a lens, at any frequency; complex, indefinite",
	Space: grid.Space{Axes: []grid.Axis{{Length: 1}, {Length: 1}}, Components: 1, Mesh: 96}, Step: 8, Finest: 2048,
	Outline: problem.Outline{
		Offers: capability.OfRung(ladder.Operators), Names: []string{"k", "n"}, Form: truth.Form{Complex: true},
		Domain: fem.Domain{Box: fem.Box{Lo: []float64{5, 1}, Hi: []float64{30, 1.5}}, Log: []bool{false, false}},
	},
	Assemble: assemble,
	Blocks:   4, Coefficient: index,
}.Kind()

func index(y []float64) []float64 {
	n := y[1]
	return []float64{1, 1, 1, 1, 1, n, n, 1, 1, n, n, 1, 1, 1, 1, 1}
}

func assemble(s grid.Space) *fem.Problem {
	square := func(lo, hi float64) grid.Region { return grid.Region{{lo, hi}, {lo, hi}} }
	mean := func(r grid.Region) []float64 { return slices.Concat(s.Integral(r, 64), make([]float64, s.Unknowns())) }
	boundary := []grid.Region{s.Face(grid.X, 0), s.Face(grid.X, 1), s.Face(grid.Y, 0), s.Face(grid.Y, 1)}

	k := formula.Y(0)
	n := formula.Y(1)
	one := formula.Number(1)
	k2 := formula.Mul.Of(k, k)
	return &fem.Problem{
		Inner:   s.Matrix(slices.Concat(grid.Stiffness, grid.Mass.Times(400)), grid.Everywhere).RealForm(1),
		Outputs: truth.Pair(mean(square(3./4, 7./8))),
		General: &fem.Affine{
			Complex: true,
			Matrices: []*fem.Sparse{
				s.Matrix(grid.Stiffness, grid.Everywhere).RealForm(1),
				s.Matrix(grid.Mass, grid.Everywhere).RealForm(-1),
				s.Matrix(grid.Mass, square(1./4, 3./4)).RealForm(-1),
				s.Matrix(grid.Mass, boundary...).RealForm(-1i),
			},
			Theta: []formula.Expr{one, k2, formula.Mul.Of(k2, formula.Sub.Of(formula.Mul.Of(n, n), one)), k},
			Loads: [][]float64{mean(square(1./8, 1./4))}, Phi: []formula.Expr{one},
		},
	}
}
