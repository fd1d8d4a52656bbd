// Package figure draws figures fit for print, as SVG and as PDF. It knows
// nothing of runs: it lays out panels of curves, of rectangles and of fields.
package figure

import (
	"image/color"
	"io"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A figure of three panels across is as wide as the text of a journal page.
const (
	panelWidth  vg.Length = 166
	panelHeight vg.Length = 138
	fontSize    vg.Length = 8
	lineHeight            = 1.4 * fontSize
)

// Panel is one plot of a figure.
type Panel interface {
	draw(c draw.Canvas)
}

// Figure is a grid of panels, with one legend for all the series in them.
type Figure struct {
	Panels  []Panel
	Columns int
}

func (f *Figure) columns() int { return max(1, min(f.Columns, len(f.Panels))) }

// cell returns the size of a panel. Fewer than three across get more room.
func (f *Figure) cell() (w, h vg.Length) {
	if f.columns() < 3 {
		return 1.5 * panelWidth, 1.2 * panelHeight
	}
	return panelWidth, panelHeight
}

func (f *Figure) size() (w, h vg.Length) {
	w, h = f.cell()
	rows := (len(f.Panels) + f.columns() - 1) / f.columns()
	w *= vg.Length(f.columns())
	return w, h*vg.Length(rows) + lineHeight*vg.Length(len(f.legend(w))) + 2
}

// SVG writes the figure as an SVG document.
func (f *Figure) SVG(w io.Writer) error {
	c := vgsvg.New(f.size())
	f.draw(typesetter{Canvas: c})
	_, err := c.WriteTo(w)
	return err
}

// PDF writes the figure as a PDF document of one page.
func (f *Figure) PDF(w io.Writer) error {
	c := vgpdf.New(f.size())
	f.draw(typesetter{Canvas: c, pdf: true})
	_, err := c.WriteTo(w)
	return err
}

func (f *Figure) draw(canvas vg.Canvas) {
	width, height := f.size()
	c := draw.NewCanvas(canvas, width, height)
	c.SetColor(color.White)
	c.Fill(c.Path())
	top := height - 2
	for _, line := range f.legend(width) {
		x := (width - entriesWidth(line)) / 2
		for _, s := range line {
			s.drawKey(c, vg.Point{X: x, Y: top - lineHeight/2})
			x += entriesWidth([]Series{s})
		}
		top -= lineHeight
	}
	w, h := f.cell()
	for i, panel := range f.Panels {
		corner := vg.Point{X: w * vg.Length(i%f.columns()), Y: top - h*vg.Length(1+i/f.columns())}
		panel.draw(draw.Canvas{Canvas: canvas, Rectangle: vg.Rectangle{
			Min: corner.Add(vg.Point{X: 3, Y: 4}), Max: corner.Add(vg.Point{X: w - 5, Y: h - 4}),
		}})
	}
}

// legend returns the distinct labelled series, broken into lines.
func (f *Figure) legend(width vg.Length) (lines [][]Series) {
	seen := map[string]bool{"": true}
	for _, panel := range f.Panels {
		curves, ok := panel.(*Curves)
		for i := 0; ok && i < len(curves.Series); i++ {
			s := curves.Series[i]
			if seen[s.Label] {
				continue
			}
			if last := len(lines) - 1; last < 0 || entriesWidth(lines[last])+entriesWidth([]Series{s}) > width {
				lines = append(lines, nil)
			}
			seen[s.Label], lines[len(lines)-1] = true, append(lines[len(lines)-1], s)
		}
	}
	return lines
}

const keyWidth, labelWidth vg.Length = 18, 210

func entriesWidth(entries []Series) (sum vg.Length) {
	for _, s := range entries {
		sum += keyWidth + 3 + style(fontSize).Width(fit(s.Label, labelWidth)) + 10
	}
	return sum
}

func style(size vg.Length) text.Style {
	return text.Style{Color: color.Black, Font: font.From(plot.DefaultFont, size), Handler: plot.DefaultTextHandler}
}

// fit shortens a text, in the middle, to a width.
func fit(s string, width vg.Length) string {
	for runes := []rune(s); len(runes) > 2 && style(fontSize).Width(s) > width; {
		half := len(runes) / 2
		runes = append(runes[:half], runes[half+1:]...)
		s = string(runes[:half]) + "…" + string(runes[half:])
	}
	return s
}
