package reducedbasis

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/hyper"
	"github.com/rombench/rombench/shared/subspace"
)

// PointwiseGreedy is the weak greedy algorithm on a steady equation with pointwise terms. It is a nested shared.Library.
//
// Points are fitted once for each tier of dimensions, so a round takes all the snapshots of the next tier. A few snapshots
// are too few to fit points to. So the answers of the last model at its training set serve as further examples.
type PointwiseGreedy struct {
	equilibrium
	space             subspace.Basis
	points, snapshots [][]float64
	answers           []hyper.Example
	exhausted         bool
}

// NewPointwiseGreedy returns the model of no vectors.
func NewPointwiseGreedy(task *shared.Task) *PointwiseGreedy {
	g := &PointwiseGreedy{equilibrium: equilibrium{newNested(task)}, space: subspace.Basis{Inner: task.Problem.Inner}}
	// Each round makes its stepper at once, so this is never asked about an earlier one.
	g.examples = func(int) []hyper.Example { return g.currentExamples() }
	return g
}

// allowance returns how many of so many further snapshots the budget allows.
func (g *PointwiseGreedy) allowance(wanted int) int {
	return g.task.Budget(len(g.points)+wanted) - len(g.points)
}

// Grow implements shared.Grower.
func (g *PointwiseGreedy) Grow(ctx context.Context, dimension int) error {
	for len(g.modes) < g.tier(dimension) && !g.exhausted && g.allowance(1) > 0 {
		if err := g.round(ctx); err != nil {
			return err
		}
	}
	return g.resize(ctx, dimension)
}

func (g *PointwiseGreedy) round(ctx context.Context) error {
	points, err := g.choose(ctx, g.allowance(g.tier(len(g.modes)+1)-len(g.modes)))
	if err != nil {
		return err
	}
	snapshots, err := g.task.Truth.Snapshots(ctx, points)
	if err != nil {
		return err
	}
	added := g.space.Extend(snapshots, subspace.Dependent)
	// The first snapshot does not count, because u may vanish at the centre alone.
	g.exhausted = added == 0 && len(g.points) > 0
	g.points = append(g.points, points...)
	g.snapshots = append(g.snapshots, snapshots...)
	g.modes = g.space.Vectors
	_, err = g.stepper(ctx, len(g.modes))
	return err
}

// currentExamples returns the snapshots and the last answers, in all the modes.
func (g *PointwiseGreedy) currentExamples() (examples []hyper.Example) {
	for i, coefficients := range g.space.Coordinates(g.snapshots) {
		examples = append(examples, g.example(g.points[i], coefficients))
	}
	for _, answer := range g.answers {
		answer.States = widened(answer.States, len(g.modes))
		examples = append(examples, answer)
	}
	return examples
}

func (g *PointwiseGreedy) example(y, coefficients []float64) hyper.Example {
	weight := weights(g.task, []float64{floats.Norm(coefficients, 2)})[0]
	return hyper.Example{Point: y, Weight: weight, States: [][]float64{coefficients}}
}

// choose returns the points of at most so many snapshots, from a fresh training
// set. First come those at which the model has no answer, and then those with the largest residuals.
func (g *PointwiseGreedy) choose(ctx context.Context, count int) (chosen [][]float64, err error) {
	if len(g.points) == 0 {
		return [][]float64{g.task.Problem.Centre()}, nil
	}
	stepper, err := g.stepper(ctx, len(g.modes))
	if err != nil {
		return nil, err
	}
	g.answers = nil
	var points, coefficients [][]float64
	for _, y := range g.task.Draw(g.task.Options.Int("training")) {
		answer := make([]float64, len(g.modes))
		stepper.Settle(y, answer)
		if dense.Finite(answer) {
			points = append(points, y)
			coefficients = append(coefficients, answer)
			g.answers = append(g.answers, g.example(y, answer))
		} else if len(chosen) < count {
			chosen = append(chosen, y)
		}
	}
	states := dense.New(len(points), g.task.Problem.Unknowns())
	dense.AddMul(states, 1, coefficients, g.modes)
	residuals := hyper.Residuals(g.task.Equation, points, states)
	for i, r := range residuals {
		if !dense.Finite(r) {
			// The model's own points have missed where a formula is undefined.
			clear(r)
			chosen = append(chosen, points[i])
		} else if weight := g.answers[i].Weight; weight > 0 {
			dense.Scale(r, weight)
		}
	}
	if len(chosen) >= count {
		return chosen[:count], nil
	}
	representers := dense.Clone(residuals)
	if err := g.task.Truth.Riesz(ctx, representers); err != nil {
		return nil, err
	}
	for _, i := range largestApart(residuals, representers, count-len(chosen)) {
		chosen = append(chosen, points[i])
	}
	return chosen, nil
}

// largestApart returns the indices of at most so many residuals. Each has the largest dual norm once those
// before it have been projected out, so that a round does not take several snapshots that would mend the same fault.
func largestApart(residuals, representers [][]float64, count int) (indices []int) {
	squares := make([]float64, len(residuals))
	for range min(count, len(residuals)) {
		for i, r := range residuals {
			squares[i] = math.Max(0, dense.Dot(r, representers[i]))
		}
		worst := firstLargest(squares)
		if squares[worst] == 0 {
			break
		}
		indices = append(indices, worst)
		r := slices.Clone(residuals[worst])
		representer := slices.Clone(representers[worst])
		for i := range residuals {
			share := dense.Dot(residuals[i], representer) / squares[worst]
			dense.AddScaled(residuals[i], -share, r)
			dense.AddScaled(representers[i], -share, representer)
		}
		clear(residuals[worst])
	}
	return indices
}

// Note implements shared.Noter.
func (g *PointwiseGreedy) Note() string {
	return greedyNote(g.task, g.exhausted, len(g.modes), len(g.points))
}
