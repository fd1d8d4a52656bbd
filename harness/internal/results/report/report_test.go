package report

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/results/paper"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/terminal"
)

const shortcut = "the model read 3 answers from a cache"

// mixed returns a sweep over three seeds of a space and of a decoder, on a problem with a solver and on a data set.
func mixed() *record.Run {
	run := &record.Run{
		Study: record.Study{Name: "mixed", Tolerance: 0.01, Relative: true},
		Problems: []record.Problem{
			{Name: "plate", Rung: "operators", TruthSeconds: []float64{0.012}, MeanError: 0.75},
			{Name: "wing", Rung: "data", Samples: 20, MeanError: number.Missing()},
		},
	}
	for _, p := range run.Problems {
		for _, method := range []string{"space", "net"} {
			for seed := 1; seed <= 3; seed++ {
				r := record.EmptyRow(record.OK, "")
				r.Problem = p.Name
				r.Method = method
				r.Strategy = fmt.Sprint(method, " training_seed=", seed)
				r.Language = "go"
				r.Goal = record.Goal{Tolerance: 0.01, TrainingSeed: uint64(seed)}
				r.MaxError = 0.005
				r.Dimension = 10 + seed*seed
				r.Cells = 1
				r.Stored = 10 + seed*seed
				r.Snapshots = 31
				r.TruthSolves = 777
				r.OfflineSeconds = []float64{4.205}
				r.CPUSeconds = []float64{5.5}
				r.OnlineSeconds = []float64{0.002}
				r.StateSeconds = []float64{0.003}
				if method == "net" {
					r.Language = "python"
					r.Latent = true
					r.Dimension = 2
					r.Stored = 961
					r.BatchSeconds = []float64{7e-6}
					r.Warnings = []string{strings.Replace(shortcut, "3", fmt.Sprint(2+seed), 1)}
				}
				if p.Name == "wing" && method == "space" && seed == 3 {
					r.Status, r.MaxError = record.NotReached, 0.5
				}
				r.SetSpeedUp(p.TruthSeconds)
				run.Rows = append(run.Rows, r)
			}
		}
	}
	return run
}

// render returns each file of a run's report by its name, and what a terminal gets under "text".
func render(t *testing.T, run *record.Run) map[string]string {
	t.Helper()
	folder, err := output.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	defer folder.Close()
	var text strings.Builder
	if err := cmp.Or(Text(&text, run, paper.Table1{}), Write(folder, run, paper.Table1{})); err != nil {
		t.Fatal(err)
	}
	files := map[string]string{"text": text.String()}
	for _, name := range Files() {
		data, _ := os.ReadFile(filepath.Join(folder.Path, name))
		files[name] = string(data)
	}
	return files
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	text = strings.Join(strings.Fields(text), " ")
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("missing %q in:\n%s", part, text[:min(len(text), 6000)])
		}
	}
}

func TestEveryFormatKnowsSeedsDecodersAndWarnings(t *testing.T) {
	t.Setenv("COLUMNS", "")
	files := render(t, mixed())
	for _, name := range []string{"text", "table.md", "table.tex", "report.html"} {
		untied := strings.ReplaceAll(files[name], "~", " ") // LaTeX ties a unit to its number
		contains(t, untied, "with 3 of 3 seeds, "+shortcut, "2 latent", "961", "python", "2 of 3 ok",
			"relative tolerance 0.01", "20 held-out samples", "5.50 s")
		namesASeed := name != "report.html" && strings.Contains(files[name], "training_seed")
		if namesASeed || strings.Contains(files[name], "read 4 answers") {
			t.Errorf("%s shows the seeds apart", name)
		}
	}
	contains(t, files["table.md"], "| plate | **space** (go) | smallest, joint cheapest, joint fastest | 5.00e-03 | **14** "+
		"(11–19) | 14 (11–19) | 31 | **4.21 s** | 2.00 ms | - | **3.00 ms** | 421 |")
	contains(t, files["table.md"], "| wing | 2 of 3 ok (1 missed) | 2 latent (!) (3.00 ms) |",
		"| net (latent) (has a warning) | 6 | 0 | 0 | 0 | - | 6 | 6 |")
	contains(t, files["bench.txt"], "BenchmarkOnline/problem=plate/strategy=net/training_seed=2-0 1 3e+06 ns/op 7000 "+
		"batch-ns/op 3e+06 state-ns/op 2e+06 latent-ns/op",
		"0.005 max-error 2 latent-dimension 31 snapshots", "# warning wing net,training_seed=1 "+shortcut,
		"# max-error is relative")

	lines, err := csv.NewReader(strings.NewReader(files["results.csv"])).ReadAll()
	if err != nil || len(lines) != 13 {
		t.Fatalf("the CSV has %d lines: %v", len(lines), err)
	}
	contains(t, strings.Join(lines[0], ","),
		"problem,strategy,status,max_error,rms_error,dimension,cells,stored_vectors,truth_solves,offline_seconds,online_seconds,speedup,"+
			"peak_memory_bytes,output_error,stress_error,floor,empty_cells,log10_a_priori_cells,effectivity_min,effectivity_median,effectivity_max,bound_violations,message,")
	for key, want := range map[string]string{
		"warnings":           shortcut,
		"latent":             "true",
		"training_seed":      "1",
		"snapshots":          "31",
		"error":              "relative",
		"break_even_queries": "468",
	} {
		if got := lines[4][slices.Index(lines[0], key)]; got != want {
			t.Errorf("%s is %q", key, got)
		}
	}
}

func TestADataSetGetsNothingThatNeedsASolver(t *testing.T) {
	run := mixed()
	run.Problems, run.Rows = run.Problems[1:], run.RowsOf("wing")
	markdown := render(t, run)["table.md"]
	for _, word := range []string{"speed-up", "pays", "solve", "777"} {
		if strings.Contains(markdown, word) {
			t.Errorf("%q is in\n%s", word, markdown)
		}
	}
}

func TestThePublishedRunFitsATerminal(t *testing.T) {
	published, err := record.Load("../../../../results")
	if err != nil {
		t.Fatal(err)
	}
	for _, run := range []*record.Run{published, mixed()} {
		for _, width := range []int{80, 100, 132} {
			t.Setenv("COLUMNS", fmt.Sprint(width))
			var text strings.Builder
			if err := Text(&text, run, paper.Table1{}); err != nil || !strings.HasPrefix(text.String(), "Which strategy to use") {
				t.Errorf("got %v and\n%s", err, &text)
			}
			for line := range strings.SplitSeq(text.String(), "\n") {
				if terminal.Length(line) > width {
					t.Errorf("wider than %d: %s", width, line)
				}
			}
		}
	}
}

func TestARunWithoutAModelHasAReport(t *testing.T) {
	run := mixed()
	for i, r := range run.Rows {
		run.Rows[i] = record.EmptyRow([]record.Status{record.Failed, record.NotApplicable}[i/6], "why")
		run.Rows[i].Problem = r.Problem
		run.Rows[i].Strategy = r.Strategy
		run.Rows[i].Method = r.Method
		run.Rows[i].Goal = r.Goal
	}
	contains(t, render(t, run)["table.md"], "| plate | failed | failed |", "| wing | not applicable | not applicable |",
		"| space | 0 | 0 | 3 | 3 | 0 | 0 | 0 |")
	run.Rows, run.Planned = nil, 12
	contains(t, render(t, run)["text"], "it has 0 of 12 rows")
}
