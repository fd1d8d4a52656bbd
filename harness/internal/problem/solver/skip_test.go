package solver

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

const skipping = "on_failure = 'skip'\nbatch = 4\n"

func (b *bench) failureFiles() []string {
	return must(filepath.Glob(b.dir + "/rombench-cache/*/*" + failureSuffix))
}

// skipsOnlyFive opens the problem with the samples 1 to 8, and checks that all but y = 5 have their own solutions.
func (b *bench) skipsOnlyFive(cause string) {
	b.Helper()
	opened := must(b.open(b.Context(), 8)).(truth.Fallible)
	f := opened.Failures()
	if f.Count != 1 || f.Tried != 8 || !slices.Equal(f.Samples, []int{4}) || !slices.Equal(f.Point, []float64{5}) {
		b.Errorf("got %+v", f)
	}
	b.fails(errors.New(f.Notice), "1 of 8 points", "At y = 5,", cause, "delete *.failed")
	b.snapshots(opened, slices.Concat(span(1, 4), span(6, 8)))
	_, err := opened.Snapshots(b.Context(), dense.New(1, 3), span(5, 5))
	if _, ok := errors.AsType[*fem.PointError](err); !ok {
		b.Errorf("at the failed point, got %v", err)
	}
}

func TestAFailedPointIsSkippedAndRemembered(t *testing.T) {
	for script, cause := range map[string]string{
		"crash": "status 3", "stream omit": "status 1", "skip": "cannot be read", "missing": "is missing", "nan": "NaN",
	} {
		t.Run(script, func(t *testing.T) {
			if testing.Short() && script != "nan" {
				t.Skip("this test is slow")
			}
			b := newBench(t, script, skipping)
			b.skipsOnlyFive(cause)
			calls := len(b.notes("calls"))
			b.skipsOnlyFive(cause)
			if len(b.notes("calls")) != calls {
				t.Error("the solver was called again")
			}
			if err := os.Remove(b.failureFiles()[0]); err != nil {
				t.Fatal(err)
			}
			b.skipsOnlyFive(cause)
			if len(b.notes("calls")) != calls+1 {
				t.Errorf("the retry took %d calls", len(b.notes("calls"))-calls)
			}
			b.keys = ""
			_, err := b.open(t.Context(), 8)
			b.fails(err, "at y = 5, ", `on_failure = "skip"`)
		})
	}
}

func TestATimeoutIsSkippedUntilTheLimitIsRaised(t *testing.T) {
	if testing.Short() {
		t.Skip("this test is slow")
	}
	b := newBench(t, "hang", "")
	b.snapshots(must(b.open(t.Context(), 4)), span(6, 8)) // so that only the point that hangs meets the short limit
	for _, step := range []struct {
		timeout string
		tries   int
	}{{"1s", 1}, {"1s", 1}, {"500ms", 1}, {"1100ms", 2}} {
		b.keys = skipping + "timeout = '" + step.timeout + "'"
		b.skipsOnlyFive("timed out")
		if len(b.notes("hanging")) > step.tries {
			t.Errorf("with %s, the point has been tried %d times", step.timeout, len(b.notes("hanging")))
		}
	}
	b.fails(errors.New(string(must(os.ReadFile(b.failureFiles()[0])))), "after 1.1s")
}

func TestAChangeOfLengthIsNotSkipped(t *testing.T) {
	b := newBench(t, "longer", "on_failure = 'skip'")
	opened := must(b.open(t.Context(), 1)).(truth.Fallible)
	_, err := opened.Solvable(t.Context(), span(5, 5))
	b.fails(err, "changed to 4, from 3")
}
