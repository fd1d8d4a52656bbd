package report

import (
	"fmt"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/web"
)

// origin returns the part of the page that tells how to repeat a run.
func origin(run *record.Run) web.Part {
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
	for _, seed := range run.Seeds() {
		add("seed: "+seed.Of, seed.Value)
	}
	add("dimension", fmt.Sprint("at most ", run.Study.MaxDimension))
	for _, plugin := range run.Plugins {
		add(plugin.Name, fmt.Sprintf("version %s, hash %s", plugin.Version, plugin.Hash))
	}
	return web.Part{Title: "How the run was made", Facts: []web.Facts{facts}}
}
