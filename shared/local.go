package shared

import (
	"context"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
)

// LocalTask returns a task with the strategy's default options whose truth
// solver runs in this process. It is for a strategy's own tests.
func LocalTask(strategy Strategy, problem *fem.Problem, tolerance float64, dimension int) (*Task, error) {
	solver, err := fem.NewSolver(problem)
	if err != nil {
		return nil, err
	}
	return &Task{
		Setting: Setting{strategy.Describe().defaults(), problem.Domain, tolerance},
		Problem: problem, Truth: localTruth{solver, problem.Unknowns()}, Dimension: dimension, Seed: 1,
	}, nil
}

// Errors returns the error of a library at each point, in the problem's norm,
// given the snapshots there. It uses at most dimension vectors of each cell.
func Errors(problem *fem.Problem, library Library, dimension int, points, snapshots [][]float64) ([]float64, error) {
	cells := library.Cells()
	members, coefficients := make([][]int, len(cells)), dense.New(len(points), dimension)
	for i, y := range points {
		cell, err := library.Evaluate(y, coefficients[i])
		if err != nil {
			return nil, err
		}
		members[cell] = append(members[cell], i)
	}
	differences := dense.Clone(snapshots)
	for k, cell := range cells {
		var rows, factors [][]float64
		for _, i := range members[k] {
			rows, factors = append(rows, differences[i]), append(factors, coefficients[i])
		}
		dense.AddMul(rows, -1, factors, cell.Basis[:min(dimension, len(cell.Basis))])
	}
	return problem.Inner.Norms(differences), nil
}

type localTruth struct {
	solver   *fem.Solver
	unknowns int
}

func (t localTruth) Snapshots(ctx context.Context, points [][]float64) ([][]float64, error) {
	u := dense.New(len(points), t.unknowns)
	_, err := t.solver.Snapshots(ctx, u, points)
	return u, err
}

func (t localTruth) Solve(ctx context.Context, y []float64, vectors [][]float64) error {
	op, err := t.solver.At(y)
	if err != nil {
		return err
	}
	return op.Solve(ctx, vectors)
}

func (t localTruth) Riesz(ctx context.Context, functionals [][]float64) error {
	op, err := t.solver.Inner()
	if err != nil {
		return err
	}
	return op.Solve(ctx, functionals)
}

func (t localTruth) DualNorms(ctx context.Context, functionals [][]float64) ([]float64, error) {
	op, err := t.solver.Inner()
	if err != nil {
		return nil, err
	}
	return op.DualNorms(ctx, functionals)
}
