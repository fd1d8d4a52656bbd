package subspace

import (
	"context"
	"math"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/fem/parallel"
)

// Indicators returns a number for each point that tends to be largest where the error of the
// whole space is, relative or absolute. It is for choosing among points, and is no bound.
//
// It is the dual norm of the residual, divided by that of the load for a relative error.
// On a saddle point it comes from the norm in which NewAnchored measures the residual.
func (p *Projection) Indicators(ctx context.Context, points [][]float64, relative bool) ([]float64, error) {
	if p.saddle != nil && p.Dimension() > 0 {
		return p.saddleIndicators(points, relative), nil
	}
	residuals, err := p.Residuals(ctx, points, p.Dimension())
	// The load of an elliptic problem is the same everywhere, so dividing by it would change nothing.
	if err != nil || !relative || p.problem.General == nil {
		return residuals, err
	}
	return residuals, p.divideByLoads(ctx, residuals, points)
}

// divideByLoads divides each residual by the dual norm of f(y), which is √(φᵀGφ) for the Gram
// matrix G of the f_r. Like a relative error, the quotient is the same however A(y) or f(y) is scaled.
func (p *Projection) divideByLoads(ctx context.Context, residuals []float64, points [][]float64) error {
	system := p.problem.General
	if p.loadGram == nil {
		representers := dense.Clone(system.Loads)
		if err := p.truth.Riesz(ctx, representers); err != nil {
			return err
		}
		p.loadGram = dense.MulTrans(system.Loads, representers)
	}
	for i, y := range points {
		phi := formula.Values(nil, system.Phi, y)
		image := dense.Mul([][]float64{phi}, p.loadGram)[0]
		weight := 1 / math.Sqrt(dense.Dot(phi, image))
		if !(weight <= math.MaxFloat64) {
			weight = 0 // A zero solution has no relative error.
		}
		residuals[i] *= weight
	}
	return nil
}

func (p *Projection) saddleIndicators(points [][]float64, relative bool) []float64 {
	r := &p.reduced
	indicators := make([]float64, len(points))
	parallel.Ranges(len(points), fem.BlockSize, func(lo, hi int) {
		w := workspaces.Get().(*workspace)
		defer workspaces.Put(w)
		residuals := make([]float64, hi-lo)
		for i, z := range r.solveAll(points[lo:hi], p.saddle.order(p.Dimension()), residuals) {
			r.weigh(w, points[lo+i])
			load := r.factors.load(w)
			indicators[lo+i] = p.saddle.estimate(w, z, residuals[i], math.Sqrt(dense.Dot(load, load)), relative)
		}
	})
	return indicators
}
