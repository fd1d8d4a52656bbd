package run

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/rombench/rombench/harness/internal/cli/progress"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/model/estimate"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/strategy/host"
	"github.com/rombench/rombench/shared/ladder"
)

// An Estimation is a plan whose sensors have been checked too.
type Estimation struct {
	*Plan
	functionals [][][]float64 // of each problem
}

// NewEstimation makes or reads the sensors of every problem.
func (p *Plan) NewEstimation() (*Estimation, error) {
	e := &Estimation{Plan: p}
	for _, pr := range p.problems {
		var functionals [][]float64
		if pr.Rung == ladder.Elliptic {
			var err error
			if functionals, err = pr.Sensors(p.study.Estimate.Sensors); err != nil {
				return nil, err
			}
		}
		e.functionals = append(e.functionals, functionals)
	}
	return e, nil
}

// Execute builds each strategy's library as a run would, and estimates states with it.
// It saves after each strategy; if it returns an error, the result has the rows so far.
func (e *Estimation) Execute(ctx context.Context, folder *output.Folder, display *progress.Display) (*record.Estimation, error) {
	settings := e.study.Estimate
	result := &record.Estimation{Run: e.Blank(), Seed: settings.Seed, Noise: settings.Noise, Rows: []record.Estimate{}}
	for i, pr := range e.problems {
		add := func(j *job, rows ...record.Estimate) error {
			for _, row := range rows {
				row.Problem, row.Strategy = pr.Name, j.label
				result.Rows = append(result.Rows, row)
			}
			return record.Save(folder, record.EstimateFile, result)
		}
		if pr.Rung != ladder.Elliptic {
			for _, j := range pr.jobs {
				if err := add(j, noEstimate(record.NotApplicable, "state estimation fits the parameters to a residual that is "+
					"linear in them, and needs an elliptic problem")); err != nil {
					return result, err
				}
			}
			continue
		}
		if err := e.problem(ctx, i, folder, display, add); err != nil {
			return result, err
		}
	}
	return result, nil
}

// problem adds the rows of the problem with index i, which is elliptic.
func (e *Estimation) problem(
	ctx context.Context, i int, folder *output.Folder, display *progress.Display, add func(*job, ...record.Estimate) error,
) error {
	pr, settings := e.problems[i], e.study.Estimate
	b, err := e.prepare(ctx, pr, folder, display)
	if err != nil {
		return err
	}
	defer b.close()
	observer, err := estimate.NewObserver(ctx, b.absolute, b.truth.Solver, e.functionals[i], settings.Noise, settings.Seed)
	if err != nil {
		return cmp.Or(context.Cause(ctx), fmt.Errorf("%s: %w", pr.Name, err))
	}
	for _, j := range pr.jobs {
		display.Logf("%s, %s", pr.Name, j.label)
		log := newLogFile(folder.Path, "estimate "+pr.Name, j)
		rows := b.attempt(j, &host.Log{Sink: log}).estimate(ctx, observer, display)
		log.close()
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if err := add(j, rows...); err != nil {
			return err
		}
	}
	return nil
}

// estimate returns a row for each dimension of a nested library, up to one past
// the number of sensors, or a single row for one that sizes itself.
func (a *attempt) estimate(ctx context.Context, observer *estimate.Observer, display *progress.Display) (rows []record.Estimate) {
	var bases score.Bases
	var dimensions []int
	var answers [][]model.Answer
	if a.inapplicable != "" {
		return []record.Estimate{noEstimate(record.NotApplicable, a.inapplicable)}
	}
	if a.searches() {
		search(ctx, a)
	}
	gather := func(s *session) error {
		outline, m, err := s.build(a.dimension())
		bases = m.Bases
		if err != nil || outline.Decoder {
			return err
		}
		if err := s.SetPoints(a.samples.Points); err != nil {
			return err
		}
		first, last := outline.Dimension(), outline.Dimension()
		if a.nested {
			first = 1
			last = min(last, observer.Sensors()+1)
		}
		for m := first; m <= last; m++ {
			at, err := s.Evaluate(m)
			if err != nil {
				return err
			}
			if i := slices.IndexFunc(at, func(answer model.Answer) bool { return !answer.Given() }); i >= 0 {
				return fmt.Errorf("Evaluate: the model has no answer at sample %d, y = %s, and state estimation needs one at "+
					"every sample",
					i, pointText(a.samples.Points[i]))
			}
			dimensions, answers = append(dimensions, m), append(answers, at)
		}
		return nil
	}
	if a.err == nil {
		_, a.err = a.session(ctx, gather)
	}
	if a.err == nil && bases == nil {
		return []record.Estimate{noEstimate(record.NotApplicable,
			"state estimation needs linear spaces, and the model is a decoder")}
	}
	bar := display.Bar("estimate: "+a.label, len(dimensions))
	defer bar.Done()
	for k := 0; k < len(dimensions) && a.err == nil; k++ {
		var row record.Estimate
		row, a.err = observer.Estimate(ctx, bases, dimensions[k], answers[k])
		rows = append(rows, row)
		bar.Add(1)
	}
	if a.err != nil {
		return []record.Estimate{noEstimate(record.Failed, a.message())}
	}
	return rows
}

func noEstimate(status record.Status, message string) record.Estimate {
	return record.Estimate{
		Status:   status,
		Message:  message,
		Mu:       []number.Value{},
		MaxError: number.Missing(),
		RMSError: number.Missing(),
	}
}
