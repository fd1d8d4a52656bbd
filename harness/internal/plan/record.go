package plan

import (
	"encoding/json"
	"path/filepath"
	"slices"
	"time"

	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/problem"
	"github.com/rombench/rombench/harness/internal/results/record"
)

// This file says how a plan stands in results.json.

// Blank returns the record of the plan with no rows.
func (p *Plan) Blank() *record.Run {
	run := &record.Run{
		Format:   record.Format,
		Version:  machine.Version(),
		Commit:   machine.ThisCommit(),
		Started:  time.Now().UTC().Truncate(time.Second),
		Study:    p.record,
		Shard:    p.shard,
		Machine:  machine.This(),
		Problems: []record.Problem{},
		Rows:     []record.Row{},
	}
	run.Commands = []string{p.record.Command(run.Machine.Threads)}
	for _, pl := range p.plugins {
		run.Plugins = append(run.Plugins, pl.Plugin)
	}
	for _, pr := range p.Problems {
		run.Planned += len(pr.Jobs)
		run.Problems = append(run.Problems, pr.record())
	}
	return run
}

// recordSamples returns what identifies the samples. Those in a file are counted later, when a problem reads them.
func recordSamples(s problem.Samples) (record.Samples, error) {
	hash, err := s.Hash()
	if s.File != nil {
		return record.Samples{File: filepath.Base(s.File.String()), Hash: hash}, err
	}
	return record.Samples{Count: s.Count, Seed: s.Seed, Generator: s.Generator, Hash: hash}, err
}

// record returns what is known of the problem before it is solved.
func (pr *Problem) record() record.Problem {
	p := record.Problem{
		Name:           pr.Name,
		Hash:           pr.Hash,
		Kind:           pr.Kind,
		Rung:           pr.Offers.Rung().String(),
		Unknowns:       pr.Unknowns,
		Parameters:     pr.Domain.Dim(),
		Names:          pr.Names,
		Times:          pr.Times.Stored,
		TrainingTimes:  pr.Times.Training,
		Samples:        pr.Count(),
		Folds:          pr.Folds,
		Notices:        pr.Notices,
		Discretisation: number.Missing(),
		MeanError:      number.Missing(),
	}
	if pr.Parameterless() {
		p.Parameters = 0
		p.Names = nil
	}
	if detailed, ok := pr.Prepared.(problem.Detailed); ok {
		kind, keys := detailed.Details()
		p.Details = map[string]json.RawMessage{kind: keys}
	}
	return p
}

// Row completes the job's figures with what identifies them: the problem, the strategy, its settings and the key.
func (j *Job) Row(pr *Problem, figures record.Row) record.Row {
	named := figures
	named.Problem = pr.Name
	named.Strategy = j.Label
	named.Method = j.strategy.method
	named.Goal = j.Goal
	named.Plugin = j.Plugin().Name
	named.Language = j.Language
	named.Options = j.Options.JSON()
	named.Key = j.Key
	named.DimensionGiven = named.GivenBy(j.sizing())
	return named
}

// sizing returns what the dimension of the job's model may be taken from.
func (j *Job) sizing() record.Sizing {
	s := record.Sizing{Searched: j.Searches(), Options: map[string]int{}}
	for _, option := range j.strategy.plugin.description.GetOptions() {
		if value := j.Options.Integer(option.GetName()); value > 0 || option.GetName() == record.DimensionKey {
			s.Options[option.GetName()] = value
		}
	}
	return s
}

// Sort puts the rows in the order of the study.
func (p *Plan) Sort(run *record.Run) {
	position := map[[2]string]int{}
	for _, pr := range p.Problems {
		for _, j := range pr.Jobs {
			position[[2]string{pr.Name, j.Label}] = len(position)
		}
	}
	slices.SortFunc(run.Rows, func(a, b record.Row) int {
		return position[[2]string{a.Problem, a.Strategy}] - position[[2]string{b.Problem, b.Strategy}]
	})
}
