package problem

import (
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/problem/truth"
)

// TrainUntilKey is a key of every kind of problem that may have time.
var TrainUntilKey = Key{"train_until", "with time: strategies get no state after this, and must forecast (the end)"}

// TrainUntil is the value of that key. The zero TrainUntil says that it is not given.
type TrainUntil struct {
	place input.Place
	time  float64
	given bool
}

// ReadTrainUntil reads the key. The problem has time if one of the named keys is set.
func ReadTrainUntil(r *document.Reader, t *document.Value, timeKeys ...string) TrainUntil {
	v := t.Field(TrainUntilKey.Name)
	if v == nil {
		return TrainUntil{}
	}
	if !slices.ContainsFunc(timeKeys, func(key string) bool { return t.Field(key) != nil }) {
		r.Fail(v, "train_until needs a problem with time; give %s, or remove it", strings.Join(timeKeys, " or "))
	}
	return TrainUntil{place: v.Place, time: r.Number(t, v.Key, 0, document.Between(-1e100, 1e100)), given: true}
}

// Given reports whether the study has the key.
func (u TrainUntil) Given() bool { return u.given }

// Digests identifies the key, for a problem's hash. It is empty if that is not given.
func (u TrainUntil) Digests() []string {
	if !u.given {
		return nil
	}
	return []string{fmt.Sprint("train_until ", u.time)}
}

// Times returns the stored times, which must increase, with those among them that strategies may learn from.
func (u TrainUntil) Times(stored []float64) (truth.Times, error) {
	times := truth.Times{Stored: stored, Training: len(stored)}
	if !u.given {
		return times, nil
	}
	first, last := stored[0], stored[len(stored)-1]
	// A stored time such as 3 × 0.1 differs from the one that the user types by rounding, in single precision too.
	until := u.time + min(2e-7*math.Abs(u.time), 1e-3*(last-first)/float64(len(stored)))
	if until < first || u.time > last+(until-u.time) {
		return times, u.place.Errorf("train_until = %v is outside the stored times, which go from %v to %v; choose one between them",
			u.time, first, last)
	}
	times.Training = sort.Search(len(stored), func(k int) bool { return stored[k] > until })
	return times, nil
}
