package snapshots

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/harness/internal/problem/truth"
	"github.com/rombench/rombench/internal/near"
)

// seenAt returns the solution at a point as strategies and the scorer see it.
func seenAt(t *testing.T, opened truth.Truth, point []float64) []float64 {
	t.Helper()
	seen := dense.New(1, opened.Space().Length())
	if _, err := opened.Snapshots(t.Context(), seen, [][]float64{point}); err != nil {
		t.Fatal(err)
	}
	return seen[0]
}

func wantVector(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return near.Absolute(a, b, 1e-12*max(1, math.Abs(b))) }) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func mustOpen(t *testing.T, keys string, contents files) truth.Truth {
	t.Helper()
	_, opened, err := open(t, keys, 0, contents)
	if err != nil {
		t.Fatal(err)
	}
	return opened
}

func TestTheMeanIsThatOfTheTrainingPart(t *testing.T) {
	opened := mustOpen(t, "solutions = 'u'\nheld_out = 1\ncentre = true\noutputs = 'c'",
		files{"p": npy(y...), "u": npy(u...), "c": "1\n0\n2\n"})
	seen := seenAt(t, opened, y[3])
	wantVector(t, "the test sample", seen, 6, 6, 6)
	wantVector(t, "its output", opened.Space().Outputs.At(y[3:], [][]float64{seen})[0], 34)
	wantVector(t, "its own solution", opened.Space().Own([][]float64{seen})[0], u[3]...)
}

func TestTheMeanHasNoStateAfterTraining(t *testing.T) {
	opened := mustOpen(t, "# no points\nsolutions = 'u'\ntimes = [1, 2, 3, 4]\ntrain_until = 2\ncentre = true", files{"u": npy(u...)})
	wantVector(t, "the mean", opened.Space().Standard.Mean, 2.5, 3.5, 4.5)
	wantVector(t, "the last state", seenAt(t, opened, []float64{0})[9:], 7.5, 7.5, 7.5)
}

func TestEachFoldHasItsOwnMean(t *testing.T) {
	o, opened, err := open(t, "solutions = 'u'\nfolds = 4\ncentre = true", 0, files{"p": npy(y...), "u": npy(u...)})
	if err != nil {
		t.Fatal(err)
	}
	for k, tested := range o.Folds {
		fold, err := opened.(truth.Divisible).Fold(k)
		if err != nil {
			t.Fatal(err)
		}
		wantVector(t, "the mean", fold.Space().Standard.Mean[:1], (22-u[tested[0]][0])/3)
	}
}

func TestNamedFieldsHaveATypicalNormOfOne(t *testing.T) {
	contents := files{
		"p": npy(y...), "volumes": "9\n16\n", "sum": strings.Repeat("1\n", 4),
		"pressure": "1e5 1e5\n2e5 2e5\n4e5 4e5\n9e9 9e9\n",
		"speed":    "0 1\n0 0.5\n0 0.25\n3 1\n",
	}
	opened := mustOpen(t, "solutions = { p = 'pressure', v = 'speed' }\nheld_out = 1\ninner = 'volumes'\noutputs = 'sum'", contents)
	space := opened.Space()
	wantVector(t, "the scales", space.Standard.Scales, 1e6, 2)
	median := seenAt(t, opened, y[1])
	wantVector(t, "the median solution", median, 0.2, 0.2, 0, 0.25)
	wantVector(t, "its norms", space.FieldNorms(median), 1, 1)
	wantVector(t, "its output", space.Outputs.At(y[1:2], [][]float64{median})[0], 4e5+0.5)
	wantVector(t, "the functional", space.Outputs.Functionals()[0], 1e6, 1e6, 2, 2)
}

func TestAFieldThatNeverChangesIsNotBlownUp(t *testing.T) {
	contents := files{"p": npy(y...), "u": npy(u...), "rho": "0.3\n0.30000000000000004\n0.3\n0.30000000000000004\n"}
	opened := mustOpen(t, "solutions = { u = 'u', rho = 'rho' }\nheld_out = 1\ncentre = true", contents)
	wantVector(t, "the density", seenAt(t, opened, y[3])[3:], 0)
}

func TestBadNamedFieldsAreRefused(t *testing.T) {
	for keys, want := range map[string]string{
		"solutions = {}":                     "names 0 fields",
		"solutions = { '=p' = 'u' }":         "cannot name a field",
		"solutions = { p = 3 }":              "text",
		"solutions = { p = 'u', v = 'few' }": "few",
	} {
		_, _, err := open(t, keys, 0, files{"p": npy(y...), "u": npy(u...), "few": npy(u[:2]...)})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", keys, err, want)
		}
	}
}
