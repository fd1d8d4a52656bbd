package web_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/page"
)

// The titles of some parts.
const (
	answer  = "Which strategy"
	grid    = "Strategies against"
	results = "Results"
	truth   = "The truth solver"
	online  = "Error against online"
)

func (r *reader) openParts() int {
	r.Helper()
	return see[int](r, `shown(".part > div").length`)
}

func TestOnlyTheAnswerIsOpenAndTheContentsOpenTheRest(t *testing.T) {
	r := newReader(t, 1280)
	if r.openParts() != 1 || r.column(answer, "strategy")[0] != "pod" {
		t.Fatal("the page does not open with the answer alone")
	}
	r.click(`named("summary", "Contents")`)
	r.click(`named("nav a", args[0])`, results)
	if !see[bool](r, `const top = box(part(args[0])).top; top >= box(shown("nav")[0]).bottom && top < 200`, results) {
		t.Error("the link did not bring its part to the top of the screen")
	}
	if r.openParts() != 2 || len(r.column(results, "strategy")) != 9 {
		t.Error("the link did not open its part")
	}
	r.click(`named("button", "Open all")`)
	stuck := see[bool](r, `const table = part(args[0]).querySelector("table");
		scrollBy(0, box(table).top + 100);
		table.tHead.contains(document.elementFromPoint(100, box(shown("nav")[0]).bottom + 10))`, results)
	if !stuck {
		t.Error("the header scrolled away")
	}
}

func TestThePageIsReadableWithoutItsScript(t *testing.T) {
	r := newReader(t, 1280)
	call(r, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true})
	r.load()
	call(r, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: false})
	r.open(results)
	r.open(online)
	if rows, plots := len(r.column(results, "dim")), see[int](r, `shown(".pane svg").length`); rows != 9 || plots != 3 {
		t.Errorf("it shows %d rows and %d plots", rows, plots)
	}
	r.expect("controls that cannot work", see[[]string](r, `shown("select, [data-file]").map(e => e.outerHTML)`))
}

// remarks returns, for each remark that is shown, the problem in the row above it, and the problem that it speaks of.
const remarks = `shown(".notes p", part(args[0])).map(remark => {
	const above = shown("td[data-column=problem]", part(args[0])).findLast(td => box(td).top < box(remark).top);
	return [above.textContent, remark.textContent.match(/layer eps=[\d.e-]*\d/)[0]];
})`

func (r *reader) checkRemarks(count int) {
	r.Helper()
	pairs := see[[][2]string](r, remarks, results)
	if len(pairs) != count || slices.ContainsFunc(pairs, func(p [2]string) bool { return p[0] != p[1] }) {
		r.Errorf("want %d remarks, each under its row, but rows and remarks are of %q", count, pairs)
	}
}

func TestSortingGoesByValueAndReturnsToTheStudysOrder(t *testing.T) {
	r := newReader(t, 1280)
	r.open(results)
	for _, want := range []string{"10 11 12 20 21 22 31 32 -", "32 31 22 21 20 12 11 10 -", "10 20 - 11 21 31 12 22 32"} {
		r.sort(results, "dim")
		r.expect("dimensions", r.column(results, "dim"), strings.Fields(want)...)
		r.checkRemarks(5)
	}
	r.open(truth)
	r.sort(truth, "one solve")
	r.expect("solves", r.column(truth, "one solve"), "900 µs", "12.0 ms", "1.50 s")
	r.sort(truth, "problem")
	r.expect("problems", r.column(truth, "problem"), thin, middle, thick)
}

func TestANarrowScreenKeepsSortedRowsUnderTheirProblems(t *testing.T) {
	r := newReader(t, 1280)
	r.open(results)
	r.sort(results, "dim")
	r.resize(390)
	const headings = `shown("td[data-column=strategy]", part(args[0])).map(row =>
		shown("td[data-column=problem]", part(args[0])).findLast(td => box(td).top < box(row).top).textContent)`
	r.expect("headings", see[[]string](r, headings, results), middle, thin, thick, middle, thin, thick, thin, thick, middle)
	r.checkRemarks(5)

	r.sort(results, "problem")
	r.filter("strategy", "pod fast")
	r.expect("headings after a filter", see[[]string](r, headings, results), thin, middle, thick)
}

func TestTheFilterNarrowsTablesAndFigures(t *testing.T) {
	r := newReader(t, 1280)
	r.click(`named("button", "Open all")`)
	r.filter("strategy", "pod")
	r.expect("rows of pod", r.column(results, "dim"), "10", "11", "12")
	r.expect("the grid", see[[]string](r, `shown("th", part(args[0])).map(th => th.textContent)`, grid), "problem", "pod")
	r.expect("curves", r.curves(), "pod")
	r.checkRemarks(0)

	r.filter("strategy", awkward)
	r.filter("problem", thin)
	r.expect("one row", r.column(results, "dim"), "31")
	r.expect("panels", see[[]string](r, `shown(".pane", part(args[0])).map(pane => pane.ariaLabel)`, online), thin)
	r.checkRemarks(2)

	r.filter("strategy", "")
	r.filter("problem", "")
	r.checkRemarks(5)
}

