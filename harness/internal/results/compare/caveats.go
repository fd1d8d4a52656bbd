package compare

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// Comparable refuses two runs whose errors do not compare: they are of different kinds, or one name stands for two problems.
func Comparable(before, after *record.Run) error {
	if before.Study.Relative != after.Study.Relative {
		return input.Errorf("one run has relative errors, and the other absolute ones; run both with the same value of the key error")
	}
	for _, was := range before.Problems {
		now := after.Problem(was.Name)
		if now == nil {
			continue
		}
		if why := before.Identity(&was).Conflict(after.Identity(now)); why != "" {
			return input.Errorf("the old and the new run both have a problem %s, but %s, so their errors do not compare; "+
				"run both on the same problem and samples", was.Name, why)
		}
	}
	return nil
}

// caveats lists the ways in which two runs did not measure the same thing.
func caveats(before, after *record.Run) (all []string) {
	a, b := before.Study, after.Study
	if a.Tolerance != b.Tolerance || a.MaxDimension != b.MaxDimension {
		all = append(all, fmt.Sprintf("The runs differ in tolerance or max_dimension: %g and %d, then %g and %d.",
			a.Tolerance, a.MaxDimension, b.Tolerance, b.MaxDimension))
	}
	for _, was := range before.Problems {
		if now := after.Problem(was.Name); now == nil {
			all = append(all, fmt.Sprintf("The runs differ in their problems: only the old one has %s.", was.Name))
		} else if why := before.Identity(&was).Difference(after.Identity(now)); why != "" {
			all = append(all, fmt.Sprintf("The runs may differ in the problem that they call %s: %s.", was.Name, why))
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
