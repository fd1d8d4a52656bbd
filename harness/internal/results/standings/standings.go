// Package standings says how the strategies of a run stand against each other.
// It decides what may be compared with what, and leaves the arithmetic to rank.
package standings

import (
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/input/document"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// A Key names a setting that a study may sweep.
type Key string

// The keys, in the order that labels have them.
const (
	Tolerance Key = "tolerance"
	Dimension Key = "dimension"
	Budget    Key = "max_snapshots"
	Seed      Key = "training_seed"
)

// Of returns the key's value in a goal.
func (k Key) Of(g record.Goal) float64 {
	switch k {
	case Tolerance:
		return g.Tolerance
	case Dimension:
		return float64(g.FixedDimension)
	case Budget:
		return float64(g.MaxSnapshots)
	}
	return float64(g.TrainingSeed)
}

// Split cuts a row's label into its method and its swept settings, each written as key=value.
func Split(row *record.Row) (method string, settings []string) {
	suffix, ok := strings.CutPrefix(row.Strategy, row.Method+" ")
	if !ok {
		return row.Strategy, nil
	}
	return row.Method, strings.Fields(suffix)
}

func keyOf(setting string) Key {
	key, _, _ := strings.Cut(setting, "=")
	return Key(key)
}

// Standings is a run with its seeds gathered. All its lists are in the order of the study.
type Standings struct {
	Entries           []*Entry
	Problems, Methods []string // that have rows
	swept             map[Key]bool
	merged            bool // from runs of several studies
}

// New gathers the rows of a run.
func New(run *record.Run) *Standings {
	s := &Standings{swept: map[Key]bool{}, merged: run.Sources != nil}
	entries := map[[2]string]*Entry{}
	for i := range run.Rows {
		row := &run.Rows[i]
		method, settings := Split(row)
		for _, setting := range settings {
			s.swept[keyOf(setting)] = true
		}
		e := &Entry{Problem: row.Problem, Method: method, Goal: row.Goal, settings: settings}
		name := [2]string{e.Problem, e.Label()}
		if entries[name] == nil {
			e.idle = baselines(run, e.Problem)
			entries[name] = e
			s.Entries = append(s.Entries, e)
			s.Problems = include(s.Problems, e.Problem)
			s.Methods = include(s.Methods, e.Method)
		}
		entries[name].Rows = append(entries[name].Rows, row)
	}
	s.setApart()
	for _, c := range s.Cases(Tolerance, Dimension, Budget) {
		setClocks(run, c.Entries)
	}
	return s
}

// setApart marks the entries whose own dimension is none of those that the study gives the other strategies.
func (s *Standings) setApart() {
	all := map[int]bool{}
	common := map[int]bool{}
	for _, e := range s.Entries {
		all[e.Goal.FixedDimension] = true
		if !e.Rows[0].HasOwnDimension() {
			common[e.Goal.FixedDimension] = true
		}
	}
	for _, e := range s.Entries {
		e.apart = len(all) > 1 && !common[e.Goal.FixedDimension]
	}
}

func include[T comparable](list []T, s T) []T {
	if slices.Contains(list, s) {
		return list
	}
	return append(list, s)
}

// Sweeps reports whether the study gives several values for the key.
func (s *Standings) Sweeps(key Key) bool { return s.swept[key] }

// A Case is the entries that were set the same task, and so may be compared.
type Case struct {
	Problem string
	// Settings has the swept settings that they share, each after a space.
	Settings string
	Entries  []*Entry
	// Timed names the machine of a case that is one of the Heats of another. Otherwise it is "".
	Timed string
	free  []Key
}

// Cases groups the entries that have the same problem and the same swept settings.
// The entries of a case may differ in the free settings.
func (s *Standings) Cases(free ...Key) (cases []*Case) {
	known := map[[2]string]*Case{}
	for _, e := range s.Entries {
		c := &Case{Problem: e.Problem, free: free}
		for _, key := range []Key{Tolerance, Dimension, Budget} {
			if s.swept[key] && !slices.Contains(free, key) {
				c.Settings += " " + string(key) + "=" + document.FormatNumber(key.Of(e.Goal))
			}
		}
		name := [2]string{c.Problem, c.Settings}
		if known[name] == nil {
			known[name] = c
			cases = append(cases, c)
		}
		known[name].Entries = append(known[name].Entries, e)
	}
	return cases
}

// Name tells an entry from the others of the case.
func (c *Case) Name(e *Entry) string { return e.name(c.free...) }

// Of returns the entries of one method.
func (c *Case) Of(method string) []*Entry {
	return only(c.Entries, func(e *Entry) bool { return e.Method == method })
}

func only(entries []*Entry, keep func(*Entry) bool) []*Entry {
	return slices.DeleteFunc(slices.Clone(entries), func(e *Entry) bool { return !keep(e) })
}
