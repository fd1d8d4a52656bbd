// Command prying is a strategy for problems with time, which asks for states in every way that the SDK has, and prints
// what it is told and given. With the argument "aware" it knows of time. Its model always answers with one vector.
package main

import (
	"context"
	"fmt"
	"os"
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/ladder"
)

type prying struct{ aware bool }

func (p prying) Describe() shared.Description {
	return shared.Description{
		Name: "prying", Version: "1", Summary: "asks for every state", Needs: ladder.Data, Time: p.aware,
		Options: []shared.Option{shared.FloatOption("peek", 0, 0, 1000, "a point that is none of the training points")},
	}
}

func (p prying) Build(ctx context.Context, task *shared.Task) (shared.Library, error) {
	points := task.Draw(task.Budget(1000))
	fmt.Println("budget", task.MaxSnapshots)
	fmt.Println("box", task.Domain.Lo, task.Domain.Hi)
	fmt.Println("points", points)
	if p.aware {
		askForTrajectories(ctx, task, points)
	} else {
		askForStates(ctx, task, points)
	}
	// A solve for the load would be a state too.
	vector := dense.New(1, task.Problem.Unknowns())
	vector[0][0] = 1
	show("a solve", vector, task.Truth.Solve(ctx, points[0], dense.Clone(vector)))
	return constant(vector), nil
}

func askForTrajectories(ctx context.Context, task *shared.Task, points [][]float64) {
	ask := func(what string, call func(context.Context, [][]float64, func(int, [][]float64) error) error, at [][]float64) {
		var all [][]float64
		err := call(ctx, at, func(_ int, states [][]float64) error {
			all = append(all, states...)
			return nil
		})
		show(what, all, err)
	}
	ask("the training", task.Dynamics.Trajectories, points)
	ask("another point", task.Dynamics.Trajectories, [][]float64{{task.Options.Float("peek")}})
	ask("every step", task.Dynamics.Steps, points)
	states, err := task.Truth.Snapshots(ctx, points)
	show("a snapshot", states, err)
	states, err = task.Truth.Snapshots(ctx, [][]float64{append(slices.Clone(points[0]), task.Times[len(task.Times)-1])})
	show("the last time", states, err)
}

func askForStates(ctx context.Context, task *shared.Task, points [][]float64) {
	// One at a time and backwards, which must cost no more than all at once.
	for _, point := range slices.Backward(points) {
		states, err := task.Truth.Snapshots(ctx, [][]float64{point})
		show("the training", states, err)
	}
	time := task.Domain.Dim() - 1
	changed := func(j int, value float64) [][]float64 {
		point := slices.Clone(points[0])
		point[j] = value
		return [][]float64{point}
	}
	states, err := task.Truth.Snapshots(ctx, changed(time, task.Domain.Hi[time]))
	show("the last time", states, err)
	if time > 0 {
		states, err = task.Truth.Snapshots(ctx, changed(0, task.Options.Float("peek")))
		show("another point", states, err)
	}
}

// show prints the first entry of each state, or why there is none.
func show(what string, states [][]float64, err error) {
	if err != nil {
		fmt.Printf("refused %s: %v\n", what, err)
		return
	}
	for _, u := range states {
		fmt.Printf("got %s: %v\n", what, u[0])
	}
}

type constant [][]float64

func (c constant) Cells() []shared.Cell { return []shared.Cell{{Basis: c}} }

func (constant) Evaluate(_, coefficients []float64) (int, error) {
	coefficients[0] = 1
	return 0, nil
}

func main() { shared.Serve(prying{aware: slices.Contains(os.Args, "aware")}) }
