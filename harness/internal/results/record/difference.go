package record

import "slices"

// Difference says why the studies of two runs, whole or shards, have different hashes.
func Difference(a, b *Run) string {
	for _, p := range a.Plugins {
		hasName := slices.ContainsFunc(b.Plugins, func(q Plugin) bool { return q.Name == p.Name })
		hasBuild := slices.ContainsFunc(b.Plugins, func(q Plugin) bool { return q.Hash == p.Hash })
		if hasName && !hasBuild {
			return "the builds of plugin " + p.Name + " differ"
		}
	}
	for _, p := range a.Problems {
		if q := b.Problem(p.Name); q != nil && q.Hash != p.Hash {
			return "the keys or files of problem " + p.Name + " differ"
		}
	}
	switch {
	case a.Study.Samples.Hash != b.Study.Samples.Hash:
		return "the samples differ"
	case a.Study.Source != b.Study.Source:
		return "the study files differ"
	case a.Version != b.Version:
		return "the versions of rombench differ"
	}
	return "a file that the study names differs"
}
