package parallel_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/rombench/rombench/fem/parallel"
)

func TestRangesVisitEveryIndexOnce(t *testing.T) {
	for n := range 30 {
		visits := make([]int, n)
		parallel.Ranges(n, 7, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				visits[i]++
			}
		})
		if !slices.Equal(visits, slices.Repeat([]int{1}, n)) {
			t.Fatalf("n = %d: %v", n, visits)
		}
	}
}

func TestTryReturnsTheFirstFailure(t *testing.T) {
	err := parallel.Try(100, func(i int) error {
		if i >= 40 {
			return fmt.Errorf("%d", i)
		}
		return nil
	})
	if err == nil || err.Error() != "40" {
		t.Fatalf("got %v, want 40", err)
	}
}
