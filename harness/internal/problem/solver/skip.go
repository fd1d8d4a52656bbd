package solver

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// With on_failure = "skip", a point at which the solver fails on its own gets a file in the cache, in place of a solution.
// Without the key those files are neither written nor read.

const failureSuffix = ".failed"

// A failure is what such a file holds.
type failure struct {
	Cause string `json:"cause"`
	// Timeout is the limit that the solver passed, or 0 if it failed otherwise.
	Timeout time.Duration `json:"timeout_ns,omitempty"`
}

func (c *cache) failurePath(y []float64) string { return filepath.Join(c.dir, id(y)+failureSuffix) }

// failureAt returns why the solver has no solution at y. It returns nil if it has one, or if the point is worth a try.
func (s *source) failureAt(y []float64) *failure {
	if !s.skips {
		return nil
	}
	var f failure
	text, err := os.ReadFile(s.cache.failurePath(y))
	if err != nil || json.Unmarshal(text, &f) != nil {
		return nil
	}
	hasMoreTime := 0 < f.Timeout && f.Timeout < s.timeout
	if hasMoreTime || s.cache.load(y) != nil {
		return nil
	}
	return &f
}

// unsettled returns the points that have neither a solution nor a failure.
func (s *source) unsettled(points [][]float64) [][]float64 {
	return slices.DeleteFunc(s.cache.missing(points), func(y []float64) bool { return s.failureAt(y) != nil })
}

// hopeless is the number of failures after which a solver that has never solved a point is given up.
const hopeless = 50

// failAt deals with a fault that is known to be at y. It returns the error that stops the solves, or nil if y is skipped.
func (c *call) failAt(y []float64, f *fault) error {
	if !c.skips || f.general {
		return c.explain(f, [][]float64{y})
	}
	kept := failure{Cause: f.Error()}
	if f.late {
		kept.Timeout = c.timeout
	}
	text, _ := json.Marshal(kept) // it has only a text and an integer
	if err := writeWhole(c.cache.failurePath(y), text, os.Rename); err != nil {
		return c.cache.explain(err)
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.failed++
	c.lastFault = c.explain(f, [][]float64{y})
	if c.failed >= hopeless && c.length == 0 {
		return errHopeless
	}
	return nil
}

var errHopeless = errors.New("the solver has solved nothing")

// A skipper is the truth.Fallible of a solver with on_failure = "skip".
type skipper struct {
	*source

	tally    sync.Mutex
	tried    map[string]bool
	failures truth.Failures
}

// skip solves at the test samples, and keeps as such only those that have a solution.
func (s *source) skip(ctx context.Context) (*skipper, error) {
	k := &skipper{source: s, tried: map[string]bool{}}
	all := s.work.Points
	// Samples in a sorted file may begin with many that fail, which must not make the solver look hopeless.
	shuffled := slices.Clone(all)
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(shuffled), func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
	if err := s.ensure(ctx, shuffled); errors.Is(err, errHopeless) {
		return nil, s.giveUp(all)
	} else if err != nil {
		return nil, err
	}
	solved, err := k.Solvable(ctx, all)
	if err != nil {
		return nil, err
	}
	if len(solved) == 0 {
		return nil, s.giveUp(all)
	}
	for i, y := range all {
		if s.failureAt(y) != nil {
			k.failures.Samples = append(k.failures.Samples, i)
		}
	}
	s.work.Points = solved
	return k, nil
}

// giveUp says that the solver fails everywhere. It forgets the failures, since their cause is hardly in the points,
// and its cure, such as a missing library, may leave the solver's own files as they are.
func (s *source) giveUp(points [][]float64) error {
	count := 0
	last := s.lastFault
	for _, y := range points {
		if f := s.failureAt(y); f != nil {
			count++
			if last == nil {
				last = fmt.Errorf("at %s, %s", s.describe(y), f.Cause)
			}
			_ = os.Remove(s.cache.failurePath(y)) // if it stays, the next run ends here too
		}
	}
	return fmt.Errorf(`the solver failed at all %d test samples that it was tried at, so on_failure = "skip" leaves none: %w`,
		count, last)
}

// Solvable implements truth.Fallible.
func (k *skipper) Solvable(ctx context.Context, points [][]float64) (solved [][]float64, err error) {
	if err := k.ensure(ctx, points); err != nil {
		return nil, err
	}
	for _, y := range points {
		f := k.failureAt(y)
		k.note(y, f)
		if f == nil {
			solved = append(solved, y)
		}
	}
	return solved, nil
}

// note counts a point, once. The failure is nil if it was solved.
func (k *skipper) note(y []float64, f *failure) {
	k.tally.Lock()
	defer k.tally.Unlock()
	if k.tried[id(y)] {
		return
	}
	k.tried[id(y)] = true
	k.failures.Tried++
	if f == nil {
		return
	}
	k.failures.Count++
	if k.failures.Point == nil {
		k.failures.Point = slices.Clone(y)
		k.failures.Cause = f.Cause
	}
}

// Failures implements truth.Fallible.
func (k *skipper) Failures() truth.Failures {
	k.tally.Lock()
	defer k.tally.Unlock()
	f := k.failures
	if f.Count > 0 {
		f.Notice = fmt.Sprintf("the solver failed at %d of %d points, which are left out; %d of them are test samples, "+
			"and the errors are those of the other %d. At %s, for one, %s. To try them again, delete *%s in the subfolder %s of the cache",
			f.Count, f.Tried, len(f.Samples), len(k.work.Points), k.describe(f.Point), f.Cause, failureSuffix, filepath.Base(k.cache.dir))
	}
	return f
}

// errAbsent says why the cache lacks a point that has been settled.
func (s *source) errAbsent(y []float64) error {
	if f := s.failureAt(y); f != nil {
		return &fem.PointError{Point: slices.Clone(y), Cause: errors.New(f.Cause)}
	}
	return s.cache.errCleared()
}
