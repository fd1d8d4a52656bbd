package report

import (
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/standings"
)

func TestACauseStandsWithItsRowUnderOneNameInEveryFormat(t *testing.T) {
	t.Setenv("COLUMNS", "")
	run := priced()
	without := func(method string, status record.Status, message string) {
		row := record.EmptyRow(status, message)
		row.Problem = "plate"
		row.Method = method
		row.Strategy = method
		row.Tolerance = 0.01
		run.Rows = append(run.Rows, row)
	}
	without("choosy", record.NotApplicable, "it needs a mesh")
	without("broken", record.Failed, "it crashed\nlast words")
	files := render(t, run)
	for _, name := range []string{"text", "table.md", "report.html"} {
		_, rest, _ := strings.Cut(files[name], "Tolerance 0.01 on")
		for _, part := range []string{
			"sloppy", "missed", "Missed: the error is above the tolerance.",
			"choosy", "not applicable", "Not applicable: it needs a mesh.",
			"broken", "failed", "Failed: it crashed.", "last words",
		} {
			var found bool
			if _, rest, found = strings.Cut(rest, part); !found {
				t.Fatalf("%s lacks %q in its place", name, part)
			}
		}
	}
	for _, other := range []string{"not-reached", "not-applicable", "n/a"} {
		if strings.Contains(files["text"]+files["table.md"]+files["table.tex"], other) {
			t.Errorf("a status goes by %q too", other)
		}
	}
	contains(t, files["results.csv"], "sloppy,not-reached", "choosy,not-applicable")
}

func TestANoteSaysWhichSeedsItIsOf(t *testing.T) {
	for _, c := range []struct{ messages, want []string }{
		{[]string{"4 modes", "4 modes", "4 modes"}, []string{"Note: 4 modes."}},
		{[]string{"4 modes", "9 modes", "5 modes"}, []string{"Note with seed 1, and likewise with 2 more: 4 modes."}},
		{[]string{"", "4 modes", "no modes"}, []string{"Note with seed 2: 4 modes.", "Note with seed 3: no modes."}},
	} {
		run := mixed()
		for i, message := range c.messages {
			run.Rows[i].Message = message
		}
		var got []string
		for _, note := range notesOf(standings.New(run).Entries[0]) {
			got = append(got, note.Text)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
