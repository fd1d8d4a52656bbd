package shared

import (
	"context"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/shared/ladder"
	"github.com/rombench/rombench/shared/wire"
)

// LocalTask returns a task whose truth solver runs in this process. It is for a strategy's own tests.
// It has the default options and the seed 1: change them with SetOption and Seed.
func LocalTask(strategy Strategy, problem *fem.Problem, tolerance float64, dimension int) (*Task, error) {
	solver, err := fem.NewSolver(problem)
	if err != nil {
		return nil, err
	}
	rung := ladder.Elliptic
	if problem.General != nil {
		rung = ladder.Operators
	}
	return &Task{
		Setting: Setting{Options: strategy.Describe().defaults(), Domain: problem.Domain, Tolerance: tolerance, Rung: rung},
		Problem: problem, Truth: localTruth{solver, problem.Unknowns()}, Dimension: dimension, Seed: 1,
	}, nil
}

// SetOption gives a local task an option, as a study would. The value must have the type of the option's default.
func SetOption[T int | float64 | string | bool](task *Task, name string, value T) error {
	set := &wire.Value{}
	switch v := any(value).(type) {
	case int:
		set.Kind = &wire.Value_Integer{Integer: int64(v)}
	case float64:
		set.Kind = &wire.Value_Real{Real: v}
	case string:
		set.Kind = &wire.Value_Text{Text: v}
	case bool:
		set.Kind = &wire.Value_Flag{Flag: v}
	}
	o := task.Options
	if reflect.TypeOf(o.values[name].GetKind()) != reflect.TypeOf(set.GetKind()) {
		return &OptionError{name, fmt.Sprintf("the strategy declares no such option of type %T", value)}
	}
	task.Options = Options{maps.Clone(o.values), append(slices.Clip(o.given), name)}
	task.Options.values[name] = set
	return nil
}

// Errors returns the error of a library at each point, in the problem's norm,
// given the snapshots there. It uses at most dimension vectors of each cell.
func Errors(problem *fem.Problem, library Library, dimension int, points, snapshots [][]float64) ([]float64, error) {
	cells := library.Cells()
	decoder, decodes := library.(decoded)
	if decodes {
		dimension = decoder.Latent()
	}
	members := make([][]int, max(len(cells), 1))
	coefficients := dense.New(len(points), dimension)
	for i, y := range points {
		cell, err := library.Evaluate(y, coefficients[i])
		if err != nil {
			return nil, err
		}
		members[cell] = append(members[cell], i)
	}
	differences := dense.Clone(snapshots)
	for i := 0; decodes && i < len(points); i++ {
		state := make([]float64, len(snapshots[i]))
		if err := decoder.Decode(coefficients[i], state); err != nil {
			return nil, err
		}
		dense.AddScaled(differences[i], -1, state)
	}
	for k, cell := range cells {
		var rows, factors [][]float64
		for _, i := range members[k] {
			rows = append(rows, differences[i])
			factors = append(factors, coefficients[i])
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
