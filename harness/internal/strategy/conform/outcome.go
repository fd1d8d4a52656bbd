package conform

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/harness/internal/strategy/host"
	"github.com/rombench/rombench/harness/internal/strategy/meter"
	"github.com/rombench/rombench/shared/wire"
)

// An outcome is what one process made of a trial.
type outcome struct {
	nested      bool
	saves       bool
	dimension   int // that it was built to
	builds      []meter.Work
	sizes       []int
	points      int // of the pointwise terms, by the plugin's word
	errors      []float64
	overTime    []float64 // the largest error at each stored time
	smallErrors []float64 // with only the first few vectors, if it is nested
	bounds      []float64
}

// alike reports whether two lists of errors differ by no more than rounding can explain.
func alike(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) <= 1e-6*x+1e-10 })
}

// matches reports whether two outcomes are those of one model.
func (o *outcome) matches(other *outcome) bool {
	return slices.Equal(o.sizes, other.sizes) && alike(o.errors, other.errors)
}

func (s *suite) task(t *trial) host.Task {
	setting := s.options.Setting(&t.truth.Space().Domain, t.truth.Space().Times, truth.Offers(t.truth), tolerance)
	setting.MaxSnapshots = int64(t.budget)
	return host.Task{Truth: t.truth, Setting: setting, Seed: 1, Ledger: &host.Ledger{}}
}

// try builds to each of the dimensions in turn, in a fresh process, and examines the last model.
func (s *suite) try(ctx context.Context, t *trial, dimensions ...int) (*outcome, error) {
	o := &outcome{}
	return o, s.with(ctx, func(plugin *host.Plugin) error {
		task := s.task(t)
		plan, err := plugin.Plan(task.Setting, truth.Offers(t.truth))
		if err != nil {
			return err
		}
		if refusal := plan.GetRefusal(); refusal != "" {
			return input.Errorf("the plugin refuses option %s: %s; choose another with --option",
				plan.GetRefusedOption(), refusal)
		}
		if reason := plan.GetNotApplicable(); reason != "" {
			return skip(reason)
		}
		o.nested = plan.GetNested()
		if !o.nested {
			dimensions = []int{room}
		}
		if err := plugin.Load(task); err != nil {
			return err
		}
		var outline *model.Outline
		recorder := &meter.Recorder{Plugin: plugin}
		for _, o.dimension = range dimensions {
			if outline, err = recorder.Build(o.dimension); err != nil {
				return err
			}
		}
		o.builds = recorder.Builds
		if o.nested && outline.Decoder {
			return errors.New("the model is a decoder, and a decoder cannot be nested; do not claim to be")
		}
		if planned := int(plan.GetCells()); planned != 0 && planned != len(outline.Sizes) {
			return fmt.Errorf("Plan promised %d cells and Build made %d; make them agree, or plan for 0",
				planned, len(outline.Sizes))
		}
		return o.examine(plugin, t, outline)
	})
}

func (o *outcome) examine(plugin *host.Plugin, t *trial, outline *model.Outline) error {
	m, err := plugin.Model()
	if err != nil {
		return err
	}
	if err := plugin.SetPoints(t.samples.Points); err != nil {
		return err
	}
	answers, err := plugin.Evaluate(outline.Dimension())
	if err != nil {
		return err
	}
	if i := slices.IndexFunc(answers, func(a model.Answer) bool { return !a.Given() }); i >= 0 {
		return fmt.Errorf("Evaluate: the coefficients at y = %.4g hold NaN or an infinity; "+
			"on a problem this mild every one must be finite",
			t.samples.Space.Times.Points(t.samples.Points)[i])
	}
	o.saves = outline.Saves
	o.sizes = outline.Sizes
	o.points = outline.Points
	scores, err := t.samples.Score(m, answers)
	if err != nil {
		return err
	}
	o.errors = scores.Errors
	o.overTime = t.samples.OverTime(scores)
	if _, err := plugin.Repeat(wire.RepeatRequest_WORK_QUERIES, outline.Dimension(), 1); err != nil {
		return err
	}
	if outline.Boxes {
		if _, err := plugin.Boxes(t.samples.Points, answers); err != nil {
			return err
		}
	}
	if o.nested {
		if answers, err = plugin.Evaluate(min(small, outline.Dimension())); err != nil {
			return err
		}
		if scores, err = t.samples.Score(m, answers); err != nil {
			return err
		}
		o.smallErrors = scores.Errors
	}
	if outline.Bound {
		o.bounds, err = plugin.Bound(outline.Dimension())
	}
	return err
}
