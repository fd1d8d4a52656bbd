package plan

import (
	"slices"

	"github.com/rombench/rombench/harness/internal/results/record"
)

// Resume returns the record of the plan with every row of old that still holds,
// and the number of old rows, failures aside, that it has no use for.
//
// A row is known by its key, not by its name or position. Recognise corrects the keys beforehand.
func (p *Plan) Resume(old *record.Run) (run *record.Run, unused int) {
	run = p.Blank()
	byKey := map[string]record.Row{}
	used := map[string]bool{}
	for _, row := range old.Rows {
		if p.holds(row) {
			byKey[row.Key] = row
		}
	}
	for i, pr := range p.Problems {
		for _, j := range pr.Jobs {
			row, ok := byKey[j.Key]
			if !ok {
				continue
			}
			// Of two rows that differ only in name, each keeps its own times.
			namesake := slices.IndexFunc(old.Rows, func(r record.Row) bool {
				return r.Key == j.Key && r.Problem == pr.Name && r.Strategy == j.Label && p.holds(r)
			})
			if namesake >= 0 {
				row = old.Rows[namesake]
			}
			// A merged run may have two truths under one hash, and their rows must not come together.
			if old.Identity(&run.Problems[i]).Conflict(old.Identity(old.Problem(row.Problem))) != "" {
				continue
			}
			run.Problems[i] = *old.Problem(row.Problem)
			run.Problems[i].Name = pr.Name
			run.Problems[i].Drawn = nil
			row.Source = 0
			row.Problem = pr.Name
			row.Strategy = j.Label
			row.Method = j.strategy.method
			run.Rows = append(run.Rows, row)
			used[j.Key] = true
		}
	}
	p.keepTogether(run)
	for _, row := range old.Rows {
		if row.Status != record.Failed && !used[row.Key] {
			unused++
		}
	}
	if len(run.Rows) > 0 {
		run.Started = old.Started
	}
	if len(run.Rows) == run.Planned && run.Planned > 0 {
		run.Machine = old.Machine
	}
	return run, unused
}

// holds reports whether a row may be kept: it has not failed, and has its repeats, timed under the present rules.
func (p *Plan) holds(row record.Row) bool {
	if row.Status == record.NotApplicable {
		return true
	}
	return row.Scored() && row.Rules == record.Rules && len(row.OfflineSeconds) >= p.Study.Repeats
}

// keepTogether, on a node of a cluster, drops the rows that an unfinished problem has from another node or thread count.
// The times of one problem are compared with each other, so they must come from one machine.
func (p *Plan) keepTogether(run *record.Run) {
	if run.Machine.Node == "" || p.remote {
		return
	}
	for _, pr := range p.Problems {
		if len(run.RowsOf(pr.Name)) < len(pr.Jobs) {
			run.Rows = slices.DeleteFunc(run.Rows, func(row record.Row) bool {
				return row.Problem == pr.Name && row.Machine.String() != run.Machine.String()
			})
		}
	}
}
