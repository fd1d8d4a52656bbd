package plugins_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/checkerboard"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/sampling"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func tridiagonal(n int32, below, on, above float64) *fem.Sparse {
	entries := []fem.Entry{{Value: on}}
	for i := int32(1); i < n; i++ {
		entries = append(entries, fem.Entry{Row: i, Col: i - 1, Value: below}, fem.Entry{Row: i, Col: i, Value: on},
			fem.Entry{Row: i - 1, Col: i, Value: above})
	}
	return fem.NewSparse(int(n), entries)
}

// drift is -y₀u" + y₁u' = φ(y) on (0, 1), by linear elements: a layer at either end, as y₁ changes its sign.
func drift(phi formula.Expr) *fem.Problem {
	const n = 120
	stiffness := tridiagonal(n, -n, 2*n, -n)
	return &fem.Problem{
		Domain: fem.Domain{
			Box: fem.Box{Lo: []float64{0.01, -1}, Hi: []float64{1, 1}},
			Log: []bool{true, false},
		}, Inner: stiffness,
		General: &fem.Affine{
			Matrices: []*fem.Sparse{stiffness, tridiagonal(n, -0.5, 0, 0.5)}, Theta: []formula.Expr{formula.Y(0), formula.Y(1)},
			Loads: [][]float64{slices.Repeat([]float64{1.0 / n}, n)}, Phi: []formula.Expr{phi},
		},
	}
}

// Loads for drift: one that spans eleven decades, and one that vanishes on half of the box, with its centre.
var (
	decades = formula.Exp.Of(formula.Mul.Of(formula.Number(13), formula.Y(1)))
	halved  = formula.Max.Of(formula.Number(0), formula.Y(1))
)

func board() *fem.Problem {
	return must(checkerboard.Board{S: 3, AMin: 0.1, Mesh: 8, Degree: 1}.Problem())
}

// A row is a strategy with its options, as name and value in turn.
type row struct {
	shared.Strategy
	options []any
}

func with(s shared.Strategy, options ...any) row { return row{s, options} }

func (r row) String() string { return fmt.Sprint(r.Describe().Name, r.options) }

// task has a relative tolerance, and a truth that notes where u(y) was had.
func (r row) task(p *fem.Problem, tolerance float64, dimension int) *shared.Task {
	task := must(shared.LocalTask(r, p, tolerance, dimension))
	task.RelativeTolerance = tolerance
	task.Truth = &ledger{Truth: task.Truth, points: map[string]bool{}}
	return r.withOptions(task)
}

func (r row) withOptions(task *shared.Task) *shared.Task {
	for option := range slices.Chunk(r.options, 2) {
		switch name := option[0].(string); value := option[1].(type) {
		case int:
			must(0, shared.SetOption(task, name, value))
		case string:
			must(0, shared.SetOption(task, name, value))
		}
	}
	return task
}

// applies asks the strategy's plan, as the harness would.
func (r row) applies(task *shared.Task) bool {
	if planner, ok := r.Strategy.(shared.Planner); ok {
		_, err := planner.Plan(task.Setting)
		if _, refused := errors.AsType[shared.NotApplicableError](err); refused {
			return false
		}
		must(0, err)
	}
	return task.Rung.Serves(r.Describe().Needs)
}

type ledger struct {
	shared.Truth
	mu     sync.Mutex
	points map[string]bool
}

func (l *ledger) note(points ...[]float64) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, y := range points {
		l.points[fmt.Sprint(y)] = true
	}
}

func (l *ledger) Snapshots(ctx context.Context, points [][]float64) ([][]float64, error) {
	l.note(points...)
	return l.Truth.Snapshots(ctx, points)
}

func (l *ledger) Solve(ctx context.Context, y []float64, vectors [][]float64) error {
	l.note(y)
	return l.Truth.Solve(ctx, y, vectors)
}

// worst returns the largest relative error at fresh points. Where u is zero, the error is absolute.
func worst(t *testing.T, task *shared.Task, library shared.Library) (largest float64) {
	t.Helper()
	p := task.Problem
	points := sampling.LibStdCxx(7).Draw(200, p.Box, p.Log)
	u := must(task.Truth.Snapshots(t.Context(), points))
	norms := p.Inner.Norms(u)
	for i, e := range must(shared.Errors(p, library, task.Dimension, points, u)) {
		if norms[i] > 0 {
			e /= norms[i]
		}
		largest = math.Max(largest, e)
	}
	return largest
}
