// Package figure draws figures fit for print, as SVG and as PDF. It knows
// nothing of runs: it lays out panels of curves, of rectangles and of fields.
package figure

import (
	"image/color"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A figure of three panels across is as wide as the text of a journal page.
const (
	panelWidth  vg.Length = 166
	panelHeight vg.Length = 130 // without its heading
	margin      vg.Length = 3
	fontSize    vg.Length = 8
	lineHeight            = 1.25 * fontSize
)

// Panel is one plot of a figure.
type Panel interface {
	heading() (title, remark string)
	draw(c draw.Canvas)
}

// Figure is a grid of panels, with one legend for all the series in them.
type Figure struct {
	Panels  []Panel
	Columns int
}

// Across returns the number of panels in a row.
func (f Figure) Across() int { return max(1, min(f.Columns, len(f.Panels))) }

// Whole returns the figure with its legend.
func (f Figure) Whole() Drawing {
	pieces := f.pieces()
	width := pieces[0].width * vg.Length(f.Across())
	rows := slices.Collect(slices.Chunk(pieces, f.Across()))
	var legend [][]Drawing
	for _, key := range f.Legend() {
		entry := key.entry(width)
		if last := len(legend) - 1; last < 0 || beside(legend[last]).width+entry.width > width {
			legend = append(legend, nil)
		}
		legend[len(legend)-1] = append(legend[len(legend)-1], entry)
	}
	whole := Drawing{width: width, height: margin}
	lines := make([]Drawing, len(legend)+len(rows))
	for i, line := range append(legend, rows...) {
		lines[i] = beside(line)
		whole.height += lines[i].height
	}
	whole.draw = func(c draw.Canvas) {
		c.SetColor(color.White)
		c.Fill(c.Path())
		corner := vg.Point{Y: c.Max.Y - margin}
		for i, line := range lines {
			corner.X = 0
			if i < len(legend) {
				corner.X = (width - line.width) / 2
			}
			line.place(c, corner)
			corner.Y -= line.height
		}
	}
	return whole
}

// pieces returns each panel by itself. Those of one row leave the same room for their headings, so that their plots line up.
func (f Figure) pieces() (pieces []Drawing) {
	width, height := panelWidth, panelHeight
	if f.Across() < 3 {
		width, height = 1.5*width, 1.2*height
	}
	for row := range slices.Chunk(f.Panels, f.Across()) {
		headings := make([]Drawing, len(row))
		room := vg.Length(0)
		for i, panel := range row {
			headings[i] = heading(panel, width)
			room = max(room, headings[i].height)
		}
		for i, panel := range row {
			pieces = append(pieces, Drawing{width, margin + room + height, func(c draw.Canvas) {
				headings[i].place(c, vg.Point{X: c.Min.X, Y: c.Min.Y + height + headings[i].height})
				panel.draw(draw.Crop(c, margin, -margin, margin, -margin-room))
			}})
		}
	}
	return pieces
}

// heading returns a panel's title, and below that its remark in smaller type.
func heading(panel Panel, width vg.Length) Drawing {
	title, remark := panel.heading()
	lines := wrap(title, fontSize, width-2*margin)
	titleLines := len(lines)
	shift := vg.Length(0) // to the middle of its frame
	switch panel.(type) {
	case *Curves:
		shift = 14
	case *Field:
		shift = -barRoom / 2
	}
	lines = append(lines, wrap(remark, fontSize-1, width-2*margin)...)
	return Drawing{width, lineHeight * vg.Length(len(lines)), func(c draw.Canvas) {
		for i, line := range lines {
			s := style(fontSize)
			if i >= titleLines {
				s = style(fontSize - 1)
			}
			s.XAlign, s.YAlign = draw.XCenter, draw.YTop
			room := (width-s.Width(line))/2 - margin
			c.FillText(s, vg.Point{X: c.Center().X + min(max(shift, -room), room), Y: c.Max.Y - lineHeight*vg.Length(i)}, line)
		}
	}}
}

func style(size vg.Length) text.Style {
	return text.Style{Color: color.Black, Font: font.From(plot.DefaultFont, size), Handler: plot.DefaultTextHandler}
}

// wrap breaks a text into lines of a width. It cuts a word only if no line would hold it.
func wrap(s string, size, width vg.Length) (lines []string) {
	fits := func(line string) bool { return style(size).Width(line) <= width }
	for word := range strings.FieldsSeq(s) {
		if last := len(lines) - 1; last >= 0 && fits(lines[last]+" "+word) {
			lines[last] += " " + word
			continue
		}
		lines = append(lines, "")
		for _, r := range word {
			if !fits(lines[len(lines)-1] + string(r)) {
				lines = append(lines, "")
			}
			lines[len(lines)-1] += string(r)
		}
	}
	return lines
}
