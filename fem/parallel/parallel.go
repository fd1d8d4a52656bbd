// Package parallel spreads independent pieces of work over the process's threads.
//
// The number of threads is GOMAXPROCS, which the harness sets for itself and
// for every plugin. Work is always cut in the same pieces whatever that number
// is, which is why results do not depend on it.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// For calls f(0), ..., f(n-1), several at a time, and returns when all have ended.
func For(n int, f func(i int)) {
	_ = Try(n, func(i int) error {
		f(i)
		return nil
	})
}

// Try is For with calls that can fail. After a failure it starts no further
// call, and it returns the error with the smallest index.
func Try(n int, f func(i int) error) error {
	var (
		next    atomic.Int64
		mu      sync.Mutex
		failure error
		failed  = n
	)
	work := func() {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			if err := f(i); err != nil {
				next.Store(int64(n)) // leaves no index for anyone to take
				mu.Lock()
				if i < failed {
					failed, failure = i, err
				}
				mu.Unlock()
			}
		}
	}
	var wg sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		wg.Go(work)
	}
	work()
	wg.Wait()
	return failure
}

// Ranges cuts [0, n) into runs of the given size and calls f on each, as For does.
func Ranges(n, size int, f func(lo, hi int)) {
	_ = TryRanges(n, size, func(lo, hi int) error {
		f(lo, hi)
		return nil
	})
}

// TryRanges is Ranges with calls that can fail, as in Try.
func TryRanges(n, size int, f func(lo, hi int) error) error {
	return Try((n+size-1)/size, func(i int) error { return f(i*size, min(n, (i+1)*size)) })
}
