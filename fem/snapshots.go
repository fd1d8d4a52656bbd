package fem

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/parallel"
)

// Snapshots sets u[i] to the solution at points[i], and returns the relative
// residuals ‖f - A(y)u‖₂/‖f‖₂. A solution depends on its own point alone, to the
// last bit: neither on the rest of the batch nor on the number of threads.
func (s *Solver) Snapshots(ctx context.Context, u, points [][]float64) ([]float64, error) {
	residuals := make([]float64, len(points))
	return residuals, s.solveAll(ctx, points, func(w *workspace, indices []int, r []float64) {
		s.store(w, indices, func(i int) []float64 { return u[i] })
		for l, i := range indices {
			residuals[i] = r[l]
		}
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
func (s *Solver) EachSnapshot(ctx context.Context, points [][]float64, storage func(i int) []float64, visit func([]Snapshot)) error {
	measures := s.measures()
	return s.solveAll(ctx, points, func(w *workspace, indices []int, residuals []float64) {
		if storage != nil {
			s.store(w, indices, storage)
		}
		var squares lanes.Weights
		for _, st := range measures.inner {
			w.residual.Resize(st.hi-st.lo, w.x.Width)
			clear(w.residual.Data)
			lanes.SparseProduct(w.residual, &lanes.One, &st.parts[0].rows, w.x)
			accumulate(&squares, w.residual, w.x.Rows(st.lo, st.hi))
		}
		block := make([]Snapshot, len(indices))
		for l, i := range indices {
			block[l] = Snapshot{Index: i, Norm: math.Sqrt(squares[l]), Residual: residuals[l]}
		}
		for _, output := range measures.outputs {
			var sums lanes.Weights
			lanes.Product(sums[:], 0, measures.rows[:1], &lanes.One, lanes.Strided{Data: output, Col: 1}, w.x, measures.rows)
			for l := range block {
				block[l].Outputs = append(block[l].Outputs, sums[l])
			}
		}
		visit(block)
	})
}

// measures holds the inner product and the outputs in the order of elimination.
type measures struct {
	inner   []stripe
	outputs [][]float64
	rows    []int32
}

func (s *Solver) renumberMeasures() measures {
	inner := s.matrices[0]
	if !s.problem.Inner.Equal(s.problem.Constant) {
		inner = s.problem.Inner.renumber(s.place, len(s.place))
	}
	m := measures{inner: stripes(inner), rows: lanes.Sequence(len(s.place))}
	for _, output := range s.problem.Outputs {
		m.outputs = append(m.outputs, s.renumberVector(output))
	}
	return m
}

func (s *Solver) store(w *workspace, indices []int, storage func(i int) []float64) {
	u := make([][]float64, len(indices))
	for l, i := range indices {
		u[l] = storage(i)
	}
	w.x.Store(u, s.place)
}

// solveAll calls done, in parallel, with w.x holding the solutions at the points with the given indices.
func (s *Solver) solveAll(ctx context.Context, points [][]float64, done func(w *workspace, indices []int, residuals []float64)) error {
	// A block iterates until its slowest lane is done, so group like with like. The slowest go first, so that threads end together.
	indices, contrasts := make([]int, len(points)), make([]float64, len(points))
	for i, y := range points {
		if err := s.checkPoint(y); err != nil {
			return err
		}
		indices[i], contrasts[i] = i, s.contrast(y)
	}
	slices.SortStableFunc(indices, func(a, b int) int { return cmp.Compare(contrasts[b], contrasts[a]) })

	return parallel.TryRanges(len(points), BlockSize, func(lo, hi int) error {
		w := s.workspaces.Get().(*workspace)
		defer s.workspaces.Put(w)
		var block [][]float64
		for _, i := range indices[lo:hi] {
			block = append(block, points[i])
		}
		residuals, err := s.snapshotBlock(ctx, w, block)
		if err == nil {
			done(w, indices[lo:hi], residuals)
		}
		return err
	})
}

// contrast predicts how many iterations y takes, on no particular scale.
func (s *Solver) contrast(y []float64) (sum float64) {
	p := s.problem
	for j, v := range y {
		if pole := p.Pole(j); !math.IsInf(pole, 0) {
			sum += math.Abs(math.Log(math.Abs((v - pole) / ((p.Lo[j]+p.Hi[j])/2 - pole))))
		}
	}
	return sum
}

// snapshotBlock leaves the solutions at up to BlockSize points in w.x.
func (s *Solver) snapshotBlock(ctx context.Context, w *workspace, points [][]float64) ([]float64, error) {
	if err := cmp.Or(ctx.Err(), s.evaluate(&w.coefficients, points)); err != nil {
		return nil, err
	}
	n := len(s.place)
	w.x.Resize(n, lanes.WidthFor(len(points)))
	for k, m := range s.materials {
		w.x.Rows(m.lo, m.hi).Broadcast(s.forwardLoad[m.lo:m.hi])
		s.divide(w.x, k, &w.coefficients)
	}

	rest := w.x.Rows(s.interior, n)
	var converged [BlockSize]bool
	if s.budget > 0 {
		converged = s.iterate(&w.iteration, points, rest)
	}
	for l := range points {
		if !converged[l] {
			if err := cmp.Or(ctx.Err(), s.solveLane(w, l, rest)); err != nil {
				return nil, err
			}
		}
	}
	s.interiorPattern.Backward(s.interiorFactor, w.x)

	return s.check(w.x, &w.coefficients, len(points), func(lo, hi int) lanes.Block {
		w.residual.Resize(hi-lo, w.x.Width)
		w.residual.Broadcast(s.load[lo:hi])
		return w.residual
	})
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
