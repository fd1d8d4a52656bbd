package report

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/machine"
	"github.com/rombench/rombench/harness/internal/results/record"
)

func TestThePageTellsHowToRepeatARun(t *testing.T) {
	run := mixed()
	run.Commands = []string{"rombench run mixed --with 'a <b>'"}
	run.Study.Samples = record.Samples{Seed: 515, Generator: "numpy"}
	for i := range run.Rows {
		run.Rows[i].Rules = record.Rules
		run.Rows[i].Commit = machine.Commit{Hash: "0123456789abcdef", Tree: machine.Changed}
	}
	contains(t, render(t, run)["report.html"],
		"<code>rombench run mixed --with &#39;a &lt;b&gt;&#39;</code>",
		"0123456789ab, with changes",
		"seed: test samples</dt><dd>515 (numpy)",
		"seed: training</dt><dd>1, 2, 3")
}

func TestEachSourceOfAMergedRunHasItsOwnFacts(t *testing.T) {
	run := mixed()
	for i, name := range []string{"space", "net", "unused"} {
		study := record.Study{Name: name, Source: "# " + name, Repeats: i + 1, Samples: record.Samples{Seed: uint32(40 + i)}}
		run.Sources = append(run.Sources, record.Source{Name: name, Study: study, Machine: machine.Machine{Threads: 4}})
		for k := range run.Rows {
			if run.Rows[k].Method == name {
				run.Rows[k].Source = i + 1
				run.Rows[k].Commit.Hash = "commit-" + name
			}
		}
	}
	part := (&page{Run: run}).origin()
	if len(part.Facts) != 2 {
		t.Fatalf("the sources with rows are %v", part.Facts)
	}
	second := fmt.Sprint(part.Facts[1])
	contains(t, second, "strategies net", "problems plate, wing", "rombench run net --repeats 2 --threads 4", "commit-net",
		"test samples 41", "# net")
	if strings.Contains(second, "space") {
		t.Errorf("the second source tells of the first: %s", second)
	}
}
