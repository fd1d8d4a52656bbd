package web_test

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/chromedp"

	"github.com/rombench/rombench/harness/internal/number"
	"github.com/rombench/rombench/harness/internal/output"
	"github.com/rombench/rombench/harness/internal/results/paper"
	"github.com/rombench/rombench/harness/internal/results/record"
	"github.com/rombench/rombench/harness/internal/results/report"
)

// The study's order of these is neither that of their letters nor that of their numbers.
const (
	middle = "layer eps=0.01"
	thin   = "layer eps=1e-3"
	thick  = "layer eps=0.1"
)

// awkward is the name of the strategy that misses the tolerance.
const awkward = `=1+1 </script><img src=x onerror="alert(1)">`

// study returns a run in which the k-th strategy has the dimension 10(k+1) + j on the j-th problem. The awkward one
// fails on the first problem, and misses on the others.
func study() *record.Run {
	run := &record.Run{Study: record.Study{Name: "layers", Tolerance: 0.01, Repeats: 3}}
	for j, problem := range []string{middle, thin, thick} {
		solve := []float64{0.012, 1.5, 0.0009}[j]
		run.Problems = append(run.Problems,
			record.Problem{Name: problem, Rung: "operators", TruthSeconds: []float64{solve}, MeanError: 0.75})
		for k, method := range []string{"pod", "pod fast", awkward} {
			r := record.EmptyRow(record.OK, "")
			r.Dimension = 10*(k+1) + j
			r.Cells = 1
			r.Stored = r.Dimension
			r.Snapshots = 1000
			r.TruthSolves = 1000
			r.MaxError = number.Value(0.002 * float64(k+1))
			r.RMSError = r.MaxError / 2
			r.OutputError = r.MaxError / 3
			r.Fresh = &record.Fresh{Points: 100, MaxError: 0.02}
			r.OfflineSeconds = slices.Repeat([]float64{float64(1 + 3*k)}, 3)
			r.OnlineSeconds = slices.Repeat([]float64{1e-4 / float64(1+3*k)}, 3)
			r.PeakMemory = 100 << 20
			r.SetSpeedUp([]float64{solve})
			switch {
			case method == awkward && j == 0:
				r = record.EmptyRow(record.Failed, "it crashed on "+problem)
			case method == awkward:
				r.Status = record.NotReached
				r.MaxError = 0.5
				r.Message = "it gave up on " + problem
				r.Warnings = []string{"it cheated on " + problem}
			}
			r.Problem = problem
			r.Method = method
			r.Strategy = method
			r.Tolerance = run.Study.Tolerance
			run.Rows = append(run.Rows, r)
		}
	}
	return run
}

// A desk is the one browser that all tests share, and the report that they read in it.
type desk struct {
	browser context.Context
	folder  string // of the whole report
	page    string // a copy of report.html, with nothing beside it
}

var (
	cleanUps   []func()
	sharedDesk = sync.OnceValues(newDesk)
)

func TestMain(m *testing.M) {
	m.Run()
	for _, cleanUp := range slices.Backward(cleanUps) {
		cleanUp()
	}
}

func newDesk() (*desk, error) {
	root, err := os.MkdirTemp("", "rombench-page-")
	if err != nil {
		return nil, err
	}
	cleanUps = append(cleanUps, func() { _ = os.RemoveAll(root) })
	d := &desk{folder: filepath.Join(root, "run"), page: filepath.Join(root, "sent.html")}
	folder, err := output.Open(d.folder)
	if err != nil {
		return nil, err
	}
	defer folder.Close()
	if err := report.Write(folder, study(), paper.Table1{}); err != nil {
		return nil, err
	}
	if err := os.Rename(filepath.Join(d.folder, "report.html"), d.page); err != nil {
		return nil, err
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath("chromium"), chromedp.DisableGPU)
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // without which it refuses to run as root
	}
	allocator, stop := chromedp.NewExecAllocator(context.Background(), options...)
	browser, closeBrowser := chromedp.NewContext(allocator, chromedp.WithErrorf(log.Printf))
	cleanUps = append(cleanUps, stop, closeBrowser)
	d.browser = browser
	return d, chromedp.Do(browser)
}

