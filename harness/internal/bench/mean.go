package bench

import (
	"context"
	"fmt"
	"math"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// fewestForMean is the least number of test samples whose own mean is a fair stand-in for that of the problem.
const fewestForMean = 10

// surveyMean tries the mean solution as a model. A tolerance that it meets cannot tell strategies apart.
func (b *Bench) surveyMean(ctx context.Context, s *Survey) error {
	largest, err := b.MeanError(ctx)
	if err != nil {
		return err
	}
	s.MeanError = number.Value(largest)
	s.Notices = append(s.Notices, b.meanNotices(largest, s.swamped)...)
	return nil
}

// MeanError returns the largest error of always answering with the mean solution, in any fold.
func (b *Bench) MeanError(ctx context.Context) (largest float64, err error) {
	for _, fold := range b.Folds {
		meanError, err := fold.meanError(ctx)
		if err != nil {
			return 0, err
		}
		largest = max(largest, meanError)
	}
	return largest, nil
}

// meanError returns the largest error of always answering with the mean solution, or NaN if there is no mean.
// The mean is that of a data set's training part, or else of the samples, so it costs no solve.
func (b *Bench) meanError(ctx context.Context) (float64, error) {
	space := b.Truth.Space()
	mean := dense.New(space.Times.Frames(), space.Unknowns())
	data, isData := b.Truth.(truth.DataSet)
	var err error
	switch {
	case isData:
		weight := 1 / float64(len(data.Training()))
		err = eachTraining(ctx, data, func(s *score.Samples) error { return s.AddTo(mean, weight) })
	case len(b.Samples.Points) >= fewestForMean:
		err = b.Samples.AddTo(mean, 1/float64(len(b.Samples.Points)))
	default:
		return math.NaN(), nil
	}
	if err != nil {
		return 0, err
	}
	if space.Times.Forecast() {
		extendMean(mean, space.Times.Training)
	}
	return b.Samples.ConstantError(mean)
}

// extendMean replaces the states of a mean trajectory that no strategy may see by the mean of the first so many.
func extendMean(mean [][]float64, training int) {
	later := make([]float64, len(mean[0]))
	for _, state := range mean[:training] {
		dense.AddScaled(later, 1/float64(training), state)
	}
	for k := training; k < len(mean); k++ {
		mean[k] = later
	}
}

// meanNotices says, if it is so, that the mean meets one of the study's tolerances. It names the tightest.
// If the norm is swamped, the notice of that has the cure.
func (b *Bench) meanNotices(meanError float64, swamped bool) []string {
	met := math.Inf(1)
	for _, goal := range b.Study.Goals {
		if goal.Tolerance > 0 && meanError <= goal.Tolerance {
			met = min(met, goal.Tolerance)
		}
	}
	if math.IsInf(met, 1) {
		return nil
	}
	notice := fmt.Sprintf("always answering with the mean solution has an error of %.2g, "+
		"and so meets the tolerance of %g with no model at all", meanError, met)
	if !swamped {
		notice += "; the solutions vary too little for that tolerance, so lower it, or subtract their constant part"
	}
	return []string{notice}
}
