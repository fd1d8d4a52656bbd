package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// frame draws the axes of p along the left and the bottom of c, and returns the
// area between them. Its margins are fixed, so the panels of a grid line up.
func frame(c draw.Canvas, p *plot.Plot) draw.Canvas {
	const left, bottom = 34, 23
	edge := c.Max.X + margin
	c = draw.Crop(c, left, -5, bottom, -6)
	toX, toY := p.Transforms(&c)
	line := draw.LineStyle{Color: color.Black, Width: 0.5}
	tick := style(fontSize - 1)
	label := style(fontSize)
	grid := draw.LineStyle{Color: color.Gray{0xE4}, Width: 0.4}
	tick.XAlign = draw.XCenter
	tick.YAlign = draw.YTop
	free := vg.Length(math.Inf(-1)) // where the last label ends
	for _, t := range p.X.Tick.Marker.Ticks(p.X.Min, p.X.Max) {
		x := toX(t.Value)
		length := vg.Length(1.5)
		if !t.IsMinor() {
			c.StrokeLine2(grid, x, c.Min.Y, x, c.Max.Y)
			if half := tick.Width(t.Label) / 2; x-half > free+2 && x+half < edge {
				c.FillText(tick, vg.Point{X: x, Y: c.Min.Y - 4}, t.Label)
				free = x + half
			}
			length = 3
		}
		c.StrokeLine2(line, x, c.Min.Y, x, c.Min.Y-length)
	}
	tick.XAlign = draw.XRight
	tick.YAlign = draw.YCenter
	for _, t := range p.Y.Tick.Marker.Ticks(p.Y.Min, p.Y.Max) {
		y := toY(t.Value)
		length := vg.Length(1.5)
		if !t.IsMinor() {
			c.StrokeLine2(grid, c.Min.X, y, c.Max.X, y)
			c.FillText(tick, vg.Point{X: c.Min.X - 4, Y: y}, t.Label)
			length = 3
		}
		c.StrokeLine2(line, c.Min.X, y, c.Min.X-length, y)
	}
	c.SetLineStyle(line)
	c.Stroke(c.Path())
	label.XAlign = draw.XCenter
	c.FillText(label, vg.Point{X: c.Center().X, Y: c.Min.Y - bottom}, p.X.Label.Text)
	label.Rotation = math.Pi / 2
	label.YAlign = draw.YTop
	c.FillText(label, vg.Point{X: c.Min.X - left, Y: c.Center().Y}, p.Y.Label.Text)
	return c
}

func newPlot(x, y Axis) *plot.Plot {
	p := plot.New()
	x.apply(&p.X)
	y.apply(&p.Y)
	return p
}
