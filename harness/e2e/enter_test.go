package e2e

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/record"
)

// contest is a study whose published run takes no time. The entrant is POD, by way of a script.
const contest = "error = 'relative'\ntolerance = 1e-3\n[samples]\ncount = 20\n[[problem]]\nname = 'board'\nmesh = 8\ns = 3\n"

func (u *user) publishContest() {
	u.Helper()
	u.write("contest.toml", contest+strategy("greedy", "")+strategy("taylor-adaptive", ""))
	u.rombench(0, "run", "contest.toml", "--out", "results/published-contest")
	u.write("my method", "exec rombench-pod\n")
}

const entrant = "sh 'my method'"

func places(stdout string) string {
	_, after, _ := strings.Cut(stdout, "Places among the published rows")
	return after
}

func TestAnEntrantIsRankedAmongTheRowsOfAFolder(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.publishContest()
	published := u.load("results/published-contest")
	// The study is in another folder than the command, calls the problem otherwise, and names a plugin that nobody has.
	head := "published = '../results/published-contest'\n"
	u.write("studies/s.toml", head+strings.Replace(contest, "'board'", "'mine'", 1)+strategy("absent", ""))
	enter := []string{"run", "studies/s.toml", "--with", entrant, "--out", "out"}
	stdout, _ := u.rombench(0, enter...)
	run := u.load("out")
	if len(run.Rows) != 3 || len(run.Problems) != 1 || run.Rows[0].Published() || !run.Rows[1].Published() {
		t.Fatalf("the rows are %q", figures(run))
	}
	smaller := slices.DeleteFunc(slices.Clone(published.Rows), func(r record.Row) bool { return r.Dimension >= run.Rows[0].Dimension })
	place := regexp.MustCompile(fmt.Sprintf(`mine +pod +ok +(joint )?%d\w\w of 3 by dimension`, len(smaller)+1))
	if !place.MatchString(places(stdout)) || strings.Contains(stdout, "cheapest, fastest") {
		t.Errorf("the place is not %v, or times of another day are ranked:\n%s", place, stdout)
	}
	if last := strings.TrimSpace(stdout); !place.MatchString(last[strings.LastIndex(last, "\n"):]) {
		t.Error("the output does not end with the place")
	}
	if got, want := run.Rows[0].Diagnostics.Floor, published.Rows[0].Diagnostics.Floor; got != want || got == 0 {
		t.Errorf("the floor is %d, want %d", got, want)
	}
	u.contains(run.Commands[0], `rombench run ./studies/s.toml --with 'sh '\''my method'\'`)

	resumed, stderr := u.rombench(0, append(enter, "--resume")...)
	u.contains(stderr, "1 of 1 rows are kept")
	again, _ := u.rombench(0, "report", "out")
	if places(resumed) != places(stdout) || places(again) != places(stdout) || strings.Contains(stderr, "moved") {
		t.Errorf("the places have changed:\n%s\n%s\n%s", stderr, places(resumed), places(again))
	}
	u.write("points.csv", strings.Repeat("0.1,", run.Problems[0].Parameters-1)+"0.1\n")
	u.rombench(0, "eval", "out", "--points", "points.csv")
	if lines := strings.Count(u.read("out/eval.csv"), "\n"); lines != 2 {
		t.Errorf("eval.csv has %d lines", lines)
	}

	for _, change := range [][3]string{
		{"s = 3", "s = 3.001", "their solutions differ"},
		{"tolerance = 1e-3", "tolerance = 1e-2", "no published row has the same tolerance"},
	} {
		u.write("studies/s.toml", head+strings.Replace(contest, change[0], change[1], 1))
		stdout, _ = u.rombench(0, enter...)
		u.contains(strings.Join(strings.Fields(places(stdout)), " "), "not ranked", change[2])
		if rows := u.load("out").Rows; len(rows) != 1 {
			t.Errorf("with %s, %d rows share a table", change[1], len(rows))
		}
	}
	_, stderr = u.rombench(2, "run", "studies/s.toml", "--with", entrant, "--out", "results/published-contest")
	u.contains(stderr, "would replace the published results")
	_, stderr = u.rombench(2, "run", "suite", "--with", "sh 'my method")
	u.contains(stderr, "quotation mark")
}

func TestASubmittedEntryIsRunAgain(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.publishContest()
	u.rombench(0, "run", "contest.toml", "--with", entrant, "--out", "out")
	u.rombench(0, "leaderboard", "add", "out")
	const entry = "results/entries/pod/contest/results.json"
	honest := u.read(entry)
	if strings.Contains(honest, u.dir) {
		t.Error("the entry names a folder of this machine")
	}
	u.contains(u.read("results/leaderboard.md"), "### board", "| pod ", "| greedy ", "of 3 by dimension")
	must(0, os.Remove(u.path("contest.toml")))
	stdout, _ := u.rombench(0, "leaderboard", "check")
	u.contains(stdout, "every row is reproduced")

	doctored := regexp.MustCompile(`(?m)^   "max_error": .*`).ReplaceAllString(honest, `"max_error": 1e-6,`)
	u.write(entry, regexp.MustCompile(`(?m)^   "dimension": .*`).ReplaceAllString(doctored, `"dimension": 1,`))
	stdout, _ = u.rombench(1, "leaderboard", "check", "results/entries/pod/contest")
	u.contains(stdout, "board, pod: the dimension is 1 in the entry", "the largest error is 1.00000e-06 in the entry")
}
