// Package quadratic is the strategy quadratic: the manifold u = Vz + W(z ⊗ z), with V from
// proper orthogonal decomposition and W fitted to what V leaves, after Barnett and Farhat (2022)
// and Geelen, Wright and Willcox (2023). W lies in the span of further modes, so that
// the online iteration is free of the mesh.
package quadratic

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/plugins/internal/partition"
	"github.com/rombench/rombench/plugins/internal/reducedbasis"
	"github.com/rombench/rombench/shared"
	"github.com/rombench/rombench/shared/hyper"
	"github.com/rombench/rombench/shared/ladder"
	"github.com/rombench/rombench/shared/subspace"
)

// maxLatent bounds W, which grows with the square of the latent dimension.
const maxLatent = 200

// Strategy implements shared.Strategy and shared.Planner.
type Strategy struct{}

// Describe implements shared.Strategy.
func (Strategy) Describe() shared.Description {
	return shared.Description{
		Name: "quadratic", Version: "1.1.0", Time: true, Pointwise: true, Needs: ladder.Operators,
		Summary: "a quadratic manifold in a POD space, solved on by Gauss-Newton iteration",
		Options: []shared.Option{
			shared.IntOption("dimension", 0, 0, maxLatent,
				"latent coordinates; 0 is the study's dimension, or else as many as the tolerance takes"),
			shared.IntOption("snapshots", 1000, 1, 10_000,
				"number of random snapshots; 300 by default with pointwise terms"),
			shared.IntOption("modes", 250, 1, 2000,
				"the most POD modes that the manifold lies in, unless twice the dimension is more"),
			shared.FloatOption("ridge", 0, 0, 1e6,
				"regularisation of the quadratic terms, relative to their normal matrix; 0 chooses it by leave-one-out"),
			shared.IntOption("steps", 8, 1, 1000,
				"the most Gauss-Newton steps"),
			shared.IntOption("validation", 1000, 1, 1_000_000,
				"without a dimension: fresh points that the model must pass; 100 by default with pointwise terms"),
			shared.FloatOption("safety", 0.8, 0.01, 1,
				"without a dimension: the share of the tolerance that their errors may take"),
			subspace.ProjectionOption,
			hyper.Option,
		},
	}
}

// fixedLatent returns the latent dimension that is asked for, or 0.
func fixedLatent(s shared.Setting) int {
	if own := s.Options.Int("dimension"); own > 0 {
		return own
	}
	return s.FixedDimension
}

// Plan implements shared.Planner.
func (Strategy) Plan(s shared.Setting) (shared.Plan, error) {
	latent := fixedLatent(s)
	for _, option := range []string{"validation", "safety"} {
		if latent > 0 && s.Options.Given(option) {
			return shared.Plan{}, &shared.OptionError{
				Option: option,
				Reason: "it applies only where no dimension is given; remove one of the two",
			}
		}
	}
	switch {
	case s.Times != nil:
		return shared.Plan{}, shared.NotApplicableError("it solves only steady problems, and this one has time")
	case latent > maxLatent:
		return shared.Plan{}, shared.NotApplicableError(
			fmt.Sprintf("a quadratic manifold may have %d latent coordinates, and dimension is %d", maxLatent, latent))
	case latent == 0 && s.Budget(2) < 2:
		return shared.Plan{}, shared.NotApplicableError(
			"finding the dimension takes two snapshots, one to fit and one to test; max_snapshots is 1")
	}
	return shared.Plan{Cells: 1}, nil
}

// snapshotCount returns an option that counts snapshots. With pointwise terms they are dear, and it has another default.
func snapshotCount(task *shared.Task, option string, withPointwise int) int {
	if task.HasPointwise && !task.Options.Given(option) {
		return withPointwise
	}
	return task.Options.Int(option)
}

// Build implements shared.Strategy.
func (Strategy) Build(ctx context.Context, task *shared.Task) (shared.Library, error) {
	latent := min(fixedLatent(task.Setting), task.Dimension)
	snapshots := snapshotCount(task, "snapshots", 300)
	validation := 0
	if latent == 0 {
		validation = snapshotCount(task, "validation", 100)
		budget := task.Budget(snapshots + validation)
		// Validation gets what the training leaves of the budget, but at least a fifth.
		validation = min(validation, max(budget-snapshots, budget/5, 1))
	}
	points := task.Draw(task.Budget(snapshots+validation) - validation)
	// A model of random points extrapolates at the corners, so they replace up to a quarter of the points.
	copy(points[:len(points)/4], partition.Corners(task.Problem.Box))
	t, err := train(ctx, task, points, latent)
	if err != nil {
		return nil, err
	}
	var d *decoder
	if latent > 0 {
		d, err = t.decoder(min(latent, len(t.modes)))
	} else {
		d, err = t.size(ctx, task.Draw(validation))
	}
	if err != nil {
		return nil, err
	}
	d.note += fmt.Sprintf("it fitted the manifold to %d snapshots, within %d of their POD modes", len(t.sites), len(t.modes))
	if validation > 0 {
		d.note += fmt.Sprintf(", and took %d more snapshots to choose the dimension", validation)
	}
	if task.Budget(snapshots+validation) < snapshots+validation {
		d.note += fmt.Sprintf("; max_snapshots = %d allows no more", task.MaxSnapshots)
	}
	return shared.Decoded(d), nil
}

