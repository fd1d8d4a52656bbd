package record

import (
	"cmp"
	"slices"
	"time"

	"github.com/rombench/rombench/harness/internal/machine"
)

// A Source is one of the runs that were joined into another, as it described itself.
type Source struct {
	// Name is that of its folder.
	Name    string          `json:"name"`
	Version string          `json:"rombench"`
	Commit  machine.Commit  `json:"commit,omitzero"`
	Started time.Time       `json:"started"`
	Study   Study           `json:"study"`
	Machine machine.Machine `json:"machine"`
	Plugins []Plugin        `json:"plugins"`
	Truths  []TruthTime     `json:"truths"`
}

// A TruthTime has the times of a truth solve of one problem on one machine.
type TruthTime struct {
	Problem string          `json:"problem"`
	Machine machine.Machine `json:"machine"`
	Seconds []float64       `json:"truth_seconds"`
	// OwnSolver says that they are the price of a user's solver, which is a part of the rows' offline times.
	OwnSolver bool `json:"own_solver,omitempty"`
}

// sources returns those of a part that is a joined run already, and otherwise the part itself.
func (p Part) sources() []Source {
	if p.Sources != nil {
		return p.Sources
	}
	return []Source{{p.name(), p.Version, p.Commit, p.Started, p.Study, p.Machine, p.Plugins, p.TruthTimes()}}
}

// renamed returns the source with new names for its problems.
func (s Source) renamed(problems map[string]string) Source {
	s.Truths = slices.Clone(s.Truths)
	for i, t := range s.Truths {
		s.Truths[i].Problem = problems[t.Problem]
	}
	return s
}

// TruthTimes returns the times of the truth solver: for each problem that has one, those of each run that was joined.
func (r *Run) TruthTimes() (all []TruthTime) {
	latest := map[string]machine.Machine{}
	for _, row := range r.Rows {
		latest[row.Problem] = row.Machine
	}
	for _, p := range r.Problems {
		if r.Sources == nil && len(p.TruthSeconds) > 0 {
			all = append(all, TruthTime{p.Name, cmp.Or(latest[p.Name], r.Machine), p.TruthSeconds, p.HasOwnSolver()})
		}
		for _, source := range r.Sources {
			for _, t := range source.Truths {
				isCopy := func(known TruthTime) bool {
					return known.Problem == t.Problem && slices.Equal(known.Seconds, t.Seconds)
				}
				if t.Problem == p.Name && !slices.ContainsFunc(all, isCopy) {
					all = append(all, t)
				}
			}
		}
	}
	return all
}

// TruthOf returns the times of the truth solver in the run that a row is from.
func (r *Run) TruthOf(row *Row) []float64 {
	if row.Source == 0 {
		return r.Problem(row.Problem).TruthSeconds
	}
	for _, t := range r.Sources[row.Source-1].Truths {
		if t.Problem == row.Problem {
			return t.Seconds
		}
	}
	return nil
}

// JoinsSolver reports whether a user's solver solved a problem in one of the runs that were joined.
func (r *Run) JoinsSolver(problem string) bool {
	return slices.ContainsFunc(r.Sources, func(s Source) bool {
		return slices.ContainsFunc(s.Truths, func(t TruthTime) bool { return t.Problem == problem && t.OwnSolver })
	})
}
