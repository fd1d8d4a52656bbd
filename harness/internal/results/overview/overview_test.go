package overview

import (
	"flag"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/record"
)

var update = flag.Bool("update", false, "make the README's picture and table again")

const root = "../../../../"

// firstTable matches the lines of a table of problems.
var firstTable = regexp.MustCompile(`(?m)^\| problem .*\n(\|.*\n)+`)

func TestTheReadmeShowsThePublishedRuns(t *testing.T) {
	var runs []*record.Run
	for _, study := range []string{"suite", "transient", "nonlinear"} {
		run, err := record.Load(root + "results/published-" + study)
		if err != nil {
			t.Fatal(err)
		}
		runs = append(runs, run)
	}
	var want strings.Builder
	methods := []string{"greedy", "pod", "piecewise-adaptive", "quadratic", "pod-rbf", "opinf"}
	if err := Table(runs, methods).Markdown(&want); err != nil {
		t.Fatal(err)
	}
	if *update {
		write(t, "README.md", firstTable.ReplaceAllLiteralString(read(t, "README.md"), want.String()))
		write(t, "results/overview.svg", Picture(runs).Whole().SVG())
	}
	if got := firstTable.FindString(read(t, "README.md")); got != want.String() {
		t.Errorf("the README has\n%s\nbut the published runs give\n%s\nRun this test with -update.", got, &want)
	}
	// The last digits of a drawing may differ between processors, so only its words are compared.
	words := regexp.MustCompile(`>[^<]+</text>`)
	got := strings.Join(words.FindAllString(read(t, "results/overview.svg"), -1), "")
	drawn := strings.Join(words.FindAllString(Picture(runs).Whole().SVG(), -1), "")
	if got == "" || got != drawn {
		t.Error("results/overview.svg is not of the published runs. Run this test with -update.")
	}
}

func read(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(root + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func write(t *testing.T, name, text string) {
	t.Helper()
	if err := os.WriteFile(root+name, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}
