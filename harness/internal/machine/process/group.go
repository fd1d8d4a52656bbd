// Package process runs other people's programs so that they cannot outlive the
// harness or exhaust the machine, and tells the time that the harness was awake.
package process

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"sync"
	"syscall"
	"time"

	"github.com/dustin/go-humanize"
)

// A Group is a program and everything that it starts, as one process group.
//
// Its leader is a guard: a shell that waits on a pipe from the harness. However
// the harness ends, the kernel closes the pipe, and the guard kills the
// descendants that have left the group, removes the group's private folder and kills the group.
type Group struct {
	name, dir string
	guard     *exec.Cmd
	lifeline  io.WriteCloser
	exited    chan struct{}

	mu     sync.Mutex
	cmd    *exec.Cmd // nil until it has started
	killed bool      // Once it is, the system may give the group's number to another.
	meter  meter
	peak   uint64
	cpu    time.Duration
}

//go:embed guard.sh
var guardScript string

// NewGroup starts the guard of an empty group. Errors call its program by name,
// such as "the plugin". The folder dir, unless that is "", is removed with the group.
func NewGroup(name, dir string) (*Group, error) {
	guard := exec.Command("/bin/sh", "-c", guardScript, "rombench-guard", dir)
	guard.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	guard.Env = []string{"PATH=/bin:/usr/bin"}
	lifeline, err := guard.StdinPipe()
	if err == nil {
		err = guard.Start()
	}
	if err != nil {
		return nil, fmt.Errorf("starting the guard of %s: %w", name, err)
	}
	return &Group{name: name, dir: dir, guard: guard, lifeline: lifeline, exited: make(chan struct{})}, nil
}

// ID returns the number of the process group.
func (g *Group) ID() int { return g.guard.Process.Pid }

// Start starts the group's one program. The group waits for it; the caller must not.
func (g *Group) Start(cmd *exec.Cmd) error {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.killed {
		return fmt.Errorf("%s was ended before it started", g.name)
	}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: g.ID()}
	cmd.WaitDelay = time.Second // a descendant may keep its pipes open
	if err := cmd.Start(); err != nil {
		return err
	}
	g.cmd = cmd
	// The program may leave the group, as timeout(1) does, so the guard is told its number.
	fmt.Fprintln(g.lifeline, cmd.Process.Pid)
	go func() {
		_ = cmd.Wait() // the outcome is in ProcessState
		// A group that the program made ends with it, since its number may soon be another's.
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL)
		fmt.Fprintln(g.lifeline)
		close(g.exited)
	}()
	return nil
}

// Run starts the program and watches it until it ends. It returns the cause of
// ctx, a fault that Watch found, or the Ending of a program that failed.
func (g *Group) Run(ctx context.Context, cmd *exec.Cmd, memoryLimit uint64) error {
	if err := g.Start(cmd); err != nil {
		return err
	}
	if err := g.Watch(ctx, memoryLimit); err != nil {
		g.Kill()
		<-g.exited
		return err
	}
	if cmd.ProcessState.Success() {
		return nil
	}
	return g.Ending()
}

// Exited is closed when the program has ended.
func (g *Group) Exited() <-chan struct{} { return g.exited }

// Ending says how the program ended, once it has Exited.
func (g *Group) Ending() error {
	if status, ok := g.cmd.ProcessState.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		return fmt.Errorf("%s was killed by signal %d (%v)", g.name, status.Signal(), status.Signal())
	}
	return fmt.Errorf("%s exited with status %d", g.name, g.cmd.ProcessState.ExitCode())
}

// A group that stays stopped for this long is given up.
const stopPatience = 3 * time.Second

var errStopped = errors.New("was stopped by a signal and did not go on")

// Watch returns nil when the program ends. Before that it returns an error if
// ctx is done, or the group takes more than memoryLimit bytes or stays stopped.
// It counts polls and not seconds, so suspending the whole job does no harm.
func (g *Group) Watch(ctx context.Context, memoryLimit uint64) error {
	ticker := time.NewTicker(pollInterval)
	defer ticker.Stop()
	for stopped := time.Duration(0); stopped < stopPatience; {
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-g.exited:
			return nil
		case <-ticker.C:
		}
		u := g.poll(memoryLimit)
		if u.memory > memoryLimit {
			return g.MemoryError(u.memory, memoryLimit)
		}
		stopped += pollInterval
		if u.stopped {
			clock().disturb()
		} else {
			stopped = 0
		}
	}
	return fmt.Errorf("%s %w", g.name, errStopped)
}

// MemoryError says that the group took too much memory.
func (g *Group) MemoryError(used, limit uint64) error {
	return fmt.Errorf("%s took %s of memory, above the memory_limit of %s", g.name, humanize.IBytes(used), humanize.IBytes(limit))
}

// usage is the state of a group's processes.
type usage struct {
	memory  uint64
	stopped bool
}

// poll measures the group, and updates its peak. An exact figure of memory is costly,
// so one is certain to be taken only if the memory may be above urgent.
func (g *Group) poll(urgent uint64) (u usage) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if !g.killed {
		u = g.meter.measure(g.members(), g.peak, urgent)
		g.peak = max(g.peak, u.memory)
	}
	return u
}

// PeakMemory returns the most resident memory that the group has had, in bytes.
func (g *Group) PeakMemory() uint64 {
	g.poll(0)
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.peak
}

// ProcessorTime returns the user and system time of the group so far: of all
// threads of its living processes, and of the children that they have reaped.
// Linux gives the first in nanoseconds and the second in hundredths of a
// second; macOS gives both in hundredths. It never falls.
func (g *Group) ProcessorTime() time.Duration {
	g.mu.Lock()
	defer g.mu.Unlock()
	var total time.Duration
	if g.ended() {
		total = g.cmd.ProcessState.UserTime() + g.cmd.ProcessState.SystemTime()
	}
	if !g.killed {
		total += processorTime(g.members())
	}
	g.cpu = max(g.cpu, total)
	return g.cpu
}

func (g *Group) ended() bool {
	select {
	case <-g.exited:
		return true
	default:
		return false
	}
}

// members lists the processes of the group, without the guard. It includes descendants
// that have left the group, as the ranks of MPI do.
func (g *Group) members() []int {
	if g.cmd == nil || g.ended() {
		return family(g.ID())
	}
	return family(g.ID(), g.cmd.Process.Pid)
}

// Kill ends the whole group. It may be called at any time, from any goroutine.
func (g *Group) Kill() {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.killed {
		return
	}
	g.killed = true
	for _, pid := range g.members() {
		_ = syscall.Kill(-pid, syscall.SIGKILL) // the group that it leads, if any
		_ = syscall.Kill(pid, syscall.SIGKILL)
	}
	_ = syscall.Kill(-g.ID(), syscall.SIGKILL)
}

// Close ends the group, waits for its program, and removes its folder.
func (g *Group) Close() {
	g.Kill()
	_ = g.lifeline.Close()
	_ = g.guard.Wait()
	if g.cmd != nil {
		<-g.exited
	}
	_ = os.RemoveAll(g.dir)
}
