package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/arrays"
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
	watch   process.Stopwatch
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

func (c *call) file(name string) string { return filepath.Join(c.dir, name) }

const pointsFile, solutionsFile = "points.csv", "solutions.npy"

// run runs the command, and keeps the solutions that are good.
func (c *call) run(ctx context.Context) (err error) {
	if c.dir, err = os.MkdirTemp(c.cache.dir, "call-"); err != nil {
		return c.cache.explain(err)
	}
	group, err := process.NewGroup("the solver", c.dir)
	if err != nil {
		return errors.Join(err, os.Remove(c.dir))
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
	c.watch = process.StartStopwatch()
	go func() { ended <- group.Run(limited, cmd, machine.Memory()) }()
	for poll := time.Tick(20 * time.Millisecond); ; {
		select {
		case <-poll:
			if err := c.follow(len(c.points)); err != nil {
				cancel()
				<-ended
				return err
			}
		case failure := <-ended:
			if failure == nil {
				return c.collect()
			}
			if limited.Err() != nil {
				return cmp.Or(c.follow(len(c.points)), failure)
			}
			// A program that fails after its last row may mean that row.
			if c.kept == len(c.points) {
				c.kept--
				c.cache.forget(c.points[c.kept:])
			}
			return cmp.Or[error](c.follow(len(c.points)-1), &fault{error: failure})
		}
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

// follow keeps the rows, up to the limit, of a .npy file that is growing by one row at a time.
// A file that has its full size at once, or a row of zeros, may be room that is yet to be filled.
func (c *call) follow(limit int) error {
	info, err := os.Stat(c.file(solutionsFile))
	if err != nil || info.Size() == c.seen {
		return nil
	}
	c.seen = info.Size()
	rows := arrays.RowsSoFar(c.file(solutionsFile), len(c.points), c.kept)
	if len(rows) == len(c.points) {
		return nil
	}
	rows = rows[:min(len(rows), limit-c.kept)]
	if bad := slices.IndexFunc(rows, func(u []float64) bool {
		return !dense.Finite(u) || !slices.ContainsFunc(u, func(v float64) bool { return v != 0 })
	}); bad >= 0 {
		rows = rows[:bad]
	}
	if len(rows) == 0 || c.accept(len(rows[0])) != nil {
		return nil
	}
	now := c.watch.Elapsed()
	each := (now - c.keptAt) / time.Duration(len(rows))
	if err := c.store(c.points[c.kept:], rows, each); err != nil {
		return err
	}
	c.kept, c.keptAt = c.kept+len(rows), now
	return c.count(len(rows), now/time.Duration(c.kept))
}

// collect keeps the solutions of a call that has ended well. Each is given an equal share of its time.
func (c *call) collect() error {
	each := c.watch.Elapsed() / time.Duration(len(c.points))
	rows, err := c.read()
	if err != nil {
		// A solver that leaves out a point has shifted the rows after it.
		c.cache.forget(c.points[:c.kept])
		c.kept = 0
		return err
	}
	if err := c.accept(len(rows[0])); err != nil {
		return &fault{error: err, at: c.points[0]}
	}
	var bad error
	for i, u := range rows {
		if k := slices.IndexFunc(u, func(v float64) bool { return v-v != 0 }); k >= 0 {
			c.cache.forget(c.points[i : i+1])
			bad = cmp.Or[error](bad, &fault{error: fmt.Errorf("value %d of the solution is %v, which is not finite", k+1, u[k]), at: c.points[i]})
		} else if err := c.store(c.points[i:], rows[i:i+1], each); err != nil {
			return err
		}
	}
	return cmp.Or(bad, c.count(len(rows)-c.kept, each))
}

// read returns a row for each point, finite or not.
func (c *call) read() ([][]float64, error) {
	if _, err := os.Stat(c.file(solutionsFile)); errors.Is(err, fs.ErrNotExist) {
		return nil, &fault{error: errors.New("the solver ended well, but its file of solutions is missing; write it to the very path that is the last argument")}
	}
	var files arrays.Files
	defer files.Close()
	m, err := files.ReadDense(arrays.Source{Path: c.file(solutionsFile)})
	switch count := len(c.points); {
	case errors.Is(err, arrays.ErrComplex):
		return nil, &fault{error: errors.New("the solutions are complex; write the real parts and then the imaginary parts in each row"), final: true}
	case m == nil:
		message := err.Error()
		if e, ok := errors.AsType[*input.Error](err); ok {
			message = e.Message
		}
		return nil, &fault{error: errors.New("the solver's file of solutions cannot be read: " + message)}
	case count == 1 && m.Cols == 1 && m.Rows > 0:
		m.Transpose()
	case m.Rows != count || m.Cols == 0:
		return nil, &fault{final: m.Cols == count && m.Rows > count,
			error: fmt.Errorf("the solver's file of solutions is %d × %d, and should have a row for each point, which is %d; it is short, or has a solution in each column", m.Rows, m.Cols, count)}
	}
	return m.Real(), nil
}

func (c *call) store(points, rows [][]float64, each time.Duration) error {
	err := c.command.unchanged()
	for i := 0; i < len(rows) && err == nil; i++ {
		err = c.cache.store(c.dir, points[i], rows[i], each)
	}
	return err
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
	return errors.New(message)
}
