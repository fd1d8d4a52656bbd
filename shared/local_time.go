package shared

import (
	"context"
	"errors"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/shared/ladder"
)

// LocalEquationTask is LocalTask for an equation that has time or pointwise terms. Of the problem it needs only the domain and
// the inner product. With time, the task has Dynamics in place of Truth.Snapshots. To try a forecast, lower its TrainingTimes.
func LocalEquationTask(
	strategy Strategy, problem *fem.Problem, e *equation.Equation, tolerance float64, dimension int,
) (*Task, error) {
	solver, err := equation.NewSolver(e, problem.Centre())
	if err != nil {
		return nil, err
	}
	norms, err := fem.NewSolver(&fem.Problem{Domain: problem.Domain, Inner: problem.Inner})
	if err != nil {
		return nil, err
	}
	times := e.Time.Stored()
	task := &Task{
		Setting: Setting{
			Options: strategy.Describe().defaults(), Domain: problem.Domain, Tolerance: tolerance, Rung: ladder.Snapshots,
			Times: times, TrainingTimes: len(times), HasEquation: true, HasPointwise: e.HasPointwise(),
		},
		Problem:   problem,
		Truth:     localEquation{localTruth: localTruth{solver: norms, unknowns: e.Unknowns}, equation: solver},
		Equation:  e,
		Dimension: dimension,
		Seed:      1,
	}
	if times != nil {
		task.Dynamics = localDynamics{solver: solver, task: task}
	}
	return task, nil
}

// TrajectoryErrors is Errors for a problem with time. It returns the error of a library at y for each of the
// true states, which are those at the first stored times. It uses at most dimension vectors of each cell.
func TrajectoryErrors(task *Task, library Library, dimension int, y []float64, states [][]float64) ([]float64, error) {
	decoder, decodes := library.(decoded)
	if decodes {
		dimension = decoder.Latent()
	}
	chosen := make([]int, len(task.Times))
	coefficients := dense.New(len(task.Times), dimension)
	if err := newQuery(library, task.Times)(y, chosen, coefficients); err != nil {
		return nil, err
	}
	cells := library.Cells()
	differences := dense.New(len(states), task.Problem.Unknowns())
	for k, difference := range differences {
		if !decodes {
			basis := cells[chosen[k]].Basis
			dense.AddMul(differences[k:k+1], 1, coefficients[k:k+1], basis[:min(dimension, len(basis))])
		} else if err := decoder.Decode(coefficients[k], difference); err != nil {
			return nil, err
		}
		dense.AddScaled(difference, -1, states[k])
	}
	return task.Problem.Inner.Norms(differences), nil
}

// localEquation is the truth of an equation. Its localTruth knows only the inner product.
type localEquation struct {
	localTruth
	equation *equation.Solver
}

func (t localEquation) Snapshots(ctx context.Context, points [][]float64) ([][]float64, error) {
	u := dense.New(len(points), t.unknowns)
	_, err := t.equation.Snapshots(ctx, u, points)
	return u, err
}

func (localEquation) Solve(context.Context, []float64, [][]float64) error {
	return errors.New("an equation with time or pointwise terms has no matrix A(y) to solve with")
}

type localDynamics struct {
	solver *equation.Solver
	task   *Task
}

func (d localDynamics) Trajectories(ctx context.Context, points [][]float64, visit func(int, [][]float64) error) error {
	withoutInitial := func(i int, states [][]float64) error { return visit(i, states[1:]) }
	return d.solve(ctx, points, d.task.Equation.Time.Every, withoutInitial)
}

func (d localDynamics) Steps(ctx context.Context, points [][]float64, visit func(int, [][]float64) error) error {
	return d.solve(ctx, points, 1, visit)
}

// solve visits the initial state and that after each every-th step, up to the last training time.
func (d localDynamics) solve(ctx context.Context, points [][]float64, every int, visit func(int, [][]float64) error) error {
	const batch = 8
	e := d.task.Equation
	count := 1 + d.task.TrainingTimes*e.Time.Every/every
	next := 0
	for some := range slices.Chunk(points, batch) {
		trajectories := dense.New(len(some), count*e.Unknowns)
		if err := d.solver.States(ctx, trajectories, some, every); err != nil {
			return err
		}
		for _, u := range trajectories {
			if err := visit(next, dense.Split(u, count, e.Unknowns)); err != nil {
				return err
			}
			next++
		}
	}
	return nil
}
