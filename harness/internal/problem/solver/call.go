package solver

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/harness/internal/machine/process"
)

// A call is one run of the command.
type call struct {
	*source
	slot   int
	points [][]float64

	dir     string // holds its files
	log     process.Log
	logPath string
	took    time.Duration
	counted int // the rows that were reported as progress while it ran
	written int // the rows that it left, if it did not end well
}

// A fault is the solver's.
type fault struct {
	error
	at []float64 // the point, if it is known
	// final says that smaller calls are not worth their time, unless the study wants each failed point found and skipped.
	final bool
	// general says that it spoils the other points as well, so that it is never skipped.
	general bool
	late    bool // it is a timeout
}

// A pointError is a fault in the user's words.
type pointError struct {
	message  string
	suspects [][]float64
}

func (e *pointError) Error() string { return e.message }

// concerns reports whether the solver may have failed at one of the points.
func (e *pointError) concerns(points [][]float64) bool {
	return slices.ContainsFunc(points, func(y []float64) bool {
		return slices.ContainsFunc(e.suspects, func(z []float64) bool { return slices.Equal(y, z) })
	})
}

func (c *call) file(name string) string { return filepath.Join(c.dir, name) }

const (
	callPrefix    = "call-"
	pointsFile    = "points.csv"
	solutionsFile = "solutions.npy"
	secondsFile   = "seconds.txt"
)

// run runs the command in a new folder, which stays until it is discarded.
func (c *call) run(ctx context.Context) error {
	c.dir = filepath.Join(c.cache.dir, callPrefix+id(c.points[0])+"-"+rand.Text()[:8])
	if err := os.MkdirAll(c.dir, 0o777); err != nil {
		return c.cache.explain(err)
	}
	if err := os.WriteFile(c.file(pointsFile), c.pointsText(), 0o666); err != nil {
		return c.cache.explain(err)
	}
	defer c.openLog()()
	output, drain, err := c.log.Pipe()
	if err != nil {
		return err
	}
	defer drain()
	group, err := process.NewGroup("the solver", "")
	if err != nil {
		return err
	}
	defer group.Close()

	cmd := exec.Command(c.command.Path, slices.Concat(c.command.Args, []string{c.file(pointsFile), c.file(solutionsFile)})...)
	// Calls run side by side, so each gets one thread unless the user's environment, which comes later, says otherwise.
	cmd.Env = append([]string{"OMP_NUM_THREADS=1", "PYTHONUNBUFFERED=1"}, os.Environ()...)
	cmd.Dir = c.command.Dir
	cmd.Stdout, cmd.Stderr = output, output
	return c.watch(ctx, group, cmd)
}

// watch times the program within its limit, and reports the rows that it writes meanwhile as progress.
func (c *call) watch(ctx context.Context, group *process.Group, cmd *exec.Cmd) error {
	limit := c.timeout
	if c.batch == 0 && len(c.points) == 2 {
		// The timeout of a slow solver is meant for one point, and it gets two to tell its start-up.
		limit = max(limit, 2*limit)
	}
	late := &fault{
		final: true,
		late:  true,
		error: fmt.Errorf("the solver timed out after %v; raise the problem's timeout, or lower its batch", limit),
	}
	limited, cancel := process.WithTimeout(ctx, limit, late)
	defer cancel()

	memory := machine.Memory()
	ended := make(chan error)
	elapsed := stopwatch(group)
	go func() {
		err := group.Run(limited, cmd, memory)
		c.took = elapsed()
		ended <- err
	}()
	for poll := time.Tick(time.Second); ; {
		select {
		case <-poll:
			if err := c.follow(elapsed()); err != nil {
				cancel()
				return cmp.Or(err, <-ended) // once the program has ended
			}
		case failure := <-ended:
			if failure == nil || limited.Err() != nil {
				return failure
			}
			awaitShutdown(ctx, cmd)
			return &fault{error: failure}
		}
	}
}

// awaitShutdown gives the harness a moment to be stopped too, if the program was told to terminate. Slurm tells all
// processes of a job at once, and that is no failure to remember of a point.
func awaitShutdown(ctx context.Context, cmd *exec.Cmd) {
	if cmd.ProcessState == nil {
		return
	}
	if status, ok := cmd.ProcessState.Sys().(syscall.WaitStatus); ok && status.Signal() == syscall.SIGTERM {
		select {
		case <-ctx.Done():
		case <-time.After(time.Second):
		}
	}
}

// follow counts the rows that have come since the last look.
func (c *call) follow(now time.Duration) error {
	fresh := len(c.rowsSoFar(c.counted))
	if fresh == 0 {
		return nil
	}
	c.counted += fresh
	return c.count(fresh, now/time.Duration(c.counted))
}

// discard removes the call's folder.
func (c *call) discard() {
	_ = os.RemoveAll(c.dir) // the next run tries again
}

// stopwatch tells the time that a group has had. Ctrl-Z stops the harness and not the group, whose processor time
// then tells more.
func stopwatch(group *process.Group) func() time.Duration {
	start := time.Now()
	watch := process.StartStopwatch()
	return func() time.Duration {
		if !watch.Suspended() {
			return watch.Elapsed()
		}
		return max(watch.Elapsed(), min(group.ProcessorTime(), time.Since(start)))
	}
}

// pointsText returns the points as CSV, with every digit.
func (c *call) pointsText() []byte {
	text := []byte(strings.Join(c.names, ","))
	for _, y := range c.points {
		separator := "\n"
		for _, v := range y {
			text = append(text, separator+document.FormatNumber(v)...)
			separator = ","
		}
	}
	return append(text, '\n')
}

// openLog adds the solver's output to the slot's log, as far as that can be written.
func (c *call) openLog() (closeLog func()) {
	path := filepath.Join(c.work.Folder, "logs", fmt.Sprintf("solver-%.6s-%d.log", filepath.Base(c.cache.dir), c.slot+1))
	if c.work.Folder == "" || os.MkdirAll(filepath.Dir(path), 0o755) != nil {
		return func() {}
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return func() {}
	}
	fmt.Fprintf(file, "[rombench: %s, at %s]\n", c.name, c.describeAll(c.points))
	c.log.Sink = file
	c.logPath = path
	return func() {
		_ = c.log.Finish()
		_ = file.Close()
	}
}

func (c *call) describeAll(points [][]float64) string {
	if len(points) == 1 {
		return c.describe(points[0])
	}
	return fmt.Sprintf("%s and %d more points", c.describe(points[0]), len(points)-1)
}

// explain words a fault for the user. Unless it knows its point, it is among the suspects.
func (c *call) explain(f *fault, suspects [][]float64) error {
	if f.at != nil {
		suspects = [][]float64{f.at}
	} else if len(suspects) == 0 {
		suspects = c.points
	}
	message := fmt.Sprintf("at %s, %v. What was solved is kept.", c.describeAll(suspects), f.error)
	if !c.skips && !f.general && (f.late || !f.final) {
		message += ` To leave out the points at which it fails, give the problem on_failure = "skip".`
	}
	if tail := c.log.Tail(); tail == "" {
		message += " The solver printed nothing."
	} else {
		message += fmt.Sprintf(" The end of %s:\n    %s", cmp.Or(c.logPath, "its output"), strings.ReplaceAll(tail, "\n",
			"\n    "))
	}
	return &pointError{message, suspects}
}
