// Package run orders the steps of a study. For each problem it opens a bench, has the dimensions
// searched for, has the rows measured one after the other, and saves them.
package run

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/rombench/rombench/harness/internal/bench"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/plan"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/harness/internal/progress"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/row"
)

// An execution fills in the missing rows of a run.
type execution struct {
	plan    *plan.Plan
	run     *record.Run
	folder  *output.Folder
	display progress.Display
	bar     progress.Bar
	// saved is when the record was last written, and saving how long that took.
	saved  time.Time
	saving time.Duration
}

// Execute adds to run, which came from the plan's Blank or Resume, the rows that it lacks,
// and saves it as it goes. If it returns an error, the rows so far are in run.
func Execute(ctx context.Context, p *plan.Plan, run *record.Run, folder *output.Folder, display progress.Display) error {
	e := &execution{plan: p, run: run, folder: folder, display: display}
	if err := e.flush(); err != nil {
		return err
	}
	e.bar = display.Bar("rows", run.Planned)
	defer e.bar.Done()
	e.bar.Add(len(run.Rows))
	for _, pr := range p.Problems {
		if err := e.runProblem(ctx, pr); err != nil {
			_ = e.flush() // the first error says more
			return err
		}
	}
	return e.flush()
}

// runProblem adds the rows that one problem lacks. It is solved only if a strategy is to run on it.
func (e *execution) runProblem(ctx context.Context, pr *plan.Problem) error {
	var jobs []*plan.Job
	for _, j := range e.unfinished(pr) {
		if j.Inapplicable == "" {
			jobs = append(jobs, j)
			continue
		}
		empty := record.EmptyRow(record.NotApplicable, j.Inapplicable)
		if err := e.save(j.Row(pr, empty)); err != nil {
			return err
		}
	}
	if len(jobs) == 0 {
		return nil
	}
	b, err := bench.Open(ctx, e.plan.Study, pr.Instance, e.folder.Path, e.display)
	if err != nil {
		return err
	}
	defer b.Close()
	failures, err := gatherTraining(ctx, pr, b)
	if err != nil {
		return err
	}
	dropped, err := e.identify(ctx, b, failures)
	if err != nil {
		return err
	}
	if dropped {
		jobs = e.unfinished(pr)
	}
	if err := plan.Describe(ctx, b, e.run.Problem(pr.Name)); err != nil {
		return err
	}
	survey, err := b.Survey(ctx, e.plan.Known(e.run, pr))
	if err != nil {
		return err
	}
	defer survey.Close()
	e.recordSurvey(b, survey)
	e.recordFailures(pr, failures)
	return e.runJobs(ctx, pr, jobs, b, survey)
}

// identify signs the record of the bench's problem. It removes the rows that an earlier run has scored on another truth, as when a
// solver has been tried again where it failed, and reports whether there were any.
func (e *execution) identify(ctx context.Context, b *bench.Bench, failures *truth.Failures) (dropped bool, err error) {
	stored := e.run.Problem(b.Problem.Name)
	before := *stored
	stored.Failures = failures
	if err := plan.Describe(ctx, b, stored); err != nil {
		return false, err
	}
	outdated := func(r record.Row) bool { return r.Problem == stored.Name && r.Scored() }
	why := e.run.Identity(&before).Conflict(e.run.Identity(stored))
	if why == "" || !slices.ContainsFunc(e.run.Rows, outdated) {
		return false, nil
	}
	e.display.Printf("%s is no longer the problem of the stored rows: %s, so the rows are measured again", stored.Name, why)
	e.run.Rows = slices.DeleteFunc(e.run.Rows, outdated)
	return true, nil
}

// unfinished returns the jobs of a problem that have no row yet.
func (e *execution) unfinished(pr *plan.Problem) []*plan.Job {
	done := map[string]bool{}
	for _, stored := range e.run.RowsOf(pr.Name) {
		done[stored.Strategy] = true
	}
	return slices.DeleteFunc(slices.Clone(pr.Jobs), func(j *plan.Job) bool { return done[j.Label] })
}

