package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// A source is a truth.Priced. It gives solutions from the cache, and has the command compute those that it lacks.
type source struct {
	*prepared
	work  problem.Workplace
	cache *cache
	queue *queue
	price atomic.Pointer[truth.Price] // nil until it is asked for
	// centred is the space with the mean. It is nil without centre = true, and until the mean is known.
	centred *truth.Space

	mu       sync.Mutex
	length   int           // of a solution; 0 until one is known
	each     time.Duration // the time of a solve in the latest call
	solved   int
	reported time.Time
	// failed counts the points that calls of this process have skipped, and lastFault explains the latest.
	failed    int
	lastFault error
}

func newSource(p *prepared, work problem.Workplace) (*source, error) {
	s := &source{prepared: p, work: work, cache: openCache(p.folder.path), reported: time.Now()}
	p.mark()
	s.queue = &queue{solve: s.solve, size: s.batchSize, tasks: map[string]*task{}, slots: make([]*batch, runtime.GOMAXPROCS(0))}
	s.length = s.cache.length()
	if s.length == 0 {
		return s, nil
	}
	return s, p.measure(s.length)
}

func (s *source) Space() *truth.Space { return cmp.Or(s.centred, s.space) }

func (s *source) Snapshots(ctx context.Context, u, points [][]float64) ([]float64, error) {
	if slices.ContainsFunc(points, func(y []float64) bool { return len(y) != len(s.names) || !dense.Finite(y) }) {
		return nil, fmt.Errorf("a point must have %d finite coordinates", len(s.names))
	}
	if err := s.ensure(ctx, points); err != nil {
		return nil, err
	}
	for i, y := range points {
		kept := s.cache.load(y)
		if kept == nil {
			return nil, s.errAbsent(y)
		} else if len(kept) != len(u[i]) {
			return nil, fmt.Errorf("at %s, %w", s.describe(y), s.errLength(len(kept), len(u[i])))
		}
		copy(u[i], kept)
	}
	s.Space().Standardise(u[:len(points)])
	return nil, nil
}

func (s *source) Charge() time.Duration {
	if price := s.price.Load(); price != nil {
		return price.Snapshot
	}
	return 0
}

// ensure returns when the points are settled. A fault stops the whole queue, so if it was at another caller's
// point, ensure asks again.
func (s *source) ensure(ctx context.Context, points [][]float64) error {
	for {
		missing := dense.Clone(s.unsettled(points)) // a batch may outlast this call
		err := s.queue.await(ctx, missing)
		if e, ok := errors.AsType[*pointError](err); !ok || e.concerns(missing) {
			return err
		}
	}
}

func (s *source) errLength(got, want int) error {
	return fmt.Errorf("the length of the solution changed to %d, from %d; give all solutions on one mesh, "+
		"or if that has changed, delete %s", got, want, s.cache.dir)
}

// batchSize keeps down what a kill can lose, unless the study has said how large a batch may be.
func (s *source) batchSize() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	const most, aim = 50, 30 * time.Second
	return cmp.Or(s.batch, int(min(max(aim/cmp.Or(s.each, aim), 1), most)))
}

// solve brings the points into the cache. It waits for those that another process is solving.
func (s *source) solve(ctx context.Context, slot int, points [][]float64) error {
	for s.cache.err == nil {
		own, others := s.cache.claim(points)
		err := s.isolate(ctx, slot, s.unsettled(own))
		s.cache.release(own)
		if err != nil || others == nil {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(claimPause):
			points = others
		}
	}
	return s.cache.err
}

// isolate calls the command. If that fails at a point that it does not tell, isolate calls it on parts of the batch
// to find the point.
func (s *source) isolate(ctx context.Context, slot int, points [][]float64) error {
	if len(points) == 0 {
		return nil
	}
	c := &call{source: s, slot: slot, points: points}
	err := c.run(ctx)
	if err == nil {
		err = c.collect()
	}
	if err == nil {
		c.discard()
		return nil
	}
	if _, atPoint := errors.AsType[*pointError](err); atPoint { // the call's sound rows are in the cache
		c.discard()
		return err
	}
	c.written = len(c.rowsSoFar(0))
	f, isFault := errors.AsType[*fault](err)
	switch {
	case !isFault || ctx.Err() != nil:
		c.abandon()
		return err
	case f.at != nil:
		c.discard()
		return c.failAt(f.at, f)
	case len(points) == 1:
		c.discard()
		return c.failAt(points[0], f)
	case f.general || f.final && !s.skips:
		c.abandon()
		return c.explain(f, s.cache.missing(points[c.written:]))
	}
	s.work.Logf("%s: in a call with %d points, %v; looking for the point with smaller calls", s.name, len(points), f)
	return s.narrow(ctx, c)
}

// narrow solves the points of a call that failed in two parts, but for the rows that can be confirmed.
func (s *source) narrow(ctx context.Context, c *call) error {
	// If the witness fails, the search meets it again in its turn, after the points before it.
	err := s.isolate(ctx, c.slot, c.witness())
	if _, atPoint := errors.AsType[*pointError](err); err != nil && !atPoint {
		return err
	}
	confirmed, err := c.confirm()
	c.discard()
	if err != nil {
		return err
	}
	rest := s.unsettled(c.points)
	cut := len(rest) / 2
	if confirmed { // then the fault is most likely at the next point
		cut = min(1, len(rest))
	}
	if err := s.isolate(ctx, c.slot, rest[:cut]); err != nil {
		return err
	}
	return s.isolate(ctx, c.slot, rest[cut:])
}

// accept checks the length of a solution. The first sets it.
func (s *source) accept(n int) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.length = cmp.Or(s.length, n)
	if n != s.length {
		return s.errLength(n, s.length)
	}
	return nil
}

// count notes new solutions, and now and then says how far the solver is.
// It returns an error if the norm or the outputs do not fit their length.
func (s *source) count(solved int, each time.Duration) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.solved += solved
	s.each = each
	if time.Since(s.reported) > 5*time.Second {
		s.reported = time.Now()
		s.work.Logf("%s: solved %d of the %d new points asked for so far, at %.3g s each",
			s.name, s.solved, s.queue.asked.Load(), each.Seconds())
	}
	if s.length == 0 {
		return nil
	}
	return s.measure(s.length)
}
