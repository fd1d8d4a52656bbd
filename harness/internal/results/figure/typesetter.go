package figure

import (
	"image"
	"image/color"
	"strings"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/encoding/charmap"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// power joins a base and its exponent in a tick label. It is a thin space, which measures about right.
const power = "\u200a"

// A typesetter is a canvas that raises exponents, and that gets any text into a PDF.
type typesetter struct {
	vg.Canvas
	pdf bool // that canvas takes only Windows-1252
	// widths gets that of each text that is set in SVG.
	widths *[]vg.Length
	notes  *annotations // nil unless a pane is drawn
}

func (t typesetter) FillString(face font.Face, at vg.Point, s string) {
	if exponent, ok := strings.CutPrefix(s, "10"+power); ok {
		t.FillString(face, at, "10")
		at = at.Add(vg.Point{X: face.Width("10"), Y: 0.4 * face.Font.Size})
		face.Font.Size *= 0.75
		s = strings.Replace(exponent, "-", "–", 1)
	}
	if !t.pdf {
		*t.widths = append(*t.widths, face.Width(s))
		t.Canvas.FillString(face, at, s)
	} else if encoded, err := charmap.Windows1252.NewEncoder().String(s); err == nil {
		t.scaled(face, at, encoded)
	} else {
		t.outline(face, at, s)
	}
}

// scaled sets text of any size in the one size fontSize, on a scaled canvas. The PDF canvas would
// otherwise parse and compress the whole font again for each size, which costs more than all the drawing.
func (t typesetter) scaled(face font.Face, at vg.Point, s string) {
	scale := float64(face.Font.Size / fontSize)
	face.Font.Size = fontSize
	t.Push()
	defer t.Pop()
	t.Translate(at)
	t.Scale(scale, scale)
	t.Canvas.FillString(face, vg.Point{}, s)
}

// SetColor makes up for the PDF canvas, which takes the components of a translucent colour as not premultiplied.
func (t typesetter) SetColor(c color.Color) {
	if straight, ok := c.(color.NRGBA); ok && t.pdf {
		c = color.RGBA(straight)
	}
	t.Canvas.SetColor(c)
}

// DrawImage makes up for the PDF canvas, which draws an image upside down.
func (t typesetter) DrawImage(area vg.Rectangle, img image.Image) {
	if t.pdf {
		t.Push()
		defer t.Pop()
		t.Translate(vg.Point{Y: area.Min.Y + area.Max.Y})
		t.Scale(1, -1)
	}
	t.Canvas.DrawImage(area, img)
}

// outline draws the glyphs as shapes.
func (t typesetter) outline(face font.Face, at vg.Point, s string) {
	const em = 1000
	var buffer sfnt.Buffer
	for _, r := range s {
		glyph, _ := face.Face.GlyphIndex(&buffer, r) // 0 if the font lacks it
		segments, _ := face.Face.LoadGlyph(&buffer, glyph, fixed.I(em), nil)
		var path vg.Path
		for _, segment := range segments {
			var p [3]vg.Point
			for i, a := range segment.Args {
				p[i] = at.Add(vg.Point{X: vg.Length(a.X), Y: -vg.Length(a.Y)}.Scale(face.Font.Size / (64 * em)))
			}
			switch segment.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(p[0])
			case sfnt.SegmentOpLineTo:
				path.Line(p[0])
			case sfnt.SegmentOpQuadTo:
				path.QuadTo(p[0], p[1])
			case sfnt.SegmentOpCubeTo:
				path.CubeTo(p[0], p[1], p[2])
			}
		}
		if len(path) > 0 {
			t.Fill(path)
		} else if glyph == 0 {
			t.emptyBox(at, face.Width(string(r)), face.Font.Size)
		}
		at.X += face.Width(string(r))
	}
}

// emptyBox stands for a character that the font lacks, which would otherwise vanish unnoticed.
func (t typesetter) emptyBox(at vg.Point, width, size vg.Length) {
	t.Push()
	defer t.Pop()
	t.SetLineWidth(size / 20)
	t.SetLineDash(nil, 0)
	box := vg.Rectangle{Min: at.Add(vg.Point{X: 0.15 * width}), Max: at.Add(vg.Point{X: 0.85 * width, Y: 0.65 * size})}
	t.Stroke(box.Path())
}
