package fem

import (
	"cmp"
	"context"
	"errors"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/method"
	"github.com/rombench/rombench/fem/parallel"
)

// Snapshots sets u[i] to the solution at points[i], and returns the relative
// residuals ‖f - A(y)u‖₂/‖f‖₂ of the system scaled to a unit diagonal. A solution
// depends neither on the other points nor on the number of threads, to the last bit. Only a call
// with a single point may take a quicker route, to the same accuracy. A failure at one of the points is a *PointError.
func (s *Solver) Snapshots(ctx context.Context, u, points [][]float64) ([]float64, error) {
	residuals := make([]float64, len(points))
	return residuals, s.solveAll(ctx, points, func(x lanes.Block, block []Snapshot) error {
		s.store(x, block, func(i int) []float64 { return u[i] })
		for _, b := range block {
			residuals[b.Index] = b.Residual
		}
		return nil
	})
}

// Snapshot holds the figures of one solution.
type Snapshot struct {
	Index          int // of its point
	Norm, Residual float64
	Outputs        []float64
}

// EachSnapshot solves as Snapshots does, and calls visit, concurrently and in
// no fixed order, with the figures of one block of solutions at a time.
// Solution i is first written to storage(i), unless storage is nil.
func (s *Solver) EachSnapshot(
	ctx context.Context, points [][]float64, storage func(i int) []float64, visit func([]Snapshot),
) error {
	return s.solveAll(ctx, points, func(x lanes.Block, block []Snapshot) error {
		if storage != nil {
			s.store(x, block, storage)
		}
		s.measures().enter(block, x)
		for _, b := range block {
			if notFinite(b.Norm) || !dense.Finite(b.Outputs) {
				return failedAt(points[b.Index], errors.New("the norm or an output of the solution is not finite"))
			}
		}
		visit(block)
		return nil
	})
}

func (s *Solver) store(x lanes.Block, block []Snapshot, storage func(i int) []float64) {
	u := make([][]float64, len(block))
	for l, b := range block {
		u[l] = storage(b.Index)
	}
	x.Store(u, s.method.Places())
}

// solveAll calls done, in parallel, with the solutions of a block in x, and with their indices and residuals.
func (s *Solver) solveAll(ctx context.Context, ys [][]float64, done func(x lanes.Block, block []Snapshot) error) (err error) {
	if len(ys) == 0 {
		return nil
	}
	points := make([]method.Point, len(ys))
	for i, y := range ys {
		if points[i], err = s.point(y); err != nil {
			return err
		}
	}
	solve := s.method.Solve
	if len(points) == 1 {
		solve = func(ctx context.Context, x lanes.Block, points []method.Point) []method.Outcome {
			return []method.Outcome{s.method.SolveAlone(ctx, x, points[0])}
		}
	}
	groups := s.method.Blocks(points)
	return parallel.Try(len(groups), func(k int) error {
		block := make([]Snapshot, len(groups[k]))
		group := make([]method.Point, len(groups[k]))
		for l, i := range groups[k] {
			block[l].Index = i
			group[l] = points[i]
		}
		return withBlock(ctx, s.problem.Unknowns(), len(block), func(x lanes.Block) error {
			for l, o := range solve(ctx, x, group) {
				if s.fallsBack(o.Err) {
					o = s.fallBack(ctx, x, l, group[l])
				}
				block[l].Residual = o.Residual
				if o.Err != nil {
					return cmp.Or(ctx.Err(), failedAt(ys[block[l].Index], o.Err))
				}
			}
			return done(x, block)
		})
	})
}

// fallBack fills one lane of x by the fallback.
func (s *Solver) fallBack(ctx context.Context, x lanes.Block, lane int, p method.Point) method.Outcome {
	fallback, err := s.fallback()
	if err != nil {
		return method.Outcome{Err: err}
	}
	var single lanes.Block
	single.Resize(x.Len(), lanes.Narrow)
	outcome := fallback.SolveAlone(ctx, single, p)
	to := s.method.Places()
	for i, from := range fallback.Places() {
		x.Row(int(to[i]))[lane] = single.Row(int(from))[0]
	}
	return outcome
}
