package run

import (
	"cmp"
	"context"
	"time"

	"github.com/rombench/rombench/harness/internal/machine/process"
	"github.com/rombench/rombench/harness/internal/model"
	"github.com/rombench/rombench/harness/internal/model/score"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/strategy/host"
	"github.com/rombench/rombench/harness/internal/strategy/meter"
)

// An attempt is a job on its way to becoming a row.
type attempt struct {
	*job
	*bench
	log   *host.Log
	spent time.Duration // of the timeout
	found *score.Found  // nil where there is no search
	// borrowed says that the search was told another row's tolerance.
	borrowed bool
	evidence meter.Evidence
	err      error
	row      record.Row
}

func (b *bench) attempt(j *job, log *host.Log) *attempt {
	if j.failure != nil {
		_, _ = log.Write(j.plugin.output.kept.Bytes()) // a Log takes everything
	}
	return &attempt{
		job:      j,
		bench:    b,
		log:      log,
		err:      j.failure,
		evidence: meter.Evidence{Language: j.plugin.description.GetLanguage(), Startup: j.plugin.startup},
	}
}

// A session is one process of an attempt.
type session struct {
	*host.Plugin
	task host.Task
	// spent returns what the attempt has used of its timeout. Suspensions and waits for a user's solver do not count.
	spent func() time.Duration
}

// session runs f with a fresh process that is yet to be loaded, on what is left of the timeout.
func (a *attempt) session(ctx context.Context, f func(*session) error) (spent time.Duration, err error) {
	s := &session{task: host.Task{
		Truth:   a.truth,
		Setting: a.setting(a.problem, a.job),
		Seed:    a.TrainingSeed,
		Ledger:  &host.Ledger{},
	}}
	if a.study.Relative || a.Tolerance == 0 {
		s.task.Setting.Tolerance *= a.centreNorm
	}
	if training := int64(len(a.truth.Training)); training > 0 {
		s.task.Setting.MaxSnapshots = min(cmp.Or(s.task.Setting.MaxSnapshots, training), training)
	}
	before := a.spent
	watch := process.StartStopwatch()
	s.spent = func() time.Duration { return before + watch.Elapsed() - s.task.Ledger.Usage().Waited }
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	go func() {
		for left := a.study.Timeout - s.spent(); left > 0; left = a.study.Timeout - s.spent() {
			select {
			case <-ctx.Done():
				return
			case <-time.After(max(left, 10*time.Millisecond)):
			}
		}
		cancel(timeoutError(a.study.Timeout))
	}()
	if s.Plugin, err = host.Start(ctx, a.plugin.command, a.memoryLimit(), a.log); err != nil {
		return s.spent(), err
	}
	defer s.Close()
	err = f(s)
	return s.spent(), err
}

// build loads the process and builds a model, without timing it. It has been sent no point yet.
func (s *session) build(dimension int) (outline *model.Outline, m model.Model, err error) {
	if err = s.Load(s.task); err == nil {
		outline, err = s.Build(dimension)
	}
	if err == nil {
		m, err = s.Model()
	}
	return outline, m, err
}

// answers returns what the model makes of the points.
func (s *session) answers(points [][]float64, dimension int) ([]model.Answer, error) {
	if err := s.SetPoints(points); err != nil {
		return nil, err
	}
	return s.Evaluate(dimension)
}

// dimension returns what the reported model is built to.
func (a *attempt) dimension() int {
	switch {
	case a.found != nil:
		return a.found.Dimension
	case a.nested:
		return a.FixedDimension
	}
	return a.Cap
}

// message returns the cause of a failure and the plugin's last words.
func (a *attempt) message() string {
	if tail := a.log.Tail(); tail != "" {
		return a.err.Error() + "\nThe end of its output:\n" + tail
	}
	return a.err.Error()
}
