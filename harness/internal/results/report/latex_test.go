package report

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rombench/rombench/harness/internal/results/paper"
	"github.com/rombench/rombench/harness/internal/results/record"
)

func tableTeX(t *testing.T, run *record.Run) string {
	t.Helper()
	var out strings.Builder
	v := newView(run, paper.Table1{})
	if err := v.latex(v.page(), &out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

const article = `\documentclass{article}`

var complaint = regexp.MustCompile(`(?m)^(!|Overfull|Missing character|.*Float too large|.*multiply defined).*$`)

// typeset runs pdflatex on a document that has the documented preamble, and fails on whatever does not fit or does not print.
func typeset(t *testing.T, class, body string) {
	t.Helper()
	if testing.Short() {
		t.Skip("this test is slow")
	}
	if _, err := exec.LookPath("pdflatex"); err != nil && os.Getenv("ROMBENCH_TEST_NO_SKIP") == "" {
		t.Skip("this test needs pdflatex")
	}
	dir := t.TempDir()
	document := class + `\usepackage{booktabs}\begin{document}` + "\n" + body + `\end{document}`
	if err := os.WriteFile(filepath.Join(dir, "paper.tex"), []byte(document), 0o644); err != nil {
		t.Fatal(err)
	}
	// The second run reads the labels of the first.
	for range 2 {
		cmd := exec.Command("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "paper")
		cmd.Dir = dir
		printed, err := cmd.CombinedOutput()
		log, _ := os.ReadFile(filepath.Join(dir, "paper.log"))
		if complaints := complaint.FindAllString(string(log), 10); err != nil || complaints != nil || len(log) == 0 {
			t.Fatalf("pdflatex: %v\n%s\n%s", err, strings.Join(complaints, "\n"), printed[max(0, len(printed)-1000):])
		}
	}
}

func TestThePublishedTablesFitOnePaper(t *testing.T) {
	t.Parallel()
	const results = "../../../../results"
	paths, _ := filepath.Glob(filepath.Join(results, "published-*"))
	if len(paths) == 0 {
		t.Fatal("there are no published runs")
	}
	var all strings.Builder
	for _, path := range append(paths, results) {
		run, err := record.Load(path)
		if err != nil {
			t.Fatal(err)
		}
		all.WriteString(tableTeX(t, run) + `\clearpage`)
	}
	typeset(t, article, all.String())
}

var hostileNames = []string{
	"[first]", "*star", `\end{tabular} & $x_1^2$ #1 50% ~ {`, `"a" 'b' <c> |d| !` + "`", "a--b---c ,, ''", "line\nbreak\ttab",
	"αβγδεϵζηθϑικλμνξοπϖρϱσςτυφϕχψω ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ", "Matérn Ångström Łódź Erdős Dvořák Țară ąę ßæœøđðþ «ế» ά μ̂ x⃗",
	"H¹₀ L²ᵀ xᵢ⁻¹ ½ ™ ℝⁿ 𝜇 ＡＢ", "±×÷·√≤≥≠≈∈∉⊂→⇒↦∞∂∇∑∏∫⟨⟩‖ℓℏℋ°′†‡§¶£€©®…‘’“”—", "縮約モデル 모델 Галёркин نموذج", "🚀👩‍🔬❤️\u200b\u202e\ufffd",
	"\u0301 e\u0301\u0302\u0303\u0345", strings.Repeat("W", 400), strings.Repeat("a long name ", 60) + "ends", strings.Repeat("i-", 90),
	"eta=1e-04 1.50e+03",
}

// crowded returns a sweep over two seeds in which the strategies end in every way, and some have long warnings.
func crowded(methods, problems []string) *record.Run {
	run := &record.Run{Study: record.Study{Name: hostileNames[2], Tolerance: 1e-5}}
	models := mixed().Rows
	for p, problem := range problems {
		run.Problems = append(run.Problems, record.Problem{
			Name: problem, Rung: "data", Samples: 20, TruthSeconds: []float64{0.012}, MeanError: 0.75,
		})
		for m, method := range methods {
			for seed := range 2 {
				r := models[(3*m+seed)%6]
				r.Problem = problem
				r.Method = method
				r.Strategy = fmt.Sprint(method, " training_seed=", seed)
				r.Status = statuses[max(0, (p+m*seed)%7-3)]
				r.Dimension *= 1 + 1000*seed
				r.MaxError *= 1e-100
				r.Warnings = nil
				if m%9 == 1 {
					r.Warnings = []string{strings.Repeat(hostileNames[(p+m)%len(hostileNames)], 5)}
				}
				run.Rows = append(run.Rows, r)
			}
		}
	}
	return run
}

func TestAnyNamesAndAnyNumberOfThemFit(t *testing.T) {
	t.Parallel()
	methods := hostileNames
	for i := range 30 {
		methods = append(methods, fmt.Sprint("piecewise cells=", i))
	}
	manyStrategies := crowded(methods, hostileNames[:2])
	manyProblems := crowded([]string{"a", "b"}, hostileNames)
	manyProblems.Study.Name = "problems"
	body := tableTeX(t, manyStrategies) + `\clearpage` + tableTeX(t, manyProblems)
	typeset(t, article, body)
	typeset(t, `\documentclass[11pt]{article}`, body)
}

// The first releases wrote bare tabulars, which authors put into floats of their own.
func TestTheTablesMayStandInAFloat(t *testing.T) {
	t.Parallel()
	body := `\begin{table}\centering` + "\n" + tableTeX(t, single("pod")) + `\caption{Mine}\end{table}`
	typeset(t, article+`\textheight=200cm`, body)
}

func TestLaTeXMarksWhatAFigureDoesNotShow(t *testing.T) {
	run := single("pod", "cells", "wild", "broken", "μ² é 語", "[a]---b")
	run.Rows[1].DimensionGiven = "dimension"
	run.Rows[2].Status = record.NotReached
	run.Rows[2].MaxError = 0.25
	run.Rows[3].Status = record.Failed
	contains(t, tableTeX(t, run),
		`\label{tab:single:results:plate}`,
		`pod & $5.00{\times}10^{-3}$ & 10 & 9.00~s & 10.0~ms \\`,
		`cells & $5.00{\times}10^{-3}$ & 10 given &`,
		`wild$^\dagger$ & $2.50{\times}10^{-1}$ &`, `$^\dagger$Missed the tolerance`,
		`{[}a{]}-{}-{}-b &`,
		`broken & failed & --{} &`,
		`$\mu$\textsuperscript{2} \'{e} {[}U+8A9E{]} &`)
}

func TestAProblemsTableNumbersTheMachinesAsItsCellsDo(t *testing.T) {
	run := mixed()
	run.Problems[1] = run.Problems[0]
	run.Problems[1].Name = "wing"
	for i := range run.Rows {
		r := &run.Rows[i]
		r.Machine.CPU = "First"
		if r.Problem == "wing" {
			r.Machine.CPU = map[string]string{"space": "Second", "net": "Third"}[r.Method]
		}
		r.SetSpeedUp(run.Problems[0].TruthSeconds)
	}
	tex := tableTeX(t, run)
	_, plate, _ := strings.Cut(tex, "The strategies on plate")
	plate, wing, _ := strings.Cut(plate, "The strategies on wing")
	wing, _, _ = strings.Cut(wing, `\end{table}`)
	contains(t, wing, "machine 3: Third", "(python, machine 3)", "350 solves", "A time in solves")
	if strings.Contains(plate, "Second") || strings.Contains(plate, "solves") {
		t.Errorf("a problem of one machine tells of others:\n%s", plate)
	}
	typeset(t, article, tex)
}
