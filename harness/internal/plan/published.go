package plan

import (
	"github.com/rombench/rombench/harness/internal/bench"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/results/published"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// Known returns what the published results say of one of a run's problems, which must have been described.
// It has nothing that depends on the machine, and nothing unless the problem is the same.
func (p *Plan) Known(run *record.Run, pr *Problem) bench.Known {
	known := bench.Known{Discretisation: number.Missing(), Floors: map[float64]int{}}
	if p.Published == nil {
		return known
	}
	theirs, _ := published.Counterpart(run, run.Problem(pr.Name), p.Published)
	if theirs == nil {
		return known
	}
	known.Discretisation = theirs.Discretisation
	for _, row := range p.Published.RowsOf(theirs.Name) {
		if row.Diagnostics != nil {
			known.Floors[row.Tolerance] = row.Diagnostics.Floor
		}
	}
	return known
}

// Rank returns the run in a folder together with the published rows that it competes with, if the study has any.
func (p *Plan) Rank(run *record.Run, folder string) (*record.Run, error) {
	if p.Published == nil {
		return run, nil
	}
	return published.Join(record.Part{Dir: folder, Run: run}, record.Part{Dir: p.Study.Published.Name, Run: p.Published})
}
