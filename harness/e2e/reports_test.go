package e2e

import (
	"fmt"
	"html"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"gonum.org/v1/plot/font/liberation"
)

const awkward = `<img src=x onerror="document.title='hacked'"> | $x_1$ & \end`

func TestNamesStayTextInEveryFormat(t *testing.T) {
	slow(t)
	u := newUser(t)
	u.run(1, tiny+"name = '=1+1'\n"+strategy("piecewise", "cells = 2")+"name = '''"+awkward+"'''\n"+unruly("error"))
	page := u.read("out/report.html")
	for _, text := range []string{page, u.read("out/plots/convergence.svg"), u.read("out/table.md")} {
		u.contains(text, "&lt;img")
		if strings.Contains(text, "<img") {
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
	u.contains(u.read("out/errors.csv"), "problem,strategy,sample,error\n'=1+1,")
	u.contains(u.read("out/plots/convergence.pdf"), "%PDF-", "%%EOF")
}

// browse opens the report in Chromium, in a frame of each width, and returns what a function of each document returns.
func (u *user) browse(probe string, widths ...int) []string {
	u.Helper()
	frames := ""
	for _, width := range widths {
		frames += fmt.Sprintf(`<iframe width="%d" height="800" srcdoc="%s"></iframe>`, width,
			html.EscapeString(u.read("out/report.html")))
	}
	u.write("probe.html", fmt.Sprintf(`<meta charset="utf-8">%s<script>onload = () => {
  const seen = Array.from(frames, frame => (%s)(frame.document));
  document.body.textContent = "SEEN" + seen.join("NEXT") + "END";
}</script>`, frames, probe))
	flags := strings.Fields("--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking " +
		"--disable-component-update --disable-sync --dump-dom")
	flags = append(flags, "--user-data-dir="+u.path("browser"))
	if os.Geteuid() == 0 {
		flags = append(flags, "--no-sandbox") // without which it refuses to run as root
	}
	dom, _ := u.start("chromium", append(flags, "file://"+u.path("probe.html"))...).wait(0)
	_, seen, _ := strings.Cut(html.UnescapeString(dom), "<body>SEEN")
	seen, _, _ = strings.Cut(seen, "END")
	answers := strings.Split(seen, "NEXT")
	if len(answers) != len(widths) {
		u.Fatalf("the browser saw %q", seen)
	}
	return answers
}

func newReader(t *testing.T) *user {
	t.Helper()
	_, err := exec.LookPath("chromium")
	need(t, err == nil, "Chromium")
	return newUser(t)
}

// looking writes down the rows of the answer that are wholly on the first screen, and then every fault of the layout.
const looking = `page => {
  const screen = page.defaultView, seen = [], box = e => e.getBoundingClientRect();
  // The box of a label includes its ink, rounded outwards to whole pixels, so a dash that fills its cell would seem to
  // reach into the label before it. The cells of the characters are exact.
  const cells = label => {
    const first = label.getExtentOfChar(0), last = label.getExtentOfChar(label.getNumberOfChars() - 1);
    const [p, q] = [new DOMPoint(first.x, first.y), new DOMPoint(last.x + last.width, last.y + last.height)]
      .map(corner => corner.matrixTransform(label.getScreenCTM()));
    return new DOMRect(Math.min(p.x, q.x), Math.min(p.y, q.y), Math.abs(q.x - p.x), Math.abs(q.y - p.y));
  };
  for (const row of page.querySelectorAll(".answer tbody tr")) {
    if ([...row.cells].every(cell => box(cell).right <= screen.innerWidth && box(cell).bottom <= screen.innerHeight))
      seen.push([...row.cells].map(cell => cell.dataset.column + "=" + cell.firstChild.textContent).join(";"));
  }
  for (const details of page.querySelectorAll("details")) details.open = true;
  if (page.documentElement.scrollWidth > screen.innerWidth) seen.push("FAULT: the page scrolls sideways");
  for (const pane of page.querySelectorAll(".panes svg")) {
    const frame = box(pane), labels = [...pane.querySelectorAll("text")].filter(text => text.getNumberOfChars());
    const boxes = labels.map(cells);
    seen.push(frame.width > 300 ? "pane" : "FAULT: a plot is too small to read");
    labels.forEach((label, i) => {
      const a = boxes[i], slack = 0.3 * Math.min(a.width, a.height); // a box is larger than its letters
      if (Math.max(frame.left - a.left, a.right - frame.right, frame.top - a.top, a.bottom - frame.bottom) > slack)
        seen.push("FAULT: cut " + label.textContent);
      for (const [j, b] of boxes.slice(0, i).entries()) {
        if (Math.min(a.right - b.left, b.right - a.left) > 1 && Math.min(a.bottom - b.top, b.bottom - a.top) > slack)
          seen.push("FAULT: " + label.textContent + " overlaps " + labels[j].textContent);
      }
    });
  }
  return seen.join("\n");
}`

// withFonts gives the user's browser the machine's fonts, and the Liberation fonts, which the plots ask for, either
// added or taken away.
func (u *user) withFonts(withLiberation bool) {
	u.Helper()
	change := "<selectfont><rejectfont><glob>*Liberation*</glob></rejectfont></selectfont>"
	if withLiberation {
		change = "<dir>" + u.path("fonts") + "</dir>"
		for i, face := range liberation.Collection() {
			var file strings.Builder
			must(face.Face.WriteSourceTo(nil, &file))
			u.write(fmt.Sprintf("fonts/%d.ttf", i), file.String())
		}
	}
	u.write("fonts.conf", "<fontconfig><cachedir>"+u.path("font-cache")+"</cachedir>"+
		"<include>/etc/fonts/fonts.conf</include>"+change+"</fontconfig>")
	u.env = append(u.env, "FONTCONFIG_FILE="+u.path("fonts.conf"))
}

func TestTheAnswerIsOnTheFirstScreenAndNoLabelIsLost(t *testing.T) {
	slow(t)
	u := newReader(t)
	run := u.run(0, "error = 'relative'\ntolerance = 0.05\ntraining_seed = [1, 2]\ndiagnostics = false\n"+tiny+
		"[[problem]]\nkind = 'advection'\nmesh = 6\n"+
		strategy("taylor-apriori", "")+strategy("piecewise", "partition = 'adaptive', local = 'pod', dimension = 12, "+
		"snapshots = 40, safety = 0.3"))
	widths := []int{1280, 375}
	for _, withLiberation := range []bool{true, false} {
		u.withFonts(withLiberation)
		for i, seen := range u.browse(looking, widths...) {
			faults := regexp.MustCompile("FAULT.*").FindAllString(seen, -1)
			if panes := strings.Count(seen, "pane"); faults != nil || panes < 20 {
				t.Errorf("at a width of %d, with Liberation %v: %q in %d plots", widths[i], withLiberation, faults, panes)
			}
			// Taylor polynomials need an elliptic problem, so the other has one winner, whose dimension is given.
			u.contains(seen, "problem="+run.Problems[0].Name, "problem=advection mesh=6;strategy="+run.Rows[2].Method+
				";best as=cheapest, fastest", ";online=", ";pays after=")
		}
	}
}

func TestTheRealBenchstatReadsARun(t *testing.T) {
	slow(t)
	u := newUser(t)
	benchstat, err := exec.LookPath("benchstat")
	need(t, err == nil, "benchstat")
	u.run(0, tiny+strategy("piecewise", "eta = 1.5"), "--repeats", "6")
	stdout, stderr := u.start(benchstat, "old=out/bench.txt", "new=out/bench.txt").wait(0)
	u.contains(stdout, "Offline/problem=checkerboard", "dimension", "n=6")
	if stderr != "" {
		t.Errorf("it complains: %s", stderr)
	}
}
