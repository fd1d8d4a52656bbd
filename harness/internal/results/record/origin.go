package record

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/kballard/go-shellquote"

	"github.com/rombench/rombench/harness/internal/machine"
)

// This file says what it takes to repeat a run.

// Commits lists the commits of rombench that measured the rows. A run that was resumed or merged may have several.
func (r *Run) Commits() (commits []machine.Commit) {
	for _, row := range r.Rows {
		if !slices.Contains(commits, row.Commit) {
			commits = append(commits, row.Commit)
		}
	}
	if commits == nil {
		return []machine.Commit{r.Commit}
	}
	return commits
}

// Command returns the line for a shell that runs the study again on so many threads. It is to be typed
// where the commands of With started, or else in the folder of the study's file.
func (s *Study) Command(threads int) string {
	words := []string{"rombench", "run", s.argument()}
	for _, command := range s.With {
		words = append(words, "--with", command)
	}
	words = append(words, "--repeats", strconv.Itoa(s.Repeats), "--threads", strconv.Itoa(threads))
	return shellquote.Join(words...)
}

// EstimateCommand returns the line that repeats the study's state estimation.
func (s *Study) EstimateCommand(threads int) string {
	return shellquote.Join("rombench", "estimate", s.argument(), "--threads", strconv.Itoa(threads))
}

// argument returns the study as a command names it.
func (s *Study) argument() string {
	if s.Path == "" {
		return s.Name
	}
	file, _ := filepath.Rel(cmp.Or(s.WithDir, filepath.Dir(s.Path)), s.Path) // both are absolute
	if filepath.IsLocal(file) {
		return "./" + file // without the dot, it could be taken for a flag or a built-in study
	}
	return file
}

// A Seed is what some of a run's random choices were drawn from.
type Seed struct {
	// Of says what was drawn, as in "test samples".
	Of string
	// Value is the seed, or several with commas between them.
	Value string
}

// Seeds lists the seeds that the run's figures depend on, as far as the record has them.
func (r *Run) Seeds() (seeds []Seed) {
	for _, p := range r.Problems {
		if samples := r.SamplesOf(&p); p.Kind != "snapshots" && samples.File == "" {
			seeds = union(seeds, []Seed{{"test samples", fmt.Sprintf("%d (%s)", samples.Seed, samples.Generator)}})
		}
	}
	for _, p := range r.Problems {
		if p.Kind == "snapshots" {
			seeds = union(seeds, []Seed{{"random splits and folds of data sets", fmt.Sprint(r.SamplesOf(&p).Seed)}})
		}
	}
	var training []string
	for _, row := range r.Rows {
		if seed := fmt.Sprint(row.TrainingSeed); row.Rules > 1 && !slices.Contains(training, seed) {
			training = append(training, seed)
		}
	}
	if training != nil {
		seeds = append(seeds, Seed{"training", strings.Join(training, ", ")})
	}
	if r.Study.FreshSeed != 0 {
		seeds = append(seeds, Seed{"fresh points", fmt.Sprint(r.Study.FreshSeed)})
	}
	for _, p := range r.Problems {
		for _, seed := range p.seeds() {
			if !slices.Contains(seeds, seed) {
				seeds = append(seeds, seed)
			}
		}
	}
	return seeds
}

// seeds returns those among the keys of the problem's kind, such as layout_seed.
func (p *Problem) seeds() (seeds []Seed) {
	var keys map[string]json.RawMessage
	_ = json.Unmarshal(p.Details[p.Kind], &keys) // most kinds keep no keys
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		if drawn, ok := strings.CutSuffix(key, "_seed"); ok {
			seeds = append(seeds, Seed{drawn + " of the " + p.Kind, string(keys[key])})
		}
	}
	return seeds
}
