package row

import (
	"context"
	"time"

	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/strategy/host"
)

// Built is a model whose process is still running.
type Built struct {
	*model.Outline
	Model  model.Model
	Plugin *host.Plugin
}

// Build has a fresh process build the model of a job whose search, if it has one, is done. It does not time it.
// It calls use with the model, and then ends the process.
// The model is taken before the process is sent any point, so it cannot depend on one.
func Build(ctx context.Context, setup Setup, searched Searched, use func(Built) error) error {
	if searched.Err != nil {
		return searched.Err
	}
	build := func(plugin *host.Plugin) (*model.Outline, error) { return plugin.Build(setup.Job.dimension(searched)) }
	return lend(ctx, setup, searched.spent, build, use)
}

// lend calls use with the model that produce has a fresh process make. It takes what the job has used of its timeout.
func lend(
	ctx context.Context, setup Setup, spent time.Duration, produce func(*host.Plugin) (*model.Outline, error), use func(Built) error,
) error {
	_, err := withProcess(ctx, setup, spent, func(s session) error {
		if err := s.plugin.Load(s.task); err != nil {
			return err
		}
		outline, err := produce(s.plugin)
		if err != nil {
			return err
		}
		m, err := s.plugin.Model()
		if err != nil {
			return err
		}
		return use(Built{Outline: outline, Model: m, Plugin: s.plugin})
	})
	return err
}

// Answer returns what the model makes of the points.
func (b Built) Answer(points [][]float64) ([]model.Answer, error) {
	if err := b.Plugin.SetPoints(points); err != nil {
		return nil, err
	}
	return b.Plugin.Evaluate(b.Dimension())
}

// Score returns how the model does at the samples, and its answers there.
func (b Built) Score(samples *score.Samples) (score.Scores, []model.Answer, error) {
	answers, err := b.Answer(samples.Points)
	if err != nil {
		return score.Scores{}, nil, err
	}
	scores, err := samples.Score(b.Model, answers)
	return scores, answers, err
}
