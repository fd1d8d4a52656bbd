package solver

import (
	"context"
	"fmt"

	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/shared/sampling"
)

// With centre = true, the mean is that of the solutions at a few random points, which are the same in every run.
// Their seed is wider than any that a study can give, so they are neither test samples nor any strategy's snapshots.
const (
	meanSolves = 16
	meanSeed   = 1<<63 + 1
)

// findMean has the source subtract the mean from now on. The truth is the source as it was opened, which may skip points.
// The cache still keeps the solver's own solutions.
func (s *source) findMean(ctx context.Context, opened truth.Truth) error {
	points, err := s.meanPoints(ctx, opened)
	if err == nil {
		s.centred, err = truth.Standardised(ctx, s, points, true)
	}
	if err != nil {
		return fmt.Errorf("in finding the mean for centre = true: %w", err)
	}
	return nil
}

// meanPoints solves at the points of the mean, and returns them.
func (s *source) meanPoints(ctx context.Context, opened truth.Truth) ([][]float64, error) {
	if fallible, ok := opened.(truth.Fallible); ok {
		solved, err := truth.Gather(ctx, fallible, meanSeed, meanSolves)
		if err != nil {
			return nil, err
		}
		return solved.Training(), nil
	}
	points := sampling.Training(meanSeed, 0).Draw(meanSolves, s.domain.Box, s.domain.Log)
	return points, s.ensure(ctx, points)
}