// checkNothingIsCutOff looks at every cell, caption and plot that is shown.
func (r *reader) checkNothingIsCutOff() {
	r.Helper()
	r.expect("what is cut off", see[[]string](r, `shown("td, th, p, dd, .pane")
		.filter(e => box(e).right > document.documentElement.clientWidth || e.scrollWidth > e.clientWidth + 1)
		.map(e => e.textContent.slice(0, 40))`))
	if times := r.column(results, "online"); !slices.Contains(times, "25.0 µs") {
		r.Errorf("the times are %q", times)
	}
}

func TestNoWidthCutsOffTheTimes(t *testing.T) {
	r := newReader(t, 1280)
	r.click(`named("button", "Open all")`)
	for _, width := range []int64{1280, 1100, 1000, 900, 820, 700, 390, 320} {
		r.resize(width)
		r.checkNothingIsCutOff()
	}
}

func TestATableThatIsALittleTooWideIsNotStacked(t *testing.T) {
	r := newReader(t, 1280)
	r.open(results)
	needs := see[float64](r, `const ruler = part(args[0]).querySelector(".table").appendChild(document.createElement("div"));
		ruler.style.cssText = "font-size: inherit; width: calc(var(--needs) * 1ch)";
		box(ruler).width`, results)
	r.resize(int64(needs)) // The page's margins leave the table less than that.
	if display := see[string](r, `getComputedStyle(part(args[0]).querySelector("table")).display`, results); display != "table" {
		t.Errorf("the table is laid out as a %s", display)
	}
	r.checkNothingIsCutOff()
}

func TestPrintingOpensTheFoldsAndCutsNothingOff(t *testing.T) {
	const a4 = 718 // pixels between the margins
	r := newReader(t, a4)
	parts := see[int](r, `shown(".part").length`)
	see[bool](r, `addEventListener("beforeprint", () => window.printed = shown(".part[open]").length); true`)
	call(r, page.PrintToPDF, page.PrintToPDFParams{PageRanges: "1"})
	if printed := see[int](r, `window.printed`); printed != parts || r.openParts() != 1 {
		t.Errorf("of %d parts, %d were printed, and %d are open afterwards", parts, printed, r.openParts())
	}

	// This fires no event, so the style sheet alone must open the folds.
	call(r, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: "print"})
	if r.openParts() != parts {
		t.Errorf("the style sheet opens %d of %d parts", r.openParts(), parts)
	}
	r.checkNothingIsCutOff()
}

// copyAndPaste selects an element, and returns the lines that then arrive in a field of text.
func (r *reader) copyAndPaste(script string, args ...string) []string {
	r.Helper()
	press := func(command string) {
		call(r, input.DispatchKeyEvent, input.DispatchKeyEventParams{Type: "keyDown", Commands: []string{command}})
	}
	see[bool](r, `getSelection().selectAllChildren(`+script+`); true`, args...)
	press("copy")
	see[bool](r, `document.body.appendChild(document.createElement("textarea")).focus(); true`)
	press("paste")
	return strings.Split(see[string](r, `const field = document.activeElement; field.remove(); field.value`), "\n")
}

func TestACopiedTableKeepsItsColumns(t *testing.T) {
	r := newReader(t, 1280)
	check := func(what string, lines []string) {
		rows := slices.DeleteFunc(lines, func(line string) bool { return !strings.Contains(line, "\t") })
		var problems []string
		for _, row := range rows {
			if strings.Count(row, "\t") != strings.Count(rows[0], "\t") {
				t.Errorf("%s: %q does not fit under %q", what, row, rows[0])
			}
			problems = append(problems, strings.Split(row, "\t")[0])
		}
		r.expect(what, problems, "problem", middle, middle, middle, thin, thin, thin, thick, thick, thick)
	}
	check("with its captions", r.copyAndPaste(`part(args[0])`, answer))
	check("by itself", r.copyAndPaste(`shown("table")[0]`))
	r.resize(390)
	check("stacked", r.copyAndPaste(`shown("table")[0]`))

	r.open(results)
	lines := r.copyAndPaste(`shown("table")[1]`)
	if last := lines[len(lines)-1]; !strings.Contains(last, "\t'=1+1") || !strings.Contains(last, "it gave up") {
		t.Errorf("the last row is %q", last)
	}
}
