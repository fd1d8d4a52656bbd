// Package historytest makes tasks from trajectories that are known in closed form, for tests of strategies that need only data.
package historytest

import (
	"context"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/plugins/internal/reducedbasis"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/ladder"
)

// A System is a family of trajectories in the Euclidean norm.
type System struct {
	Box      fem.Box
	Times    []float64
	Training int // 0 for all the times
	// States returns the states at a point, for all the times.
	States func(y []float64) [][]float64
}

// Dynamics serves the training times of a system, and counts its trajectories.
type Dynamics struct {
	shared.Dynamics
	Served int

	system System
}

// Trajectories implements shared.Dynamics.
func (d *Dynamics) Trajectories(_ context.Context, points [][]float64, visit func(int, [][]float64) error) error {
	for i, y := range points {
		d.Served++
		if err := visit(i, d.system.States(y)[:d.system.Training]); err != nil {
			return err
		}
	}
	return nil
}

// Task returns a task with a relative tolerance. Its Dynamics is a *Dynamics.
func (s System) Task(t testing.TB, strategy shared.Strategy, tolerance float64) *shared.Task {
	t.Helper()
	if s.Training == 0 {
		s.Training = len(s.Times)
	}
	unknowns := len(s.States(s.Box.Lo)[0])
	identity := reducedbasis.Euclidean(unknowns)
	one := []formula.Expr{formula.Number(1)}
	problem := &fem.Problem{
		Domain:  fem.Domain{Box: s.Box, Log: make([]bool, s.Box.Dim())},
		Inner:   identity,
		General: &fem.Affine{Matrices: []*fem.Sparse{identity}, Theta: one, Loads: dense.New(1, unknowns), Phi: one},
	}
	task, err := shared.LocalTask(strategy, problem, tolerance, unknowns)
	if err != nil {
		t.Fatal(err)
	}
	task.Rung = ladder.Snapshots
	task.RelativeTolerance = tolerance
	task.Times = s.Times
	task.TrainingTimes = s.Training
	task.Truth = nil
	task.Dynamics = &Dynamics{system: s}
	return task
}

// Answer returns a library's states at a point.
func (s System) Answer(t testing.TB, library shared.Library, y []float64) [][]float64 {
	t.Helper()
	basis := library.Cells()[0].Basis
	coefficients := dense.New(len(s.Times), len(basis))
	evolver, ok := library.(shared.Evolver)
	if !ok {
		t.Fatal("the library does not answer for trajectories")
	}
	if err := evolver.Evolve(y, make([]int, len(s.Times)), coefficients); err != nil {
		t.Fatal(err)
	}
	return dense.Mul(coefficients, basis)
}

// Error returns the relative error of a library's trajectory at a point, over all the times.
func (s System) Error(t testing.TB, library shared.Library, y []float64) float64 {
	t.Helper()
	answer := s.Answer(t, library, y)
	var distance, norm float64
	for k, u := range s.States(y) {
		distance = math.Hypot(distance, floats.Distance(u, answer[k], 2))
		norm = math.Hypot(norm, floats.Norm(u, 2))
	}
	return distance / norm
}
