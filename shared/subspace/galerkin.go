package subspace

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/parallel"
	"github.com/rombench/rombench/shared"
)

// Galerkin is the Galerkin projection of a problem onto a growing space. It is
// a nested shared.Library of one cell, with an error bound, so Build can return it.
//
// With d parameters and n vectors, Evaluate costs d·n² + n³/3 operations,
// whatever the size of the mesh.
type Galerkin struct {
	problem *fem.Problem
	truth   shared.Truth
	basis   Basis
	reduced []dense.Packed // the problem's Matrices, projected
	load    []float64
	// Memory for Evaluate and for Residuals.
	system    dense.Packed
	residuals [][]float64
}

// NewGalerkin returns the projection onto the empty space.
func NewGalerkin(task *shared.Task) *Galerkin {
	p := task.Problem
	return &Galerkin{problem: p, truth: task.Truth, basis: Basis{Inner: p.Inner}, reduced: make([]dense.Packed, 1+p.Dim())}
}

// Extend adds the vectors to the space, in order, and returns how many of them were independent.
func (g *Galerkin) Extend(vectors ...[]float64) int {
	old := g.Dimension()
	added := g.basis.Extend(vectors, Dependent)
	if added == 0 {
		return 0
	}
	all, matrices := g.basis.Vectors, g.problem.Matrices()
	parallel.For(len(matrices), func(t int) {
		for i, row := range matrices[t].Form(all[old:], all) {
			g.reduced[t] = append(g.reduced[t], row[:old+i+1]...)
		}
	})
	for _, v := range all[old:] {
		g.load = append(g.load, dense.Dot(v, g.problem.Load))
	}
	g.system = make(dense.Packed, len(g.reduced[0]))
	return added
}

// Dimension returns the dimension of the space.
func (g *Galerkin) Dimension() int { return len(g.basis.Vectors) }

// Cells implements shared.Library. The basis is orthonormal.
func (g *Galerkin) Cells() []shared.Cell { return []shared.Cell{{Basis: g.basis.Vectors}} }

// Evaluate implements shared.Library.
func (g *Galerkin) Evaluate(y, coefficients []float64) (int, error) {
	n := min(len(coefficients), g.Dimension())
	system := g.system[:dense.PackedLen(n)]
	copy(system, g.reduced[0])
	for j, v := range y {
		dense.AddScaled(system, v, g.reduced[1+j])
	}
	return 0, g.solve(system, coefficients[:n])
}

// evaluateAll is Evaluate for several points, whose systems it forms in one matrix product.
func (g *Galerkin) evaluateAll(points [][]float64, n int) ([][]float64, error) {
	weights, leading := make([][]float64, len(points)), make([][]float64, len(g.reduced))
	for i, y := range points {
		weights[i] = slices.Concat([]float64{1}, y)
	}
	for t, a := range g.reduced {
		leading[t] = a[:dense.PackedLen(n)]
	}
	coefficients := dense.New(len(points), n)
	for i, system := range dense.Mul(weights, leading) {
		if err := g.solve(system, coefficients[i]); err != nil {
			return nil, err
		}
	}
	return coefficients, nil
}

func (g *Galerkin) solve(system dense.Packed, coefficients []float64) error {
	copy(coefficients, g.load)
	if err := system.Solve(coefficients); err != nil {
		return fmt.Errorf("the Galerkin system of order %d: %w", len(coefficients), err)
	}
	return nil
}

// Residuals returns the dual norm of f - A(y)uₙ(y) at each point, where uₙ is
// the projection onto the first dimension vectors. Each costs one truth solve.
//
// The residual is formed in full. Expanding its square in precomputed terms
// would be independent of the mesh, but cannot resolve a norm below 1e-8, and
// with many parameters is no cheaper.
func (g *Galerkin) Residuals(ctx context.Context, points [][]float64, dimension int) ([]float64, error) {
	const batchBytes = 64 << 20
	n, size := min(dimension, g.Dimension()), g.problem.Unknowns()
	batch := min(len(points), max(2, batchBytes/(8*size*fem.BlockSize))*fem.BlockSize)
	if len(g.residuals) < batch {
		g.residuals = dense.New(batch, size)
	}
	var norms []float64
	for points := range slices.Chunk(points, max(batch, 1)) {
		residuals := g.residuals[:len(points)]
		err := parallel.TryRanges(len(points), fem.BlockSize, func(lo, hi int) error {
			coefficients, err := g.evaluateAll(points[lo:hi], n)
			if err == nil {
				g.problem.Residuals(residuals[lo:hi], points[lo:hi], coefficients, g.basis.Vectors[:n])
			}
			return err
		})
		if err != nil {
			return nil, err
		}
		more, err := g.truth.DualNorms(ctx, residuals)
		if err != nil {
			return nil, err
		}
		norms = append(norms, more...)
	}
	return norms, nil
}

// Bounded implements shared.Bounder.
func (*Galerkin) Bounded() bool { return true }

// Bound implements shared.Bounder: the dual norm of the residual over the coercivity constant.
func (g *Galerkin) Bound(ctx context.Context, points [][]float64, dimension int) ([]float64, error) {
	bounds, err := g.Residuals(ctx, points, dimension)
	for i := range bounds {
		if alpha := g.problem.Coercivity(points[i]); alpha > 0 {
			bounds[i] /= alpha
		} else {
			bounds[i] = math.Inf(1)
		}
	}
	return bounds, err
}
