package conform

import (
	"context"
	"fmt"

	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/shared/ladder"
)

// traits names what sets the problem apart from a steady linear one.
func (c recipe) traits() string {
	switch {
	case !c.pointwise:
		return "time"
	case c.order == 0:
		return "pointwise terms"
	}
	return "pointwise terms in time"
}

// withPointwise returns the problems with pointwise terms that the strategy knows of.
func (s *suite) withPointwise() (recipes []recipe) {
	if !s.described.GetPointwise() {
		return nil
	}
	recipes = append(recipes, recipe{box: unitBox, rung: ladder.Operators, pointwise: true})
	if s.described.GetTime() {
		recipes = append(recipes, recipe{box: unitBox, order: 1, rung: ladder.Operators, pointwise: true})
	}
	return recipes
}

// fallbacks returns the problems that are offered in turn to a strategy that declines the steady linear one.
func (s *suite) fallbacks() (recipes []recipe) {
	if s.described.GetTime() {
		recipes = append(recipes, firstOrder, recipe{box: unitBox, order: 2, rung: ladder.Operators})
	}
	return append(recipes, s.withPointwise()...)
}

// moveTo makes another problem that of the common checks, and builds on it.
func (s *suite) moveTo(ctx context.Context, c recipe) (err error) {
	s.moved = &c
	if s.unit, err = c.trial(ctx); err != nil {
		return err
	}
	shifted := c
	shifted.box = otherBox
	if s.other, err = shifted.trial(ctx); err != nil {
		return err
	}
	s.first, err = s.try(ctx, s.unit, large)
	return err
}

// pointwiseChecks returns the checks on problems with pointwise terms. The vital checks must have passed.
func (s *suite) pointwiseChecks() (checks []check) {
	for _, c := range s.withPointwise() {
		if s.moved != nil && s.moved.traits() == c.traits() {
			continue // The common checks have run on it.
		}
		v := &variant{base: s, recipe: c}
		checks = append(checks,
			check{"an equation with " + c.traits(), false, v.build},
			check{"determinism with " + c.traits(), false, v.repeat((*suite).determinism)},
			check{"nesting with " + c.traits(), false, v.repeat((*suite).nesting)},
			check{"saving and loading with " + c.traits(), false, v.repeat((*suite).saving)},
		)
	}
	return checks
}

// honestPoints holds the points that a model reports to those that the problem has.
func honestPoints(o *outcome, t *trial) error {
	available := 0
	if solved, ok := t.truth.(truth.Solved); ok {
		available = solved.Equation().Points()
	}
	if o.points > available {
		return fmt.Errorf("the model reports %d points, and the pointwise terms of the problem have %d; "+
			"count each point once however many formulas it has, and report the largest cell's, not the sum", o.points, available)
	}
	return nil
}

// A variant repeats some of the common checks on another problem.
type variant struct {
	base   *suite
	recipe recipe
	// built is the suite on that problem, once it has a model.
	built *suite
}

// build checks the accuracy and the bound of a first model.
func (v *variant) build(ctx context.Context) error {
	o, t, err := v.base.tryRecipe(ctx, v.recipe)
	if err != nil {
		return err
	}
	built := *v.base
	built.unit = t
	built.first = o
	v.built = &built
	if err := built.accuracy(ctx); err != nil || o.bounds == nil {
		return err
	}
	return built.bound(ctx)
}

// repeat returns one of the common checks as a check on the variant. It must come after build.
func (v *variant) repeat(run func(*suite, context.Context) error) func(context.Context) error {
	return func(ctx context.Context) error {
		if v.built == nil {
			return skip("there is no model of the problem with " + v.recipe.traits())
		}
		v.built.log = v.base.log
		return run(v.built, ctx)
	}
}

// tryRecipe builds on a problem that has an equation.
func (s *suite) tryRecipe(ctx context.Context, c recipe) (*outcome, *trial, error) {
	t, err := c.trial(ctx)
	if err != nil {
		return nil, nil, err
	}
	o, err := s.try(ctx, t, large)
	return o, t, err
}
