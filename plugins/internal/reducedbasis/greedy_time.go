package reducedbasis

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/parallel"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/hyper"
	"github.com/rombench/rombench/shared/subspace"
)

// PODGreedy is the POD-greedy algorithm of Haasdonk and Ohlberger, ESAIM: M2AN 42 (2008).
// It is a nested shared.Library and a shared.Evolver.
//
// A space needs more vectors than there can be trajectories, so it works in rounds. Each solves for the trajectories
// at which the model seems worst, and then takes several modes, each from whichever known trajectory is then worst.
// The rounds do not depend on the dimensions that are asked for, which keeps the models nested.
type PODGreedy struct {
	evolution
	points     [][]float64
	span       subspace.Basis // resolves the trajectories at the points
	remainders pool
	directions [][]float64 // the coordinates of the modes that have been chosen
	idle       int         // the number of rounds since one added a mode
	// With pointwise terms, the trajectories are kept by their coordinates. Mode k was chosen from the first known[k].
	trajectories []hyper.Example
	known        []int
}

// NewPODGreedy returns the model of no vectors.
func NewPODGreedy(task *shared.Task) *PODGreedy {
	g := &PODGreedy{evolution: evolution{nested: newNested(task)}, span: subspace.Basis{Inner: task.Problem.Inner}}
	g.examples = func(size int) []hyper.Example {
		return along(task, g.directions[:size], g.trajectories[:g.known[size-1]])
	}
	return g
}

// Grow implements shared.Grower.
func (g *PODGreedy) Grow(ctx context.Context, dimension int) error {
	for len(g.modes) < g.tier(dimension) && !g.exhausted() {
		if err := g.round(ctx); err != nil {
			return err
		}
	}
	return g.resize(ctx, dimension)
}

// round adds about a twelfth to the modes.
func (g *PODGreedy) round(ctx context.Context) error {
	points := [][]float64{g.task.Problem.Centre()}
	if len(g.points) > 0 {
		var err error
		if points, err = g.choose(ctx); err != nil {
			return err
		}
	}
	if err := g.solve(ctx, points); err != nil {
		return err
	}
	directions, err := g.remainders.takeWorst(2 + len(g.modes)/12)
	if err != nil {
		return err
	}
	// Rounding makes late modes lean on the earlier ones.
	chosen := subspace.Basis{Inner: Euclidean(len(g.span.Vectors)), Vectors: widened(g.directions, len(g.span.Vectors))}
	added := chosen.Extend(directions, 0.5)
	g.directions = chosen.Vectors
	g.modes = append(g.modes, dense.Mul(g.directions[len(g.modes):], g.span.Vectors)...)
	g.known = append(g.known, slices.Repeat([]int{len(g.trajectories)}, added)...)
	g.idle++
	if added > 0 {
		g.idle = 0
	}
	return nil
}

// exhausted reports whether further trajectories seem to bring nothing. Without remainders there is no larger
// model, and the choice of points is blind. So it takes several idle rounds: u may vanish on a part of the box.
func (g *PODGreedy) exhausted() bool { return g.idle >= 10 }

// allowance returns how many more trajectories may be solved for.
func (g *PODGreedy) allowance() int {
	return cmp.Or(g.task.MaxSnapshots, usualSnapshots(g.task)) - len(g.points)
}

