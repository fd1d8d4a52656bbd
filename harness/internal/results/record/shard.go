package record

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/rombench/rombench/harness/internal/input"
)

// Shard is share Index of Count, counted from 1. The zero Shard is a whole study.
//
// Problems are dealt out in turn and never divided, so that the times of all
// strategies on one problem come from one machine.
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

const maxShards = 100_000

// ParseShard reads I/N.
func ParseShard(text string) (s Shard, err error) {
	index, count, _ := strings.Cut(text, "/")
	if s.Index, err = strconv.Atoi(index); err == nil {
		s.Count, err = strconv.Atoi(count)
	}
	if err != nil || !s.valid() || s.Count == 0 {
		return s, input.Errorf("--shard %s is not I/N with I from 1 to N; the first of four is 1/4", input.Shorten(text))
	}
	return s, nil
}

func (s Shard) valid() bool {
	if s == (Shard{}) {
		return true
	}
	return 1 <= s.Index && s.Index <= s.Count && s.Count <= maxShards
}

func (s Shard) String() string { return fmt.Sprintf("%d/%d", s.Index, s.Count) }

func (s Shard) describe() string {
	if s.Count == 0 {
		return "a whole run"
	}
	return "shard " + s.String()
}

// Has reports whether the shard has the problem at that position in the study, counted from 0.
func (s Shard) Has(problem int) bool { return s.Count == 0 || problem%s.Count == s.Index-1 }

// assemble returns the parts with the shards of each study made into a whole run, in the place of the first of them.
func assemble(parts []Part) (wholes []Part, err error) {
	var groups [][]Part
	for _, part := range parts {
		i := slices.IndexFunc(groups, func(g []Part) bool { return g[0].Shard.Count > 0 && g[0].Study.Hash == part.Study.Hash })
		if i >= 0 && part.Shard.Count > 0 {
			groups[i] = append(groups[i], part)
		} else {
			groups = append(groups, []Part{part})
		}
	}
	for _, group := range groups {
		if group[0].Shard.Count == 0 {
			wholes = append(wholes, group[0])
			continue
		}
		if len(group) < group[0].Shard.Count {
			// The missing shards may be there, but of a study that has changed.
			shards := slices.DeleteFunc(slices.Clone(parts), func(p Part) bool { return p.Shard.Count != group[0].Shard.Count })
			if err := sameStudy(shards); err != nil && len(shards) <= group[0].Shard.Count {
				return nil, err
			}
		}
		whole, err := joinShards(group)
		if err != nil {
			return nil, err
		}
		wholes = append(wholes, Part{filepath.Dir(group[0].folder()), whole})
	}
	return wholes, nil
}

// joinShards returns the whole run of which the parts are the shards.
func joinShards(parts []Part) (*Run, error) {
	shards := make([]*Part, parts[0].Shard.Count)
	for k, part := range parts {
		i := part.Shard.Index - 1
		switch {
		case part.Shard.Count != parts[0].Shard.Count:
			return nil, input.Errorf("%s is %s and %s %s; different --shard counts cannot be joined, "+
				"so name the shards of one run",
				parts[0].Dir, parts[0].Shard.describe(), part.Dir, part.Shard.describe())
		case shards[i] != nil && poolable(parts) == nil:
			return nil, input.Errorf("%s and %s hold the same share of the study; "+
				"name only one, or add --pool to join their repeats", shards[i].Dir, part.Dir)
		case shards[i] != nil:
			return nil, input.Errorf("%s and %s hold the same share of the study; name only one", shards[i].Dir, part.Dir)
		case part.Study.Repeats != parts[0].Study.Repeats:
			return nil, input.Errorf("%s and %s were run with different --repeats; give all shards the same",
				parts[0].Dir, part.Dir)
		}
		shards[i] = &parts[k]
	}
	var missing []string
	for i, shard := range shards {
		if shard == nil {
			missing = append(missing, Shard{i + 1, len(shards)}.String())
		}
	}
	if missing != nil {
		return nil, input.Errorf("missing shards: %s; run each with --shard, and name all the folders", input.List(missing))
	}
	return deal(shards)
}

// deal gathers the problems in the order in which they were dealt out.
func deal(shards []*Part) (*Run, error) {
	whole := *shards[0].Run
	whole.Shard = Shard{}
	whole.Planned = 0
	whole.Problems = nil
	whole.Rows = []Row{}
	longest := slices.MaxFunc(shards, func(a, b *Part) int { return len(a.Problems) - len(b.Problems) })
	for round := range longest.Problems {
		for _, shard := range shards {
			if round >= len(shard.Problems) {
				continue
			}
			p := shard.Problems[round]
			if whole.Problem(p.Name) != nil {
				return nil, input.Errorf("%s has %s, which another shard has too: the study was reordered in between; "+
					"run all shards from one file", shard.Dir, p.Name)
			}
			whole.Problems = append(whole.Problems, p)
			whole.Rows = append(whole.Rows, shard.RowsOf(p.Name)...)
		}
	}
	for _, shard := range shards {
		whole.Planned += shard.Planned
		if shard.Started.Before(whole.Started) {
			whole.Started = shard.Started
		}
	}
	return &whole, nil
}
