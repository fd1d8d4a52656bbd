package figure

import (
	"cmp"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/rombench/rombench/harness/internal/results/table"
)

// A ramp maps the numbers from lo to hi to shades.
type ramp struct {
	lo, hi float64
	log    bool
}

// shades get evenly lighter, so they read in grey and with any colour blindness.
var shades = func() (colours []color.Color) {
	m, _ := moreland.NewLuminance([]color.Color{ // it fails only if they do not get lighter
		color.RGBA{68, 1, 84, 255}, color.RGBA{59, 82, 139, 255}, color.RGBA{33, 145, 140, 255}, color.RGBA{94, 201, 98, 255},
		color.RGBA{253, 231, 37, 255},
	})
	m.SetMin(0)
	m.SetMax(255)
	for i := range 256 {
		c, _ := m.At(float64(i)) // it is within the range
		colours = append(colours, color.RGBAModel.Convert(c))
	}
	return colours
}()

// newRamp spans the values that are not NaN. A signed ramp has zero in its middle.
func newRamp(values []float64, signed bool) ramp {
	known := slices.DeleteFunc(slices.Clone(values), math.IsNaN)
	if len(known) == 0 {
		known = []float64{0}
	}
	r := ramp{slices.Min(known), slices.Max(known), false}
	size := max(-r.lo, r.hi)
	if signed {
		r = ramp{-size, size, false}
	}
	return r
}

func (r ramp) index(v float64) uint8 {
	t := (v - r.lo) / (r.hi - r.lo)
	if r.log {
		t = math.Log(v/r.lo) / math.Log(r.hi/r.lo)
	}
	if math.IsNaN(t) {
		return 128
	}
	return uint8(math.Round(255 * min(max(t, 0), 1)))
}

// label returns the number that lies the share t of the way up.
func (r ramp) label(t float64) string {
	if r.log {
		return fmt.Sprintf("%.1e", r.lo*math.Pow(r.hi/r.lo, t))
	}
	return table.Digits(r.lo + t*(r.hi-r.lo))
}

const barRoom vg.Length = 42

// drawBar draws the ramp to the right of an area.
func (r ramp) drawBar(c draw.Canvas, beside vg.Rectangle) {
	bar := vg.Rectangle{Min: vg.Point{X: beside.Max.X + 4, Y: beside.Min.Y}, Max: beside.Max.Add(vg.Point{X: 10})}
	img := image.NewRGBA(image.Rect(0, 0, 1, 64))
	for i := range 64 {
		img.Set(0, 63-i, shades[i*255/63])
	}
	c.DrawImage(bar, img)
	label := style(fontSize - 1)
	for _, t := range []float64{0, 0.5, 1} {
		label.YAlign = draw.YAlignment(-t)
		c.FillText(label, vg.Point{X: bar.Max.X + 2, Y: bar.Min.Y + vg.Length(t)*bar.Size().Y}, r.label(t))
	}
}

// Field is a panel that shows a function on a rectangle, or on a part of one.
type Field struct {
	Title  string
	Side   int       // values in a row
	Values []float64 // row by row from the origin; NaN where nothing is drawn
	// Aspect is the rectangle's height over its width. It is 0 if the values are as far apart upwards as across.
	Aspect float64
	// Blocks says that the values are constant on squares, and not samples of a smooth function.
	Blocks, Signed bool
}

func (f *Field) heading() (title, remark string) { return f.Title, "" }

func (f *Field) isWhole() bool { return !slices.ContainsFunc(f.Values, math.IsNaN) }

func (f *Field) draw(c draw.Canvas) {
	img, r := f.image()
	aspect := vg.Length(cmp.Or(f.Aspect, float64(img.Rect.Dy())/float64(img.Rect.Dx())))
	side := min(c.Size().X-barRoom, (c.Size().Y-3)/aspect)
	top := c.Max.Y - 3
	left := c.Min.X + (c.Size().X-barRoom-side)/2
	area := vg.Rectangle{Min: vg.Point{X: left, Y: top - side*aspect}, Max: vg.Point{X: left + side, Y: top}}
	c.DrawImage(area, img)
	if f.isWhole() {
		c.SetLineStyle(draw.LineStyle{Color: color.Black, Width: 0.5})
		c.Stroke(area.Path())
	}
	area.Min.Y = min(area.Min.Y, top-3*lineHeight) // room for the bar's labels
	r.drawBar(c, area)
}

