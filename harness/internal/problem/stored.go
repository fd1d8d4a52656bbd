package problem

import (
	"fmt"

	"github.com/rombench/rombench/harness/internal/input"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/input/points"
)

// TimesKey is a key of the kinds of problem that bring trajectories of their own.
var TimesKey = Key{"times", "of the states of each trajectory: a file or a list (the problem is steady)"}

// StoredTimes is the value of that key.
type StoredTimes struct {
	place input.Place
	file  *arrays.Source // nil for a list
	list  []float64
}

// ReadStoredTimes reads the key, and returns nil if it is not given.
func ReadStoredTimes(r *document.Reader, t *document.Value) *StoredTimes {
	v := t.Field(TimesKey.Name)
	switch {
	case v == nil:
		return nil
	case v.Kind == document.Text:
		return &StoredTimes{place: v.Place, file: r.Source(t, v.Key)}
	case v.Kind != document.List:
		r.Fail(v, `times must be a file, as in times = "t.npy", or a list, as in times = [0.1, 0.2, 0.3]`)
	}
	return &StoredTimes{place: v.Place, list: r.Sweep(t, v.Key, document.Between(-1e100, 1e100))}
}

// Digests identifies the key, for a problem's hash. It is empty if that is not given.
func (s *StoredTimes) Digests(files *Digests) []string {
	if s == nil {
		return nil
	}
	return []string{fmt.Sprint("times ", files.Source(s.file), s.list)}
}

// String names the times in a message.
func (s *StoredTimes) String() string {
	if s.file == nil {
		return "the key times"
	}
	return s.file.String()
}

// Load returns the times, which increase, and says what it skipped in their file.
func (s *StoredTimes) Load() (times []float64, notices []string, err error) {
	if s.file != nil {
		return points.ReadTimes(*s.file)
	}
	return s.list, nil, points.CheckTimes(s.list, func(int) input.Place { return s.place })
}
