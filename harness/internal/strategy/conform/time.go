package conform

import (
	"context"
	"fmt"
	"slices"

	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/strategy/host"
	"github.com/rombench/rombench/shared/ladder"
)

// timeChecks returns the checks on problems with time. The vital checks must have passed.
func (s *suite) timeChecks() []check {
	if !s.described.GetTime() {
		return []check{{"time as the last parameter of a data set", false, s.flat}}
	}
	checks := []check{
		{"an equation of second order in time", false, s.secondOrder},
		{"trajectories without their equation", false, s.trajectories(ladder.Snapshots)},
		{"a data set of trajectories", false, s.trajectories(ladder.Data)},
		{"a forecast after train_until", false, s.forecast},
	}
	if s.moved != nil {
		return checks // It has had the others already, or has declined their problem.
	}
	v := &variant{base: s, recipe: firstOrder}
	return slices.Concat([]check{{"an equation of first order in time", false, v.build}}, checks, []check{
		{"determinism with time", false, v.repeat((*suite).determinism)},
		{"nesting with time", false, v.repeat((*suite).nesting)},
		{"cancellation with time", false, v.repeat((*suite).cancellation)},
		{"a budget of trajectories", false, v.repeat((*suite).budget)},
		{"saving and loading with time", false, v.repeat((*suite).saving)},
	})
}

func (s *suite) secondOrder(ctx context.Context) error {
	o, t, err := s.tryRecipe(ctx, recipe{box: unitBox, order: 2, rung: ladder.Operators})
	if err != nil || !host.Needs(s.described).Has(capability.Equation) {
		// A method that learns a map from one state to the next may fairly be poor here, since a state lacks its velocity.
		return err
	}
	return accurateInTime(o, t)
}

// trajectories returns the check of a problem with time that keeps its equation to itself.
func (s *suite) trajectories(rung ladder.Rung) func(context.Context) error {
	return func(ctx context.Context) error {
		if err := s.declines(rung); err != nil {
			return err
		}
		o, t, err := s.tryRecipe(ctx, recipe{box: unitBox, order: 1, rung: rung})
		if err == nil {
			err = accurateInTime(o, t)
		}
		return onRung(err, rung)
	}
}

// forecast asks for accuracy only where the strategy could learn, since a poor forecast is a result and no fault.
func (s *suite) forecast(ctx context.Context) error {
	c := firstOrder
	c.forecast = true
	o, t, err := s.tryRecipe(ctx, c)
	if err == nil {
		err = accurateInTime(o, t)
	}
	if err != nil && !isSkip(err) {
		return fmt.Errorf("%w; a trajectory ends at the last training time, and an answer at the last stored time; "+
			"a strategy that cannot forecast should say in its plan that it does not apply", err)
	}
	return err
}

// flat gives the states of some trajectories as data to a strategy that does not know of time.
func (s *suite) flat(ctx context.Context) error {
	if err := s.declines(ladder.Data); err != nil {
		return err
	}
	t, err := firstOrder.trial(ctx)
	if err != nil {
		return err
	}
	t.budget = 15 // trajectories, which make as many states as the steady data set has
	o, err := s.try(ctx, t, large)
	if err == nil {
		err = accurate(o, t)
	}
	if err != nil && !isSkip(err) {
		return fmt.Errorf("%w; here many training points differ only in their last parameter, which is the time", err)
	}
	return err
}

// accurateInTime holds a model to the truth at each training time.
func accurateInTime(o *outcome, t *trial) error {
	times := t.truth.Space().Times
	norm := t.samples.Size()
	for k, worst := range o.overTime[:times.Training] {
		if !(worst < norm/2) {
			return fmt.Errorf("the largest error at t = %g is %.2g where the trajectories have norm %.2g; "+
				"answer for each stored time in turn, which the initial state is not among, "+
				"with coefficients that refer to the vectors of that time's cell", times.Stored[k], worst, norm)
		}
	}
	return nil
}
