package run

import (
	"context"
	"fmt"
	"math"

	"github.com/rombench/rombench/harness/internal/model/score"
)

// fewestForMean is the least number of test samples whose own mean is a fair stand-in for that of the problem.
const fewestForMean = 10

// meanError returns the largest error of always answering with the mean solution, or NaN if there is no mean.
// It is that of a data set's training part, or else of the samples, so it costs no solve.
func (b *bench) meanError(ctx context.Context) (float64, error) {
	mean := make([]float64, b.truth.Problem.Unknowns())
	var err error
	switch {
	case b.truth.Training != nil:
		weight := 1 / float64(len(b.truth.Training))
		err = b.eachTraining(ctx, func(s *score.Samples) error { return s.AddTo(mean, weight) })
	case len(b.samples.Points) >= fewestForMean:
		err = b.samples.AddTo(mean, 1/float64(len(b.samples.Points)))
	default:
		return math.NaN(), nil
	}
	if err != nil {
		return 0, err
	}
	return b.samples.ConstantError(mean)
}

// meanNotices says, if it is so, that the mean meets one of the study's tolerances. It names the tightest.
func (b *bench) meanNotices(meanError float64) []string {
	met := math.Inf(1)
	for _, goal := range b.study.Goals {
		if goal.Tolerance > 0 && meanError <= goal.Tolerance {
			met = min(met, goal.Tolerance)
		}
	}
	if math.IsInf(met, 1) {
		return nil
	}
	return []string{fmt.Sprintf("always answering with the mean solution has an error of %.2g, and so meets the tolerance of "+
		"%g with no model at all; "+
		"the solutions vary too little for that tolerance, so lower it, or subtract their constant part", meanError, met)}
}
