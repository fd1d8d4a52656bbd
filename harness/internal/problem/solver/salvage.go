package solver

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/points"
)

// A call that did not end well may have written some rows. They cannot be taken on trust: after a point that was
// skipped, or a row that was too long, all are shifted and still look sound. A shift lasts to the end, so
// the last row is the witness for all: they are kept if solving its point again gives that row.

// rowsSoFar returns the rows that the call has written, from row first on.
// A row of zeros, or the last of a file that has its full size, may be room that is yet to be filled.
func (c *call) rowsSoFar(first int) [][]float64 {
	rows := arrays.RowsSoFar(c.file(solutionsFile), len(c.points), first)
	for i, u := range rows {
		if first+i == len(c.points)-1 || !dense.Finite(u) || !slices.ContainsFunc(u, func(v float64) bool { return v != 0 }) {
			return rows[:i]
		}
	}
	return rows
}

// witness returns the point that can confirm the call's rows, in a list. The list is empty if that would save no solve.
func (c *call) witness() [][]float64 {
	if c.written < 2 {
		return nil
	}
	return c.points[c.written-1 : c.written]
}

// confirm keeps the call's rows if the cache's solution at the witness agrees with them, and reports whether it did.
func (c *call) confirm() (bool, error) {
	rows := c.rowsSoFar(0)
	if c.witness() == nil || len(rows) < c.written {
		return false, nil
	}
	last := c.written - 1
	u := c.cache.load(c.points[last])
	// A solver need not repeat itself to the last digit, but must be far closer to that row than to its neighbour.
	const closer = 1000
	if len(u) != len(rows[last]) || closer*floats.Distance(u, rows[last], 2) >= floats.Distance(u, rows[last-1], 2) {
		return false, nil
	}
	if err := c.command.unchanged(); err != nil {
		return false, err
	}
	for i, y := range c.points[:last] {
		if c.cache.load(y) != nil {
			continue
		}
		if err := c.cache.store(y, rows[i], 0); err != nil {
			return false, err
		}
	}
	return true, nil
}

// abandon leaves the call's folder for the next run to salvage, if there is anything to be had of it.
func (c *call) abandon() {
	if c.witness() == nil {
		c.discard()
	}
}

// salvage keeps what can be confirmed of the calls that were cut short, and removes their folders.
func (s *source) salvage(ctx context.Context) error {
	calls := s.abandoned()
	failures := make([]error, len(calls))
	var witnesses sync.WaitGroup
	for i, c := range calls {
		witnesses.Go(func() { failures[i] = s.ensure(ctx, c.witness()) })
	}
	witnesses.Wait()
	for i, c := range calls {
		// A witness that the solver cannot solve only fails to confirm.
		if _, atPoint := errors.AsType[*pointError](failures[i]); failures[i] != nil && !atPoint {
			return failures[i]
		}
		if _, err := c.confirm(); err != nil {
			return err
		}
		c.discard()
	}
	return nil
}

// abandoned returns the calls whose folders are in the cache, and that no process runs any longer.
func (s *source) abandoned() (calls []*call) {
	entries, _ := os.ReadDir(s.cache.dir) // a folder that cannot be read has none
	for _, e := range entries {
		// The caller has claimed the first point, for which the folder is named, for as long as the call runs.
		first, isCall := strings.CutPrefix(e.Name(), callPrefix)
		if !isCall || s.cache.err != nil || s.cache.lock(first, true) != nil {
			continue
		}
		c := &call{source: s, dir: filepath.Join(s.cache.dir, e.Name())}
		if set, err := points.ReadFree(arrays.Source{Path: c.file(pointsFile)}); err == nil {
			c.points = set.Rows
			c.written = len(c.rowsSoFar(0))
		}
		_ = s.cache.lock(first, false) // it fails only if locking did
		calls = append(calls, c)
	}
	return calls
}
