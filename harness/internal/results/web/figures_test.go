package web_test

import (
	"bytes"
	"image/color"
	"image/png"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// marker finds that of a strategy in the first panel of a part.
const marker = `shown("g[data-key] path", part(args[0])).find(path => path.parentNode.dataset.key === args[1])`

// curves returns the strategies that are drawn in the first panel of the online costs.
func (r *reader) curves() []string {
	r.Helper()
	return see[[]string](r, `const paths = shown("g[data-key^=pod] path", shown(".pane", part(args[0]))[0]);
		[...new Set(paths.filter(path => box(path).width > 0).map(path => path.parentNode.dataset.key))]`, online)
}

func (r *reader) readout() []string {
	r.Helper()
	return see[[]string](r, `shown(".readout:not(:empty)").flatMap(e => e.textContent.split("\n"))`)
}

var (
	podValues  = []string{"pod", "time of a query (s): 1.00e-04", "largest error: 2.00e-03"}
	fastValues = []string{"pod fast", "time of a query (s): 2.50e-05", "largest error: 4.00e-03"}
)

func (r *reader) pointAt(strategy string) {
	r.Helper()
	x, y := r.find(marker, online, strategy)
	r.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x+3, y-3))
}

func TestTheReadoutFollowsThePointerTheKeysAndAFinger(t *testing.T) {
	r := newReader(t, 1280)
	r.open(online)
	r.pointAt("pod fast")
	r.expect("under the pointer", r.readout(), fastValues...)
	if !see[bool](r, `const [a, b] = [box(shown(".ring")[0]), box(`+marker+`)];
		Math.hypot(a.x + a.width / 2 - b.x - b.width / 2, a.y + a.height / 2 - b.y - b.height / 2) < 2`, online, "pod fast") {
		t.Error("the ring is not around the marker")
	}
	r.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, 1, 1))
	r.expect("after the pointer has left", r.readout())

	see[bool](r, `shown(".keys button", part(args[0])).at(-1).focus(); true`, online)
	r.do(chromedp.KeyEvent(kb.Tab + kb.ArrowRight))
	r.expect("after the right arrow", r.readout(), podValues...)
	r.do(chromedp.KeyEvent(kb.ArrowDown))
	r.expect("after the down arrow", r.readout(), fastValues...)
	r.do(chromedp.KeyEvent(kb.Escape))
	r.expect("after escape", r.readout())

	r.do(chromedp.EmulateViewport(390, 800, chromedp.EmulateTouch))
	r.do(chromedp.TapXY(r.find(marker, online, "pod")))
	r.expect("after a tap", r.readout(), podValues...)
}

func TestTheLegendHidesACurveAndItsValues(t *testing.T) {
	r := newReader(t, 1280)
	r.open(online)
	x, y := r.find(marker, online, "pod fast")
	see[bool](r, `shown(".keys button").find(key => key.value === "pod fast").focus({preventScroll: true}); true`)
	r.do(chromedp.KeyEvent(kb.Enter), chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x, y))
	r.expect("curves", r.curves(), "pod")
	r.expect("where the hidden marker was", r.readout(), podValues...)
	r.click(`shown(".keys button").find(key => key.value === "pod fast")`)
	r.expect("curves again", r.curves(), "pod", "pod fast")
}

func TestSavedFilesAreThoseOfTheRun(t *testing.T) {
	r := newReader(t, 1280)
	downloads := t.TempDir()
	call(r, browser.SetDownloadBehavior,
		browser.SetDownloadBehaviorParams{Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: downloads})
	r.open(online)
	for format, mark := range map[string]string{"SVG": ">Pareto front<", "CSV": `,"'=1+1 </script>`, "PDF": "%%EOF"} {
		name := "online." + strings.ToLower(format)
		want, err := os.ReadFile(filepath.Join(r.folder, "plots", name))
		if err != nil || !bytes.Contains(want, []byte(mark)) {
			t.Fatalf("%s lacks %s: %v", name, mark, err)
		}
		r.click(`named("button", args[0])`, format)
		for {
			got, _ := os.ReadFile(filepath.Join(downloads, name))
			if bytes.Equal(got, want) {
				break
			}
			if r.tab.Err() != nil {
				t.Fatalf("the saved %s has %d bytes, which are not the %d of the run's", name, len(got), len(want))
			}
			time.Sleep(20 * time.Millisecond)
		}
	}
}

// greys returns the brightness of each pixel of an element, from the darkest to the lightest.
func (r *reader) greys(script string, args ...string) (greys []uint8) {
	r.Helper()
	r.find(script, args...)
	area := see[page.Viewport](r, `const {x, y, width, height} = box(`+script+`);
		({x: x + scrollX - 2, y: y + scrollY - 2, width: width + 4, height: height + 4})`, args...)
	area.Scale = 4 // so that a hairline fills some pixels
	shot := call(r, page.CaptureScreenshot, page.CaptureScreenshotParams{Clip: &area})
	picture, err := png.Decode(bytes.NewReader(shot.Data))
	if err != nil {
		r.Fatal(err)
	}
	for y := range picture.Bounds().Dy() {
		for x := range picture.Bounds().Dx() {
			greys = append(greys, color.GrayModel.Convert(picture.At(x, y)).(color.Gray).Y)
		}
	}
	slices.Sort(greys)
	return greys
}

func TestPlotsAreLightOnDarkInADarkTheme(t *testing.T) {
	for name, darken := range map[string]func(*reader){
		"preferred": func(r *reader) {
			dark := &emulation.MediaFeature{Name: "prefers-color-scheme", Value: "dark"}
			call(r, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{dark}})
		},
		"forced": func(r *reader) {
			call(r, emulation.SetAutoDarkModeOverride, emulation.SetAutoDarkModeOverrideParams{Enabled: new(true)})
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := newReader(t, 1280)
			darken(r)
			r.open(online)
			for what, script := range map[string]string{
				"the label of an axis": `named("svg text", "time of a query")`,
				"a tick":               `shown(".pane [style*='stroke:#000000']")[0]`,
				"the tolerance":        `shown("g[data-key=tolerance] path")[0]`,
			} {
				greys := r.greys(script)
				if paper, ink := greys[len(greys)/4], greys[len(greys)-1]; paper > 40 || ink < 150 {
					t.Errorf("%s has a brightness of %d on %d", what, ink, paper)
				}
			}
		})
	}
}
