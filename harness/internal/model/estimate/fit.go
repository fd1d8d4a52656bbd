package estimate

import (
	"context"
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/parallel"
)

// A fitter finds, for a recovered state v = Σ zₐ modeₐ, the y in the box that
// minimises the dual norm of A(y)v - f.
//
// With B₀ = A(centre), Bⱼ = Aⱼ and t = (1, y - centre), the square of that norm
// is ‖f‖² - 2 Σ tⱼ⟨f, Bⱼv⟩ + Σ tⱼtₖ⟨Bⱼv, Bₖv⟩. Its coefficients are linear and
// quadratic in z, so they are tabulated once and cost no solve for a sample.
type fitter struct {
	problem   *fem.Problem
	loadNorm  float64
	linear    [][]float64 // [a][j]
	quadratic [][]float64 // [the pair b ≤ a][the pair k ≤ j]
}

func (o *Observer) newFitter(ctx context.Context, modes [][]float64) (*fitter, error) {
	p, matrices := o.problem, o.matrices
	f := &fitter{
		p, o.loadNorm, dense.New(len(modes), len(matrices)), dense.New(dense.PackedLen(len(modes)),
			dense.PackedLen(len(matrices))),
	}
	return f, parallel.Try(len(matrices), func(j int) error {
		representers := matrices[j].Apply(modes)
		if err := o.inner.Solve(ctx, representers); err != nil {
			return err
		}
		for a, r := range representers {
			f.linear[a][j] = dense.Dot(r, p.Load)
		}
		for k, other := range matrices[:j+1] {
			for a, row := range other.Form(representers, modes) {
				for b, v := range row {
					f.quadratic[dense.PackedLen(max(a, b))+min(a, b)][dense.PackedLen(j)+k] += v
				}
			}
		}
		return nil
	})
}

// fit returns the parameters for each list of coefficients z.
func (f *fitter) fit(coefficients [][]float64) [][]float64 {
	pairs := make([][]float64, len(coefficients))
	for i, z := range coefficients {
		for a := range z {
			for b := range a + 1 {
				pairs[i] = append(pairs[i], z[a]*z[b])
			}
		}
	}
	linear := dense.Mul(coefficients, f.linear)
	quadratic := dense.Mul(pairs, f.quadratic)
	points := make([][]float64, len(coefficients))
	h := dense.New(len(linear[0]), len(linear[0]))
	for i := range points {
		for j := range h {
			for k, v := range dense.Packed(quadratic[i]).Row(j) {
				h[j][k], h[k][j] = v, v
			}
		}
		points[i] = f.minimise(h, linear[i])
	}
	return points
}

// minimise does projected coordinate descent on the quadratic. That converges
// for any convex one, and fast when the terms live on different materials.
func (f *fitter) minimise(h [][]float64, linear []float64) []float64 {
	box := f.problem.Box
	y := f.problem.Centre()
	slope := slices.Clone(h[0]) // half the gradient
	dense.AddScaled(slope, -1, linear)
	value := f.loadNorm*f.loadNorm - 2*linear[0] + h[0][0]
	for range max(200, 1e6/(len(y)*len(y))) {
		gain := 0.0
		for j := range y {
			if curvature := h[j+1][j+1]; curvature > 0 {
				next := min(max(y[j]-slope[j+1]/curvature, box.Lo[j]), box.Hi[j])
				if step := next - y[j]; step != 0 {
					gain -= step * (2*slope[j+1] + step*curvature)
					dense.AddScaled(slope, step, h[j+1])
					y[j] = next
				}
			}
		}
		value -= gain
		if !(gain > 1e-7*math.Abs(value)) {
			break
		}
	}
	return y
}

// residuals returns, for every sample, the parameters that best explain its
// recovery and the dual norm of the residual there. That norm is computed in
// full, since the quadratic cannot resolve a small one.
func (o *Observer) residuals(ctx context.Context, r *recovery) (points [][]float64, norms []float64, err error) {
	f, err := o.newFitter(ctx, r.modes)
	if err != nil {
		return nil, nil, err
	}
	p := o.problem
	points = make([][]float64, len(o.data))
	norms = make([]float64, len(o.data))
	return points, norms, parallel.TryRanges(len(points), 4*fem.BlockSize, func(lo, hi int) error {
		copy(points[lo:hi], f.fit(r.coefficients[lo:hi]))
		vectors := dense.New(hi-lo, p.Unknowns())
		p.Residuals(vectors, points[lo:hi], r.coefficients[lo:hi], r.modes)
		block, err := o.inner.DualNorms(ctx, vectors)
		copy(norms[lo:hi], block)
		return err
	})
}
