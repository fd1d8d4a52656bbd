//go:build peer

package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/harness/internal/results/table"
	"github.com/rombench/rombench/harness/internal/study"
)

// equationSamples is how many samples rombench solves of a problem with time or pointwise terms.
const equationSamples = 200

// openEquation writes the study of a built-in problem, and returns its equation and its samples.
func openEquation(kind string, mesh int) (file string, e *equation.Equation, points [][]float64) {
	file = builtIn(equationSamples, fmt.Sprintf("kind = %q\nmesh = %d", kind, mesh))
	in, source := open(must(study.Load(file)), 0)
	return file, source.(truth.Solved).Equation(), in.Points()
}

// stepped sets backward Euler's steps against one factorisation of their matrix, and a solve for each.
func (r *results) stepped(kind string, mesh int) {
	file, e, points := openEquation(kind, mesh)
	var weights [][]float64
	for _, y := range points[:1+peerSamples] {
		atStart := append(slices.Clone(y), 0)
		ofRate := formula.Values(nil, e.Rate.Coefficients, atStart)
		dense.Scale(ofRate, 1/e.Time.At(1))
		weights = append(weights, append(ofRate, formula.Values(nil, e.Stiffness.Coefficients, atStart)...))
	}
	t := trialOfSums(slices.Concat(e.Rate.Matrices, e.Stiffness.Matrices), weights, true)
	t.solves = e.Time.Steps
	r.equation(fmt.Sprintf("%s at mesh %d: a sample", kind, mesh), fmt.Sprintf("a factorisation and %d solves", t.solves), file, t, 1)
}

// newton sets a steady nonlinear problem against a factorisation and a solve for each of Newton's steps.
func (r *results) newton(kind string, mesh int, definite bool) {
	const timedSteps = 16
	file, e, points := openEquation(kind, mesh)
	solver := must(equation.NewSolver(e, points[0]))
	var jacobians []*fem.Sparse
	for _, y := range points[:peerSamples] {
		jacobians = append(jacobians, must(solver.Jacobians(y))...)
	}
	steps := float64(len(jacobians)) / peerSamples
	// The first Jacobian may lack entries that the others have, and the peer analyses the first that it gets.
	jacobians = jacobians[1:][:1+timedSteps]
	weights := dense.New(len(jacobians), len(jacobians))
	for k := range weights {
		weights[k][k] = 1
	}
	t := trialOfSums(jacobians, weights, definite)
	t.solves = 1
	r.equation(fmt.Sprintf("%s at mesh %d: a sample", kind, mesh), fmt.Sprintf("%.1f factorisations and solves", steps), file, t, steps)
}

// equation times the whole command against so many times the peer's fastest route on the trial.
func (r *results) equation(what, work, file string, t *trial, times float64) {
	systems := t.file(len(t.points) - 1)
	finalists, _ := search(systems)
	ours, routes := race(append([]string{systems}, finalists...), func() float64 {
		return rombench(1, "truth", file).processor / equationSamples
	})
	r.add(what, work+" by "+routes[0].library(), ours[0], times*routes[0].seconds, table.Seconds)
}

// trialOfSums has a system for each list of weights, whose load is all ones.
func trialOfSums(matrices []*fem.Sparse, weights [][]float64, definite bool) *trial {
	n := matrices[0].Order()
	sum := &fem.Affine{
		Matrices: matrices,
		Loads:    [][]float64{slices.Repeat([]float64{1}, n)},
		Phi:      []formula.Expr{formula.Number(1)},
		Definite: definite,
	}
	for q := range matrices {
		sum.Theta = append(sum.Theta, formula.Y(q))
	}
	p := &fem.Problem{Domain: fem.Domain{Box: fem.Box{Lo: weights[0], Hi: weights[0]}}, General: sum, Inner: matrices[0]}
	t := &trial{problem: p, solver: must(fem.NewDirectSolver(p)), points: weights, u: dense.New(len(weights), n)}
	must(t.solver.Snapshots(context.Background(), t.u, t.points))
	return t
}
