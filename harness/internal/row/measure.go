package row

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/rombench/rombench/harness/internal/bench"
	"github.com/rombench/rombench/harness/internal/machine/process"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/strategy/meter"
)

// Measure returns the figures of a job whose search, if it has one, is done. Each repeat of each fold is a
// fresh process, and the first is also scored. Nothing else may be running.
func Measure(ctx context.Context, setup Setup, survey *bench.Survey, searched Searched) (record.Row, error) {
	if searched.Err != nil {
		return record.Row{}, searched.Err
	}
	m := newMeasurement(setup, survey, searched)
	row, err := m.takeReadings(ctx)
	if errors.Is(err, errNotNested) && searched.borrowed {
		// The model may depend on the tolerance, so the job gets a search of its own, on what is left of its timeout.
		return Measure(ctx, setup, survey, searchAlone(ctx, setup, m.spent))
	}
	if err != nil {
		return record.Row{}, err
	}
	if row.Latent {
		// What a decoder keeps is a matter of its program, so one fold tells.
		if err := witness(ctx, m.folds[0].setup, m.folds[0].evidence); err != nil {
			return record.Row{}, err
		}
	}
	row.Costs = meanCosts(m.folds)
	row.Warnings = []string{}
	for _, fold := range m.folds {
		// The folds mostly show the same shortcuts, with other numbers.
		if warnings := fold.evidence.Warnings(); len(warnings) > len(row.Warnings) {
			row.Warnings = warnings
		}
	}
	row.SetSpeedUp(survey.TruthSeconds)
	return row, nil
}

// A measurement is what the repeats of a job have shown.
type measurement struct {
	setup    Setup
	survey   *bench.Survey
	searched Searched
	folds    []*trial
	// spent is what the job has used of its timeout. It is known even if a repeat has failed.
	spent time.Duration
}

// A trial is what the repeats on one fold have shown.
type trial struct {
	setup Setup
	scored
	evidence *meter.Evidence
}

func newMeasurement(setup Setup, survey *bench.Survey, searched Searched) *measurement {
	job := setup.Job
	m := &measurement{setup: setup, survey: survey, searched: searched, spent: searched.spent}
	for _, fold := range setup.Bench.Folds {
		m.folds = append(m.folds, &trial{setup: setup.On(fold), evidence: &meter.Evidence{
			Language: job.Language,
			Startup:  min(job.Startup, cmp.Or(searched.startup, job.Startup)),
			Size:     setup.Bench.Samples.Size(),
			Noise:    setup.Bench.Samples.Noise(),
		}})
	}
	m.folds[0].evidence.Search = searched.builds
	return m
}

// takeReadings takes one reading of each fold for each of the study's repeats. It returns the row, but for its costs.
func (m *measurement) takeReadings(ctx context.Context) (row record.Row, err error) {
	b := m.setup.Bench
	for repeat := range b.Study.Repeats {
		for k, fold := range m.folds {
			if err := m.takeReading(ctx, fold, repeat); err != nil {
				return row, nameFold(b, k, err)
			}
		}
		if repeat == 0 {
			if row, err = conclude(m.setup, m.searched.Found, m.folds); err != nil {
				return row, err
			}
		}
	}
	for _, fold := range m.folds {
		fold.evidence.Errors = row.Errors
		fold.evidence.CheckErrors = fold.checkErrors
	}
	return row, nil
}

// takeReading has a fresh process build and time the model of a fold.
// If the job is suspended meanwhile, it starts again, and that does not count against the timeout.
func (m *measurement) takeReading(ctx context.Context, t *trial, repeat int) error {
	var checks [][]float64
	if m.survey.Checks != nil {
		checks = m.survey.Checks.Points
	}
	var reading *meter.Reading
	take := func(s session) (err error) {
		reading, err = meter.Measure(s.plugin, s.task, m.setup.Job.dimension(m.searched), checks)
		if err == nil && repeat == 0 {
			built := Built{Outline: reading.Outline, Model: reading.Model, Plugin: s.plugin}
			t.scored, err = scoreReading(ctx, t.setup, m.survey, built, reading)
			// The model of one fold among several is of no later use.
			if err == nil && built.Saves && m.setup.Folder != nil && len(m.folds) == 1 {
				t.Saved = s.save(t.setup)
			}
		}
		return err
	}
	before := m.spent
	err := process.Undisturbed(ctx, func() (err error) {
		m.spent, err = withProcess(ctx, t.setup, before, take)
		return err
	})
	if err != nil {
		return err
	}
	if reading.Work.Dimension != t.Dimension || len(reading.Sizes) != t.Cells {
		return errors.New("two builds of the same task gave libraries of different sizes; " +
			"seed every random draw from the task's seed")
	}
	t.Add(reading.Costs())
	reading.Model = nil // The warnings do not need its vectors, which are large.
	t.evidence.Readings = append(t.evidence.Readings, reading)
	return nil
}

// witness has one more process show whether a decoder keeps something from its queries.
// The strategy did not ask for this work, so it gets a timeout of its own.
func witness(ctx context.Context, setup Setup, evidence *meter.Evidence) error {
	_, err := withProcess(ctx, setup, 0, func(s session) (err error) {
		evidence.Startup = min(evidence.Startup, s.plugin.Startup())
		evidence.Recall, err = meter.Witness(s.plugin, s.task, setup.Job.Cap, evidence.Readings[0])
		return err
	})
	return err
}
