package conform

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/strategy/host"
)

// An outcome is what one process made of a trial.
type outcome struct {
	nested      bool
	sizes       []int
	errors      []float64
	smallErrors []float64 // with only the first few vectors, if it is nested
	bounds      []float64
}

// alike reports whether two lists of errors differ by no more than rounding can explain.
func alike(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) <= 1e-6*x+1e-10 })
}

func (s *suite) load(plugin *host.Plugin, t *trial) error {
	p := t.samples.Problem
	return plugin.Load(host.Task{Problem: p, Solver: t.solver, Setting: s.options.Setting(&p.Domain, tolerance), Seed: 1})
}

// try builds to each of the dimensions in turn, in a fresh process, and examines the last model.
func (s *suite) try(ctx context.Context, t *trial, dimensions ...int) (*outcome, error) {
	o := &outcome{}
	return o, s.with(ctx, func(plugin *host.Plugin) error {
		plan, err := plugin.Plan(s.options.Setting(&t.samples.Problem.Domain, tolerance))
		if err != nil {
			return err
		}
		if refusal := host.Printable(plan.GetRefusal()); refusal != "" {
			return input.Errorf("the plugin refuses option %s: %s; choose another with --option", host.Printable(plan.GetRefusedOption()), refusal)
		}
		if o.nested = plan.GetNested(); !o.nested {
			dimensions = []int{room}
		}
		if err := s.load(plugin, t); err != nil {
			return err
		}
		var outline *model.Outline
		for _, dimension := range dimensions {
			if outline, err = plugin.Build(dimension); err != nil {
				return err
			}
		}
		if planned := int(plan.GetCells()); planned != 0 && planned != len(outline.Sizes) {
			return fmt.Errorf("Plan promised %d cells and Build made %d; make them agree, or plan for 0", planned, len(outline.Sizes))
		}
		return o.examine(plugin, t, outline)
	})
}

func (o *outcome) examine(plugin *host.Plugin, t *trial, outline *model.Outline) error {
	bases, err := plugin.Bases(nil)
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
	o.sizes, o.errors = outline.Sizes, t.samples.Errors(bases, answers, t.samples.All())
	if _, err := plugin.Repeat(outline.Dimension(), 1); err != nil {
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
		o.smallErrors = t.samples.Errors(bases, answers, t.samples.All())
	}
	if outline.Bound {
		o.bounds, err = plugin.Bound(outline.Dimension())
	}
	return err
}
