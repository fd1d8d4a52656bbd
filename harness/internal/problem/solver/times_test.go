package solver

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/shared/wire"
)

// With three times, the solver's rows are trajectories of one unknown.
const threeTimes = "times = [1, 2, 3]\n"

func TestTheCacheOfTrajectoriesDependsOnTheTimesAndNotOnTheTraining(t *testing.T) {
	b := newBench(t, "stream", threeTimes)
	opened := must(b.open(t.Context(), 3))
	if space := opened.Space(); space.Unknowns() != 1 || space.Times.Training != 3 || !truth.Offers(opened).Has(capability.Time) {
		t.Errorf("there are %d unknowns at the times %v", space.Unknowns(), space.Times)
	}
	b.keys = threeTimes + "train_until = 2"
	b.snapshots(must(b.open(t.Context(), 3)), span(1, 4))
	b.solvedOnce(4)

	b.keys = "times = [1, 2, 4]"
	must(b.open(t.Context(), 1))
	if got := b.notes("solved"); !slices.Equal(got, []float64{1, 1, 2, 3, 4}) {
		t.Errorf("with other times, solved %v", got)
	}
}

func TestTrajectoriesThatDoNotFitTheTimesAreRefused(t *testing.T) {
	b := newBench(t, "", "times = [1, 2]")
	_, err := b.open(t.Context(), 1)
	b.fails(err, "is 1 × 3", "points × times × unknowns", "the 2 times")
	b.keys = threeTimes + "train_until = 5"
	_, err = b.open(t.Context(), 1)
	b.fails(err, "outside the stored times")
}

func TestAFileOfTrajectoriesIsReadOnlyWithTheTimesSecond(t *testing.T) {
	values := []float64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12}
	// written returns a call that has written the first so many values of an array.
	written := func(points int, shape string, count int) *call {
		d := &definition{stored: &problem.StoredTimes{}, times: truth.Times{Stored: []float64{1, 2, 3}}}
		c := &call{source: &source{prepared: &prepared{definition: d}}, points: span(1, float64(points)), dir: t.TempDir()}
		header := fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%s)}\n", shape)
		file := slices.Concat([]byte("\x93NUMPY\x01\x00"), []byte{byte(len(header)), 0}, []byte(header), wire.Bytes(values[:count]))
		if err := os.WriteFile(filepath.Join(c.dir, solutionsFile), file, 0o644); err != nil {
			t.Fatal(err)
		}
		return c
	}
	for shape, points := range map[string]int{"2, 3, 2": 2, "2, 6": 2, "3, 4": 1} {
		rows, err := written(points, shape, 12).read()
		if err != nil || len(rows) != points || !slices.Equal(slices.Concat(rows...), values) {
			t.Errorf("%s: got %v and %v", shape, rows, err)
		}
	}
	if _, err := written(2, "2, 2, 3", 12).read(); err == nil || !strings.Contains(err.Error(), "is 2 × 2 × 3") {
		t.Errorf("with the times last, got %v", err)
	}
	unfinished := written(2, "2, 3, 2", 8).file(solutionsFile)
	if rows := arrays.RowsSoFar(unfinished, 2, 0); len(rows) != 1 || !slices.Equal(rows[0], values[:6]) {
		t.Errorf("an unfinished file has the trajectories %v", rows)
	}
}
