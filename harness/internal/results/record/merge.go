package record

import (
	"cmp"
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
			return input.Errorf("%s and %s are of different studies: %s; run them again from one study file and one installation",
				parts[0].Dir, part.Dir, Difference(parts[0].Run, part.Run))
		}
	}
	return nil
}

// Finished refuses a part that lacks rows.
func Finished(parts []Part) error {
	for _, part := range parts {
		name := part.Dir
		if len(part.Rows) < part.Planned {
			if part.Shard.Count > 0 {
				name = "shard " + part.Shard.String() + " in " + name
			}
			return input.Errorf("%s is missing %d of its %d rows; finish it with --resume",
				name, part.Planned-len(part.Rows), part.Planned)
		}
	}
	return nil
}

// Replace puts the problems of a newer run, with their rows, in the place of those of the same names.
func (r *Run) Replace(newer *Run) {
	r.Problems = slices.DeleteFunc(r.Problems, func(p Problem) bool { return newer.Problem(p.Name) != nil })
	for _, p := range newer.Problems {
		p.Drawn = new(newer.SamplesOf(&p))
		r.Problems = append(r.Problems, p)
	}
	r.Plugins = union(r.Plugins, newer.Plugins)
	r.Study.Relative = newer.Study.Relative
	r.Rows = slices.DeleteFunc(r.Rows, func(row Row) bool { return newer.Problem(row.Problem) != nil })
	r.Rows = append(r.Rows, newer.Rows...)
	if len(newer.Rows) > 0 {
		r.Started = newer.Started
		r.Machine = newer.Machine
	}
}

// Pool joins finished runs of one study into a run with all their repeats. A row
// that failed in any of them is failed, and so is one whose model differs between them.
func Pool(parts []Part) (*Run, error) {
	if err := poolable(parts); err != nil {
		return nil, err
	}
	for _, part := range parts {
		part.locateFiles()
	}
	pooled := parts[0].Run
	for _, part := range parts[1:] {
		pooled.Study.Repeats += part.Study.Repeats
		for _, more := range part.Rows {
			pooled.row(&more).pool(&more)
		}
		for _, more := range part.Problems {
			if p := pooled.Problem(more.Name); p != nil {
				p.TruthSeconds = append(p.TruthSeconds, more.TruthSeconds...)
			}
		}
	}
	for i := range pooled.Rows {
		row := &pooled.Rows[i]
		row.SetSpeedUp(pooled.Problem(row.Problem).TruthSeconds)
	}
	return pooled, nil
}

// row returns the run's row of the same name as like, or nil.
func (r *Run) row(like *Row) *Row {
	for i := range r.Rows {
		if row := &r.Rows[i]; row.Problem == like.Problem && row.Strategy == like.Strategy {
			return row
		}
	}
	return nil
}

// sameCounts reports whether two rows agree in all of their outcome that no rounding can move.
func (r *Row) sameCounts(other *Row) bool {
	return other.Dimension == r.Dimension && other.Cells == r.Cells && other.Status == r.Status && other.Diverged == r.Diverged
}

// pool takes in another run of the same row.
func (r *Row) pool(more *Row) {
	switch {
	case r.Status == Failed:
		// The first failure stands.
	case more.Status == Failed:
		*r = *more
	case !r.sameCounts(more):
		failed := EmptyRow(Failed, "two of the pooled runs gave different models; keep the plugin as it is, "+
			"and seed every random draw from the task's seed")
		failed.Problem = r.Problem
		failed.Strategy = r.Strategy
		failed.Method = r.Method
		failed.Plugin = r.Plugin
		failed.Options = r.Options
		failed.Goal = r.Goal
		failed.Key = r.Key
		failed.Machine = r.Machine
		failed.Rules = r.Rules
		*r = failed
	case more.Scored():
		r.AddRepeats(more)
	}
}

// poolable refuses parts that are not distinct repeats of one measurement.
func poolable(parts []Part) error {
	if err := cmp.Or(sameStudy(parts), Finished(parts)); err != nil {
		return err
	}
	for i, b := range parts {
		if b.Sources != nil {
			return input.Errorf("%s joins runs of different studies or machines; pool the repeats of each first, "+
				"and then merge the pools", b.Dir)
		}
		for _, a := range parts[:i] {
			if err := repeats(a, b); err != nil {
				return err
			}
		}
	}
	return nil
}

// shareReading reports whether two lists of times have one in common.
// Separate measurements hardly ever agree to the nanosecond, so that gives a copy away.
func shareReading(a, b []float64) bool {
	return slices.ContainsFunc(a, func(t float64) bool { return slices.Contains(b, t) })
}

// repeats returns why one part is no independent repeat of the other, or nil if it is.
func repeats(a, b Part) error {
	if a.Shard != b.Shard {
		return input.Errorf("%s is %s and %s %s; join the shards of each run without --pool, and then pool the whole runs",
			a.Dir, a.Shard.describe(), b.Dir, b.Shard.describe())
	}
	for _, p := range a.Problems {
		if q := b.Problem(p.Name); q != nil {
			if why := a.Identity(&p).Conflict(b.Identity(q)); why != "" {
				return input.Errorf("%s and %s both have a problem %s, but %s; only repeats on one truth can be pooled",
					a.Dir, b.Dir, p.Name, why)
			}
		}
	}
	for _, more := range b.Rows {
		row := a.row(&more)
		switch {
		case row == nil:
			return input.Errorf("%s has %s on %s, and %s has no row of that name; run both from one study file",
				b.Dir, more.Strategy, more.Problem, a.Dir)
		case !row.Scored() || !more.Scored():
			// There are no times to pool.
		case row.Machine.String() != more.Machine.String():
			return input.Errorf("%s on %s was timed in %s on %v, and in %s on %v; "+
				"only times from one machine and thread count can be pooled, so keep the runs apart",
				row.Strategy, row.Problem, a.Dir, row.Machine, b.Dir, more.Machine)
		case row.Rules != more.Rules:
			return input.Errorf("the times in %s were taken under other rules than those in %s; run both with one rombench",
				b.Dir, a.Dir)
		case shareReading(row.OfflineSeconds, more.OfflineSeconds) && shareReading(row.OnlineSeconds, more.OnlineSeconds):
			return input.Errorf("%s and %s hold the same times, which would count twice; "+
				"name each run once, and none with its copy or its pool", a.Dir, b.Dir)
		}
	}
	return nil
}
