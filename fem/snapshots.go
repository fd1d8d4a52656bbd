package fem

import (
	"cmp"
	"context"
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/parallel"
)

// Snapshots sets u[i] to the solution at points[i], and returns the relative
// residuals ‖f - A(y)u‖₂/‖f‖₂. A solution depends on its own point alone, to the
// last bit: neither on the rest of the batch nor on the number of threads.
func (s *Solver) Snapshots(ctx context.Context, u, points [][]float64) ([]float64, error) {
	residuals := make([]float64, len(points))
	return residuals, s.EachSnapshot(ctx, points, func(i int) []float64 { return u[i] },
		func(indices []int, _ [][]float64, r []float64) {
			for l, i := range indices {
				residuals[i] = r[l]
			}
		})
}

// EachSnapshot is Snapshots for callers that need not keep the solutions. It
// calls visit, concurrently and in no fixed order, with blocks of indices into
// points, their solutions and their residuals. Solution i is written to
// storage(i); if storage is nil, it is valid only during the call.
func (s *Solver) EachSnapshot(ctx context.Context, points [][]float64, storage func(i int) []float64,
	visit func(indices []int, u [][]float64, residuals []float64),
) error {
	// A block iterates until its slowest lane is done, so group like with like.
	indices, margins := make([]int, len(points)), make([]float64, len(points))
	for i, y := range points {
		if err := s.checkPoint(y); err != nil {
			return err
		}
		indices[i], margins[i] = i, s.problem.Margin(y)
	}
	slices.SortStableFunc(indices, func(a, b int) int { return cmp.Compare(margins[a], margins[b]) })

	return parallel.TryRanges(len(points), BlockSize, func(lo, hi int) error {
		w := s.workspaces.Get().(*workspace)
		defer s.workspaces.Put(w)
		if storage == nil && w.solutions == nil {
			w.solutions = dense.New(BlockSize, len(s.place))
		}
		var block, u [][]float64
		for l, i := range indices[lo:hi] {
			block = append(block, points[i])
			if storage == nil {
				u = append(u, w.solutions[l])
			} else {
				u = append(u, storage(i))
			}
		}
		residuals, err := s.snapshotBlock(ctx, w, block)
		if err != nil {
			return err
		}
		w.x.Store(u, s.place)
		visit(indices[lo:hi], u, residuals)
		return nil
	})
}

// snapshotBlock leaves the solutions at up to BlockSize points in w.x.
func (s *Solver) snapshotBlock(ctx context.Context, w *workspace, points [][]float64) ([]float64, error) {
	if err := cmp.Or(ctx.Err(), s.evaluate(&w.coefficients, points)); err != nil {
		return nil, err
	}
	n := len(s.place)
	w.x.Resize(n, lanes.WidthFor(len(points)))
	w.x.Broadcast(s.forwardLoad)
	s.divideMaterials(w.x, &w.coefficients)

	rest := w.x.Rows(s.interior, n)
	var converged [BlockSize]bool
	if s.budget > 0 {
		margins := make([]float64, len(points))
		for l, y := range points {
			margins[l] = s.problem.Margin(y)
		}
		converged = w.solve(&s.skeleton, s.centre.factor, s.budget, &w.coefficients, margins, rest)
	}
	for l := range points {
		if !converged[l] {
			if err := cmp.Or(ctx.Err(), s.solveLane(w, l, rest)); err != nil {
				return nil, err
			}
		}
	}
	s.interiorPattern.Backward(s.interiorFactor, w.x)

	w.residual.Resize(n, w.x.Width)
	w.residual.Broadcast(s.load)
	return s.check(w.x, w.residual, &w.coefficients, len(points))
}

// solveLane fills one lane of the skeleton's solution by factorising.
func (s *Solver) solveLane(w *workspace, lane int, solution lanes.Block) error {
	k := &s.skeleton
	if w.factor == nil {
		w.factor = make([]float64, k.pattern.Size())
	}
	if err := k.factorize(w.factor, &w.coefficients, lane, &w.factors); err != nil {
		return s.indefinite(err, s.interior)
	}
	w.single.Resize(k.n, lanes.Narrow)
	w.single.Broadcast(s.forwardLoad[s.interior:])
	k.solve(w.factor, w.single)
	for i := range k.n {
		solution.Row(i)[lane] = w.single.Row(i)[0]
	}
	return nil
}
