package plan

import (
	"cmp"
	"fmt"

	"github.com/rombench/rombench/harness/internal/bench"
	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/strategy/host"
)

// Forecasts says how many solves the run will ask of the user's solvers, in a line for each unfinished problem that has one.
func (p *Plan) Forecasts(run *record.Run) (lines []string) {
	for _, pr := range p.Problems {
		if hasUsersSolver(pr) && len(run.RowsOf(pr.Name)) < len(pr.Jobs) {
			lines = append(lines, pr.Name+": "+p.forecast(pr))
		}
	}
	return lines
}

// hasUsersSolver reports whether a problem's solutions are computed on demand, but not by the harness.
func hasUsersSolver(pr *Problem) bool {
	return pr.Fallible || pr.Offers.Has(capability.Snapshots) && !pr.Offers.Has(capability.Equation)
}

// forecast says about how many solves of a user's solver the rows of a problem need.
//
// Strategies of one seed draw the same points, so only the hungriest counts; one that needs more
// than data may choose its own. What a strategy takes is its budget, or its option "snapshots" if that is less.
func (p *Plan) forecast(pr *Problem) string {
	type stream struct {
		chooser string
		seed    uint64
	}
	most := map[stream]int{}
	unknown := ""
	for _, j := range pr.Jobs {
		if j.Failure != nil || j.Inapplicable != "" {
			continue
		}
		wanted := j.Options.Integer("snapshots")
		s := stream{seed: j.TrainingSeed}
		if host.Needs(j.strategy.plugin.description).Has(capability.Snapshots) {
			s.chooser = j.strategy.plugin.Name
		}
		taken := cmp.Or(wanted, j.MaxSnapshots)
		if j.MaxSnapshots > 0 {
			taken = min(taken, j.MaxSnapshots)
		}
		if pr.Fallible {
			taken = j.TrainingCount()
			unknown = ", and one more for each snapshot that fails"
		}
		most[s] = max(most[s], taken)
		if taken == 0 {
			unknown = fmt.Sprintf(", and what %s asks for, which max_snapshots would limit",
				j.strategy.Label(j.strategy.plugin.Name))
		}
	}
	if len(most) == 0 {
		return "needs no solves, since no strategy can run on it"
	}
	training := 0
	for _, count := range most {
		training += count
	}
	checks := bench.CheckCount(p.Study, pr.Instance)
	mean := ""
	if pr.MeanSolves > 0 {
		mean = fmt.Sprintf(" %d for the mean,", pr.MeanSolves)
	} else if bench.NeedsScale(p.Study) {
		checks++ // the centre
	}
	return fmt.Sprintf("needs about %d solves, less those in its cache: %d samples,%s %d snapshots and %d checks%s",
		pr.Count()+pr.MeanSolves+training+checks, pr.Count(), mean, training, checks, unknown)
}
