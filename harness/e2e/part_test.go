package e2e

import (
	"strings"
	"testing"
)

func TestAPartOfARunHasItsOwnVerdictAndNames(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.run(0, tiny+"name = 'plate k=2'\n"+strategy("greedy", "")+strategy("taylor-apriori", ""))
	before := u.read("out/table.md") + u.read("out/results.json")

	choice := []string{"report", "out", "--strategy", "taylor-apriori", "--name", "taylor-apriori=Taylor τ", "--name", "plate k=2=Ω, k=2"}
	printed, _ := u.rombench(0, append(choice, "--out", "part")...)
	for _, text := range []string{printed, u.read("part/table.md"), u.read("part/report.html")} {
		u.contains(text, "a part of a run: 1 of its 2 rows", "Taylor τ", "Ω, k=2", "smallest")
	}
	u.contains(u.read("part/table.tex"), "a part of a run", `Taylor $\tau$`, `$\Omega$, k=2`)
	u.contains(u.read("part/plots/convergence.svg"), "Taylor τ", "Ω, k=2")
	u.contains(u.read("part/bench.txt"), "a part of a run")
	for _, name := range []string{"results.csv", "errors.csv", "bench.txt", "table.tex", "plots/convergence.svg"} {
		if strings.Contains(u.read("part/"+name), "greedy") {
			t.Errorf("%s has a strategy that was not chosen", name)
		}
	}
	printed, _ = u.rombench(0, "report", "part")
	u.contains(printed, "a part of a run", "taylor-apriori")

	for _, out := range [][]string{nil, {"--out", "part/../out/"}} {
		_, said := u.rombench(2, append(choice, out...)...)
		u.contains(said, "name another folder with --out")
	}
	_, said := u.rombench(2, "report", "out", "--problem", "beam", "--out", "part")
	u.contains(said, "plate k=2")
	if u.read("out/table.md")+u.read("out/results.json") != before {
		t.Error("the run's own folder has changed")
	}
}

func TestAPartOfARunHasTheLogsOfItsRows(t *testing.T) {
	slow(t)
	u := newUser(t)
	failed := u.run(1, tiny+unruly("error")+strategy("greedy", "")).Rows[0]
	u.rombench(0, "report", "out/results.json", "--strategy", failed.Method, "--out", "part")
	if log := u.read("part/" + failed.Log); log == "" || log != u.read("out/"+failed.Log) {
		t.Errorf("the log is %q", log)
	}
}
