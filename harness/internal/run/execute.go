package run

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/rombench/rombench/harness/internal/cli/progress"
	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/strategy/host"
)

// Blank returns the record of the plan with no rows.
func (p *Plan) Blank() *record.Run {
	run := &record.Run{
		Format: record.Format, Version: machine.Version(), Started: time.Now().UTC().Truncate(time.Second),
		Study: p.record, Shard: p.shard, Machine: machine.This(), Problems: []record.Problem{}, Rows: []record.Row{},
	}
	for _, pl := range p.plugins {
		run.Plugins = append(run.Plugins, pl.Plugin)
	}
	for _, pr := range p.problems {
		run.Planned += len(pr.jobs)
		run.Problems = append(run.Problems, pr.Record(pr.hash))
	}
	return run
}

// An execution fills in the missing rows of a run.
type execution struct {
	*Plan
	run     *record.Run
	folder  *output.Folder
	display *progress.Display
	bar     progress.Bar
	// saved is when the record was last written, and saving how long that took.
	saved  time.Time
	saving time.Duration
}

// Execute adds to run, which came from Blank or Resume, the rows that it lacks,
// and saves it as it goes. If it returns an error, the rows so far are in run.
func (p *Plan) Execute(ctx context.Context, run *record.Run, folder *output.Folder, display *progress.Display) error {
	e := &execution{Plan: p, run: run, folder: folder, display: display}
	if err := e.flush(); err != nil {
		return err
	}
	e.bar = display.Bar("rows", run.Planned)
	defer e.bar.Done()
	e.bar.Add(len(run.Rows))
	stopped := e.all(ctx)
	return cmp.Or(stopped, e.flush())
}

func (e *execution) all(ctx context.Context) error {
	for _, pr := range e.problems {
		done := e.run.RowsOf(pr.Name)
		var jobs []*job
		for _, j := range pr.jobs {
			switch {
			case slices.ContainsFunc(done, func(row record.Row) bool { return row.Strategy == j.label }):
			case j.inapplicable == "":
				jobs = append(jobs, j)
			default:
				if err := e.save(pr, j, record.EmptyRow(record.NotApplicable, j.inapplicable)); err != nil {
					return err
				}
			}
		}
		if len(jobs) == 0 {
			continue
		}
		if err := e.problem(ctx, pr, jobs); err != nil {
			return err
		}
	}
	return nil
}

func (e *execution) problem(ctx context.Context, pr *subject, jobs []*job) error {
	b, err := e.prepare(ctx, pr, e.folder, e.display)
	if err != nil {
		return err
	}
	defer b.close()
	if err := b.survey(ctx, e.run.Problem(pr.Name)); err != nil {
		return cmp.Or(context.Cause(ctx), fmt.Errorf("%s: %w", pr.Name, err))
	}
	for _, notice := range e.run.Problem(pr.Name).Notices[len(pr.Notices):] {
		e.display.Printf("%s: %s", pr.Name, notice)
	}
	attempts := make([]*attempt, len(jobs))
	logs := make([]*logFile, len(jobs))
	for i, j := range jobs {
		logs[i] = newLogFile(e.folder.Path, pr.Name, j)
		defer logs[i].close()
		attempts[i] = b.attempt(j, &host.Log{Sink: logs[i]})
	}
	b.searchAll(ctx, attempts, e.display)
	for i, a := range attempts {
		a.measure(ctx)
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if err := a.log.Finish(); err != nil {
			e.display.Printf("the log of %s on %s is incomplete: %v", a.label, pr.Name, err)
		}
		row := a.outcome(e.run.Problem(pr.Name).TruthSeconds)
		row.Log = logs[i].close()
		if err := e.save(pr, a.job, row); err != nil {
			return err
		}
	}
	return nil
}

// outcome returns the row of an attempt that has ended.
func (a *attempt) outcome(truthSeconds []float64) record.Row {
	if a.err != nil {
		return record.EmptyRow(record.Failed, a.message())
	}
	a.row.SetSpeedUp(truthSeconds)
	return a.row
}

// save names a row, and stores it.
func (e *execution) save(pr *subject, j *job, row record.Row) error {
	row.Problem = pr.Name
	row.Strategy = j.label
	row.Method = j.method
	row.Goal = j.Goal
	row.Plugin = j.plugin.Name
	row.Language = j.plugin.description.GetLanguage()
	row.Options = j.options.JSON()
	row.Key, row.Machine = j.key, e.run.Machine
	row.DimensionGiven = row.GivenBy(j.sizing())
	e.run.Rows = append(e.run.Rows, row)

	e.bar.Add(1)
	say := e.display.Logf
	outcome := fmt.Sprintf("%s, dimension %d, error %.2e", row.Status, row.Dimension, row.MaxError)
	cause, _, _ := strings.Cut(row.Message, "\n")
	if !row.Scored() {
		outcome = fmt.Sprintf("%s: %s", row.Status, cause)
	}
	if row.Status == record.Failed {
		say = e.display.Printf
	}
	say("[%d/%d] %s, %s: %s", len(e.run.Rows), e.run.Planned, pr.Name, j.label, outcome)
	// Writing the whole record after every quick row would take time quadratic in their number. So rows wait
	// while they are cheaper to measure again than a few savings, and a record that is still small is always written.
	const small = 50
	if len(e.run.Rows) > small && time.Since(e.saved) < 20*e.saving {
		return nil
	}
	return e.flush()
}

// flush writes the record.
func (e *execution) flush() error {
	start := time.Now()
	e.sortRows(e.run)
	err := record.Save(e.folder, record.File, e.run)
	e.saved = time.Now()
	e.saving = e.saved.Sub(start)
	return err
}

// sortRows puts the rows in the order of the study.
func (p *Plan) sortRows(run *record.Run) {
	position := map[[2]string]int{}
	for _, pr := range p.problems {
		for _, j := range pr.jobs {
			position[[2]string{pr.Name, j.label}] = len(position)
		}
	}
	slices.SortFunc(run.Rows, func(a, b record.Row) int {
		return position[[2]string{a.Problem, a.Strategy}] - position[[2]string{b.Problem, b.Strategy}]
	})
}
