package host

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/parallel"
)

// A stateSource serves single states to a plugin with a flat view. Such a plugin asks for
// the states of one trajectory in several calls, so the latest trajectories are kept.
type stateSource struct {
	truth *truthServer

	mu     sync.Mutex
	latest []*kept         // the most recently used first
	solved map[string]bool // the trajectories that the plugin has paid for
}

// kept is a trajectory, which is solved for by the first call that needs it.
type kept struct {
	point  []float64
	states func() ([]float64, error)
}

// frame returns the parameters of a point of the flat view, and the position of its time, or -1 if it is no training time.
func (v view) frame(point []float64) (y []float64, k int) {
	last := len(point) - 1
	k, found := slices.BinarySearch(v.times.Stored[:v.times.Training], point[last])
	if !found {
		k = -1
	}
	return v.restored(point[:last]), k
}

// parameters returns the points of the problem that the points of a flat view belong to.
func (v view) parameters(points [][]float64) ([][]float64, error) {
	all := make([][]float64, len(points))
	for i, point := range points {
		y, k := v.frame(point)
		if k < 0 {
			return nil, fmt.Errorf("the last parameter is the time, and there are states only at the training times, "+
				"of which %v is none; take the points from the task's draw", point[len(point)-1])
		}
		all[i] = y
	}
	return all, nil
}

// fill sets u[i] to the state at points[i], which have been checked.
func (s *stateSource) fill(ctx context.Context, u, points [][]float64) error {
	// Neighbours in the list mostly share a trajectory. Each run of them is one task, so that all threads solve.
	var starts []int
	for i, point := range points {
		if i == 0 || !slices.Equal(point[:len(point)-1], points[i-1][:len(point)-1]) {
			starts = append(starts, i)
		}
	}
	starts = append(starts, len(points))
	return parallel.Try(len(starts)-1, func(run int) error {
		y, _ := s.truth.view.frame(points[starts[run]])
		states, err := s.trajectory(ctx, y)
		if err != nil {
			return err
		}
		for i := starts[run]; i < starts[run+1]; i++ {
			_, k := s.truth.view.frame(points[i])
			copy(u[i], states[k*len(u[i]):])
		}
		return nil
	})
}

func (s *stateSource) trajectory(ctx context.Context, y []float64) ([]float64, error) {
	entry := s.lookUp(ctx, y)
	states, err := entry.states()
	if err != nil {
		// The call may only have been cancelled, so the next one tries again.
		s.mu.Lock()
		defer s.mu.Unlock()
		s.latest = slices.DeleteFunc(s.latest, func(other *kept) bool { return other == entry })
	}
	return states, err
}

// lookUp returns the entry of a point, which it adds if need be, and forgets the oldest if there are too many.
func (s *stateSource) lookUp(ctx context.Context, y []float64) *kept {
	const mostNumbers = 64 << 20
	s.mu.Lock()
	defer s.mu.Unlock()
	entry := &kept{point: y, states: sync.OnceValues(func() ([]float64, error) { return s.solve(ctx, y) })}
	if i := slices.IndexFunc(s.latest, func(other *kept) bool { return slices.Equal(other.point, y) }); i >= 0 {
		entry = s.latest[i]
		s.latest = slices.Delete(s.latest, i, i+1)
	}
	room := max(runtime.GOMAXPROCS(0)+1, mostNumbers/s.truth.space.Length())
	s.latest = slices.Insert(s.latest[:min(len(s.latest), room)], 0, entry)
	return entry
}

// solve returns the training states at a point. The plugin pays for them once: if they
// were forgotten and must be solved for again, the wait is the harness's own affair.
func (s *stateSource) solve(ctx context.Context, y []float64) ([]float64, error) {
	s.mu.Lock()
	paid := s.solved[key(y)]
	s.mu.Unlock()
	var u [][]float64
	var err error
	if paid {
		err = s.truth.ledger.wait(func() (time.Duration, error) {
			u = dense.New(1, s.truth.space.Length())
			_, err := s.truth.truth.Snapshots(ctx, u, [][]float64{y})
			return 0, err
		})
	} else {
		u, err = s.truth.trajectories(ctx, [][]float64{y}, false)
	}
	if err != nil {
		return nil, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.solved[key(y)] = true
	return u[0][:s.truth.space.Times.Training*s.truth.space.Unknowns()], nil
}
