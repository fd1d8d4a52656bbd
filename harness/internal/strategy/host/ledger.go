package host

import (
	"errors"
	"fmt"
	"maps"
	"sync"
	"time"

	"github.com/rombench/rombench/harness/internal/machine/process"
	"github.com/rombench/rombench/shared/wire"
)

// Usage is what a plugin has had of the truth so far.
type Usage struct {
	Solves    int // vectors that went through the solver, and trajectories
	Snapshots int // distinct points at which it had u(y)
	// Waited is the time for which it waited on solutions that the harness does
	// not compute, and Charged what those took when they were first computed.
	Waited, Charged time.Duration
}

// A Ledger keeps the Usage of one process, and holds it to its budget. The zero Ledger is ready.
type Ledger struct {
	mu      sync.Mutex
	usage   Usage
	budget  int
	seen    map[string]bool
	allowed map[string]bool // nil if any point is
	waiting int
	since   process.Stopwatch // the start of the present wait
}

var errNotTraining = errors.New("the problem is a data set, and has snapshots only at its training points; " +
	"take those from the task's draw")

func key(y []float64) string { return string(wire.Bytes(y)) }

func (l *Ledger) open(budget int, training [][]float64) {
	l.budget = budget
	l.seen = map[string]bool{}
	if training != nil {
		l.allowed = map[string]bool{}
	}
	for _, y := range training {
		l.allowed[key(y)] = true
	}
}

// Usage returns the account as it stands.
func (l *Ledger) Usage() Usage {
	l.mu.Lock()
	defer l.mu.Unlock()
	u := l.usage
	if l.waiting > 0 {
		u.Waited += l.since.Elapsed()
	}
	return u
}

// draw books so many solves, among which are the snapshots at the points, or refuses them all.
func (l *Ledger) draw(solves int, points [][]float64) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if err := l.admit(points); err != nil {
		return err
	}
	l.usage.Solves += solves
	return nil
}

// drawOnce is draw with one solve for each of the points that is new.
func (l *Ledger) drawOnce(points [][]float64) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	before := len(l.seen)
	err := l.admit(points)
	l.usage.Solves += len(l.seen) - before
	return err
}

// admit books the snapshots at the points, or refuses them all. The caller holds the lock.
func (l *Ledger) admit(points [][]float64) error {
	fresh := map[string]bool{}
	for _, y := range points {
		if l.allowed != nil && !l.allowed[key(y)] {
			return errNotTraining
		}
		if !l.seen[key(y)] {
			fresh[key(y)] = true
		}
	}
	if l.budget > 0 && len(l.seen)+len(fresh) > l.budget {
		return fmt.Errorf("the study's max_snapshots = %d allows no more snapshots: %d are taken, and %d more were asked for; "+
			"keep within the task's budget",
			l.budget, len(l.seen), len(fresh))
	}
	maps.Copy(l.seen, fresh)
	l.usage.Snapshots = len(l.seen)
	return nil
}

// wait runs a call for solutions from elsewhere, which returns what they are charged. Waits that overlap count once.
func (l *Ledger) wait(call func() (time.Duration, error)) error {
	l.mu.Lock()
	l.waiting++
	if l.waiting == 1 {
		l.since = process.StartStopwatch()
	}
	l.mu.Unlock()
	charge, err := call()
	l.mu.Lock()
	defer l.mu.Unlock()
	l.waiting--
	if l.waiting == 0 {
		l.usage.Waited += l.since.Elapsed()
	}
	l.usage.Charged += charge
	return err
}
