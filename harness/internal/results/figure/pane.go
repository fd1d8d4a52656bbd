package figure

import (
	"html"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/rombench/rombench/harness/internal/results/table"
)

// Pane is a panel by itself, for a page that arranges the panels and lets a reader explore them.
type Pane struct {
	Title string
	// SVG has all that a key of the legend stands for in groups, whose attribute data-key is the key's label.
	SVG string
	// Readout is nil unless the panel has curves.
	Readout *Readout
}

// Readout has the values of a pane's curves, as a reader is told them.
type Readout struct {
	X      string  `json:"x"` // the labels of the axes
	Y      string  `json:"y"`
	Traces []Trace `json:"traces"`
}

// Trace has the points of a series that are drawn.
type Trace struct {
	Label string `json:"label"`
	Stops []Stop `json:"stops"`
}

// Stop is a point with its values in words.
type Stop struct {
	At [2]float64 `json:"at"` // in the coordinates of the SVG
	X  string     `json:"x"`
	Y  string     `json:"y"`
}

// Panes returns each panel by itself.
func (f Figure) Panes() (panes []Pane) {
	for i, piece := range f.pieces() {
		notes := &annotations{height: piece.height}
		svg := piece.svg(notes)
		title, _ := f.Panels[i].heading()
		panes = append(panes, Pane{Title: title, SVG: notes.nameGroups(svg), Readout: notes.readout})
	}
	return panes
}

// annotations gather what the parts of a pane mean, while it is drawn. If nil, they gather nothing.
type annotations struct {
	height  vg.Length
	groups  []string // the label of each, in the order of drawing
	readout *Readout
}

// annotationsOf returns those of the typesetter under a canvas, however often that was cropped.
func annotationsOf(c vg.Canvas) *annotations {
	if cropped, ok := c.(draw.Canvas); ok {
		return annotationsOf(cropped.Canvas)
	}
	return c.(typesetter).notes
}

// group puts what paint draws under a label of the legend. The SVG canvas cannot name a group, but it opens
// one for each translation. So this translates by nothing, and nameGroups later writes the label in its place.
func (a *annotations) group(c vg.Canvas, label string, paint func()) {
	if a != nil {
		a.groups = append(a.groups, label)
		c.Push()
		defer c.Pop()
		c.Translate(vg.Point{})
	}
	paint()
}

func (a *annotations) nameGroups(svg string) string {
	parts := strings.Split(svg, `<g transform="translate(0, 0)">`)
	for i, label := range a.groups {
		parts[i+1] = `<g data-key="` + html.EscapeString(label) + `">` + parts[i+1]
	}
	return strings.Join(parts, "")
}

// read notes the values of the series, and where they lie on the plane.
func (a *annotations) read(c plane, x, y Axis, series []Series) {
	if a == nil {
		return
	}
	tenths := func(l vg.Length) float64 { return math.Round(10*float64(l)) / 10 }
	readout := &Readout{X: x.Label, Y: y.Label}
	for _, s := range series {
		trace := Trace{Label: s.Label}
		for _, pt := range s.Points {
			trace.Stops = append(trace.Stops, Stop{
				At: [2]float64{tenths(c.x(pt.X)), tenths(a.height - c.y(pt.Y))},
				X:  x.spell(pt.X, pt.XRange),
				Y:  y.spell(pt.Y, pt.YRange),
			})
		}
		if trace.Stops != nil {
			readout.Traces = append(readout.Traces, trace)
		}
	}
	if readout.Traces != nil {
		a.readout = readout
	}
}

// spell returns a value with the range that it stands for.
func (a Axis) spell(v float64, span [2]float64) string {
	if ends := table.Range(a.format(span[0]), a.format(span[1])); ends != "" {
		return a.format(v) + " (" + ends + ")"
	}
	return a.format(v)
}

// format keeps every digit of a count, and writes an error as the tables do.
func (a Axis) format(v float64) string {
	switch {
	case a.Whole && v == math.Round(v):
		return strconv.FormatFloat(v, 'f', 0, 64)
	case a.Whole:
		return table.Digits(v)
	case a.Log:
		return table.Scientific(v)
	}
	return strconv.FormatFloat(v, 'g', 5, 64)
}
