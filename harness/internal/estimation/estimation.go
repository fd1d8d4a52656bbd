// Package estimation orders the steps of rombench estimate: it builds each strategy's
// library as a run would, and has package estimate recover states with it.
package estimation

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/rombench/rombench/harness/internal/bench"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/model/estimate"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/plan"
	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/harness/internal/progress"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/row"
)

// An Estimation is a plan whose sensors have been checked too.
type Estimation struct {
	plan    *plan.Plan
	sensors map[*plan.Problem][][]float64
}

// New makes or reads the sensors of every problem.
func New(p *plan.Plan) (*Estimation, error) {
	e := &Estimation{plan: p, sensors: map[*plan.Problem][][]float64{}}
	for _, pr := range p.Problems {
		if obstacle(pr) != "" {
			continue
		}
		functionals, err := pr.Sensors(p.Study.Estimate.Sensors)
		if err != nil {
			return nil, err
		}
		e.sensors[pr] = functionals
	}
	return e, nil
}

// obstacle says why no state of a problem can be estimated, or returns "".
func obstacle(pr *plan.Problem) string {
	switch {
	case !pr.Times.Steady():
		return "state estimation recovers a single steady state, and the problem has time"
	case !pr.Offers.Has(capability.Elliptic):
		return "state estimation fits the parameters to a residual that is linear in them, and needs an elliptic problem"
	}
	return ""
}

// Execute saves after each strategy. If it returns an error, the result has the rows so far.
func (e *Estimation) Execute(ctx context.Context, folder *output.Folder, display progress.Display) (*record.Estimation, error) {
	settings := e.plan.Study.Estimate
	result := &record.Estimation{Run: e.plan.Blank(), Seed: settings.Seed, Noise: settings.Noise, Rows: []record.Estimate{}}
	result.Commands = []string{result.Study.EstimateCommand(result.Machine.Threads)}
	for _, pr := range e.plan.Problems {
		save := func(j *plan.Job, rows []record.Estimate) error {
			for _, r := range rows {
				r.Problem = pr.Name
				r.Strategy = j.Label
				result.Rows = append(result.Rows, r)
			}
			return record.Save(folder, record.EstimateFile, result)
		}
		if err := e.estimateOn(ctx, pr, folder, display, save); err != nil {
			return result, err
		}
	}
	return result, nil
}

// estimateOn saves the rows of each job of one problem.
func (e *Estimation) estimateOn(
	ctx context.Context, pr *plan.Problem, folder *output.Folder, display progress.Display,
	save func(*plan.Job, []record.Estimate) error,
) error {
	if reason := obstacle(pr); reason != "" {
		for _, j := range pr.Jobs {
			if err := save(j, noEstimate(record.NotApplicable, reason)); err != nil {
				return err
			}
		}
		return nil
	}
	b, err := bench.Open(ctx, e.plan.Study, pr.Instance, folder.Path, display)
	if err != nil {
		return err
	}
	defer b.Close()
	settings := e.plan.Study.Estimate
	observer, err := estimate.NewObserver(ctx, b.Absolute, b.Truth.(truth.System), e.sensors[pr], settings.Noise, settings.Seed)
	if err != nil {
		return cmp.Or(context.Cause(ctx), fmt.Errorf("%s: %w", pr.Name, err))
	}
	for _, j := range pr.Jobs {
		display.Logf("%s, %s", pr.Name, j.Label)
		log := row.NewLogFile(folder.Path, "estimate "+pr.Name, j.Label)
		setup := j.Setup(b, log)
		rows, err := estimateWith(ctx, j, setup, observer, display)
		log.Close()
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if err != nil {
			rows = noEstimate(record.Failed, row.Explain(err, setup.Log))
		}
		if err := save(j, rows); err != nil {
			return err
		}
	}
	return nil
}

// estimateWith returns a row for each dimension of a nested library, up to one past
// the number of sensors, or a single row for one that sizes itself.
func estimateWith(
	ctx context.Context, j *plan.Job, setup row.Setup, observer *estimate.Observer, display progress.Display,
) ([]record.Estimate, error) {
	if j.Failure != nil {
		return nil, j.Failure
	}
	if j.Inapplicable != "" {
		return noEstimate(record.NotApplicable, j.Inapplicable), nil
	}
	searched := row.Search(ctx, setup)
	var g gathered
	err := row.Build(ctx, setup, searched, func(built row.Built) (err error) {
		g, err = gather(built, setup, observer.Sensors()+1)
		return err
	})
	if err != nil {
		return nil, err
	}
	if g.library == nil {
		return noEstimate(record.NotApplicable, "state estimation needs linear spaces, and the model is a decoder"), nil
	}
	bar := display.Bar("estimate: "+j.Label, len(g.answers))
	defer bar.Done()
	var rows []record.Estimate
	for k, answers := range g.answers {
		r, err := observer.Estimate(ctx, g.library, g.first+k, answers)
		if err != nil {
			return nil, err
		}
		rows = append(rows, r)
		bar.Add(1)
	}
	return rows, nil
}

// gathered is a library, or nil for a decoder, with its answers at the samples for each dimension from the first on.
type gathered struct {
	library model.Library
	first   int
	answers [][]model.Answer
}

// gather takes the answers of a nested library up to the largest dimension, and those of any other at its own.
func gather(built row.Built, setup row.Setup, largest int) (gathered, error) {
	library, ok := built.Model.(model.Library)
	if !ok {
		return gathered{}, nil
	}
	g := gathered{library: library, first: built.Dimension()}
	last := built.Dimension()
	if setup.Job.Nested {
		g.first = 1
		last = min(last, largest)
	}
	points := setup.Bench.Samples.Points
	if err := built.Plugin.SetPoints(points); err != nil {
		return g, err
	}
	for m := g.first; m <= last; m++ {
		answers, err := built.Plugin.Evaluate(m)
		if err != nil {
			return g, err
		}
		if i := slices.IndexFunc(answers, func(a model.Answer) bool { return !a.Given() }); i >= 0 {
			return g, fmt.Errorf("Evaluate: the model has no answer at sample %d, y = %s, "+
				"and state estimation needs one at every sample", i, row.PointText(points[i]))
		}
		g.answers = append(g.answers, answers)
	}
	return g, nil
}

// noEstimate returns one row that has a cause and no figures.
func noEstimate(status record.Status, message string) []record.Estimate {
	return []record.Estimate{{
		Status: status, Message: message, Mu: []number.Value{}, MaxError: number.Missing(), RMSError: number.Missing(),
	}}
}
