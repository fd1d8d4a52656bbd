package published

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/results/record"
)

// Join returns a run together with those of the published rows that were set the same task on the same problem.
// A problem that gets none says why. The published part's Dir is the name that the run is to know them by.
func Join(own, published record.Part) (*record.Run, error) {
	chosen := *published.Run
	chosen.Shard = record.Shard{}
	chosen.Problems = nil
	chosen.Rows = nil
	unranked := map[string]string{}
	for i := range own.Problems {
		rows, why := rivals(own.Run, &own.Problems[i], published.Run)
		if rows != nil && chosen.Problem(rows[0].Problem) != nil {
			why = "the study has this problem twice, and the published rows stand with the other"
		} else if rows != nil {
			chosen.Problems = append(chosen.Problems, *published.Problem(rows[0].Problem))
			chosen.Rows = append(chosen.Rows, rows...)
		}
		unranked[own.Problems[i].Name] = why
	}
	chosen.Planned = len(chosen.Rows)
	for i := range chosen.Rows {
		tellApart(&chosen.Rows[i], own.Run, published.Run)
	}
	parts := []record.Part{own}
	if chosen.Rows != nil {
		parts = append(parts, record.Part{Dir: published.Dir, Run: &chosen})
	}
	whole, err := record.Join(parts)
	if err != nil {
		return nil, err
	}
	joined := *whole
	joined.Study.Published = published.Dir
	joined.Problems = slices.Clone(whole.Problems)
	for i, p := range joined.Problems {
		joined.Problems[i].Unranked = unranked[p.Name]
	}
	return &joined, nil
}

// Merge joins runs as record.Join does, where some may be ranked among published rows. Those rows must neither
// displace a row that someone measured, nor come twice. So it joins the measured rows alone, and then ranks them among
// the published rows of the first whole run that has any.
func Merge(parts []record.Part) (*record.Run, error) {
	var measured []record.Part
	var published record.Part
	for _, part := range parts {
		measured = append(measured, record.Part{Dir: part.Dir, Run: part.Own()})
		if published.Run == nil {
			published = record.Part{Dir: part.Study.Published, Run: part.Rivals()}
		}
	}
	joined, err := record.Join(measured)
	if err != nil || published.Run == nil {
		return joined, err
	}
	return Join(record.Part{Dir: parts[0].Dir, Run: joined}, published)
}

// rivals returns the published rows that compete with those of one of a run's problems, or else why there are none.
func rivals(run *record.Run, p *record.Problem, published *record.Run) (rows []record.Row, why string) {
	own := run.RowsOf(p.Name)
	theirs, why := Counterpart(run, p, published)
	switch {
	case len(own) == 0:
		return nil, "it has not been run"
	case theirs == nil:
		return nil, why
	case run.Study.MaxDimension != published.Study.MaxDimension:
		return nil, fmt.Sprintf("the published study has max_dimension = %d", published.Study.MaxDimension)
	}
	for _, row := range published.RowsOf(theirs.Name) {
		if slices.ContainsFunc(own, func(ours record.Row) bool { return sameGoal(&ours, &row) }) {
			rows = append(rows, row)
		}
	}
	if rows == nil {
		return nil, "no published row has the same tolerance, dimension, max_snapshots and training_seed"
	}
	return rows, ""
}

// Counterpart returns the published problem that is the same as one of a run's, under any name,
// and has its errors measured in the same way. If there is none, it says why.
func Counterpart(run *record.Run, p *record.Problem, published *record.Run) (theirs *record.Problem, why string) {
	if run.Study.Relative != published.Study.Relative {
		return nil, "one study has relative errors, and the other absolute ones"
	}
	difference := func(q *record.Problem) string { return run.Identity(p).Difference(published.Identity(q)) }
	why = "no published problem is the same"
	if namesake := published.Problem(p.Name); namesake != nil {
		if difference(namesake) == "" {
			return namesake, ""
		}
		why = "it is not the published problem of that name: " + difference(namesake)
	}
	for i := range published.Problems {
		if q := &published.Problems[i]; difference(q) == "" {
			return q, ""
		}
	}
	return nil, why
}

// sameGoal allows for a strategy with a dimension of its own, whose row has that in place of the study's.
func sameGoal(ours, theirs *record.Row) bool {
	goal := theirs.Goal
	if goal.FixedDimension > 0 && ours.FixedDimension > 0 && (ours.HasOwnDimension() || theirs.HasOwnDimension()) {
		goal.FixedDimension = ours.FixedDimension
	}
	return goal == ours.Goal
}

// tellApart renames a published row whose method has the name of one of the run's. Both are kept, even if they agree.
func tellApart(row *record.Row, run, published *record.Run) {
	method := row.Method
	for taken := hasMethod(run, method); taken; taken = hasMethod(run, method) || hasMethod(published, method) {
		method = "published " + method
	}
	row.Strategy = method + strings.TrimPrefix(row.Strategy, row.Method)
	row.Method = method
}

func hasMethod(run *record.Run, method string) bool {
	return slices.ContainsFunc(run.Rows, func(row record.Row) bool { return row.Method == method })
}
