package definite

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/method"
)

// Blocks groups like with like, since a block iterates until its slowest lane
// is done. The slowest go first, so that threads end together.
func (s *Solver) Blocks(points []method.Point) [][]int {
	indices := make([]int, len(points))
	contrasts := make([]float64, len(points))
	for i, p := range points {
		indices[i] = i
		contrasts[i] = s.contrast(p)
	}
	slices.SortStableFunc(indices, func(a, b int) int { return cmp.Compare(contrasts[b], contrasts[a]) })
	return slices.Collect(slices.Chunk(indices, lanes.Wide))
}

// contrast predicts how many iterations p takes, on no particular scale, from
// how far the weights have moved from the centre's. Moving all together costs nothing.
func (s *Solver) contrast(p method.Point) (sum float64) {
	var logs []float64
	for t, v := range p.Theta {
		pole := s.pole(t)
		if math.IsInf(pole, 0) {
			pole = 0
		}
		if ratio := (v - pole) / (s.system.Centre.Theta[t] - pole); ratio > 0 && len(s.matrices[t].Rows) > 0 {
			logs = append(logs, math.Log(ratio))
		}
	}
	slices.Sort(logs)
	for _, v := range logs {
		sum += math.Abs(v - logs[len(logs)/2])
	}
	return sum
}

// Solve leaves the solutions at the points in the lanes of x.
func (s *Solver) Solve(ctx context.Context, x lanes.Block, points []method.Point) []method.Outcome {
	return s.solve(ctx, x, points, s.budget)
}

// SolveAlone iterates only if a factorisation is worth many steps, for a step costs one point much more than its share of a block.
func (s *Solver) SolveAlone(ctx context.Context, x lanes.Block, p method.Point) method.Outcome {
	const dearer, typicalSteps = 6, 16
	budget := s.budget / dearer
	if budget < typicalSteps {
		budget = 0
	}
	return s.solve(ctx, x, []method.Point{p}, budget)[0]
}

// solve takes a factorisation to be worth so many steps of the iteration.
func (s *Solver) solve(ctx context.Context, x lanes.Block, points []method.Point, budget int) []method.Outcome {
	w := s.workspaces.Get().(*workspace)
	defer s.workspaces.Put(w)
	theta, phi := method.Weights(points)
	c := s.coefficients(theta)
	for k, m := range s.materials {
		x.Rows(m.lo, m.hi).Combine(phi, s.forwardLoads, m.lo)
		s.divide(x, k, &c)
	}

	rest := x.Rows(s.interior, x.Len())
	var converged mask
	if budget > 0 {
		converged = s.iterate(w, rest, points, budget)
	}
	outcomes := make([]method.Outcome, len(points))
	for l := range outcomes {
		o := &outcomes[l]
		if o.Err = ctx.Err(); o.Err != nil {
			continue
		}
		// A factorisation takes over where the iteration cannot be trusted.
		if !converged[l] || s.checkMaterials(&c, l) != nil {
			o.Err = s.solveLane(w, points[l], rest, l)
		}
	}
	s.interiorPattern.Backward(s.interiorFactor, x)

	s.check(outcomes, x, &c, func(lo, hi int) lanes.Block {
		w.residual.Resize(hi-lo, x.Width)
		w.residual.Combine(phi, s.loads, lo)
		return w.residual
	})
	return outcomes
}

// solveLane fills one lane of the skeleton's solution by factorising.
func (s *Solver) solveLane(w *workspace, p method.Point, solution lanes.Block, lane int) error {
	k := &s.skeleton
	shop := s.workshops.Get().(*workshop)
	defer s.workshops.Put(shop)
	f, err := s.factorize(shop, s.spareFactor(shop), p)
	if err = s.verdict(f, p, err); err != nil {
		return err
	}
	x := w.cleared(k.n)
	for r, load := range s.forwardLoads {
		dense.AddScaled(x, p.Phi[r], load[s.interior:])
	}
	k.pattern.ForwardVector(f.skeleton, x, &w.sweeps)
	k.pattern.BackwardVector(f.skeleton, x, &w.sweeps)
	for i, v := range x {
		solution.Data[i*solution.Width+lane] = v
	}
	return nil
}
