package plan

import (
	"context"
	"slices"

	"github.com/rombench/rombench/harness/internal/bench"
	"github.com/rombench/rombench/harness/internal/digest"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/harness/internal/progress"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// A row's key is a hash of files, and can mislead in both ways. Another interpreter or a rewritten file changes it,
// though the problem stays the same. And another rombench may make another truth of the same files.

// Recognise corrects the keys of a stored run, for Resume: a row that still holds gets the key that it would have now,
// and one whose truth has changed loses its key. Where the hashes leave a doubt, it solves the problem at the test
// samples and compares signatures. A plan for other machines solves nothing. The folder is that of the results.
func (p *Plan) Recognise(ctx context.Context, old *record.Run, folder string, display progress.Display) error {
	for i := range old.Problems {
		stored := &old.Problems[i]
		pr, unchanged := p.successor(old, stored)
		if pr == nil {
			continue
		}
		heirs := p.heirs(old, stored, pr, unchanged)
		if (!unchanged || stored.SignedElsewhere()) && !p.remote && anyScored(heirs) {
			why, err := p.verify(ctx, old, stored, pr, folder, display)
			if err != nil {
				return err
			}
			if why != "" {
				display.Printf("%s is no longer the problem of the stored rows: %s, so the rows are measured again", pr.Name, why)
				disown(old, stored)
				continue
			}
		}
		for row, j := range heirs {
			row.Key = j.Key
		}
	}
	return nil
}

// successor returns the problem of the plan that may be a stored one, or nil, and whether its hashes are unchanged.
//
// Other hashes are no obstacle where strategies get nothing but solutions, since the signature then covers all that they see.
// An equation can be written in many ways for one truth, and its models differ with them.
func (p *Plan) successor(old *record.Run, stored *record.Problem) (pr *Problem, unchanged bool) {
	sameSamples := old.SamplesOf(stored).Hash == p.record.Samples.Hash
	if i := slices.IndexFunc(p.Problems, func(pr *Problem) bool { return pr.Hash == stored.Hash }); i >= 0 && sameSamples {
		return p.Problems[i], true
	}
	for _, pr := range p.Problems {
		alike := pr.Name == stored.Name && pr.Kind == stored.Kind && pr.Offers.Rung().String() == stored.Rung
		if alike && !pr.Offers.Has(capability.Equation) && stored.Signature != nil && !p.remote {
			return pr, false
		}
	}
	return nil, false
}

// heirs returns the job that each row of a stored problem would stand for, if the problem is still the same.
func (p *Plan) heirs(old *record.Run, stored *record.Problem, pr *Problem, unchanged bool) map[*record.Row]*Job {
	jobs := map[string]*Job{} // by the keys that they had
	for _, j := range pr.Jobs {
		for _, former := range append(slices.Clone(old.Plugins), j.Plugin()) {
			if former.Same(j.Plugin()) {
				task := digest.Of(stored.Hash, old.SamplesOf(stored).Hash, former.Hash, p.goalText(j.Variant))
				jobs[newJob(j.strategy, j.Variant, task).Key] = j
			}
		}
	}
	heirs := map[*record.Row]*Job{}
	for i := range old.Rows {
		row := &old.Rows[i]
		if j := jobs[row.Key]; j != nil && row.Problem == stored.Name && p.holds(*row) && (unchanged || row.Scored()) {
			heirs[row] = j
		}
	}
	return heirs
}

func anyScored(heirs map[*record.Row]*Job) bool {
	for row := range heirs {
		if row.Scored() {
			return true
		}
	}
	return false
}

// verify says why a stored problem is not the plan's. If it is, it returns "", and signs the stored one anew.
func (p *Plan) verify(
	ctx context.Context, old *record.Run, stored *record.Problem, pr *Problem, folder string, display progress.Display,
) (why string, err error) {
	now := pr.record()
	conflict := func() string { return old.Identity(stored).Conflict(p.Blank().Identity(&now)) }
	if why := conflict(); why != "" {
		return why, nil
	}
	b, err := bench.Open(ctx, p.Study, pr.Instance, folder, display)
	if err != nil {
		return "", err
	}
	defer b.Close()
	if err := Describe(ctx, b, &now); err != nil {
		return "", err
	}
	if stored.Signature == nil {
		meanError, err := b.MeanError(ctx)
		if err != nil {
			return "", err
		}
		now.MeanError = number.Value(meanError)
	}
	if why := conflict(); why != "" {
		return why, nil
	}
	stored.Hash = now.Hash
	stored.Signature = now.Signature
	stored.SignedBy = now.SignedBy
	return "", nil
}

// disown takes the keys from the rows of a stored problem.
func disown(old *record.Run, stored *record.Problem) {
	for i := range old.Rows {
		if old.Rows[i].Problem == stored.Name {
			old.Rows[i].Key = ""
		}
	}
}
