package solver

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/points"
)

// follow keeps the rows, up to the limit, of a .npy file that is growing by one row at a time.
// A file that has its full size at once, or a row of zeros, may be room that is yet to be filled.
func (c *call) follow(limit int, now time.Duration) error {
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
	each := (now - c.keptAt) / time.Duration(len(rows))
	if err := c.store(c.points[c.kept:], rows, each); err != nil {
		return err
	}
	c.kept, c.keptAt = c.kept+len(rows), now
	return c.count(len(rows), now/time.Duration(c.kept))
}

// collect keeps the solutions of a call that has ended well. Each is given an equal share of its time.
func (c *call) collect() error {
	each := c.elapsed() / time.Duration(len(c.points))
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

// salvage keeps the last rows of the calls that a killed process has left, and removes their folders.
func (s *source) salvage() {
	entries, _ := os.ReadDir(s.cache.dir) // a folder that cannot be read has none
	for _, e := range entries {
		// The caller has claimed the first point, for which the folder is named, for as long as it lives.
		first, isCall := strings.CutPrefix(e.Name(), callPrefix)
		if !isCall || s.cache.err != nil || s.cache.lock(first, true) != nil {
			continue
		}
		c := &call{source: s, dir: filepath.Join(s.cache.dir, e.Name())}
		set, err := points.ReadFree(arrays.Source{Path: c.file(pointsFile)})
		start, err1 := os.Stat(c.file(pointsFile))
		end, err2 := os.Stat(c.file(solutionsFile))
		if cmp.Or(err, err1, err2) == nil {
			for c.points = set.Rows; c.kept < len(c.points); c.kept++ {
				u, took := s.cache.load(c.points[c.kept])
				if c.keptAt += took; u == nil {
					break
				}
			}
			_ = c.follow(len(c.points), max(c.keptAt, end.ModTime().Sub(start.ModTime()))) // at worst they are solved again
		}
		_, _ = os.RemoveAll(c.dir), s.cache.lock(first, false)
	}
}
