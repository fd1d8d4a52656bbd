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

// Measure returns the figures of a job whose search, if it has one, is done. Each repeat is a
// fresh process, and the first is also scored. Nothing else may be running.
func Measure(ctx context.Context, setup Setup, survey *bench.Survey, searched Searched) (record.Row, error) {
	if searched.Err != nil {
		return record.Row{}, searched.Err
	}
	m, err := takeReadings(ctx, setup, survey, searched)
	if errors.Is(err, errNotNested) && searched.borrowed {
		// The model may depend on the tolerance, so the job gets a search of its own, on what is left of its timeout.
		return Measure(ctx, setup, survey, searchAlone(ctx, setup, m.spent))
	}
	if err != nil {
		return record.Row{}, err
	}
	if m.row.Latent {
		if err := witness(ctx, setup, m.evidence); err != nil {
			return record.Row{}, err
		}
	}
	m.row.Warnings = m.evidence.Warnings()
	for i := range m.row.OfflineSeconds {
		m.row.OfflineSeconds[i] += m.evidence.StartCharge().Seconds()
	}
	m.row.SetSpeedUp(survey.TruthSeconds)
	return m.row, nil
}

// A measurement is what the repeats of a job have shown.
type measurement struct {
	row      record.Row
	evidence *meter.Evidence
	// spent is what the job has used of its timeout. It is known even if a repeat has failed.
	spent time.Duration
}

// takeReadings takes one reading for each of the study's repeats.
// A repeat in which the job is suspended starts again, and does not count against the timeout.
func takeReadings(ctx context.Context, setup Setup, survey *bench.Survey, searched Searched) (measurement, error) {
	job := setup.Job
	samples := setup.Bench.Samples
	m := measurement{
		spent: searched.spent,
		evidence: &meter.Evidence{
			Language: job.Language,
			Startup:  min(job.Startup, cmp.Or(searched.startup, job.Startup)),
			Search:   searched.builds,
			Size:     samples.Size(),
			Noise:    samples.Noise(),
		},
	}
	var checks [][]float64
	if survey.Checks != nil {
		checks = survey.Checks.Points
	}
	var first scored
	for repeat := range setup.Bench.Study.Repeats {
		var reading *meter.Reading
		take := func(s session) (err error) {
			reading, err = meter.Measure(s.plugin, s.task, job.dimension(searched), checks)
			if err == nil && repeat == 0 {
				built := Built{Outline: reading.Outline, Model: reading.Model, Plugin: s.plugin}
				first, err = scoreReading(ctx, setup, survey, searched.Found, built, reading)
			}
			return err
		}
		before := m.spent
		err := process.Undisturbed(ctx, func() (err error) {
			m.spent, err = withProcess(ctx, setup, before, take)
			return err
		})
		if err != nil {
			return m, err
		}
		if reading.Work.Dimension != first.Dimension || len(reading.Sizes) != first.Cells {
			return m, errors.New("two builds of the same task gave libraries of different sizes; " +
				"seed every random draw from the task's seed")
		}
		first.Add(reading.Costs())
		reading.Model = nil // The warnings do not need its vectors, which are large.
		m.evidence.Readings = append(m.evidence.Readings, reading)
	}
	m.row = first.Row
	m.evidence.Errors = first.Errors
	m.evidence.CheckErrors = first.checkErrors
	return m, nil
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
