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

var dashes = [][]vg.Length{nil, {5, 1.5}, {1, 1.2}, {4, 1.2, 1, 1.2}, {2.4, 1.6}}

// A shape is the corners of a marker.
type shape []vg.Point

var (
	plus   = mirrored(shape{{X: 1.1, Y: 3.3}, {X: 1.1, Y: 1.1}, {X: 3.3, Y: 1.1}})
	glass  = shape{{X: -2.6, Y: 2.6}, {X: 2.6, Y: 2.6}, {X: 0.4}, {X: 2.6, Y: -2.6}, {X: -2.6, Y: -2.6}, {X: -0.4}}
	shapes = []shape{
		star(14, 2.4), star(4, 2.9).turned(45), star(3, 3.3), star(4, 3), star(3, 3.3).turned(180), star(10, 3.7, 1.6), plus,
		plus.turned(45),
		star(3, 3.3).turned(90), star(3, 3.3).turned(270), glass, glass.turned(90), star(6, 3.9, 1),
	}
)

// star returns a shape with corners at equal angles, and at each of the radii in turn.
func star(corners int, radii ...vg.Length) (s shape) {
	for k := range corners {
		s = append(s, shape{{Y: radii[k%len(radii)]}}.turned(360*float64(k)/float64(corners))...)
	}
	return s
}

// mirrored returns the shape that has the given corners in each of its four quarters.
func mirrored(quarter shape) (s shape) {
	for k := range 4 {
		s = append(s, quarter.turned(90*float64(k))...)
	}
	return s
}

// turned returns the shape turned clockwise.
func (s shape) turned(degrees float64) (t shape) {
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	for _, p := range s {
		t = append(t, p.Scale(vg.Length(cos)).Add(vg.Point{X: p.Y, Y: -p.X}.Scale(vg.Length(sin))))
	}
	return t
}

// Pen numbers a look. The first 13 differ in their markers, and the first 65 in marker or dashes, so none needs its colour.
type Pen int

// Colour returns the pen's colour.
func (p Pen) Colour() color.RGBA { return colours[int(p)%len(colours)] }

func (p Pen) line() draw.LineStyle {
	return draw.LineStyle{Color: p.Colour(), Width: 0.9, Dashes: dashes[int(p)%len(dashes)]}
}

// mark draws the pen's marker. A dark edge keeps a pale one visible in grey, and apart from those under it.
func (p Pen) mark(c draw.Canvas, at vg.Point, hollow bool) {
	var path vg.Path
	for k, corner := range shapes[int(p)%len(shapes)] {
		if k == 0 {
			path.Move(at.Add(corner))
		} else {
			path.Line(at.Add(corner))
		}
	}
	path.Close()
	fill := color.Color(p.Colour())
	edge := draw.LineStyle{Color: color.Gray{0x20}, Width: 0.3}
	if hollow {
		fill = color.White
		edge = draw.LineStyle{Color: p.Colour(), Width: 0.8}
	}
	c.SetColor(fill)
	c.Fill(path)
	c.SetLineStyle(edge)
	c.Stroke(path)
}
