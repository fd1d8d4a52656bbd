// Package beam is a cantilever of four materials, bent in any direction:
//
//	-div(λ tr(ε) I + 2μ ε) = 0 on [0, 4] × [0, 1]², with the strain ε = sym grad u,
//	u = 0 at x = 0, and the traction (0, cos t, sin t) at x = 4,
//
// for Young's modulus Eⱼ in [1, 10] on the j-th unit length, Poisson's ratio ν in
// [0.1, 0.45] and t in [0, π/2]. The norm is the energy at E = 1 and ν = 0.3,
// and the output is the compliance f(y)·u.
package beam

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/problem/grid"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/shared/ladder"
)

const length = 4

// traction is cos t and sin t.
var traction = []formula.Expr{formula.Cos.Of(formula.Y(length + 1)), formula.Sin.Of(formula.Y(length + 1))}

// Kind reads beams.
var Kind = grid.Equation{
	Name: "beam", Summary: "a cantilever of four materials, in three dimensions",
	Space: grid.Space{
		Axes:       []grid.Axis{{Length: length, HeldLo: true}, {Length: 1}, {Length: 1}},
		Components: 3,
		Mesh:       8,
	}, Finest: 24,
	Outline: problem.Outline{
		Offers: capability.OfRung(ladder.Operators), Names: []string{"E_1", "E_2", "E_3", "E_4", "nu", "t"},
		Form: truth.Form{Outputs: []truth.Output{truth.Weighted(traction...)}},
		Domain: fem.Domain{
			Box: fem.Box{Lo: []float64{1, 1, 1, 1, 0.1, 0}, Hi: []float64{10, 10, 10, 10, 0.45, math.Pi / 2}},
			Log: []bool{true, true, true, true, false, false},
		},
	},
	Assemble: assemble,
	Blocks:   1, Coefficient: func(y []float64) []float64 { return y[:length] },
}.Kind()

// lame returns λ = Eν / ((1 + ν)(1 - 2ν)) and μ = E / (2(1 + ν)).
func lame(e, nu formula.Expr) (lambda, mu formula.Expr) {
	one, two := formula.Number(1), formula.Number(2)
	twiceMu := formula.Div.Of(e, formula.Add.Of(one, nu))
	return formula.Div.Of(formula.Mul.Of(twiceMu, nu), formula.Sub.Of(one, formula.Mul.Of(two, nu))), formula.Div.Of(twiceMu, two)
}

func assemble(s grid.Space) *fem.Problem {
	var volume, shear grid.Form // div v div u, and 2 ε(v):ε(u)
	for i := range 3 {
		for j := range 3 {
			volume = append(volume, grid.Product{Weight: 1, V: grid.D(i, i), U: grid.D(j, j)})
			shear = append(shear, grid.Product{Weight: 1, V: grid.D(i, j), U: grid.D(i, j)},
				grid.Product{Weight: 1, V: grid.D(i, j), U: grid.D(j, i)})
		}
	}
	nu := formula.Y(length)
	tip := s.Face(grid.X, length)
	a := &fem.Affine{
		Definite: true,
		Loads:    [][]float64{s.Integral(tip, 0, 1, 0), s.Integral(tip, 0, 0, 1)},
		Phi:      traction,
	}
	for j := range length {
		part := grid.Region{{float64(j), float64(j + 1)}}
		lambda, mu := lame(formula.Y(j), nu)
		a.Matrices = append(a.Matrices, s.Matrix(volume, part), s.Matrix(shear, part))
		a.Theta = append(a.Theta, lambda, mu)
	}
	lambda, mu := lame(formula.Number(1), formula.Number(0.3))
	energy := slices.Concat(volume.Times(lambda.At(nil)), shear.Times(mu.At(nil)))
	return &fem.Problem{General: a, Inner: s.Matrix(energy, grid.Everywhere), Outputs: truth.LoadFunctionals(a)}
}
