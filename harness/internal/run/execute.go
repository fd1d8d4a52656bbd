package run

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/rombench/rombench/harness/internal/cli/progress"
	"github.com/rombench/rombench/harness/internal/machine"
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
	folder  *record.Folder
	display *progress.Display
	bar     progress.Bar
}

// Execute adds to run, which came from Blank or Resume, the rows that it lacks,
// and saves it after each. If it returns an error, the rows so far are in run.
func (p *Plan) Execute(ctx context.Context, run *record.Run, folder *record.Folder, display *progress.Display) error {
	if err := folder.Save(run); err != nil {
		return err
	}
	e := &execution{p, run, folder, display, display.Bar("rows", run.Planned)}
	defer e.bar.Done()
	e.bar.Add(len(run.Rows))
	for _, pr := range p.problems {
		done := run.RowsOf(pr.Name)
		jobs := slices.DeleteFunc(slices.Clone(pr.jobs), func(j *job) bool {
			return slices.ContainsFunc(done, func(row record.Row) bool { return row.Strategy == j.label })
		})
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
	if err := b.survey(ctx, e.run.Problem(pr.Name)); err != nil {
		return cmp.Or(context.Cause(ctx), fmt.Errorf("%s: %w", pr.Name, err))
	}
	attempts, logs := make([]*attempt, len(jobs)), make([]*logFile, len(jobs))
	for i, j := range jobs {
		logs[i] = newLogFile(e.folder.Path, pr.Name, j)
		defer logs[i].close()
		attempts[i] = b.attempt(j, &host.Log{Sink: logs[i]})
	}
	b.searchAll(ctx, pr, attempts, e.display)
	for i, a := range attempts {
		for range e.study.Repeats {
			a.measure(ctx)
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if err := a.log.Finish(); err != nil {
			e.display.Printf("the log of %s on %s is incomplete: %v", a.label, pr.Name, err)
		}
		if err := e.save(pr, a, logs[i].close()); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) attempt(j *job, log *host.Log) *attempt {
	if j.failure != nil {
		_, _ = log.Write(j.plugin.output.kept.Bytes()) // a Log takes everything
	}
	return &attempt{job: j, bench: b, log: log, err: j.failure}
}

// searchAll runs the searches. They are not timed, so they run side by side, as far as memory allows.
func (b *bench) searchAll(ctx context.Context, pr *subject, attempts []*attempt, display *progress.Display) {
	bar := display.Bar("search: "+pr.Name, len(attempts))
	defer bar.Done()
	var group errgroup.Group
	room := machine.Memory() / pr.Bytes(pr.Count()+4*min(b.study.MaxDimension, 1000))
	group.SetLimit(max(1, min(runtime.GOMAXPROCS(0), int(room))))
	for _, a := range attempts {
		group.Go(func() error {
			a.search(ctx)
			bar.Add(1)
			return nil
		})
	}
	_ = group.Wait() // failures are in the attempts
}

// save turns a finished attempt into a row, and stores it.
func (e *execution) save(pr *subject, a *attempt, log string) error {
	row := a.row
	var outcome string
	if a.err == nil {
		row.SpeedUp = record.Number(record.Median(e.run.Problem(pr.Name).TruthSeconds) / record.Median(row.OnlineSeconds))
		outcome = fmt.Sprintf("%s, dimension %d, error %.2e", row.Status, row.Dimension, row.MaxError)
	} else {
		row = record.EmptyRow(record.Failed, a.message())
		outcome = "failed: " + a.err.Error()
	}
	row.Problem, row.Strategy, row.Plugin, row.Options = pr.Name, a.label, a.plugin.Name, a.options.JSON()
	row.Key, row.Machine, row.Log = a.key, e.run.Machine, log
	e.run.Rows = append(e.run.Rows, row)
	e.sortRows(e.run)

	e.bar.Add(1)
	say := e.display.Logf
	if a.err != nil {
		say = e.display.Printf
	}
	say("[%d/%d] %s, %s: %s", len(e.run.Rows), e.run.Planned, pr.Name, a.label, outcome)
	return e.folder.Save(e.run)
}

// message returns the cause of a failure and the plugin's last words.
func (a *attempt) message() string {
	if tail := a.log.Tail(); tail != "" {
		return a.err.Error() + "\nThe end of its output:\n" + tail
	}
	return a.err.Error()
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
