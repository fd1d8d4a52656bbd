package solver

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"
)

// A queue gathers the points that callers wait for into batches, and solves those side by side.
type queue struct {
	// solve solves a batch. No two that run together have the same slot.
	solve func(ctx context.Context, slot int, points [][]float64) error
	size  func() int   // of the largest batch
	asked atomic.Int64 // counts the tasks

	mu      sync.Mutex
	tasks   map[string]*task // all that are not done
	pending []*task          // those in no batch
	slots   []*batch         // nil where free
	planned []int            // the sizes of the next batches, if those are not left to size
	failure error            // once set, no batch starts, and when the last has ended all tasks fail with it
}

type task struct {
	point   []float64
	waiting int // callers
	done    chan struct{}
	err     error
}

type batch struct {
	tasks  []*task
	cancel context.CancelFunc
	ended  chan struct{}
}

// await returns when the points are solved. A batch for which no caller waits any longer is cancelled.
func (q *queue) await(ctx context.Context, points [][]float64) (err error) {
	tasks := make([]*task, len(points))
	q.change(func() {
		for i, y := range points {
			key := id(y)
			if q.tasks[key] == nil {
				q.tasks[key] = &task{point: y, done: make(chan struct{})}
				q.pending = append(q.pending, q.tasks[key])
				q.asked.Add(1)
			}
			tasks[i] = q.tasks[key]
			tasks[i].waiting++
		}
	})
	for _, t := range tasks {
		select {
		case <-t.done:
			err = cmp.Or(err, t.err)
		case <-ctx.Done():
			q.withdraw(tasks)
			return context.Cause(ctx)
		}
	}
	return err
}

// withdraw gives up waiting for tasks. It returns when the batches that this cancels have ended.
func (q *queue) withdraw(tasks []*task) {
	var ending []*batch
	q.change(func() {
		for _, t := range tasks {
			t.waiting--
		}
		q.pending = q.wanted(q.pending)
		for _, b := range q.slots {
			if b != nil && !slices.ContainsFunc(b.tasks, func(t *task) bool { return t.waiting > 0 }) {
				b.cancel()
				ending = append(ending, b)
			}
		}
	})
	for _, b := range ending {
		<-b.ended
	}
}

// wanted returns the tasks that a caller waits for, and finishes the others.
func (q *queue) wanted(tasks []*task) (kept []*task) {
	for _, t := range tasks {
		if t.waiting > 0 {
			kept = append(kept, t)
		} else {
			q.finish(nil, t)
		}
	}
	return kept
}

func (q *queue) finish(err error, tasks ...*task) {
	for _, t := range tasks {
		t.err = err
		delete(q.tasks, id(t.point))
		close(t.done)
	}
}

// change makes a change under the lock, and then shares what is pending among the free slots.
func (q *queue) change(change func()) {
	q.mu.Lock()
	defer q.mu.Unlock()
	change()
	var free []int
	for slot, b := range q.slots {
		if b == nil {
			free = append(free, slot)
		}
	}
	if q.failure != nil && len(free) == len(q.slots) {
		q.finish(q.failure, q.pending...)
		q.pending = nil
		q.failure = nil
	}
	for ; len(free) > 0 && len(q.pending) > 0 && q.failure == nil; free = free[1:] {
		// Equal shares of what is left, so that the last batches end together.
		size := min(q.size(), (len(q.pending)+len(free)-1)/len(free))
		if len(q.planned) > 0 {
			size = min(q.planned[0], len(q.pending))
			q.planned = q.planned[1:]
		}
		ctx, cancel := context.WithCancel(context.Background())
		b := &batch{q.pending[:size:size], cancel, make(chan struct{})}
		q.slots[free[0]], q.pending = b, q.pending[size:]
		go q.run(ctx, free[0], b)
	}
}

func (q *queue) run(ctx context.Context, slot int, b *batch) {
	defer close(b.ended)
	defer b.cancel()
	var points [][]float64
	for _, t := range b.tasks {
		points = append(points, t.point)
	}
	err := q.solve(ctx, slot, points)
	q.change(func() {
		q.slots[slot] = nil
		if err == nil {
			q.finish(nil, b.tasks...)
			return
		}
		q.pending = append(q.pending, q.wanted(b.tasks)...)
		if ctx.Err() == nil {
			q.failure = cmp.Or(q.failure, err)
		}
	})
}
