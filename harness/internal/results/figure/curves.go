package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Point is a point of a series. One that an axis has no place for is left out.
type Point struct {
	X, Y float64
	// The ranges that X and Y stand for, unless their ends are equal. Those of Y make a band along a line.
	XRange, YRange [2]float64
	Mark           bool
	Hollow         bool
	Text           string // written by it, if the points leave room
}

// Series is a list of points, joined by a line or not.
type Series struct {
	Label  string // in the legend, unless it is ""
	Pen    Pen
	Joined bool
	// Reference says that the other series are held against this one. It is a broad grey line, whatever its pen.
	Reference bool
	Points    []Point
}

// Curves is a panel of series.
type Curves struct {
	Title  string
	Remark string // below the title
	X, Y   Axis
	Series []Series
	Level  float64 // the tolerance, unless it is 0
	Front  []Point // the Pareto front, from left to right
	// TrainingEnd is the time after which the series are forecasts, unless it is nil.
	TrainingEnd *float64
}

var (
	levelLine     = draw.LineStyle{Color: color.Gray{0x50}, Width: 0.4, Dashes: []vg.Length{2, 2}}
	trainingLine  = draw.LineStyle{Color: color.Gray{0x20}, Width: 0.6, Dashes: []vg.Length{6, 1.5, 1, 1.5}}
	referenceLine = draw.LineStyle{Color: color.Gray{0xB8}, Width: 2.4}
	frontLine     = draw.LineStyle{Color: color.Gray{0xC8}, Width: 3}
)

func (s Series) line() draw.LineStyle {
	if s.Reference {
		return referenceLine
	}
	return s.Pen.line()
}

func (p *Curves) heading() (title, remark string) { return p.Title, p.Remark }

// shown returns the points that have a place, each with ranges that have one too.
func (p *Curves) shown(points []Point) (shown []Point) {
	around := func(a Axis, v float64, r [2]float64) [2]float64 {
		if r[0] == r[1] || !a.shows(r[0]) || !a.shows(r[1]) {
			return [2]float64{v, v}
		}
		return [2]float64{min(v, r[0]), max(v, r[1])}
	}
	for _, pt := range points {
		if p.X.shows(pt.X) && p.Y.shows(pt.Y) {
			pt.XRange = around(p.X, pt.X, pt.XRange)
			pt.YRange = around(p.Y, pt.Y, pt.YRange)
			shown = append(shown, pt)
		}
	}
	return shown
}

// A plane is the area within the axes.
type plane struct {
	draw.Canvas
	x, y  func(float64) vg.Length
	level float64
}

func (c plane) at(x, y float64) vg.Point { return vg.Point{X: c.x(x), Y: c.y(y)} }

func (p *Curves) draw(canvas draw.Canvas) {
	plt := newPlot(p.X, p.Y)
	series := slices.Clone(p.Series)
	xLo := math.Inf(1)
	xHi := math.Inf(-1)
	yLo := math.Inf(1)
	yHi := math.Inf(-1)
	level := p.Level != 0 && p.Y.shows(p.Level)
	if level {
		yLo, yHi = p.Level, p.Level
	}
	for i := range series {
		series[i].Points = p.shown(series[i].Points)
		for _, pt := range series[i].Points {
			xLo = min(xLo, pt.XRange[0])
			xHi = max(xHi, pt.XRange[1])
			yLo = min(yLo, pt.YRange[0])
			yHi = max(yHi, pt.YRange[1])
		}
	}
	plt.X.Min, plt.X.Max = p.X.span(xLo, xHi)
	plt.Y.Min, plt.Y.Max = p.Y.span(yLo, yHi)
	c := plane{Canvas: frame(canvas, plt), level: p.Level}
	c.x, c.y = plt.Transforms(&c.Canvas)

	notes := annotationsOf(canvas)
	notes.group(c, frontLabel, func() { c.front(p.shown(p.Front)) })
	if level {
		y := c.y(p.Level)
		notes.group(c, levelLabel, func() { c.StrokeLine2(levelLine, c.Min.X, y, c.Max.X, y) })
	}
	if p.TrainingEnd != nil {
		x := c.x(*p.TrainingEnd)
		notes.group(c, trainingLabel, func() { c.StrokeLine2(trainingLine, x, c.Min.Y, x, c.Max.Y) })
	}
	for _, layer := range []func(Series){c.band, c.lines, c.marks} {
		for _, s := range series {
			notes.group(c, s.Label, func() { layer(s) })
		}
	}
	notes.read(c, p.X, p.Y, series)
}

func (c plane) front(points []Point) {
	if len(points) == 0 {
		return
	}
	stairs := []vg.Point{{X: c.x(points[0].X), Y: c.Max.Y}}
	for _, pt := range points {
		stairs = append(stairs, vg.Point{X: c.x(pt.X), Y: stairs[len(stairs)-1].Y}, c.at(pt.X, pt.Y))
	}
	c.StrokeLines(frontLine, append(stairs, vg.Point{X: c.Max.X, Y: stairs[len(stairs)-1].Y}))
}

func (c plane) band(s Series) {
	if !s.Joined || !slices.ContainsFunc(s.Points, func(pt Point) bool { return pt.YRange[0] < pt.YRange[1] }) {
		return
	}
	var outline []vg.Point
	for _, pt := range s.Points {
		outline = append(outline, c.at(pt.X, pt.YRange[1]))
	}
	for _, pt := range slices.Backward(s.Points) {
		outline = append(outline, c.at(pt.X, pt.YRange[0]))
	}
	ink := s.Pen.Colour()
	c.FillPolygon(color.NRGBA{ink.R, ink.G, ink.B, 0x38}, outline)
}

// lines joins the points, and draws the ranges of those that are marked.
func (c plane) lines(s Series) {
	var line []vg.Point
	whisker := draw.LineStyle{Color: s.Pen.Colour(), Width: 0.4}
	for _, pt := range s.Points {
		line = append(line, c.at(pt.X, pt.Y))
		if pt.Mark && (pt.XRange[0] < pt.XRange[1] || pt.YRange[0] < pt.YRange[1]) {
			c.StrokeLines(whisker, []vg.Point{c.at(pt.XRange[0], pt.Y), c.at(pt.XRange[1], pt.Y)},
				[]vg.Point{c.at(pt.X, pt.YRange[0]), c.at(pt.X, pt.YRange[1])})
		}
	}
	if s.Joined && len(line) > 1 {
		c.StrokeLines(s.line(), line)
	}
}

func (c plane) marks(s Series) {
	small := style(fontSize - 2)
	small.XAlign = draw.XCenter
	small.YAlign = draw.YCenter
	for _, pt := range s.Points {
		if pt.Mark {
			s.Pen.mark(c.Canvas, c.at(pt.X, pt.Y), pt.Hollow)
		}
		if pt.Text == "" || vg.Length(len(s.Points))*(small.Width(pt.Text)+1) > 0.9*c.Size().X {
			continue
		}
		const offset, room = 7, 11
		at := c.at(pt.X, pt.Y)
		if at.Y-room < c.Min.Y || pt.Y > c.level && at.Y+room < c.Max.Y { // away from the level, but within the frame
			at.Y += 2 * offset
		}
		c.FillText(small, at.Sub(vg.Point{Y: offset}), pt.Text)
	}
}