// recordSurvey stores what is known of a problem whatever the strategy.
func (e *execution) recordSurvey(b *bench.Bench, survey *bench.Survey) {
	stored := e.run.Problem(b.Problem.Name)
	for i := range e.run.Rows {
		// A snapshot has one price on a problem, and an edited solver may have a new one.
		if r := &e.run.Rows[i]; r.Problem == stored.Name && stored.HasOwnSolver() && r.Machine == e.run.Machine {
			r.Reprice(survey.TruthSeconds)
		}
	}
	stored.TruthSeconds = survey.TruthSeconds
	stored.SolverStartup = survey.SolverStartup.Seconds()
	stored.Discretisation = survey.Discretisation
	stored.MeanError = survey.MeanError
	stored.Notices = slices.Concat(b.Problem.Notices, survey.Notices)
	for _, notice := range survey.Notices {
		e.display.Printf("%s: %s", stored.Name, notice)
	}
}

// runJobs runs the jobs of one problem: all searches first, since those may share the machine,
// and then each measurement alone.
func (e *execution) runJobs(
	ctx context.Context, pr *plan.Problem, jobs []*plan.Job, b *bench.Bench, survey *bench.Survey,
) error {
	setups := make([]row.Setup, len(jobs))
	logs := make([]*row.LogFile, len(jobs))
	for i, j := range jobs {
		logs[i] = row.NewLogFile(e.folder.Path, pr.Name, j.Label)
		defer logs[i].Close()
		setups[i] = j.Setup(b, logs[i])
		setups[i].Folder = e.folder
	}
	searched := row.SearchAll(ctx, setups, e.display)
	for i, j := range jobs {
		var figures record.Row
		err := j.Failure
		if err == nil {
			figures, err = row.Measure(ctx, setups[i], survey, searched[i])
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if err := setups[i].Log.Finish(); err != nil {
			e.display.Printf("the log of %s on %s is incomplete: %v", j.Label, pr.Name, err)
		}
		if err != nil {
			figures = record.EmptyRow(record.Failed, row.Explain(err, setups[i].Log))
		}
		figures.Log = logs[i].Close()
		if err := e.save(j.Row(pr, figures)); err != nil {
			return err
		}
	}
	return nil
}

// save adds a row to the record, and tells the user.
func (e *execution) save(r record.Row) error {
	r.Machine = e.run.Machine
	r.Commit = e.run.Commit
	e.run.Rows = append(e.run.Rows, r)
	e.bar.Add(1)
	e.announce(r)
	// Writing the whole record after every quick row would take time quadratic in their number. So rows wait
	// while they are cheaper to measure again than a few savings, and a record that is still small is always written.
	const small = 50
	if len(e.run.Rows) > small && time.Since(e.saved) < 20*e.saving {
		return nil
	}
	return e.flush()
}

// announce gives the outcome of a row in one line.
func (e *execution) announce(r record.Row) {
	outcome := fmt.Sprintf("%s, dimension %d, error %.2e", r.Status.Name(), r.Dimension, r.MaxError)
	if !r.Scored() {
		cause, _, _ := strings.Cut(r.Message, "\n")
		outcome = fmt.Sprintf("%s: %s", r.Status.Name(), cause)
	}
	say := e.display.Logf
	if r.Status == record.Failed {
		say = e.display.Printf
	}
	say("[%d/%d] %s, %s: %s", len(e.run.Rows), e.run.Planned, r.Problem, r.Strategy, outcome)
	if r.Saved != nil && r.Saved.Failure != "" {
		e.display.Printf("%s, %s: the model was not saved, so eval will build it again: %s", r.Problem, r.Strategy, r.Saved.Failure)
	}
}

// flush writes the record.
func (e *execution) flush() error {
	start := time.Now()
	e.plan.Sort(e.run)
	err := record.Save(e.folder, record.File, e.run)
	e.saved = time.Now()
	e.saving = e.saved.Sub(start)
	return err
}
