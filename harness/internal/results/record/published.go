package record

import "slices"

// Published reports whether the row was taken from published results, and not measured by its run.
func (r *Row) Published() bool { return r.Machine.Published != "" }

// Own returns the run as it was before published rows joined it.
func (r *Run) Own() *Run {
	if r.Study.Published == "" {
		return r
	}
	own := r.side(false)
	if len(own.Sources) == 1 {
		own.become(own.Sources[0])
	}
	return own
}

// Rivals returns the published rows that the run was ranked among, as a run of their own. It is nil if there are none,
// and for a part of a run, which may lack the best of them.
func (r *Run) Rivals() *Run {
	rivals := r.side(true)
	if len(rivals.Rows) == 0 || r.Excerpt != nil {
		return nil
	}
	return rivals
}

// side returns the run with only its published rows and their sources, or with only the others.
func (r *Run) side(published bool) *Run {
	side := *r
	side.Study.Published = ""
	side.Rows = slices.DeleteFunc(slices.Clone(r.Rows), func(row Row) bool { return row.Published() != published })
	side.Planned -= len(r.Rows) - len(side.Rows)
	side.Problems = slices.Clone(r.Problems)
	for i := range side.Problems {
		side.Problems[i].Unranked = ""
	}
	side.Sources = nil
	numbers := map[int]int{}
	for i, source := range r.Sources {
		if isPublished := source.Machine.Published != ""; isPublished == published {
			side.Sources = append(side.Sources, source)
			numbers[i+1] = len(side.Sources)
		}
	}
	for i, row := range side.Rows {
		side.Rows[i].Source = numbers[row.Source]
	}
	return &side
}

// become makes a joined run into the source that all its rows are from.
func (r *Run) become(source Source) {
	r.Study = source.Study
	r.Plugins = source.Plugins
	r.Commands = []string{source.Study.Command(source.Machine.Threads)}
	r.Sources = nil
	r.Notices = nil
	for i := range r.Rows {
		r.Rows[i].Source = 0
	}
	for i := range r.Problems {
		p := &r.Problems[i]
		p.TruthSeconds = nil
		if k := slices.IndexFunc(source.Truths, func(t TruthTime) bool { return t.Problem == p.Name }); k >= 0 {
			p.TruthSeconds = source.Truths[k].Seconds
		}
	}
}
