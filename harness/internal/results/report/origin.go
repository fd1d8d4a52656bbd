package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/web"
)

// origin returns the part of the page that tells how to repeat a run, or each of the runs that it was merged from.
func (p *page) origin() web.Part {
	part := web.Part{Title: "How the run was made"}
	if p.Run.Sources == nil {
		part.Facts = []web.Facts{facts(p.Run, p.Seeds)}
		return part
	}
	part.Caption = "It was merged from these runs."
	for i, source := range p.Run.Sources {
		run := sourceRun(p.Run, i)
		if len(run.Rows) == 0 {
			continue
		}
		list := facts(run, nil)
		list.Title = source.Name
		list.List = slices.Concat([]web.Fact{
			{Term: "problems", Value: distinct(run.Rows, func(r record.Row) string { return r.Problem })},
			{Term: "strategies", Value: distinct(run.Rows, func(r record.Row) string { return r.Method })},
		}, list.List)
		part.Facts = append(part.Facts, list)
	}
	return part
}

// sourceRun returns what a merged run has kept of its i-th source.
func sourceRun(merged *record.Run, i int) *record.Run {
	s := merged.Sources[i]
	run := &record.Run{
		Version: s.Version, Commit: s.Commit, Started: s.Started, Study: s.Study, Machine: s.Machine, Plugins: s.Plugins,
		Commands: []string{s.Study.Command(s.Machine.Threads)},
	}
	run.Rows = slices.DeleteFunc(slices.Clone(merged.Rows), func(r record.Row) bool { return r.Source != i+1 })
	run.Problems = slices.DeleteFunc(slices.Clone(merged.Problems), func(p record.Problem) bool {
		return len(run.RowsOf(p.Name)) == 0
	})
	return run
}

// distinct lists the names that the rows have, each once.
func distinct(rows []record.Row, name func(record.Row) string) string {
	var names []string
	for _, row := range rows {
		if !slices.Contains(names, name(row)) {
			names = append(names, name(row))
		}
	}
	return strings.Join(names, ", ")
}

// facts returns what it takes to repeat a run, which may have used more seeds than its record lists.
func facts(run *record.Run, moreSeeds []record.Seed) web.Facts {
	facts := web.Facts{Listing: run.Study.Source}
	add := func(term, value string) { facts.List = append(facts.List, web.Fact{Term: term, Value: value}) }
	for _, command := range run.Commands {
		facts.List = append(facts.List, web.Fact{Term: "to repeat it", Value: command, Code: true})
	}
	for _, commit := range run.Commits() {
		add("commit", commit.String())
	}
	add("rombench", run.Version+", "+run.Machine.Go)
	add("started", run.Started.Format("2006-01-02 15:04 MST"))
	for _, machine := range run.Machines() {
		add("machine", machine)
	}
	for _, seed := range append(run.Seeds(), moreSeeds...) {
		add("seed: "+seed.Of, seed.Value)
	}
	add("dimension", fmt.Sprint("at most ", run.Study.MaxDimension))
	for _, plugin := range run.Plugins {
		add(plugin.Name, fmt.Sprintf("version %s, hash %s", plugin.Version, plugin.Hash))
	}
	return facts
}
