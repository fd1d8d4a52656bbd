package row

import (
	"github.com/rombench/rombench/harness/internal/bench"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// pictured is the number of times at which the worst trajectory is drawn. So many panels fit across a page.
const pictured = 3

// addTime adds to a row what only a problem with time has.
func (s *scored) addTime(b *bench.Bench, m model.Model, answers []model.Answer, scores score.Scores) (err error) {
	samples := b.Samples
	s.ErrorOverTime = samples.OverTime(scores)
	if samples.Space.Times.Forecast() {
		s.ForecastError = new(number.Value(samples.ForecastError(scores)))
	}
	if library, ok := m.(model.Library); ok {
		best, err := samples.Best(library, answers)
		if err != nil {
			return err
		}
		s.Best = &record.Best{MaxError: number.Value(best.Max), ErrorOverTime: samples.OverTime(best)}
	}
	worst := samples.States(scores.Worst)
	if len(samples.Outputs[0]) > 0 {
		s.Series = &record.Series{Complex: samples.Space.Complex}
		for _, state := range worst {
			s.Series.Truth = append(s.Series.Truth, samples.Outputs[state])
			s.Series.Model = append(s.Series.Model, scores.Outputs[state])
		}
	}
	s.Frames, err = paintTrajectory(b, m, answers, worst)
	return err
}

// paintTrajectory pictures a few evenly spaced states of one sample, the last among them.
func paintTrajectory(b *bench.Bench, m model.Model, answers []model.Answer, states []int) (frames []record.Frame, err error) {
	for _, k := range b.Problem.Times.Spaced(pictured) {
		fields, err := paint(b, m, answers, states[k])
		if err != nil || fields == nil {
			return nil, err
		}
		frames = append(frames, record.Frame{Time: b.Problem.Times.Stored[k], Fields: fields})
	}
	return frames, nil
}
