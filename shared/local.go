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
		Setting:   Setting{Options: strategy.Describe().defaults(), Domain: problem.Domain, Tolerance: tolerance, Rung: rung},
		Problem:   problem,
		Truth:     localTruth{solver: solver, unknowns: problem.Unknowns()},
		Dimension: dimension,
		Seed:      1,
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
		return &OptionError{Option: name, Reason: fmt.Sprintf("the strategy declares no such option of type %T", value)}
	}
	// Copies of the task share the old options, so those are left as they are.
	task.Options = Options{values: maps.Clone(o.values), given: append(slices.Clip(o.given), name)}
	task.Options.values[name] = set
	return nil
}

// Errors returns the error of a library at each point, in the problem's norm,
// given the snapshots there. It uses at most dimension vectors of each cell.
func Errors(problem *fem.Problem, library Library, dimension int, points, snapshots [][]float64) ([]float64, error) {
	differences := dense.Clone(snapshots)
	var err error
	if decoder, ok := library.(decoded); ok {
		err = subtractDecoded(differences, decoder.Decoder, points)
	} else {
		err = subtractCombinations(differences, library, dimension, points)
	}
	if err != nil {
		return nil, err
	}
	return problem.Inner.Norms(differences), nil
}

// subtractDecoded takes from each vector the decoder's state at its point.
func subtractDecoded(vectors [][]float64, decoder Decoder, points [][]float64) error {
	latent := dense.New(len(points), decoder.Latent())
	for i, y := range points {
		if err := decoder.Evaluate(y, latent[i]); err != nil {
			return err
		}
	}
	for i, z := range latent {
		state := make([]float64, len(vectors[i]))
		if err := decoder.Decode(z, state); err != nil {
			return err
		}
		dense.AddScaled(vectors[i], -1, state)
	}
	return nil
}

// subtractCombinations takes from each vector the library's state at its point, in one matrix product for each cell.
func subtractCombinations(vectors [][]float64, library Library, dimension int, points [][]float64) error {
	cells := library.Cells()
	members := make([][]int, max(len(cells), 1))
	coefficients := dense.New(len(points), dimension)
	for i, y := range points {
		cell, err := library.Evaluate(y, coefficients[i])
		if err != nil {
			return err
		}
		members[cell] = append(members[cell], i)
	}
	for k, cell := range cells {
		var rows, factors [][]float64
		for _, i := range members[k] {
			rows = append(rows, vectors[i])
			factors = append(factors, coefficients[i])
		}
		dense.AddMul(rows, -1, factors, cell.Basis[:min(dimension, len(cell.Basis))])
	}
	return nil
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
