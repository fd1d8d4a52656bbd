package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// colours are those of Okabe and Ito, which readers with any common colour
// blindness can tell apart, without the yellow that paper swallows.
var colours = []color.RGBA{
	{0xE6, 0x9F, 0x00, 0xFF}, {0x00, 0x72, 0xB2, 0xFF}, {0x00, 0x9E, 0x73, 0xFF}, {0xD5, 0x5E, 0x00, 0xFF},
	{0xCC, 0x79, 0xA7, 0xFF}, {0x56, 0xB4, 0xE9, 0xFF}, {0x00, 0x00, 0x00, 0xFF},
}

// Pen numbers a look: a colour, with a marker and dashes that tell it apart in grey too.
type Pen int

// Colour returns the pen's colour.
func (p Pen) Colour() color.RGBA { return colours[int(p)%len(colours)] }

func (p Pen) line() draw.LineStyle {
	dashes := [][]vg.Length{nil, {4, 1.5}, {1, 1.5}, {4, 1.5, 1, 1.5}}
	return draw.LineStyle{Color: p.Colour(), Width: 1, Dashes: dashes[int(p)/len(colours)%len(dashes)]}
}

// mark draws the pen's marker, a regular polygon.
func (p Pen) mark(c draw.Canvas, at vg.Point, radius vg.Length, hollow bool) {
	shapes := []struct{ corners, turn, size float64 }{{14, 0, 1}, {4, 0.5, 1.2}, {3, 0, 1.35}, {4, 0, 1.25}, {3, 0.5, 1.35}, {5, 0, 1.15}}
	shape := shapes[int(p)%len(shapes)]
	var path vg.Path
	for k := 0.; k < shape.corners; k++ {
		sin, cos := math.Sincos(2 * math.Pi * (k + shape.turn) / shape.corners)
		corner := at.Add(vg.Point{X: vg.Length(sin), Y: vg.Length(cos)}.Scale(radius * vg.Length(shape.size)))
		if k == 0 {
			path.Move(corner)
		} else {
			path.Line(corner)
		}
	}
	path.Close()
	if c.SetColor(p.Colour()); hollow {
		c.SetColor(color.White)
	}
	c.Fill(path)
	if hollow {
		c.SetLineStyle(draw.LineStyle{Color: p.Colour(), Width: 0.8})
		c.Stroke(path)
	}
}

// Point is a point of a series. One that an axis has no place for is left out.
type Point struct {
	X, Y   float64
	Mark   bool
	Hollow bool
	Text   string // written above it
}

// Series is a list of points, joined by a line or not.
type Series struct {
	Label  string // in the legend, unless it is ""
	Pen    Pen
	Joined bool
	Points []Point
}

func (s *Series) drawKey(c draw.Canvas, at vg.Point) {
	if s.Joined {
		c.StrokeLine2(s.Pen.line(), at.X, at.Y, at.X+keyWidth, at.Y)
	}
	s.Pen.mark(c, at.Add(vg.Point{X: keyWidth / 2}), 2.2, false)
	label := style(fontSize)
	label.YAlign = draw.YCenter
	c.FillText(label, at.Add(vg.Point{X: keyWidth + 3}), fit(s.Label, labelWidth))
}

// Curves is a panel of series.
type Curves struct {
	Title  string
	X, Y   Axis
	Series []Series
	Level  float64 // a dashed line across, unless it is 0
	Remark string  // in the lower left corner
}

func (p *Curves) shows(pt Point) bool { return p.X.shows(pt.X) && p.Y.shows(pt.Y) }

func (p *Curves) draw(c draw.Canvas) {
	plt := newPlot(p.X, p.Y)
	xLo, xHi, yLo, yHi := math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	if p.Level != 0 && p.Y.shows(p.Level) {
		yLo, yHi = p.Level, p.Level
	}
	for _, s := range p.Series {
		for _, pt := range s.Points {
			if p.shows(pt) {
				xLo, xHi, yLo, yHi = min(xLo, pt.X), max(xHi, pt.X), min(yLo, pt.Y), max(yHi, pt.Y)
			}
		}
	}
	plt.X.Min, plt.X.Max = p.X.span(xLo, xHi)
	plt.Y.Min, plt.Y.Max = p.Y.span(yLo, yHi)
	c = frame(c, p.Title, plt)
	x, y := plt.Transforms(&c)
	if p.Level != 0 && p.Y.shows(p.Level) {
		c.StrokeLine2(draw.LineStyle{Color: color.Gray{0x60}, Width: 0.6, Dashes: []vg.Length{3, 2}}, c.Min.X, y(p.Level), c.Max.X, y(p.Level))
	}
	for _, s := range p.Series {
		var line []vg.Point
		for _, pt := range s.Points {
			if s.Joined && p.shows(pt) {
				line = append(line, vg.Point{X: x(pt.X), Y: y(pt.Y)})
			}
		}
		if len(line) > 1 {
			c.StrokeLines(s.Pen.line(), line)
		}
	}
	small := style(fontSize - 2)
	small.XAlign = draw.XCenter
	for _, s := range p.Series {
		for _, pt := range s.Points {
			if p.shows(pt) && pt.Mark {
				s.Pen.mark(c, vg.Point{X: x(pt.X), Y: y(pt.Y)}, 2.2, pt.Hollow)
			}
			if p.shows(pt) && pt.Text != "" {
				c.FillText(small, vg.Point{X: x(pt.X), Y: y(pt.Y) + 3}, pt.Text)
			}
		}
	}
	small.XAlign = draw.XLeft
	c.FillText(small, c.Min.Add(vg.Point{X: 3, Y: 3}), fit(p.Remark, c.Size().X))
}
