package row

import (
	"cmp"
	"context"
	"errors"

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
	row, evidence, err := repeat(ctx, setup, survey, searched)
	if errors.Is(err, errNotNested) && searched.borrowed {
		// Its model depends on the tolerance, so it needs a search of its own.
		return Measure(ctx, setup, survey, Search(ctx, setup))
	}
	if err == nil && row.Latent {
		err = witness(ctx, setup, evidence)
	}
	if err != nil {
		return record.Row{}, err
	}
	row.Warnings = evidence.Warnings()
	for i := range row.OfflineSeconds {
		row.OfflineSeconds[i] += evidence.StartCharge().Seconds()
	}
	row.SetSpeedUp(survey.TruthSeconds)
	return row, nil
}

// repeat takes the study's number of readings. One in which the job is suspended starts again, and its time is not spent.
func repeat(ctx context.Context, setup Setup, survey *bench.Survey, searched Searched) (record.Row, *meter.Evidence, error) {
	job, samples := setup.Job, setup.Bench.Samples
	evidence := &meter.Evidence{
		Language: job.Language,
		Startup:  min(job.Startup, cmp.Or(searched.startup, job.Startup)),
		Search:   searched.builds,
		Size:     samples.Size(),
		Noise:    samples.Noise(),
	}
	var checks [][]float64
	if survey.Checks != nil {
		checks = survey.Checks.Points
	}
	var first scored
	spent := searched.spent
	for k := range setup.Bench.Study.Repeats {
		var reading *meter.Reading
		take := func(s session) (err error) {
			reading, err = meter.Measure(s.plugin, s.task, job.Dimension(searched.Dimension()), checks)
			if err == nil && k == 0 {
				built := Built{Outline: reading.Outline, Model: reading.Model, Plugin: s.plugin}
				first, err = scoreReading(ctx, setup, survey, searched.Found, built, reading)
			}
			return err
		}
		before := spent
		err := process.Undisturbed(ctx, func() (err error) {
			spent, err = inProcess(ctx, setup, before, take)
			return err
		})
		if err != nil {
			return record.Row{}, nil, err
		}
		if reading.Work.Dimension != first.Dimension || len(reading.Sizes) != first.Cells {
			return record.Row{}, nil, errors.New("two builds of the same task gave libraries of different sizes; " +
				"seed every random draw from the task's seed")
		}
		first.Add(reading.Costs())
		reading.Model = nil // its vectors are no evidence
		evidence.Readings = append(evidence.Readings, reading)
	}
	evidence.Errors = first.Errors
	evidence.CheckErrors = first.checkErrors
	return first.Row, evidence, nil
}

// witness has one more process show whether a decoder keeps something from its queries.
// That is the harness's own doubt, so it gets a timeout of its own.
func witness(ctx context.Context, setup Setup, evidence *meter.Evidence) error {
	_, err := inProcess(ctx, setup, 0, func(s session) (err error) {
		evidence.Startup = min(evidence.Startup, s.plugin.Startup())
		evidence.Recall, err = meter.Witness(s.plugin, s.task, setup.Job.Cap, evidence.Readings[0])
		return err
	})
	return err
}
