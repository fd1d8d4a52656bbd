package truth

import (
	"cmp"
	"context"
	"os"
	"runtime"
	"sync"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/shared/wire"
)

// A Store keeps states, in memory or in a scratch file. It lends them a block at a time, and
// nothing that is computed from a block can tell which. It is safe for concurrent use.
//
// The states are numbered by solution, and within one by time. So on a steady problem state i is solution i.
type Store struct {
	length int // of a state
	frames int // the states of a solution
	// rows has the solutions, each of which is nil once it is in the file.
	rows  [][]float64
	file  *os.File      // nil if all stay in memory
	loans chan struct{} // one for each block that is out; there is at most one for each thread
}

// Keep solves at the points, and stores the solutions: in memory if folder is "", and otherwise in a
// scratch file there. It calls visit as Each does, with the solutions too, which are valid during the call.
func Keep(
	ctx context.Context, t Truth, points [][]float64, folder string, visit func(block []fem.Snapshot, u [][]float64),
) (_ *Store, err error) {
	space := t.Space()
	s := &Store{length: space.Unknowns(), frames: space.Times.Frames(), loans: make(chan struct{}, runtime.GOMAXPROCS(0))}
	if folder == "" {
		s.rows = dense.New(len(points), space.Length())
	} else {
		s.rows = make([][]float64, len(points))
		if s.file, err = CreateScratch(folder); err != nil {
			return nil, err
		}
	}
	if err := s.fill(ctx, t, points, visit); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func (s *Store) fill(ctx context.Context, t Truth, points [][]float64, visit func([]fem.Snapshot, [][]float64)) error {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	spare := sync.Pool{New: func() any { return &dense.New(1, s.frames*s.length)[0] }}
	storage := func(i int) []float64 {
		if s.rows[i] == nil {
			s.rows[i] = *spare.Get().(*[]float64)
		}
		return s.rows[i]
	}
	err := Each(ctx, t, points, storage, func(block []fem.Snapshot) {
		u := make([][]float64, len(block))
		for k, snapshot := range block {
			u[k] = s.rows[snapshot.Index]
		}
		visit(block, u)
		if s.file == nil {
			return
		}
		for k, snapshot := range block {
			if _, err := s.file.WriteAt(wire.Bytes(u[k]), s.offset(snapshot.Index*s.frames)); err != nil {
				fail(s.explain(err))
			}
			s.rows[snapshot.Index] = nil
			spare.Put(new(u[k]))
		}
	})
	if err = cmp.Or(context.Cause(ctx), err); err != nil || s.file == nil {
		return err
	}
	// Otherwise the system would write them while a plugin is being timed. Some file systems say only now that they are full.
	return s.explain(s.file.Sync())
}

// state returns one that is in memory.
func (s *Store) state(i int) []float64 {
	lo := i % s.frames * s.length
	return s.rows[i/s.frames][lo : lo+s.length : lo+s.length]
}

// offset returns where a state is in the file.
func (s *Store) offset(i int) int64 { return 8 * int64(s.length) * int64(i) }

// View calls f with the states that have the given indices. It must not change or keep them, nor borrow others.
func (s *Store) View(indices []int, f func(u [][]float64) error) error {
	if s.file != nil {
		return s.Copy(indices, f)
	}
	return f(s.states(indices))
}

// states returns some that are in memory.
func (s *Store) states(indices []int) [][]float64 {
	u := make([][]float64, len(indices))
	for k, i := range indices {
		u[k] = s.state(i)
	}
	return u
}

// ViewBesideZeros is View, but also lends f a vector of zeros for each state, to work in.
func (s *Store) ViewBesideZeros(indices []int, f func(u, zeros [][]float64) error) error {
	count := len(indices)
	beside := func(u, spare [][]float64) error {
		for _, v := range spare {
			clear(v)
		}
		return f(u, spare)
	}
	if s.file == nil {
		return s.lend(count, func(spare [][]float64) error { return beside(s.states(indices), spare) })
	}
	return s.lend(2*count, func(block [][]float64) error {
		if err := s.read(block[:count], indices); err != nil {
			return err
		}
		return beside(block[:count], block[count:])
	})
}

// Copy is View with copies, which f may change.
func (s *Store) Copy(indices []int, f func(u [][]float64) error) error {
	return s.lend(len(indices), func(u [][]float64) error {
		if err := s.read(u, indices); err != nil {
			return err
		}
		return f(u)
	})
}

// buffers holds the memory of blocks between loans, as *[]float64.
var buffers sync.Pool

// lend calls f with a block of so many vectors, whose contents are unspecified.
func (s *Store) lend(count int, f func(block [][]float64) error) error {
	s.loans <- struct{}{}
	defer func() { <-s.loans }()
	buffer, _ := buffers.Get().(*[]float64)
	if size := count * s.length; buffer == nil || len(*buffer) < size {
		buffer = &dense.New(1, size)[0]
	}
	defer buffers.Put(buffer)
	return f(dense.Split(*buffer, count, s.length))
}

// read copies the states with the given indices to u.
func (s *Store) read(u [][]float64, indices []int) error {
	for k, i := range indices {
		if s.file == nil {
			copy(u[k], s.state(i))
		} else if _, err := s.file.ReadAt(wire.Bytes(u[k]), s.offset(i)); err != nil {
			return s.explain(err)
		}
	}
	return nil
}

// Close frees the disk space. The store must not be used afterwards.
func (s *Store) Close() {
	if s.file != nil {
		_ = s.file.Close() // nothing in it is needed any more
	}
}
