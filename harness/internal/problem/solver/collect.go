package solver

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/arrays"
)

// collect keeps the solutions of a call that has ended well. Each is given an equal share of its time.
func (c *call) collect() error {
	each := c.took / time.Duration(len(c.points))
	rows, err := c.read()
	if err != nil {
		return err
	}
	// A solver may well write a single NaN for a point at which it fails, so only a solution can set the length.
	if slices.ContainsFunc(rows, dense.Finite) {
		if err := c.accept(len(rows[0])); err != nil {
			return &fault{error: err, at: c.points[0], general: true}
		}
	}
	if err := c.command.unchanged(); err != nil {
		return err
	}
	// The time of a call in which some point failed says nothing of the price of a solution.
	share := each
	if slices.ContainsFunc(rows, func(u []float64) bool { return !dense.Finite(u) }) {
		share = 0
	}
	stated, bad := c.statedSeconds()
	for i, u := range rows {
		if k := slices.IndexFunc(u, func(v float64) bool { return v-v != 0 }); k >= 0 {
			notFinite := fmt.Errorf("value %d of the solution is %v, which is not finite", k+1, u[k])
			bad = cmp.Or(bad, c.failAt(c.points[i], &fault{error: notFinite}))
			continue
		}
		if stated != nil {
			if err := c.cache.storeStated(c.points[i], stated[i]); err != nil {
				return err
			}
		}
		if err := c.cache.store(c.points[i], u, share); err != nil {
			return err
		}
	}
	return cmp.Or(bad, c.count(len(rows)-c.counted, each))
}

// read returns a row for each point, finite or not.
func (c *call) read() ([][]float64, error) {
	path := c.file(solutionsFile)
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return nil, &fault{error: errors.New(
			"the solver ended well, but its file of solutions is missing; write it to the very path that is the last argument")}
	}
	if surplus := arrays.Surplus(path); surplus > 0 {
		return nil, &fault{error: fmt.Errorf(
			"the solver's file of solutions is %d bytes longer than its header says; give every row the same length", surplus)}
	}
	var files arrays.Files
	defer files.Close()
	t, err := files.ReadTensor(arrays.Source{Path: path})
	switch {
	case errors.Is(err, arrays.ErrComplex):
		return nil, &fault{general: true, error: errors.New(
			"the solutions are complex; write the real parts and then the imaginary parts in each row")}
	case t == nil:
		message := err.Error()
		if e, ok := errors.AsType[*input.Error](err); ok {
			message = e.Message
		}
		return nil, &fault{error: errors.New("the solver's file of solutions cannot be read: " + message)}
	case c.times.Steady():
		return c.states(t)
	}
	return c.trajectories(t)
}

// states returns the rows of a steady problem's file. A single point may have a column.
func (c *call) states(t *arrays.Tensor) ([][]float64, error) {
	count := len(c.points)
	rows, cols := t.Shape[0], t.Shape[1]
	switch {
	case len(t.Shape) > 2:
		return nil, &fault{final: true, error: fmt.Errorf("the solver's file of solutions is %s, and not a matrix; "+
			"write a row for each point, or if these are trajectories, give the problem their times", t.Size())}
	case count == 1 && cols == 1 && rows > 0:
		return t.Expand(0).Rows(), nil
	case rows != count || cols == 0:
		return nil, &fault{final: cols == count && rows > count, error: fmt.Errorf(
			"the solver's file of solutions is %s, and should have a row for each point, which is %d; "+
				"it is short, or has a solution in each column", t.Size(), count)}
	}
	return t.Rows(), nil
}

// trajectories returns a row for each point of a file that is points × times × unknowns.
// The last two axes may be joined into one, and for a single point the first may be left out.
func (c *call) trajectories(t *arrays.Tensor) ([][]float64, error) {
	count := len(c.points)
	frames := c.times.Frames()
	isMatrix := len(t.Shape) == 2
	switch {
	case t.Empty():
	case len(t.Shape) == 3 && t.Shape[0] == count && t.Shape[1] == frames:
		return t.Rows(), nil
	case isMatrix && t.Shape[0] == count && t.Shape[1]%frames == 0:
		return t.Rows(), nil
	case isMatrix && count == 1 && t.Shape[0] == frames:
		return t.Expand(0).Rows(), nil
	}
	// Only a file that is short of points may be the fault of one of them.
	return nil, &fault{final: t.Shape[0] >= count, error: fmt.Errorf(
		"the solver's file of solutions is %s, and should be points × times × unknowns, with %d points and the %d times in %v; "+
			"write a state for each of those times, and no other", t.Size(), count, frames, c.stored)}
}

// longestSolve bounds a stated time, so that sums of them fit in a time.Duration.
const longestSolve = 100 * 24 * time.Hour

// statedSeconds returns the time of each point as the solver states it, or nil if it does not.
func (c *call) statedSeconds() ([]float64, error) {
	refuse := func(format string, args ...any) error {
		return &fault{general: true, error: fmt.Errorf("the solver's %s %s; write the seconds of each point on a line, "+
			"or no such file",
			secondsFile, fmt.Sprintf(format, args...))}
	}
	text, err := os.ReadFile(c.file(secondsFile))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, refuse("cannot be read (%v)", err)
	}
	// Fortran writes a D before the exponent of a double.
	exponents := strings.NewReplacer("D", "e", "d", "e")
	var stated []float64
	for word := range strings.FieldsSeq(strings.TrimPrefix(string(text), "\uFEFF")) {
		seconds, err := strconv.ParseFloat(exponents.Replace(word), 64)
		if err != nil || !(0 <= seconds && seconds <= longestSolve.Seconds()) {
			return nil, refuse("has %.40q for point %d, which is not from 0 to %.0f seconds",
				word, len(stated)+1, longestSolve.Seconds())
		}
		stated = append(stated, seconds)
	}
	if len(stated) != len(c.points) {
		return nil, refuse("has %d times for %d points", len(stated), len(c.points))
	}
	return stated, nil
}
