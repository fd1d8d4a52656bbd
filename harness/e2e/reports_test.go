package e2e

import (
	"cmp"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const awkward = `<img src=x onerror="document.title='hacked'"> | $x_1$ & \end`

func TestNamesStayTextInEveryFormat(t *testing.T) {
	u := newUser(t)
	u.run(1, tiny+"name = '=1+1'\n"+strategy("piecewise", "cells = 2")+"name = '''"+awkward+"'''\n"+unruly("error"))
	page := u.read("out/report.html")
	for _, text := range []string{page, u.read("out/plots/convergence.svg"), u.read("out/table.md")} {
		if u.contains(text, "&lt;img"); strings.Contains(text, "<img") {
			t.Error("a name became markup")
		}
	}
	u.contains(page, `data-status="failed"`, "failed: error", "Partitions", "Worst samples")
	if link := regexp.MustCompile(`(href|src)="[^d#]`).FindString(page); link != "" {
		t.Errorf("the page refers to another file: %s", link)
	}
	u.contains(u.read("out/table.md"), `\| \$x_1\$ &amp; \\end`)
	u.contains(u.read("out/table.tex"), `\textbar{} \$x\_1\$ \& \textbackslash{}end`)
	u.contains(u.read("out/results.csv"), "\n'=1+1,")
	u.contains(u.read("out/plots/convergence.pdf"), "%PDF-", "%%EOF")
}

// The probe clicks on headings as a reader would, and writes down the column after each click.
const probe = `<script>
const table = document.querySelector("table"), seen = [];
for (const title of ["dim", "dim", "max error", "strategy"]) {
  const th = [...table.tHead.rows[0].cells].find(th => th.textContent === title);
  th.firstChild.click();
  seen.push([...table.tBodies[0].rows].map(row => row.cells[th.cellIndex].textContent).join(","));
}
const drawn = [...document.querySelectorAll("details[open] svg")].filter(svg => svg.getBoundingClientRect().width > 100).length;
document.body.textContent = ["SEEN", ...seen, drawn >= 5, document.title, "END"].join("\n");
</script>`

func TestTheTableSortsInABrowser(t *testing.T) {
	u := newUser(t)
	browser, err := exec.LookPath("chromium")
	need(t, err == nil, "Chromium")
	u.run(1, "tolerance = 1.1e-5\n"+tiny+unruly("error")+paperStrategies)
	u.write("probe.html", strings.Replace(u.read("out/report.html"), "</body>", probe+"</body>", 1))
	flags := strings.Fields("--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync --dump-dom")
	if flags = append(flags, "--user-data-dir="+filepath.Join(scratch, "browser")); os.Geteuid() == 0 {
		flags = append(flags, "--no-sandbox") // without which it refuses to run as root
	}
	dom, _ := u.start(browser, append(flags, "file://"+u.path("probe.html"))...).wait(0)

	rows := u.load("out").Rows[1:]
	column := func(name string, compare func(a, b int) int) string {
		lines := strings.Split(u.read("out/table.md"), "\n")
		head := slices.IndexFunc(lines, func(line string) bool { return strings.HasPrefix(line, "| problem") })
		at := slices.IndexFunc(strings.Split(lines[head], "|"), func(cell string) bool { return strings.TrimSpace(cell) == name })
		var cells []string
		for _, i := range slices.SortedFunc(slices.Values([]int{0, 1, 2, 3}), compare) {
			cells = append(cells, strings.TrimSpace(strings.Split(lines[head+3+i], "|")[at]))
		}
		return strings.Join(cells, ",") + ",-"
	}
	u.contains(html.UnescapeString(dom), strings.Join([]string{"SEEN",
		column("dim", func(a, b int) int { return rows[a].Dimension - rows[b].Dimension }),
		column("dim", func(a, b int) int { return rows[b].Dimension - rows[a].Dimension }),
		column("max error", func(a, b int) int { return cmp.Compare(rows[a].MaxError, rows[b].MaxError) }),
		"error,greedy,piecewise,taylor-adaptive,taylor-apriori", "true", "rombench: study", "END"}, "\n"))
}

func TestTheRealBenchstatReadsARun(t *testing.T) {
	u := newUser(t)
	benchstat, err := exec.LookPath("benchstat")
	need(t, err == nil, "benchstat")
	u.run(0, tiny+strategy("piecewise", "eta = 1.5"), "--repeats", "6")
	stdout, stderr := u.start(benchstat, "old=out/bench.txt", "new=out/bench.txt").wait(0)
	if u.contains(stdout, "Offline/problem=checkerboard", "dimension", "n=6"); stderr != "" {
		t.Errorf("it complains: %s", stderr)
	}
}
