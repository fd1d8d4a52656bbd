package drawing

import (
	"fmt"
	"math"
	"strings"

	"github.com/rombench/rombench/fem/mesh"
	"github.com/rombench/rombench/harness/internal/problem/raster"
)

// A square picture has so many steps across. A body that is not a box needs more, for its outline.
const (
	boxSteps  = 48
	bodySteps = 112
)

// Paint pictures the solution u at y, and a model's error there, on the moved body. It shows the first
// vector by its length, or else the first field. Of a solid it shows a cut, and of a complex field the real part.
func (b *Body) Paint(y, u, difference []float64) *raster.Fields {
	shape := b.shape(y)
	steps := bodySteps
	if b.Mesh.Divisions != nil && b.Moved == nil {
		steps = boxSteps
	}
	w := newWindow(shape, steps)
	shown := b.shown()
	picture := func(state []float64) raster.Field {
		re := b.parts(state)[0]
		return w.sample(w.nodes, func(at mesh.Location, _ mesh.Point) float64 { return b.magnitude(shown, re, at) })
	}

	f := &raster.Fields{Solution: picture(u), Error: picture(difference), Shows: b.caption(shown, w)}
	if shape.Dimension == 1 {
		f.Interval = [2]float64{w.lo[0], w.hi[0]}
	} else {
		f.Aspect = w.aspect()
	}
	if b.Coefficient != nil {
		f.Coefficient = w.sample(w.centres, func(at mesh.Location, x mesh.Point) float64 { return b.Coefficient(y, at.Cell, x) })
	}
	return f
}

func (b *Body) shown() quantity {
	all := b.quantities()
	for _, q := range all {
		if len(q.fields) > 1 {
			return q
		}
	}
	return all[0]
}

// magnitude returns the value of a scalar, with its sign, or the length of a vector.
func (b *Body) magnitude(q quantity, u []float64, at mesh.Location) float64 {
	value := b.Value(u, q.fields[0], at)
	for _, field := range q.fields[1:] {
		value = math.Hypot(value, b.Value(u, field, at))
	}
	return value
}

// caption says what the pictures show, unless that is the whole solution.
func (b *Body) caption(shown quantity, w *window) string {
	var names, words []string
	for _, field := range shown.fields {
		names = append(names, b.Fields[field].Name)
	}
	subject := names[0]
	if len(names) > 1 {
		words = append(words, "length")
		subject = "(" + strings.Join(names, ", ") + ")"
	}
	if b.Complex {
		words = append(words, "real part")
	}
	if len(b.Fields) > 1 {
		words = append(words, subject)
	}
	caption := strings.Join(words, " of ")
	if b.Mesh.Dimension == 3 {
		caption += fmt.Sprintf(" at %c = %.3g", "xyz"[w.normal], w.cut)
	}
	return strings.TrimSpace(caption)
}

// A window is a grid of rectangles over a body, or over a cut through a solid.
type window struct {
	locator *mesh.Locator
	lo, hi  mesh.Point // the corners of a box around the body
	axes    [2]int     // those that run across and upwards
	steps   [2]int     // the rectangles along them; there are none upwards in one dimension
	normal  int        // the third axis
	cut     float64    // the window's place on it
}

// newWindow has about steps² rectangles, which are about square. It cuts a solid across its thinnest direction.
func newWindow(m *mesh.Mesh, steps int) *window {
	w := &window{locator: m.Locator(), axes: [2]int{0, 1}, normal: 2}
	w.lo, w.hi = bounds(m.Points)
	if m.Dimension == 1 {
		w.steps[0] = raster.MaxSide - 1
		return w
	}
	// A cube that rounding has made a little uneven is still cut across z.
	const clearly = 0.99
	if w.length(1) < clearly*w.length(w.normal) {
		w.axes = [2]int{0, 2}
		w.normal = 1
	}
	if w.length(0) < clearly*w.length(w.normal) {
		w.axes = [2]int{1, 2}
		w.normal = 0
	}
	w.cut = cutThrough(m, w.normal, (w.lo[w.normal]+w.hi[w.normal])/2)

	stretch := math.Sqrt(w.aspect())
	for k, wanted := range []float64{float64(steps) / stretch, float64(steps) * stretch} {
		w.steps[k] = int(min(max(math.Round(wanted), 2), raster.MaxSide-1))
	}
	return w
}

func (w *window) length(axis int) float64 { return w.hi[axis] - w.lo[axis] }

func (w *window) aspect() float64 { return w.length(w.axes[1]) / w.length(w.axes[0]) }

// cutThrough returns the middle of an axis if a cell lies there, or else the centre of the cell that is nearest to it.
func cutThrough(m *mesh.Mesh, axis int, middle float64) float64 {
	nearest := math.Inf(1)
	for _, cell := range m.Cells {
		below, above := false, false
		for _, v := range cell.Corners() {
			below = below || m.Points[v][axis] <= middle
			above = above || m.Points[v][axis] >= middle
		}
		if below && above {
			return middle
		}
		if centre := m.Centre(cell)[axis]; math.Abs(centre-middle) < math.Abs(nearest-middle) {
			nearest = centre
		}
	}
	return nearest
}

// nodes returns the fractions of the window's width (0) or height (1) at which its rectangles meet.
func (w *window) nodes(direction int) []float64 {
	fractions := []float64{0}
	for k := range w.steps[direction] {
		fractions = append(fractions, float64(k+1)/float64(w.steps[direction]))
	}
	return fractions
}

// centres is nodes for the centres of the rectangles.
func (w *window) centres(direction int) []float64 {
	fractions := make([]float64, max(w.steps[direction], 1))
	for k := range fractions {
		fractions[k] = (float64(k) + 0.5) / float64(len(fractions))
	}
	return fractions
}

// sample evaluates a function at those of the nodes or centres that are in the body.
func (w *window) sample(fractions func(direction int) []float64, f func(mesh.Location, mesh.Point) float64) raster.Field {
	across := fractions(0)
	var values []float64
	for _, t := range fractions(1) {
		for _, s := range across {
			x := w.lo
			x[w.axes[0]] += s * w.length(w.axes[0])
			x[w.axes[1]] += t * w.length(w.axes[1])
			x[w.normal] = w.cut
			value := math.NaN()
			if at, inside := w.locator.Locate(x); inside {
				value = f(at, x)
			}
			values = append(values, value)
		}
	}
	return raster.NewField(len(across), values)
}

func bounds(points []mesh.Point) (lo, hi mesh.Point) {
	lo, hi = points[0], points[0]
	for _, p := range points {
		for axis, x := range p {
			lo[axis] = min(lo[axis], x)
			hi[axis] = max(hi[axis], x)
		}
	}
	return lo, hi
}
