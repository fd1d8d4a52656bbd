package row

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/bench"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/raster"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/strategy/meter"
)

// scored has the figures of one fold's model. They are yet to be judged, with those of the other folds.
type scored struct {
	record.Row
	outline     *model.Outline
	checkErrors []float64
}

// scoreReading scores the model of a reading, and adds what the report shows of it.
func scoreReading(ctx context.Context, setup Setup, survey *bench.Survey, built Built, reading *meter.Reading) (scored, error) {
	samples := setup.Bench.Samples
	scores, answers, err := built.Score(samples)
	if err != nil {
		return scored{}, err
	}
	s := scored{Row: newRow(reading, scores), outline: built.Outline}
	if scores.Worst < 0 { // there is nothing to show
		return s, nil
	}
	if survey.Checks != nil {
		checked, err := survey.Checks.Score(built.Model, reading.Checks)
		if err != nil {
			return scored{}, err
		}
		s.checkErrors = checked.Errors
	}

	var boxes []fem.Box
	if built.Boxes {
		if boxes, err = built.Plugin.Boxes(samples.Points, answers); err != nil {
			return scored{}, err
		}
	}
	s.Partition = score.NewPartition(new(samples.Space.Times.Domain(samples.Space.Domain)), s.Cells, boxes, answers, scores.Errors)
	if samples.Space.Times.Steady() {
		s.Fields, err = paint(setup.Bench, built.Model, answers, scores.Worst)
	} else {
		err = s.addTime(setup.Bench, built.Model, answers, scores)
	}
	if err != nil {
		return scored{}, err
	}

	var stressed []float64
	if setup.Bench.Study.Diagnostics {
		if s.Diagnostics, err = diagnose(setup, survey, built, scores, s.Partition); err != nil {
			return scored{}, err
		}
		if stressed, err = stressErrors(ctx, setup.Bench, survey, built, boxes); err != nil {
			return scored{}, err
		}
		s.setStress(stressed)
	}
	s.Fresh = summariseFresh(slices.Concat(s.checkErrors, stressed))
	return s, nil
}

// newRow returns the sizes and the errors of a model.
func newRow(reading *meter.Reading, scores score.Scores) record.Row {
	return record.Row{
		Dimension:   reading.Work.Dimension,
		Latent:      reading.Decoder,
		Cells:       len(reading.Sizes),
		Stored:      reading.Stored,
		Points:      reading.Points,
		OutputError: number.Value(scores.OutputError),
		FieldErrors: scores.FieldErrors,
		Errors:      scores.Errors,
		TruthSolves: reading.Solves,
		Snapshots:   number.Value(reading.Snapshots),
	}
}

// setStress enters the errors of the stress test. A user's solver has no such test, and its checks stand in.
func (s *scored) setStress(errors []float64) {
	if errors == nil {
		errors = s.checkErrors
	}
	s.Diagnostics.StressError = number.Value(score.Summarise(errors).Max)
	s.Diagnostics.StressPoints = len(errors)
}

// summariseFresh sums up the errors at points that are no test samples. It returns nil if there are none.
func summariseFresh(errors []float64) *record.Fresh {
	if len(errors) == 0 {
		return nil
	}
	summary := score.Summarise(errors)
	return &record.Fresh{Points: len(errors), Diverged: len(summary.Diverged), MaxError: number.Value(summary.Max)}
}

// paint pictures the solution and the model's error at one state. It returns nil if the problem has no geometry.
func paint(b *bench.Bench, m model.Model, answers []model.Answer, state int) (fields *raster.Fields, err error) {
	painter, ok := b.Problem.Prepared.(problem.Pictured)
	if !ok {
		return nil, nil
	}
	states, err := m.States(answers[state : state+1])
	if err != nil {
		return nil, err
	}
	times := b.Problem.Times
	sample := state / times.Frames()
	point := times.Points(b.Samples.Points[sample : sample+1])[state%times.Frames()]
	err = b.Samples.Solutions.View([]int{state}, func(u [][]float64) error {
		space := b.Truth.Space()
		exact := space.Own(u)[0]
		answer := space.Own(states)[0]
		fields = painter.Paint(point, exact, floats.SubTo(answer, exact, answer))
		return nil
	})
	return fields, err
}
