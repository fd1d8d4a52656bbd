package conform

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"

	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/strategy/host"
	"github.com/rombench/rombench/harness/internal/strategy/meter"
)

// A warning is the outcome of a check that finds what a study would warn of or punish, but that the protocol allows.
type warning string

func (w warning) Error() string { return string(w) }

// evidence returns what is known of the plugin before it is measured.
func (s *suite) evidence() *meter.Evidence {
	return &meter.Evidence{
		Language: s.described.GetLanguage(), Startup: s.startup, Search: s.first.builds,
		Errors: s.first.errors, Size: s.unit.samples.Size(), Noise: s.unit.samples.Noise(),
	}
}

// costs measures the plugin as a study does, twice and on one thread.
func (s *suite) costs(ctx context.Context) error {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	checks, err := score.Solve(ctx, s.unit.truth, score.Draws(score.ForChecks).Draw(48, unitBox, nil), "", func(int) {})
	e := s.evidence()
	for err == nil && len(e.Readings) < 2 {
		err = s.with(ctx, func(plugin *host.Plugin) error {
			r, err := meter.Measure(plugin, s.task(s.unit), s.first.dimension, checks.Points)
			if err != nil {
				return err
			}
			s.reading = r
			e.Readings = append(e.Readings, r)
			scores, err := checks.Score(r.Model, r.Checks)
			e.CheckErrors = scores.Errors
			return err
		})
	}
	if err != nil {
		return err
	}
	if warnings := append(e.Warnings(), e.Advice()...); len(warnings) > 0 {
		return warning(strings.Join(warnings, "\n      "))
	}
	return nil
}

// latentAlone has a fresh process decode what the one that was measured last made of its queries.
func (s *suite) latentAlone(ctx context.Context) error {
	if s.reading == nil || !s.reading.Decoder {
		return skip("no decoder was measured")
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	e := s.evidence()
	err := s.with(ctx, func(plugin *host.Plugin) (err error) {
		e.Recall, err = meter.Witness(plugin, s.task(s.unit), s.first.dimension, s.reading)
		return err
	})
	if finding := e.Remembers(); err == nil && finding != "" {
		return errors.New(finding)
	}
	return err
}

func (s *suite) budget(ctx context.Context) error {
	poor := *s.unit
	poor.budget = 12
	_, err := s.try(ctx, &poor, large)
	if err != nil && strings.Contains(err.Error(), "max_snapshots") && !isSkip(err) {
		return warning(fmt.Sprintf("it overdraws, and would fail in a study that sets a budget: %v", err))
	}
	return err
}
