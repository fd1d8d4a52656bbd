package compare

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// Comparable refuses two runs in which a problem has different stored times, or a different end of training.
// Their errors are then means over different states, and their queries are of different lengths.
func Comparable(before, after *record.Run) error {
	const cure = "run both with the same times and train_until"
	for _, was := range before.Problems {
		now := after.Problem(was.Name)
		switch {
		case now == nil:
		case !sameTimes(was.Times, now.Times):
			return input.Errorf("the stored times of %s differ, so its errors do not compare: the old run has %s, and the new %s; %s",
				was.Name, describeTimes(was.Times), describeTimes(now.Times), cure)
		case was.TrainingTimes != now.TrainingTimes:
			return input.Errorf("training on %s ends at different times, so its errors do not compare: "+
				"at %g in the old run, and at %g in the new; %s",
				was.Name, was.Times[was.TrainingTimes-1], now.Times[now.TrainingTimes-1], cure)
		}
	}
	return nil
}

// sameTimes allows for the rounding of a file in single precision.
func sameTimes(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(s, t float64) bool { return math.Abs(s-t) <= 2e-7*math.Abs(s) })
}

func describeTimes(times []float64) string {
	if len(times) == 0 {
		return "none"
	}
	return fmt.Sprintf("%d from %g to %g", len(times), times[0], times[len(times)-1])
}

// caveats lists the ways in which two runs did not measure the same thing.
func caveats(before, after *record.Run) (all []string) {
	a, b := before.Study, after.Study
	if a.Samples.Hash != b.Samples.Hash {
		all = append(all, fmt.Sprintf("The runs differ in their samples: %v, then %v.", a.Samples, b.Samples))
	}
	if a.Tolerance != b.Tolerance || a.MaxDimension != b.MaxDimension {
		all = append(all, fmt.Sprintf("The runs differ in tolerance or max_dimension: %g and %d, then %g and %d.",
			a.Tolerance, a.MaxDimension, b.Tolerance, b.MaxDimension))
	}
	if a.Relative != b.Relative {
		all = append(all, "The runs differ in their errors: one has relative ones, and the other absolute ones.")
	}
	for _, was := range before.Problems {
		if now := after.Problem(was.Name); now == nil {
			all = append(all, fmt.Sprintf("The runs differ in their problems: only the old one has %s.", was.Name))
		} else if now.Hash != was.Hash {
			all = append(all, fmt.Sprintf("The runs differ in the problem that they call %s.", was.Name))
		} else if was.Failures != nil && now.Failures != nil && !slices.Equal(was.Failures.Samples, now.Failures.Samples) {
			all = append(all, fmt.Sprintf("The runs differ in the test samples that %s could solve.", was.Name))
		}
	}
	machines := func(run *record.Run) string {
		names := append(run.Machines(), run.Machine.String())
		slices.Sort(names)
		return strings.Join(slices.Compact(names), "; ")
	}
	if machines(before) != machines(after) {
		all = append(all, fmt.Sprintf("The runs differ in machine or threads, so their times say little: %s, then %s.",
			machines(before), machines(after)))
	}
	for i, run := range []*record.Run{before, after} {
		side := []string{"old", "new"}[i]
		if len(run.Rows) < run.Planned {
			all = append(all, fmt.Sprintf("The %s run is partial: it has %d of %d rows.", side, len(run.Rows), run.Planned))
		}
	}
	if i := slices.IndexFunc(after.Rows, func(row record.Row) bool { return row.Status == record.Failed }); i >= 0 {
		first := after.Rows[i]
		cause, _, _ := strings.Cut(first.Message, "\n")
		all = append(all, fmt.Sprintf("In the new run, %d of %d rows failed. The first is %s on %s: %s",
			after.Failures(), len(after.Rows), first.Strategy, first.Problem, cause))
	}
	return all
}
