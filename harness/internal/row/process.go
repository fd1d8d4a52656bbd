package row

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/harness/internal/machine/process"
	"github.com/rombench/rombench/harness/internal/strategy/host"
	"github.com/rombench/rombench/harness/internal/study"
)

// A session is one process of a job, which is yet to be loaded.
type session struct {
	plugin *host.Plugin
	task   host.Task
	// spent returns what the job has used of its timeout. Suspensions and waits for a user's solver do not count.
	spent func() time.Duration
	// uncounted does the last work of a process, which spends nothing, and has a timeout of its own.
	uncounted func(work func() error) error
}

// withProcess runs f with a fresh process of the plugin.
// It takes what the job has used of its timeout before, and returns what it has used afterwards.
func withProcess(ctx context.Context, setup Setup, before time.Duration, f func(session) error) (time.Duration, error) {
	task, err := setup.task(ctx)
	if err != nil {
		return before, err
	}
	s := session{task: task}
	watch := process.StartStopwatch()
	ledger := s.task.Ledger
	s.spent = func() time.Duration { return before + watch.Elapsed() - ledger.Usage().Waited }
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	timeout := setup.Bench.Study.Timeout
	counting, stopCounting := context.WithCancel(ctx)
	defer stopCounting()
	go enforce(counting, timeout, s.spent, cancel)
	var excused time.Duration
	s.uncounted = func(work func() error) error {
		stopCounting()
		defer process.AfterFunc(timeout, func() { cancel(TimeoutError(timeout)) })()
		start := s.spent()
		err := work()
		excused = s.spent() - start
		return err
	}

	if s.plugin, err = host.Start(ctx, setup.Job.Command, MemoryLimit(setup.Bench.Study), setup.Log); err != nil {
		return s.spent(), err
	}
	defer s.plugin.Close()
	err = f(s)
	return s.spent() - excused, err
}

// enforce cancels a process once its timeout is spent. One timer would not do, since not all time that passes is spent.
func enforce(ctx context.Context, timeout time.Duration, spent func() time.Duration, cancel context.CancelCauseFunc) {
	for left := timeout - spent(); left > 0; left = timeout - spent() {
		select {
		case <-ctx.Done():
			return
		case <-time.After(max(left, 10*time.Millisecond)):
		}
	}
	cancel(TimeoutError(timeout))
}

// TimeoutError says that a plugin has passed its time limit.
func TimeoutError(limit time.Duration) error {
	return fmt.Errorf("timed out: the plugin was still busy, or hung, at the timeout of %v", limit)
}

// MemoryLimit returns the most bytes that a plugin may take.
func MemoryLimit(s *study.Study) uint64 { return cmp.Or(s.MemoryLimit, machine.Memory()/4*3) }
