package figure

import (
	"fmt"
	"io"
	"os"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Drawing is a figure or a part of one, at its size in print.
type Drawing struct {
	width, height vg.Length
	draw          func(draw.Canvas)
}

// place draws d with its upper left corner at a point.
func (d Drawing) place(c draw.Canvas, corner vg.Point) {
	c.Rectangle = vg.Rectangle{Min: corner.Sub(vg.Point{Y: d.height}), Max: corner.Add(vg.Point{X: d.width})}
	d.draw(c)
}

// beside joins drawings from left to right.
func beside(parts []Drawing) (row Drawing) {
	for _, part := range parts {
		row.width += part.width
		row.height = max(row.height, part.height)
	}
	row.draw = func(c draw.Canvas) {
		corner := vg.Point{X: c.Min.X, Y: c.Max.Y}
		for _, part := range parts {
			part.place(c, corner)
			corner.X += part.width
		}
	}
	return row
}

// PDF writes a document of one page.
func (d Drawing) PDF(w io.Writer) (err error) {
	// The PDF canvas passes its fonts through temporary files, and panics if it cannot write them.
	defer func() {
		fault := recover()
		if fault == nil {
			return
		}
		message, _ := fault.(string)
		cause, ofFonts := strings.CutPrefix(message, "vgpdf: could not generate font data for PDF: ")
		if !ofFonts {
			panic(fault)
		}
		err = fmt.Errorf("its fonts need room in %s (%s); free some there, or set TMPDIR to another folder", os.TempDir(), cause)
	}()
	c := vgpdf.New(d.width, d.height)
	d.draw(draw.NewCanvas(typesetter{Canvas: c, pdf: true}, d.width, d.height))
	_, err = c.WriteTo(w)
	return err
}

// mend names fonts of the same measures for a viewer that lacks ours, and labels the images as the PNG that they are.
var mend = strings.NewReplacer(
	`style="font-family:Liberation Serif;font-variant:normal;font-weight:normal;font-style:normal;`,
	`style="font-family:Liberation Serif,Times New Roman,Times,serif;`,
	`xlink:href="data:image/jpg;`, `preserveAspectRatio="none" xlink:href="data:image/png;`)

// SVG returns an svg element, which is a document too. All text in it is escaped,
// and is held to the width that it was laid out with, whatever font a viewer takes.
func (d Drawing) SVG() string { return d.svg(nil) }

func (d Drawing) svg(notes *annotations) string {
	var widths []vg.Length
	var raw, svg strings.Builder
	c := vgsvg.New(d.width, d.height)
	d.draw(draw.NewCanvas(typesetter{Canvas: c, widths: &widths, notes: notes}, d.width, d.height))
	_, _ = c.WriteTo(&raw) // a Builder takes everything
	_, element, _ := strings.Cut(mend.Replace(raw.String()), "<svg")
	parts := strings.Split(element, "<text ")
	svg.WriteString("<svg" + parts[0])
	for i, part := range parts[1:] {
		fmt.Fprintf(&svg, `<text textLength="%.2f" lengthAdjust="spacingAndGlyphs" %s`, widths[i], part)
	}
	return svg.String()
}
