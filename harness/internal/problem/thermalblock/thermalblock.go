// Package thermalblock is heat conduction through nine materials:
//
//	-div(a grad u) = 1 on the unit square, u = 0 around it,
//	a = μⱼ in [0.01, 1] on block j of 3 × 3, x fastest.
//
// The norm is that of H¹₀, and the output is the integral of u.
package thermalblock

import (
	"fmt"
	"math"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/problem/grid"
	"github.com/rombench/rombench/shared/ladder"
)

const (
	side   = 3
	lo, hi = 0.01, 1.0
	centre = (lo + hi) / 2
)

// Kind reads thermal blocks.
var Kind = grid.Equation{
	Name: "thermal-block", Summary: "diffusion through 3 × 3 blocks, each with its conductivity",
	Space: grid.Space{Axes: grid.HeldSquare, Components: 1, Mesh: 96}, Step: side, Finest: 4095,
	Outline: outline(), Assemble: assemble,
	Blocks: side, Coefficient: func(mu []float64) []float64 { return mu },
}.Kind()

func outline() (o problem.Outline) {
	// A is semidefinite for all μ ≥ 0, and the polydisc leaves a half of its least value.
	const rho = (centre - lo/2) / (centre - lo)
	o.Offers = capability.OfRung(ladder.Elliptic)
	d := &o.Domain
	for j := range side * side {
		o.Names = append(o.Names, fmt.Sprint("mu_", j+1))
		d.Lo = append(d.Lo, lo)
		d.Hi = append(d.Hi, hi)
		d.Log = append(d.Log, true)
		d.Rho = append(d.Rho, rho)
		d.Definite.Lo = append(d.Definite.Lo, 0)
		d.Definite.Hi = append(d.Definite.Hi, math.Inf(1))
	}
	return o
}

func assemble(s grid.Space) *fem.Problem {
	one := s.Integral(grid.Everywhere, 1)
	p := &fem.Problem{
		Constant: fem.NewSparse(s.Unknowns(), nil), Load: one, Outputs: [][]float64{one},
		Inner: s.Matrix(grid.Stiffness, grid.Everywhere), InnerLo: centre, InnerHi: centre,
	}
	third := func(k int) [2]float64 { return [2]float64{float64(k) / side, float64(k+1) / side} }
	for j := range side * side {
		p.Terms = append(p.Terms, s.Matrix(grid.Stiffness, grid.Region{third(j % side), third(j / side)}))
	}
	return p
}
