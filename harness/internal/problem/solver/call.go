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

	dir     string // holds its two files
	log     process.Log
	logPath string
	elapsed func() time.Duration
	seen    int64         // the size of the solutions at the last look
	kept    int           // the first so many points are in the cache,
	keptAt  time.Duration // since this time
}

// A fault is the solver's.
type fault struct {
	error
	at    []float64 // the point, if it is known
	final bool      // smaller calls would not help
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

const callPrefix, pointsFile, solutionsFile = "call-", "points.csv", "solutions.npy"

// run runs the command, and keeps the solutions that are good.
func (c *call) run(ctx context.Context) error {
	c.dir = filepath.Join(c.cache.dir, callPrefix+id(c.points[0])+"-"+rand.Text()[:8])
	if err := os.MkdirAll(c.dir, 0o777); err != nil {
		return c.cache.explain(err)
	}
	defer os.RemoveAll(c.dir)
	group, err := process.NewGroup("the solver", "")
	if err != nil {
		return err
	}
	defer group.Close()
	if err := os.WriteFile(c.file(pointsFile), c.pointsText(), 0o666); err != nil {
		return c.cache.explain(err)
	}
	defer c.openLog()()
	cmd := exec.Command(c.command.program, slices.Concat(c.command.words[1:], []string{c.file(pointsFile), c.file(solutionsFile)})...)
	// Calls run side by side, so each gets one thread unless the user's environment, which comes later, says otherwise.
	cmd.Env = append([]string{"OMP_NUM_THREADS=1", "PYTHONUNBUFFERED=1"}, os.Environ()...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = c.command.dir, &c.log, &c.log

	late := &fault{error: fmt.Errorf("the solver timed out after %v; raise the problem's timeout, or lower its batch", c.timeout), final: true}
	limited, cancel := process.WithTimeout(ctx, c.timeout, late)
	defer cancel()
	ended := make(chan error)
	c.elapsed = stopwatch(group)
	go func() { ended <- group.Run(limited, cmd, machine.Memory()) }()
	for poll := time.Tick(20 * time.Millisecond); ; {
		select {
		case <-poll:
			if err := c.follow(len(c.points), c.elapsed()); err != nil {
				cancel()
				return cmp.Or(err, <-ended) // once the program has ended
			}
		case failure := <-ended:
			if failure == nil {
				return c.collect()
			}
			if limited.Err() != nil {
				return cmp.Or(c.follow(len(c.points), c.elapsed()), failure)
			}
			// A program that fails after its last row may mean that row.
			if c.kept == len(c.points) {
				c.kept--
				c.cache.forget(c.points[c.kept:])
			}
			return cmp.Or[error](c.follow(len(c.points)-1, c.elapsed()), &fault{error: failure})
		}
	}
}

// stopwatch tells the time that a group has had. Ctrl-Z stops the harness and not the group, whose processor time then tells more.
func stopwatch(group *process.Group) func() time.Duration {
	start, watch := time.Now(), process.StartStopwatch()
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
			text, separator = append(text, separator+document.FormatNumber(v)...), ","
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
	c.log.Sink, c.logPath = file, path
	return func() { _, _ = c.log.Finish(), file.Close() }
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
	if tail := c.log.Tail(); tail == "" {
		message += " The solver printed nothing."
	} else {
		message += fmt.Sprintf(" The end of %s:\n    %s", cmp.Or(c.logPath, "its output"), strings.ReplaceAll(tail, "\n", "\n    "))
	}
	return &pointError{message, suspects}
}
