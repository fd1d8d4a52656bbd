// Package row takes one strategy on one problem to its figures, in four steps:
//
//   - Search finds the dimension at which a nested strategy meets the tolerance.
//   - Build has a fresh process make the model of that dimension.
//   - Built.Score takes the model's errors at some samples.
//   - Judge holds those against the tolerance, and against what the search saw.
//
// Measure does the last three under the clock, and returns the row of a run. The commands eval and estimate use
// the steps that they need. docs/measurement.md gives the rules.
package row

import (
	"cmp"
	"context"
	"time"

	"github.com/rombench/rombench/harness/internal/bench"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/harness/internal/strategy/host"
	"github.com/rombench/rombench/harness/internal/study"
	"github.com/rombench/rombench/shared/wire"
)

// A Job is what a study asks of one strategy on one problem.
type Job struct {
	// Label names the row among those of its problem.
	Label string
	study.Variant
	Command host.Command
	Options host.Options
	// Nested says that the strategy's smaller models are the leading vectors of its larger ones.
	Nested bool
	// Language and Startup are what an earlier process of the plugin has shown.
	Language string
	Startup  time.Duration
}

// Searches reports whether the harness is to find the job's dimension.
func (j *Job) Searches() bool { return j.Nested && j.FixedDimension == 0 }

// dimension returns what the model is built to. To a strategy that sizes itself it is only a limit.
func (j *Job) dimension(searched Searched) int {
	switch {
	case j.Searches():
		return searched.Found.Dimension
	case j.Nested:
		return j.FixedDimension
	}
	return j.Cap
}

// Setting returns what the strategy is told of the job before the problem is solved.
// A relative tolerance is not yet scaled in it, since that takes the size of the solutions.
func (j *Job) Setting(s *study.Study, in *problem.Instance) *wire.Setting {
	setting := j.Options.Setting(&in.Domain, in.Times, in.Offers, cmp.Or(j.Tolerance, study.DefaultTolerance))
	setting.MaxSnapshots = int64(j.MaxSnapshots)
	setting.FixedDimension = int64(j.FixedDimension)
	if s.Relative {
		setting.RelativeTolerance = setting.GetTolerance()
	}
	return setting
}

// A Setup is a job on its bench, with the log of what its processes print.
type Setup struct {
	Job   *Job
	Bench *bench.Bench
	Log   *host.Log
	// Folder is where Measure has a model save itself. It may be nil.
	Folder *output.Folder
}

// usualTraining is the number of training points of a solver that skips its failures, if the study names none.
const usualTraining = 100

// TrainingCount returns how many points a solver that skips its failures must have solved before the job can start.
func (j *Job) TrainingCount() int {
	return cmp.Or(j.MaxSnapshots, j.Options.Integer("snapshots"), usualTraining)
}

// Truth returns the bench's truth as the job's strategy has it. That of a solver which skips its failures is a data set,
// since a strategy could not go on without a snapshot that it has asked for.
func (j *Job) Truth(ctx context.Context, b *bench.Bench) (truth.Truth, error) {
	if fallible, ok := b.Truth.(truth.Fallible); ok {
		return truth.Gather(ctx, fallible, j.TrainingSeed, j.TrainingCount())
	}
	return b.Truth, nil
}

// task returns what a fresh process is handed.
func (s Setup) task(ctx context.Context) (host.Task, error) {
	b := s.Bench
	t, err := s.Job.Truth(ctx, b)
	if err != nil {
		return host.Task{}, err
	}
	setting := s.Job.Setting(b.Study, b.Problem)
	if bench.NeedsScale(b.Study) {
		setting.Tolerance *= b.Scale
	}
	if training := int64(len(truth.Training(t))); training > 0 {
		setting.MaxSnapshots = min(cmp.Or(setting.MaxSnapshots, training), training)
	}
	return host.Task{Truth: t, Setting: setting, Seed: s.Job.TrainingSeed, Ledger: &host.Ledger{}}, nil
}

// Explain returns the cause of a failure, with the plugin's last words.
func Explain(err error, log *host.Log) string {
	if tail := log.Tail(); tail != "" {
		return err.Error() + "\nThe end of its output:\n" + tail
	}
	return err.Error()
}
