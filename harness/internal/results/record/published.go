package record

import "slices"

// Published reports whether the row was taken from published results, and not measured by its run.
func (r *Row) Published() bool { return r.Machine.Published != "" }

// Own returns the run as it was before published rows joined it. A merger of several runs only loses those rows.
func (r *Run) Own() *Run {
	if r.Study.Published == "" {
		return r
	}
	own := *r
	own.Study.Published = ""
	own.Rows = slices.DeleteFunc(slices.Clone(r.Rows), func(row Row) bool { return row.Published() })
	own.Planned -= len(r.Rows) - len(own.Rows)
	own.Problems = slices.Clone(r.Problems)
	for i := range own.Problems {
		own.Problems[i].Unranked = ""
	}
	sources := slices.DeleteFunc(slices.Clone(r.Sources), func(s Source) bool { return s.Machine.Published != "" })
	if len(sources) == 1 {
		own.become(sources[0])
	}
	return &own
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