// A reader has the report open in a tab.
type reader struct {
	*testing.T
	*desk
	tab context.Context
}

// patience is long enough for a busy machine.
const patience = time.Minute

func newReader(t *testing.T, width int64) *reader {
	t.Helper()
	if testing.Short() {
		t.Skip("this test is slow")
	}
	if _, err := exec.LookPath("chromium"); err != nil && os.Getenv("ROMBENCH_TEST_NO_SKIP") == "" {
		t.Skip("this test needs Chromium")
	}
	d, err := sharedDesk()
	if err != nil {
		t.Fatal(err)
	}
	tab, closeTab := chromedp.NewContext(d.browser)
	t.Cleanup(closeTab)
	tab, cancel := context.WithTimeout(tab, patience)
	t.Cleanup(cancel)
	r := &reader{T: t, desk: d, tab: tab}
	r.resize(width)
	r.load()
	return r
}

func (r *reader) load() {
	r.Helper()
	r.do(chromedp.Navigate("file://" + r.page))
}

func (r *reader) do(actions ...chromedp.Action[chromedp.Void]) {
	r.Helper()
	if err := chromedp.Do(r.tab, actions...); err != nil {
		r.Fatal(err)
	}
}

func call[P, R any](r *reader, command cdp.Command[P, R], parameters P) R {
	r.Helper()
	result, err := chromedp.Call(r.tab, command, parameters)
	if err != nil {
		r.Fatal(err)
	}
	return result
}

// senses are what the scripts of the tests have to look at the page with.
const senses = `
const shown = (selector, within = document) => [...within.querySelectorAll(selector)].filter(e => e.checkVisibility());
const part = title => [...document.querySelectorAll(".part")].find(p => p.querySelector("h2").textContent.startsWith(title));
const named = (selector, text, within) => shown(selector, within).find(e => e.textContent.startsWith(text));
const box = element => element.getBoundingClientRect();
`

// see returns the value of a script, which has the arguments in args.
func see[T any](r *reader, script string, args ...string) T {
	r.Helper()
	list, _ := json.Marshal(args) // texts always have a form in JSON
	source := fmt.Sprintf("{%s const args = %s; %s}", senses, list, script)
	value, err := chromedp.Run(r.tab, chromedp.Evaluate[T](source, chromedp.EvalAwaitPromise))
	if err != nil {
		r.Fatalf("%v, in %s", err, script)
	}
	return value
}

func (r *reader) resize(width int64) {
	r.Helper()
	r.do(chromedp.EmulateViewport(width, 800))
}

// find brings the element that a script returns to the middle of the screen, and returns where its centre is.
func (r *reader) find(script string, args ...string) (x, y float64) {
	r.Helper()
	centre := see[[2]float64](r, `const element = `+script+`;
		element.scrollIntoView({block: "center"});
		const {x, y, width, height} = box(element);
		[x + width / 2, y + height / 2]`, args...)
	return centre[0], centre[1]
}

// click clicks with the mouse, and so misses an element that is covered.
func (r *reader) click(script string, args ...string) {
	r.Helper()
	r.do(chromedp.MouseClickXY(r.find(script, args...)))
}

func (r *reader) open(title string) {
	r.Helper()
	r.click(`part(args[0]).querySelector("summary")`, title)
}

func (r *reader) sort(title, column string) {
	r.Helper()
	r.click(`named("th button", args[1], part(args[0]))`, title, column)
}

func (r *reader) filter(kind, name string) {
	r.Helper()
	see[bool](r, `const select = document.getElementsByName(args[0])[0];
		select.value = args[1];
		select.dispatchEvent(new Event("change"))`, kind, name)
}

// column returns the texts that are shown under a heading.
func (r *reader) column(title, column string) []string {
	r.Helper()
	return see[[]string](r, `shown("td", part(args[0])).filter(td => td.dataset.column === args[1]).map(td => td.textContent)`,
		title, column)
}

func (r *reader) expect(what string, got []string, want ...string) {
	r.Helper()
	if !slices.Equal(got, want) {
		r.Errorf("%s: got %q, want %q", what, got, want)
	}
}