// training is what the manifolds of all dimensions share.
type training struct {
	*shared.Task
	modes  [][]float64
	system system
	// Each snapshot's position in the unit box, its coordinates in the modes, and the weight of its error.
	sites, coordinates [][]float64
	weights            []float64
}

// train keeps the modes that hold every snapshot to a tenth of the tolerance, within the limits of the option "modes".
func train(ctx context.Context, task *shared.Task, points [][]float64, latent int) (*training, error) {
	snapshots, err := task.Truth.Snapshots(ctx, points)
	if err != nil {
		return nil, err
	}
	span := reducedbasis.NewSpan(task, snapshots, latent)
	directions, err := span.Directions(span.Weights)
	if err != nil {
		return nil, err
	}
	count := 0
	for s, c := range dense.MulTrans(span.Coordinates, directions) {
		count = max(count, modesNeeded(c, span.Weights[s], reducedbasis.Tolerance(task)/10))
	}
	count = min(count, task.Options.Int("modes"))
	count = max(count, 2*latent, 1) // the quadratic terms need modes beyond the latent ones
	directions = directions[:min(len(directions), count)]

	t := &training{
		Task:        task,
		modes:       span.Vectors(directions),
		sites:       dense.Clone(points),
		coordinates: dense.MulTrans(span.Coordinates, directions),
		weights:     span.Weights,
	}
	for i, y := range points {
		partition.Position(t.sites[i], &task.Problem.Domain, y)
	}
	if task.HasPointwise {
		return t, t.reduce(ctx, points)
	}
	return t, t.project(ctx, points)
}

// project sets the system of an affine problem, given the points of the snapshots.
func (t *training) project(ctx context.Context, points [][]float64) error {
	projection := subspace.NewAnchored(t.Task, reducedbasis.Middle(t.Task, points))
	defer projection.Seal()
	if _, err := projection.Add(ctx, t.modes...); err != nil {
		return err
	}
	t.modes = projection.Cells()[0].Basis
	t.system = &linear{Projection: projection, b: make([]float64, len(t.modes))}
	return nil
}

// reduce is project for an equation with pointwise terms.
func (t *training) reduce(ctx context.Context, points [][]float64) error {
	examples := make([]hyper.Example, len(points))
	for i, y := range points {
		examples[i] = hyper.Example{Point: y, Weight: t.weights[i], States: t.coordinates[i : i+1]}
	}
	model, err := hyper.NewReducer(t.Task).Reduce(ctx, t.modes, examples)
	t.system = pointwise{model}
	return err
}

// modesNeeded returns how many leading coordinates leave a rest whose norm, times the weight, is within the tolerance.
func modesNeeded(coordinates []float64, weight, tolerance float64) int {
	rest := 0.0
	for k, c := range slices.Backward(coordinates) {
		rest = math.Hypot(rest, c)
		if weight*rest > tolerance {
			return k + 1
		}
	}
	return 0
}

// size finds the latent dimension. It tries dimensions that rise by about an eighth, and
// returns the first decoder that passes at the validation points, or else the last.
func (t *training) size(ctx context.Context, points [][]float64) (*decoder, error) {
	snapshots, err := t.Truth.Snapshots(ctx, points)
	if err != nil {
		return nil, err
	}
	limit := min(len(t.modes), t.Dimension, maxLatent)
	for latent := min(1, limit); ; latent = min(latent+1+latent/8, limit) {
		d, err := t.decoder(latent)
		if err != nil {
			return nil, err
		}
		passes, err := t.validate(d, points, snapshots)
		if err != nil {
			return nil, err
		}
		if passes {
			return d, ctx.Err()
		}
		if latent == limit {
			d.note = fmt.Sprintf("no dimension up to %d was accurate enough at the snapshots that checked it; ", limit)
			return d, ctx.Err()
		}
	}
}

// validate reports whether a decoder meets the goal at every point. It goes block by block, so that a poor one fails early.
func (t *training) validate(d *decoder, points, snapshots [][]float64) (bool, error) {
	goal := t.Options.Float("safety") * reducedbasis.Tolerance(t.Task)
	for lo := 0; lo < len(points); lo += fem.BlockSize {
		hi := min(lo+fem.BlockSize, len(points))
		errors, err := reducedbasis.Errors(t.Task, shared.Decoded(d), d.Latent(), points[lo:hi], snapshots[lo:hi])
		if err != nil {
			return false, err
		}
		if !(slices.Max(errors) <= goal) {
			return false, nil
		}
	}
	return true, nil
}
