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

// Pool joins whole runs of one study into a run with all their repeats. A row
// that failed in any of them is failed.
func Pool(parts []Part) (*Run, error) {
	if err := sameStudy(parts); err != nil {
		return nil, err
	}
	pooled := parts[0].Run
	for i, part := range parts {
		if len(part.Rows) != part.Planned || len(part.Rows) != len(pooled.Rows) {
			return nil, input.Errorf("%s has %d of %d rows; finish it with --resume", part.Dir, len(part.Rows), max(part.Planned, pooled.Planned))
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
		if i < 0 || r.Rows[i].Machine != more.Machine {
			return input.Errorf("%s is from another machine, thread count or shard; only repeats of the same measurement can be pooled", part.Dir)
		}
		switch row := &r.Rows[i]; {
		case more.Status == Failed:
			*row = more
		case row.Status != Failed:
			row.OfflineSeconds, row.OnlineSeconds = append(row.OfflineSeconds, more.OfflineSeconds...), append(row.OnlineSeconds, more.OnlineSeconds...)
			row.PeakMemory = max(row.PeakMemory, more.PeakMemory)
		}
	}
	for _, more := range part.Problems {
		if p := r.Problem(more.Name); p != nil {
			p.TruthSeconds = append(p.TruthSeconds, more.TruthSeconds...)
		}
	}
	return nil
}
