package record

import (
	"slices"

	"github.com/rombench/rombench/harness/internal/input"
)

// A Part is a stored run that is to be joined with others.
type Part struct {
	Dir string
	*Run
}

func sameStudy(parts []Part) error {
	for _, part := range parts[1:] {
		if part.Study.Hash != parts[0].Study.Hash {
			return input.Errorf("%s and %s are of different studies: their problems, samples, strategies, limits or plugin builds differ; run them again from one study file and one installation",
				parts[0].Dir, part.Dir)
		}
	}
	return nil
}

// Finished refuses a part that lacks rows.
func Finished(parts []Part) error {
	for _, part := range parts {
		if name := part.Dir; len(part.Rows) < part.Planned {
			if part.Shard.Count > 0 {
				name = "shard " + part.Shard.String() + " in " + name
			}
			return input.Errorf("%s is missing %d of its %d rows; finish it with --resume", name, part.Planned-len(part.Rows), part.Planned)
		}
	}
	return nil
}

// Replace puts the problems of a newer run, with their rows, in the place of those of the same names.
func (r *Run) Replace(newer *Run) {
	r.Problems = append(slices.DeleteFunc(r.Problems, func(p Problem) bool { return newer.Problem(p.Name) != nil }), newer.Problems...)
	r.Rows = append(slices.DeleteFunc(r.Rows, func(row Row) bool { return newer.Problem(row.Problem) != nil }), newer.Rows...)
	if len(newer.Rows) > 0 {
		r.Started, r.Machine = newer.Started, newer.Machine
	}
}

// Pool joins finished runs of one study into a run with all their repeats. A row
// that failed in any of them is failed.
func Pool(parts []Part) (*Run, error) {
	if err := sameStudy(parts); err != nil {
		return nil, err
	}
	pooled := parts[0].Run
	for i, part := range parts {
		if part.Shard != pooled.Shard {
			return nil, input.Errorf("%s and %s are different shards; join them without --pool", parts[0].Dir, part.Dir)
		}
		if i > 0 {
			if err := pooled.pool(part); err != nil {
				return nil, err
			}
		}
	}
	for i := range pooled.Rows {
		row := &pooled.Rows[i]
		row.SpeedUp = Number(Median(pooled.Problem(row.Problem).TruthSeconds) / Median(row.OnlineSeconds))
	}
	return pooled, nil
}

func (r *Run) pool(part Part) error {
	r.Study.Repeats += part.Study.Repeats
	for _, more := range part.Rows {
		i := slices.IndexFunc(r.Rows, func(row Row) bool { return row.Problem == more.Problem && row.Strategy == more.Strategy })
		if i < 0 || r.Rows[i].Machine.String() != more.Machine.String() {
			return input.Errorf("%s is from another machine, thread count or shard; only repeats of the same measurement can be pooled", part.Dir)
		}
		switch row := &r.Rows[i]; {
		case more.Status == Failed:
			*row = more
		case !more.Scored():
		case row.Scored() && row.Rules != more.Rules:
			return input.Errorf("the times in %s were taken under other rules than the first folder's; run both with one rombench", part.Dir)
		case slices.Contains(row.OfflineSeconds, more.OfflineSeconds[0]) && slices.Contains(row.OnlineSeconds, more.OnlineSeconds[0]):
			return input.Errorf("the times in %s are in another of the folders too, and would count twice; name each run once", part.Dir)
		case row.Status != Failed:
			row.AddRepeats(&more)
		}
	}
	for _, more := range part.Problems {
		if p := r.Problem(more.Name); p != nil {
			p.TruthSeconds = append(p.TruthSeconds, more.TruthSeconds...)
		}
	}
	return nil
}
