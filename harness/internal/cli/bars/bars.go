// Package bars shows how far a command has come: as bars on a terminal, and as plain lines elsewhere.
package bars

import (
	"fmt"
	"io"
	"os"
	"sync"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"

	"github.com/rombench/rombench/harness/internal/progress"
	"github.com/rombench/rombench/harness/internal/results/terminal"
)

// Display is a progress.Display, and is safe for concurrent use.
type Display struct {
	mu   sync.Mutex
	w    io.Writer
	bars *mpb.Progress // nil unless w is a terminal
}

// New returns a display on w.
func New(w io.Writer) *Display {
	d := &Display{w: w}
	if terminal.Is(w) && os.Getenv("TERM") != "dumb" {
		d.bars = mpb.New(mpb.WithOutput(w), mpb.WithWidth(30))
	}
	return d
}

// Printf prints one line, above any bars.
func (d *Display) Printf(format string, args ...any) {
	d.mu.Lock()
	defer d.mu.Unlock()
	w := d.w
	if d.bars != nil {
		w = d.bars
	}
	fmt.Fprintln(w, terminal.Fold(fmt.Sprintf(format, args...), terminal.Width(d.w)))
}

// Logf prints one line if there are no bars to say the same.
func (d *Display) Logf(format string, args ...any) {
	if d.bars == nil {
		d.Printf(format, args...)
	}
}

// Close waits for the bars, all of which must be done, to leave the screen.
func (d *Display) Close() {
	if d.bars != nil {
		d.bars.Wait()
		d.bars = nil
	}
}

// A bar is a progress.Bar, which shows nothing where there is no terminal.
type bar struct{ bar *mpb.Bar }

// Bar adds a bar.
func (d *Display) Bar(label string, steps int) progress.Bar {
	if d.bars == nil {
		return bar{}
	}
	return bar{d.bars.AddBar(int64(steps), mpb.BarRemoveOnComplete(),
		mpb.PrependDecorators(decor.Name(label, decor.WCSyncSpaceR)),
		mpb.AppendDecorators(decor.CountersNoUnit("%d/%d", decor.WCSyncSpace), decor.Elapsed(decor.ET_STYLE_GO,
			decor.WCSyncSpace)))}
}

// Add counts finished steps.
func (b bar) Add(steps int) {
	if b.bar != nil {
		b.bar.IncrBy(steps)
	}
}

// Done removes the bar, finished or not.
func (b bar) Done() {
	if b.bar != nil {
		b.bar.Abort(true)
	}
}
