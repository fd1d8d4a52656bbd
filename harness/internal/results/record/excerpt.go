package record

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
)

// Excerpt says that a run is a part of another, and what it lacks of that.
type Excerpt struct {
	// Rows counts the rows that the whole run was to have.
	Rows int `json:"whole_rows"`
	// Unfinished says that the whole run lacked rows, some of which might belong to this part.
	Unfinished bool `json:"unfinished,omitempty"`
	// Hash covers the names of the chosen rows.
	Hash string `json:"hash"`
}

// Suffix tells one part of a run from the others in a name. For a whole run it is empty.
func (e *Excerpt) Suffix() string {
	if e == nil {
		return ""
	}
	return "-part-" + e.Hash
}

// Select returns the rows of some strategies on some problems, as a run of its own. To name none is to choose all.
//
// A name may lack its last words: "piecewise" stands for "piecewise cells=3" and "piecewise cells=8", unless it is a whole name.
func (r *Run) Select(strategies, problems []string) (*Run, error) {
	methods, err := expand("strategy", strategies, r.methods(), r.names(func(row *Row) string { return row.Strategy }))
	if err != nil {
		return nil, err
	}
	problems, err = expand("problem", problems, r.problemNames(), nil)
	if err != nil {
		return nil, err
	}
	part := *r
	part.Rows = slices.DeleteFunc(slices.Clone(r.Rows), func(row Row) bool {
		isChosen := slices.Contains(methods, row.Method) || slices.Contains(methods, row.Strategy)
		return !isChosen || !slices.Contains(problems, row.Problem)
	})
	switch len(part.Rows) {
	case len(r.Rows):
		return &part, nil
	case 0:
		return nil, input.Errorf("the run has no row of %s on %s; choose more", input.List(methods), input.List(problems))
	}
	part.Problems = slices.DeleteFunc(slices.Clone(r.Problems), func(p Problem) bool { return len(part.RowsOf(p.Name)) == 0 })
	part.Plugins = slices.DeleteFunc(slices.Clone(r.Plugins), func(p Plugin) bool {
		return !slices.ContainsFunc(part.Rows, func(row Row) bool { return row.Plugin == p.Name })
	})
	part.dropIdleTruths()
	part.markAsPartOf(r)
	return &part, nil
}

// dropIdleTruths removes the truth solver's times that belong to no row. Their problems' names are free to be given to others.
func (r *Run) dropIdleTruths() {
	r.Sources = slices.Clone(r.Sources)
	for i, source := range r.Sources {
		r.Sources[i].Truths = slices.DeleteFunc(slices.Clone(source.Truths), func(t TruthTime) bool {
			return !slices.ContainsFunc(r.Rows, func(row Row) bool { return row.Source == i+1 && row.Problem == t.Problem })
		})
	}
}

func (r *Run) markAsPartOf(whole *Run) {
	excerpt := Excerpt{Rows: max(whole.Planned, len(whole.Rows)), Unfinished: len(whole.Rows) < whole.Planned}
	if whole.Excerpt != nil {
		excerpt = *whole.Excerpt
	}
	names := r.names(func(row *Row) string { return row.Problem + "\n" + row.Strategy })
	excerpt.Hash = fmt.Sprintf("%.3x", sha256.Sum256([]byte(strings.Join(names, "\n"))))
	r.Excerpt = &excerpt
	r.Planned = len(r.Rows)
	r.Study.Hash += excerpt.Suffix() // A part is no repeat of the whole study, and no shard of it.
}

// names lists what the rows are called, without repeats.
func (r *Run) names(of func(*Row) string) (names []string) {
	for i := range r.Rows {
		if name := of(&r.Rows[i]); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

func (r *Run) methods() []string { return r.names(func(row *Row) string { return row.Method }) }

func (r *Run) problemNames() (names []string) {
	for _, p := range r.Problems {
		names = append(names, p.Name)
	}
	return names
}

// expand returns the names that some choices stand for. The longer names are tried only where none of the known ones fits.
func expand(flag string, choices, known, longer []string) (names []string, err error) {
	if len(choices) == 0 {
		return known, nil
	}
	for _, choice := range choices {
		found := matches(choice, known)
		if found == nil {
			found = matches(choice, longer)
		}
		if found == nil {
			return nil, input.Errorf("--%s: the run has no %s %q; %s", flag, flag, input.Shorten(choice), input.Suggest(choice, known))
		}
		names = append(names, found...)
	}
	return names, nil
}

// matches returns the name itself if it is known, or else the known ones whose first words it is.
func matches(name string, known []string) (found []string) {
	if slices.Contains(known, name) {
		return []string{name}
	}
	for _, k := range known {
		if strings.HasPrefix(k, name+" ") {
			found = append(found, k)
		}
	}
	return found
}
