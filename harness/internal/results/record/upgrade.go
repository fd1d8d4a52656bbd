package record

import (
	"cmp"

	"github.com/rombench/rombench/harness/internal/number"
)

// upgrade fills in the fields that a record from before them implies. Doing it twice changes nothing,
// since a merged run is stored with the rules that its rows had.
func (r *Run) upgrade() {
	if r.Commands == nil {
		r.Commands = []string{r.Study.Command(r.Machine.Threads)}
	}
	for i := range r.Problems {
		r.Problems[i].Samples = cmp.Or(r.Problems[i].Samples, r.Study.Samples.Count)
	}
	for i := range r.Rows {
		row := &r.Rows[i]
		if row.Rules == 0 {
			row.upgradeFromRules1(r.Study)
		}
		if row.Rules <= 2 && row.Scored() {
			row.upgradeFromRules2(r.Problem(row.Problem))
		}
	}
}

func (r *Row) upgradeFromRules1(s Study) {
	r.Rules = 1
	r.Method = r.Strategy
	r.Tolerance = s.Tolerance
	r.Snapshots = number.Missing()
	r.Warnings = []string{}
}

func (r *Row) upgradeFromRules2(p *Problem) {
	if r.Latent {
		r.SetSpeedUp(p.TruthSeconds)
	}
	if d := r.Diagnostics; d != nil && d.StressError.Known() {
		r.Fresh = &Fresh{Points: d.StressPoints, MaxError: d.StressError}
	}

	// Only a search leaves a curve. The record has no defaults of options, but the
	// released piecewise takes its dimension from one whenever there is no search.
	sizing := Sizing{Searched: len(r.Curve) > 1, Options: r.wholeOptions()}
	if r.Plugin == "piecewise" {
		sizing.Options[DimensionKey] = r.Dimension
	}
	r.DimensionGiven = r.GivenBy(sizing)
}
