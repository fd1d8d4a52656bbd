package row

import (
	"cmp"
	"context"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/bench"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// diagnose returns all diagnostics except the stress test. It asks for bounds at the points that
// the plugin was sent last, so it must come before the stress test replaces the test samples.
func diagnose(
	setup Setup, survey *bench.Survey, built Built, scores score.Scores, partition *score.Partition,
) (*record.Diagnostics, error) {
	b := setup.Bench
	tolerance := setup.Job.Tolerance
	d := &record.Diagnostics{Floor: survey.Floors[tolerance], Log10Cells: number.Missing()}
	if built.Bound {
		bounds, err := built.Plugin.Bound(built.Dimension())
		if err != nil {
			return nil, err
		}
		d.Effectivity = b.Samples.Effectivity(bounds, scores.Errors, b.Elliptic())
	}
	if partition == nil {
		return d, nil
	}
	for _, count := range partition.Samples {
		if count == 0 {
			d.EmptyCells++
		}
	}
	if p := b.Elliptic(); p != nil && !b.Study.Relative && tolerance > 0 {
		d.Log10Cells = number.Value(score.Log10Cells(p, survey.LoadNorm, tolerance, built.Dimension()))
	}
	return d, nil
}

// stressErrors returns the model's errors at the survey's stress points, and at the corners of its cells.
func stressErrors(
	ctx context.Context, b *bench.Bench, survey *bench.Survey, built Built, boxes []fem.Box,
) ([]float64, error) {
	if survey.Stress == nil {
		return nil, nil
	}
	scores, _, err := built.Score(survey.Stress)
	if err != nil || len(built.Sizes) == 1 {
		return scores.Errors, err
	}
	errors := scores.Errors
	boxes = score.WithoutTime(boxes, b.Problem.Domain.Dim())
	for points := range slices.Chunk(score.CellCorners(boxes), bench.StressPoints) {
		more, err := errorsAt(ctx, b, built, points)
		if err != nil {
			return nil, cmp.Or(context.Cause(ctx), err)
		}
		errors = append(errors, more...)
	}
	return errors, nil
}

// errorsAt solves at the points, and returns the model's errors at those that have a solution.
func errorsAt(ctx context.Context, b *bench.Bench, built Built, points [][]float64) ([]float64, error) {
	samples, err := b.Solve(ctx, points)
	if err != nil || samples == nil {
		return nil, err
	}
	defer samples.Close()
	scores, _, err := built.Score(samples)
	return scores.Errors, err
}
