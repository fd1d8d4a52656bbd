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
		clear(w.residual.Data)
		lanes.SparseProduct(w.residual, &lanes.One, &measures.inner.csr, w.x)
		squares := lanes.Dot(w.x, w.residual)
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
	inner   *Sparse
	outputs [][]float64
	rows    []int32
}

func (s *Solver) renumberMeasures() measures {
	m := measures{inner: s.matrices[0], rows: lanes.Sequence(len(s.place))}
	if !s.problem.Inner.Equal(s.problem.Constant) {
		m.inner = s.problem.Inner.renumber(s.place, len(s.place))
	}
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
