// Package advection is transport by a wind from any direction, which moves a boundary layer around:
//
//	-ε Δu + (cos t, sin t)·grad u = 1 on the unit square, u = 0 around it,
//
// for ε in [0.005, 0.1] and t in [0, 2π], without stabilisation.
// The norm is that of H¹₀, and the output is the integral of u.
package advection

import (
	"math"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/problem/grid"
	"github.com/rombench/rombench/shared/ladder"
)

// Kind reads advection problems.
var Kind = grid.Equation{
	Name: "advection", Summary: "transport in any direction, with boundary layers; unsymmetric",
	Space: grid.Space{Axes: grid.HeldSquare, Components: 1, Mesh: 96}, Finest: 4096,
	Outline: problem.Outline{
		Offers: capability.OfRung(ladder.Operators), Names: []string{"eps", "t"},
		Domain: fem.Domain{Box: fem.Box{Lo: []float64{0.005, 0}, Hi: []float64{0.1, 2 * math.Pi}}, Log: []bool{true, false}},
	},
	Assemble: assemble,
}.Kind()

func assemble(s grid.Space) *fem.Problem {
	eps, t := formula.Y(0), formula.Y(1)
	stiffness := s.Matrix(grid.Stiffness, grid.Everywhere)
	one := s.Integral(grid.Everywhere, 1)
	wind := func(axis int) *fem.Sparse {
		return s.Matrix(grid.Form{{Weight: 1, V: grid.Value, U: grid.D(0, axis)}}, grid.Everywhere)
	}
	return &fem.Problem{Inner: stiffness, Outputs: [][]float64{one}, General: &fem.Affine{
		Matrices: []*fem.Sparse{stiffness, wind(grid.X), wind(grid.Y)},
		Theta:    []formula.Expr{eps, formula.Cos.Of(t), formula.Sin.Of(t)},
		Loads:    [][]float64{one}, Phi: []formula.Expr{formula.Number(1)},
	}}
}