func (f *Field) image() (*image.Paletted, ramp) {
	r := newRamp(f.Values, f.Signed)
	rows := len(f.Values) / f.Side
	width, height := 2*f.Side-1, 2*rows-1 // samples, and the points between them
	// A block has enough pixels for sharp edges however a viewer scales it.
	block := min(max(256/max(f.Side, rows), 2), 32)
	if f.Blocks {
		width, height = block*f.Side, block*rows
	}
	// A palette holds no more colours than there are shades, so the darkest gives way to the paper.
	palette := slices.Clone(shades)
	darkest := uint8(0)
	if !f.isWhole() {
		palette[0] = color.White
		darkest = 1
	}
	img := image.NewPaletted(image.Rect(0, 0, width, height), palette)
	for k := range width * height {
		i, j := k%width, k/width
		v := f.Values[j/block*f.Side+i/block]
		if !f.Blocks {
			v = (f.Values[j/2*f.Side+i/2] + f.Values[(j+1)/2*f.Side+(i+1)/2]) / 2
		}
		if !math.IsNaN(v) {
			img.SetColorIndex(i, height-1-j, max(r.index(v), darkest))
		}
	}
	return img, r
}

// Tile is a rectangle with a value, which is NaN if it has none: then it is struck through.
type Tile struct {
	X, Y  [2]float64
	Value float64
	Text  string // written in it if there is room, and no other covers it
}

func (t Tile) overlaps(u Tile) bool {
	return t.X[0] < u.X[1] && u.X[0] < t.X[1] && t.Y[0] < u.Y[1] && u.Y[0] < t.Y[1]
}

// Tiles is a panel of coloured rectangles. Where they overlap, the largest value shows.
type Tiles struct {
	Title string
	X, Y  Axis // Y has no label if the tiles span it
	Tiles []Tile
	// Scale, if it has a range, is that of the colours, so that several panels can share them.
	Scale Axis
}

func (p *Tiles) heading() (title, remark string) { return p.Title, "" }

func (p *Tiles) draw(c draw.Canvas) {
	plt := newPlot(p.X, p.Y)
	var values []float64
	for _, t := range p.Tiles {
		values = append(values, t.Value)
		plt.X.Min = min(plt.X.Min, t.X[0])
		plt.X.Max = max(plt.X.Max, t.X[1])
		plt.Y.Min = min(plt.Y.Min, t.Y[0])
		plt.Y.Max = max(plt.Y.Max, t.Y[1])
	}
	if p.Y.Label == "" {
		plt.Y.Tick.Marker = plot.ConstantTicks{}
	}
	area := frame(draw.Crop(c, 0, 8-barRoom, 0, 0), plt)
	x, y := plt.Transforms(&area)
	r := newRamp(values, false)
	label := style(fontSize - 2)
	if p.Scale.Lo < p.Scale.Hi {
		r = ramp{p.Scale.Lo, p.Scale.Hi, p.Scale.Log}
	}
	label.XAlign = draw.XCenter
	label.YAlign = draw.YCenter
	tiles := slices.SortedStableFunc(slices.Values(p.Tiles), func(a, b Tile) int { return cmp.Compare(a.Value, b.Value) })
	for i, t := range tiles {
		box := vg.Rectangle{Min: vg.Point{X: x(t.X[0]), Y: y(t.Y[0])}, Max: vg.Point{X: x(t.X[1]), Y: y(t.Y[1])}}
		if math.IsNaN(t.Value) {
			c.StrokeLine2(draw.LineStyle{Color: color.Gray{0x80}, Width: 0.4}, box.Min.X, box.Min.Y, box.Max.X, box.Max.Y)
			continue
		}
		c.SetColor(shades[r.index(t.Value)])
		c.Fill(box.Path())
		c.SetLineStyle(draw.LineStyle{Color: color.White, Width: 0.3})
		c.Stroke(box.Path())
		label.Color = color.Gray{0x10} // not the black that a page turns light in a dark theme
		if r.index(t.Value) < 150 {
			label.Color = color.White
		}
		if t.Text != "" && label.Width(t.Text)+1 < box.Size().X && label.Height(t.Text) < box.Size().Y &&
			!slices.ContainsFunc(tiles[i+1:], t.overlaps) {
			c.FillText(label, box.Min.Add(box.Size().Scale(0.5)), t.Text)
		}
	}
	r.drawBar(c, area.Rectangle)
}
