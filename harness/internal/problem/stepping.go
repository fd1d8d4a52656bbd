package problem

import (
	"cmp"
	"fmt"
	"math"

	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// TimeKey is a key of every kind of problem that the harness can step in time.
var TimeKey = Key{"time", `{ end = 1, steps = 100 }, with every (1) and scheme ("backward-euler" or "trapezoidal")`}

const (
	maxSteps  = 10_000_000
	maxStored = 100_000

	backwardEuler = "backward-euler"
	trapezoidal   = "trapezoidal"
	timeExample   = "time = { end = 1, steps = 100 }"
)

// Stepping is the keys time and train_until. The zero Stepping is that of a steady problem.
type Stepping struct {
	equation.Time
	Times truth.Times
	Place input.Place // of the key time
}

// Steady reports whether the problem has no time.
func (s Stepping) Steady() bool { return s.Steps == 0 }

// ReadStepping reads the keys time and train_until of a table whose parameters have been read.
func ReadStepping(r *document.Reader, t *document.Value) Stepping {
	until := ReadTrainUntil(r, t, TimeKey.Name)
	v := t.Field(TimeKey.Name)
	if v == nil {
		return Stepping{}
	}
	for _, p := range r.Tables(t, "parameters") {
		if r.Name(p, "name") == "t" {
			r.Fail(p, "t is the time in this problem, and cannot name a parameter; rename it")
		}
	}
	s := Stepping{Time: readTime(r, v), Place: v.Place}
	if r.Err == nil {
		s.Times, r.Err = until.Times(s.Stored())
	}
	return s
}

func readTime(r *document.Reader, v *document.Value) equation.Time {
	if v.Kind == document.Table {
		r.Only(v, "end", "steps", "every", "scheme")
	}
	if v.Field("end") == nil || v.Field("steps") == nil {
		r.Fail(v, "time needs its end and its number of steps, as in %s", timeExample)
		return equation.Time{}
	}
	time := equation.Time{
		End: r.Number(v, "end", 0, func(x float64) string {
			return cmp.Or(document.Positive("1")(x), document.Between(1e-50, 1e50)(x))
		}),
		Steps: int(r.Number(v, "steps", 0, document.Whole(1, maxSteps))),
		Every: int(r.Number(v, "every", 1, document.Whole(1, maxSteps))),
		Theta: 1,
	}
	if r.Choice(v, "scheme", backwardEuler, trapezoidal) == trapezoidal {
		time.Theta = 0.5
	}
	switch {
	case r.Err != nil:
	case time.Steps%time.Every != 0:
		r.Fail(v.Field("every"), "every = %d does not divide steps = %d, so the last state would not be stored; try every = %d",
			time.Every, time.Steps, nearestEvery(time))
	case time.Steps/time.Every > maxStored:
		r.Fail(cmp.Or(v.Field("every"), v), "%d states would be stored, and the limit is %d; store fewer, as with every = %d",
			time.Steps/time.Every, maxStored, nearestEvery(time))
	}
	return time
}

// nearestEvery returns the valid value of every that is nearest to the given one.
func nearestEvery(time equation.Time) int {
	distance := func(every int) float64 { return math.Abs(float64(every - time.Every)) }
	nearest := time.Steps
	for stored := 2; stored <= min(time.Steps, maxStored); stored++ {
		if every := time.Steps / stored; time.Steps%stored == 0 && distance(every) < distance(nearest) {
			nearest = every
		}
	}
	return nearest
}

// RefuseIfSteady refuses those of some keys of a table that are given, if the problem has no time.
func (s Stepping) RefuseIfSteady(r *document.Reader, t *document.Value, keys ...string) {
	for _, key := range keys {
		if v := t.Field(key); v != nil && s.Steady() {
			r.Fail(v, "%s needs a problem with time; give the problem %s, or remove %[1]s", key, timeExample)
		}
	}
}

// Keys returns the lines of a study that ReadStepping reads as s. They also identify it, for a problem's hash.
func (s Stepping) Keys() []string {
	if s.Steady() {
		return nil
	}
	scheme := backwardEuler
	if s.Theta != 1 {
		scheme = trapezoidal
	}
	keys := []string{fmt.Sprintf("time = { end = %v, steps = %d, every = %d, scheme = %q }", s.End, s.Steps, s.Every, scheme)}
	if s.Times.Forecast() {
		keys = append(keys, fmt.Sprint("train_until = ", s.Times.Stored[s.Times.Training-1]))
	}
	return keys
}
