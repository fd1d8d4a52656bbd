package process

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"
)

// A Stopwatch tells the time for which the harness has been awake since it was
// started. The system's monotonic clock runs on while a job is suspended, as by
// Ctrl-Z, Slurm's preemption or a paused container.
type Stopwatch struct{ start reading }

// StartStopwatch returns a stopwatch that starts now.
func StartStopwatch() Stopwatch { return Stopwatch{clock().read()} }

// Elapsed returns the time since the start, less that of suspensions, to within
// a tenth of a second for each.
func (s Stopwatch) Elapsed() time.Duration { return clock().read().awake - s.start.awake }

// Suspended reports whether the harness, or a group that it watches, was
// stopped since the start. No time measured in that interval may be kept.
func (s Stopwatch) Suspended() bool { return clock().read().suspensions != s.start.suspensions }

// Undisturbed calls measure until no suspension falls in a call, and returns that call's error.
func Undisturbed(ctx context.Context, measure func() error) error {
	const tries = 5
	for range tries {
		watch := StartStopwatch()
		err := measure()
		hopeless := ctx.Err() != nil || errors.Is(err, errStopped)
		if hopeless || !watch.Suspended() {
			return err
		}
	}
	return fmt.Errorf("the job was suspended during each of %d tries to time it; "+
		"go on with --resume where it can run undisturbed", tries)
}

// AfterFunc is time.AfterFunc by the time of a Stopwatch.
func AfterFunc(delay time.Duration, f func()) (stop func()) {
	watch := StartStopwatch()
	stopped := make(chan struct{})
	go func() {
		for left := delay; left > 0; left = delay - watch.Elapsed() {
			select {
			case <-stopped:
				return
			case <-time.After(left):
			}
		}
		f()
	}()
	return sync.OnceFunc(func() { close(stopped) })
}

// WithTimeout is context.WithTimeoutCause by the time of a Stopwatch. The
// context has no deadline, which gRPC would hand to a process with another clock.
func WithTimeout(parent context.Context, timeout time.Duration, cause error) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(parent)
	context.AfterFunc(ctx, AfterFunc(timeout, func() { cancel(cause) }))
	return ctx, func() { cancel(nil) }
}

const (
	// The clock is read once in each beat.
	beat = 100 * time.Millisecond
	// A frozen cgroup gets no signal. It shows as a silence of this length, in which the harness did no work.
	silence = 2 * time.Second
)

type reading struct {
	awake       time.Duration
	suspensions int
}

// A pulse is read at every beat, so a suspension lies in the gap between two readings.
type pulse struct {
	mu        sync.Mutex
	continued chan os.Signal
	last      time.Time
	worked    time.Duration // the harness's processor time at the last reading
	reading
}

var clock = sync.OnceValue(func() *pulse {
	p := &pulse{continued: make(chan os.Signal, 1), last: time.Now(), worked: OwnTime()}
	signal.Notify(p.continued, syscall.SIGCONT)
	go func() {
		for range time.Tick(beat) {
			p.read()
		}
	}()
	return p
})

func (p *pulse) read() reading {
	p.mu.Lock()
	defer p.mu.Unlock()
	now := time.Now()
	worked := OwnTime()
	gap := now.Sub(p.last)
	wasFrozen := gap > silence && worked-p.worked < gap/20
	if p.wasContinued(gap) || wasFrozen {
		p.suspensions++
		gap = min(gap, beat)
	}
	p.last = now
	p.worked = worked
	p.awake += gap
	return p.reading
}

// wasContinued reports whether a SIGCONT has arrived. A process resumes a moment before Go delivers
// that signal, so after a missed beat it waits a little for one.
func (p *pulse) wasContinued(gap time.Duration) bool {
	if gap > 2*beat && len(p.continued) == 0 {
		time.Sleep(beat / 2)
	}
	select {
	case <-p.continued:
		return true
	default:
		return false
	}
}

// disturb counts a suspension of another process, during which the harness was awake.
func (p *pulse) disturb() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.suspensions++
}

// OwnTime returns the processor time of the harness so far.
func OwnTime() time.Duration {
	var own syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &own) // it fails only for a bad pointer
	return time.Duration(own.Utime.Nano() + own.Stime.Nano())
}
