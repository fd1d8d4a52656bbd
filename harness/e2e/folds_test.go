package e2e

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/internal/near"
)

const foldedSet = "[[problem]]\nkind = 'snapshots'\nname = 'data'\npoints = 'y.csv'\nsolutions = 'u.txt'\n"

// writeCurve writes a data set of u = (y, y², 1), and returns its solutions.
func (u *user) writeCurve(points []float64) (solutions [][]float64) {
	var ys, us strings.Builder
	for _, y := range points {
		fmt.Fprintln(&ys, y)
		fmt.Fprintln(&us, y, y*y, 1)
		solutions = append(solutions, []float64{y, y * y, 1})
	}
	u.write("y.csv", "mu\n"+ys.String())
	u.write("u.txt", us.String())
	return solutions
}

// nearestErrors cross-validates the model that answers with the solution at the nearest point of the other folds.
func nearestErrors(points []float64, solutions [][]float64, folds [][]int) []float64 {
	errors := slices.Repeat([]float64{math.NaN()}, len(points))
	for _, fold := range folds {
		for _, i := range fold {
			gap := math.Inf(1)
			for j, y := range points {
				if !slices.Contains(fold, j) && math.Abs(y-points[i]) < gap {
					gap = math.Abs(y - points[i])
					errors[i] = floats.Distance(solutions[i], solutions[j], 2)
				}
			}
		}
	}
	return errors
}

func TestFoldsGiveOneRowOfAllPoints(t *testing.T) {
	slow(t)
	points := []float64{1, 2.1, 3.3, 4.6, 2.1, 6, 7.5}
	for _, count := range sized([]int{6}, []int{6, 3}) { // 6 leaves out one point at a time
		t.Run(strconv.Itoa(count), func(t *testing.T) {
			u := newUser(t)
			solutions := u.writeCurve(points)
			study := fmt.Sprintf("dimension = 8\nrepeats = 1\n%sfolds = %d\n%s", foldedSet, count, strategy("nearest", ""))
			run := u.run(0, study)
			folds := run.Problems[0].Folds
			want := nearestErrors(points, solutions, folds)
			r := run.Rows[0]
			same := func(a, b float64) bool { return near.Absolute(a, b, 1e-12) }
			if len(run.Rows) != 1 || len(folds) != count || !slices.EqualFunc(r.Errors, want, same) || want[4] == 0 {
				t.Fatalf("with the folds %v, got the errors %v, and want %v", folds, r.Errors, want)
			}
			if r.WorstSample != floats.MaxIdx(want) || !same(float64(r.MaxError), floats.Max(want)) ||
				!same(float64(r.RMSError), floats.Norm(want, 2)/math.Sqrt(7)) || int(r.Snapshots) != 6-6/count ||
				len(r.OfflineSeconds) != 1 {
				t.Errorf("got %+v", r)
			}
			if lines := strings.Count(u.read("out/errors.csv"), "\n"); lines != 1+len(points) {
				t.Errorf("errors.csv has %d lines", lines)
			}
			u.contains(u.read("out/report.html"), fmt.Sprintf("all 7 samples of data, each held out in one of %d folds", count))
			if resumed := u.run(0, study, "--resume").Rows[0]; !slices.Equal(resumed.OfflineSeconds, r.OfflineSeconds) {
				t.Error("the row was measured again")
			}
		})
	}
}

func TestEachFoldIsCentredOnItsOwnTrainingPart(t *testing.T) {
	slow(t)
	u := newUser(t)
	points := []float64{1, 2.1, 3.3, 7.5}
	solutions := u.writeCurve(points)
	run := u.run(0, "dimension = 8\nrepeats = 1\nerror = 'relative'\n"+foldedSet+"folds = 2\ncentre = true\n"+
		strategy("nearest", ""))
	folds := run.Problems[0].Folds
	distances := nearestErrors(points, solutions, folds)
	for k, fold := range folds {
		mean := make([]float64, 3)
		for _, j := range folds[1-k] {
			floats.AddScaled(mean, 0.5, solutions[j])
		}
		for _, i := range fold {
			if want := distances[i] / floats.Distance(solutions[i], mean, 2); !near.Relative(run.Rows[0].Errors[i], want, 1e-12) {
				t.Errorf("sample %d has the error %v, want %v", i, run.Rows[0].Errors[i], want)
			}
		}
	}
}

func TestFoldsShareTheSmallestDimensionThatServesAll(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.writeCurve([]float64{1, 1.5, 2.1, 2.7, 3.3, 4, 4.6, 5.2, 6})
	problem := "repeats = 1\n" + foldedSet + "folds = 2\n" + strategy("pod-rbf", "")
	var errors []float64
	for _, r := range u.run(0, "dimension = [1, 2]\n"+problem).Rows {
		errors = append(errors, float64(r.MaxError))
	}
	// This tolerance is missed by the worst fold alone at dimension 1.
	r := u.run(0, fmt.Sprintf("tolerance = %v\n%s", 0.999*errors[0], problem)).Rows[0]
	if r.Status != record.OK || r.Dimension != 2 || !near.Relative(float64(r.MaxError), errors[1], 1e-9) ||
		!near.Relative(r.Curve[0].MaxError, errors[0], 1e-9) {
		t.Errorf("got %+v, and the errors at fixed dimensions are %v", r, errors)
	}
}

func TestEvalTrainsOnAllPointsOfAFoldedSet(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.writeCurve([]float64{1, 2, 4, 7})
	u.write("c.txt", "0 1 0\n")
	u.run(0, "dimension = 8\nrepeats = 1\n"+foldedSet+"folds = 2\noutputs = 'c.txt'\n"+strategy("nearest", ""))
	_, stderr := u.rombench(0, "eval", "out", "--points", "y.csv", "--out", "answers")
	u.contains(stderr, "trained on all 4 points")
	u.contains(u.read("answers/eval.csv"), ",1\n", ",4\n", ",16\n", ",49\n")
}