// choose returns the points of the next trajectories: those of a fresh training set at which the model seems worst.
//
// It estimates an error by the distance from a larger model, which also has the leading modes of the remainders (Hain,
// Ohlberger, Radic and Urban, Adv. Comput. Math. 45, 2019). Unlike a residual, that is in the norm of the
// error, has felt the dynamics, and costs nothing on the mesh.
func (g *PODGreedy) choose(ctx context.Context) ([][]float64, error) {
	const each = 2
	if g.allowance() == 0 {
		return nil, nil
	}
	further, err := g.remainders.leading(8 + len(g.modes)/4)
	if err != nil {
		return nil, err
	}
	larger := subspace.Basis{Inner: g.span.Inner, Vectors: slices.Clip(g.modes)}
	larger.Extend(dense.Mul(further, g.span.Vectors), 0.5)
	stepper, err := g.reduce(ctx, larger.Vectors, g.examplesOn(larger.Vectors))
	if err != nil {
		return nil, err
	}

	training := g.task.Draw(g.trainingSize())
	estimates := make([]float64, len(training))
	parallel.For(len(training), func(i int) { estimates[i] = g.estimate(stepper, training[i]) })
	var points [][]float64
	for range min(each, len(training), g.allowance()) {
		i := firstLargest(estimates)
		estimates[i] = -1
		if y := training[i]; !Contains(g.points, y) && !Contains(points, y) {
			points = append(points, y)
		}
	}
	return points, nil
}

// trainingSize returns the number of points that a round chooses from. Each takes two queries, which Newton's method makes dear.
func (g *PODGreedy) trainingSize() int {
	if g.task.HasPointwise && !g.task.Options.Given("training") {
		return 12
	}
	return g.task.Options.Int("training")
}

// examplesOn returns the trajectories that are kept, projected onto a basis in their span.
func (g *PODGreedy) examplesOn(basis [][]float64) []hyper.Example {
	if len(g.trajectories) == 0 {
		return nil
	}
	return along(g.task, g.span.Coordinates(basis), g.trajectories)
}

// estimate returns the distance at y between the model of the chosen modes and that of all the stepper's vectors.
func (g *PODGreedy) estimate(stepper Stepper, y []float64) float64 {
	evolve := func(dimension int) [][]float64 {
		coefficients := dense.New(g.task.TrainingTimes, len(stepper.Basis()))
		stepper.Advance(y, NewState(dimension), 0, coefficients)
		return coefficients
	}
	fine := slices.Concat(evolve(len(stepper.Basis()))...)
	difference := slices.Concat(evolve(len(g.modes))...)
	dense.AddScaled(difference, -1, fine)
	if !dense.Finite(difference) {
		return math.MaxFloat64
	}
	norm := math.Sqrt(dense.Dot(fine, fine))
	return math.Sqrt(dense.Dot(difference, difference)) * weights(g.task, []float64{norm})[0]
}

// solve adds the trajectories at the points to the remainders. A trajectory's own modes, each times its singular
// value, stand for its states: they are far fewer, and have the same distance from any space.
func (g *PODGreedy) solve(ctx context.Context, points [][]float64) error {
	g.points = append(g.points, points...)
	err := g.task.Dynamics.Steps(ctx, points, func(i int, states [][]float64) error {
		m := measureOf(g.task, states)
		if g.task.FixedDimension > 0 {
			m.resolution *= 1e-4 // It may need modes that the tolerance does not.
		}
		own := subspace.Stream{Inner: g.span.Inner, Resolution: m.resolution * m.weight}
		if err := own.Add(states, m.weight); err != nil {
			return err
		}
		modes, singular, err := own.Modes(math.MaxInt)
		if err != nil {
			return err
		}
		for k, mode := range modes {
			dense.Scale(mode, singular[k])
		}
		rows := g.span.Absorb(modes, own.Resolution)
		pool{rows}.remove(g.directions)
		g.remainders = append(g.remainders, rows)
		if g.task.HasPointwise {
			g.trajectories = append(g.trajectories, hyper.Example{
				Point:  points[i],
				Weight: m.weight,
				States: g.span.Coordinates(states),
			})
		}
		return nil
	})
	for i, rows := range g.remainders {
		g.remainders[i] = widened(rows, len(g.span.Vectors))
	}
	return err
}

// Note implements shared.Noter.
func (g *PODGreedy) Note() string {
	switch {
	case g.exhausted() && g.allowance() == 0:
		return fmt.Sprintf("the %d trajectories have no further modes, so a larger space needs a larger max_snapshots", len(g.points))
	case g.exhausted():
		return fmt.Sprintf("the space is exhausted at %d vectors: the worst trajectory already lies in it", len(g.modes))
	}
	return ""
}
