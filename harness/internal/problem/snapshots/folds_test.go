package snapshots

import (
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

func TestEachPointIsTestedOnceByAFoldThatNeverSawIt(t *testing.T) {
	// The point 2 comes three times, once with another solution.
	values := []float64{1, 2, 3, 2, 4, 5, 2, 6}
	contents := files{"p": "mu\n1\n2\n3\n2\n4\n5\n2\n6\n", "u": "0 9\n1 9\n2 9\n1 9\n4 9\n5 9\n6 9\n7 9\n"}
	for seed := range uint32(10) {
		o, opened, err := open(t, "solutions = 'u'\nfolds = 4", seed, contents)
		if err != nil {
			t.Fatal(err)
		}
		if tested := slices.Sorted(slices.Values(slices.Concat(o.Folds...))); !slices.Equal(tested, []int{0, 1, 2, 3, 4, 5, 6, 7}) {
			t.Fatalf("the folds are %v", o.Folds)
		}
		got := dense.New(len(values), 2)
		if _, err := opened.Snapshots(t.Context(), got, o.TestPoints); err != nil ||
			!slices.Equal(dense.Transpose(got)[0], []float64{0, 1, 2, 1, 4, 5, 6, 7}) {
			t.Fatalf("the samples have the solutions %v (%v)", got, err)
		}
		for k, positions := range o.Folds {
			want := []float64{1, 2, 3, 4, 5, 6}
			for _, i := range positions {
				want = slices.DeleteFunc(want, func(y float64) bool { return y == values[i] })
			}
			fold, err := opened.(truth.Divisible).Fold(k)
			if err != nil || !slices.Equal(slices.Concat(fold.Training()...), want) || len(want) < 4 {
				t.Errorf("the fold %v trains on %v (%v)", positions, fold.Training(), err)
			}
		}
	}
}

func TestFoldsHoldOutWholeTrajectories(t *testing.T) {
	contents := files{"p": "mu,t\n1,0\n2,0\n3,0\n1,1\n2,1\n3,1\n", "u": "1 0\n2 0\n3 0\n1 1\n2 1\n3 1\n"}
	o, _, err := open(t, "solutions = 'u'\ntime_column = 't'\nfolds = 3", 0, contents)
	if err != nil || len(o.TestPoints) != 3 || len(slices.Concat(o.Folds...)) != 3 {
		t.Errorf("got %+v (%v)", o, err)
	}
}

func TestFoldsThatCannotBeAreRefused(t *testing.T) {
	contents := files{"p": "mu\n1\n2\n3\n3\n", "u": "1 0\n2 0\n3 0\n3 0\n"}
	for keys, want := range map[string]string{
		"folds = 4": "folds = 3 leaves out one at a time", "folds = 2": "give more folds", "folds = 1": "least is 2",
		"folds = 3\nheld_out = 1": "held_out",
	} {
		if _, _, err := open(t, "solutions = 'u'\n"+keys, 0, contents); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", keys, err, want)
		}
	}
}
