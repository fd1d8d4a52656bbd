// Package truth gives the solutions of an opened problem, wherever they come from.
package truth

import (
	"context"
	"math"
	"time"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/shared/ladder"
)

// Truth is a problem that is ready to be solved. It is safe for concurrent use.
type Truth struct {
	// Problem has the domain, the inner product and the outputs, and the system if there is one.
	Problem *fem.Problem
	// Solver is that of Problem. Without a system it offers only the inner product.
	Solver *fem.Solver
	Form
	// Source gives the solutions where there is no system.
	Source Source
	// Training, where there is only data, has the points at which strategies may ask for snapshots.
	Training [][]float64
}

// Source gives solutions that the harness does not compute.
type Source interface {
	// Snapshots sets u[i] to the solution at points[i]. It returns what they are charged,
	// which is 0 unless the source is Priced and has been asked for its price.
	Snapshots(ctx context.Context, u, points [][]float64) (time.Duration, error)
}

// Priced is a Source whose solutions take time.
type Priced interface {
	Source
	// Price fixes what each snapshot is charged from now on. It may have to solve for that.
	Price(ctx context.Context) (Price, error)
}

// Price is what a user's solver costs on one problem.
type Price struct {
	// Snapshot is the time of one solve, which is above zero.
	Snapshot time.Duration `json:"snapshot_ns"`
	// Startup is what each call takes besides, and is charged to nobody.
	Startup time.Duration `json:"startup_ns"`
	// WithStartup says that the two could not be told apart, so that Snapshot has both.
	WithStartup bool `json:"with_startup"`
}

// Rung returns what the problem offers.
func (t *Truth) Rung() ladder.Rung {
	switch {
	case t.Training != nil:
		return ladder.Data
	case t.Source != nil:
		return ladder.Snapshots
	case t.Problem.General != nil:
		return ladder.Operators
	}
	return ladder.Elliptic
}

// Each solves at the points, and calls visit, concurrently and in no fixed order, with the figures of
// some solutions at a time. Solution i is first written to storage(i), unless storage is nil.
// The solutions of a Source have no residual, and NaN stands for it.
func (t *Truth) Each(ctx context.Context, points [][]float64, storage func(i int) []float64, visit func([]fem.Snapshot)) error {
	report := func(block []fem.Snapshot) {
		for k, s := range block {
			block[k].Outputs = t.Outputs(points[s.Index], s.Outputs)
		}
		visit(block)
	}
	if t.Source == nil {
		return t.Solver.EachSnapshot(ctx, points, storage, report)
	}
	n := t.Problem.Unknowns()
	step := min(len(points), max(2*fem.BlockSize, (32<<20)/n))
	if storage == nil {
		buffer := dense.New(step, n)
		storage = func(i int) []float64 { return buffer[i%step] }
	}
	for lo := 0; lo < len(points); lo += step {
		u := make([][]float64, min(step, len(points)-lo))
		for k := range u {
			u[k] = storage(lo + k)
		}
		if _, err := t.Source.Snapshots(ctx, u, points[lo:lo+len(u)]); err != nil {
			return err
		}
		block := make([]fem.Snapshot, len(u))
		values := dense.MulTrans(u, t.Problem.Outputs)
		for k, norm := range t.Problem.Inner.Norms(u) {
			block[k] = fem.Snapshot{Index: lo + k, Norm: norm, Residual: math.NaN(), Outputs: values[k]}
		}
		report(block)
	}
	return nil
}
