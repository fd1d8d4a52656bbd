package assembly

import (
	"math"
	"sync"

	"github.com/rombench/rombench/fem/internal/element"
	"github.com/rombench/rombench/fem/mesh"
)

// A rule is a quadrature rule for a reference shape or one of its sides, with the shape functions at its points.
type rule struct {
	element.Rule
	ruleKey
	reference *element.Reference
	// The indices are the degree, the point and the node.
	values    [3][][]float64
	gradients [3][][]mesh.Point
}

type ruleKey struct {
	shape       mesh.Shape
	side, gauss int
}

func newRule(key ruleKey) *rule {
	r := &rule{ruleKey: key, reference: referenceOf(key.shape)}
	if key.side == inside {
		r.Rule = r.reference.Gauss(key.gauss)
	} else {
		r.Rule = r.reference.GaussOnSide(key.side, key.gauss)
	}
	for degree := 1; degree <= 2; degree++ {
		for _, p := range r.Points {
			values := make([]float64, r.reference.Count(degree))
			gradients := make([]mesh.Point, len(values))
			for node := range values {
				values[node], gradients[node] = r.reference.Function(degree, node, p)
				if key.side != inside && !r.reference.OnSide(node, key.side) {
					values[node] = 0
				}
			}
			r.values[degree] = append(r.values[degree], values)
			r.gradients[degree] = append(r.gradients[degree], gradients)
		}
	}
	return r
}

func (l *layout) rule(key ruleKey) *rule {
	known, found := l.rules.Load(key)
	if !found {
		known, _ = l.rules.LoadOrStore(key, newRule(key))
	}
	return known.(*rule)
}

// A frame is a rule mapped to a piece.
type frame struct {
	rule *rule
	// metrics has an entry for each point, or only one if the map is affine.
	metrics []metric
}

// A metric is the derivative of the map to a piece at one point.
type metric struct {
	inverse element.Jacobian
	normal  mesh.Point
	// stretch is the volume or area of the piece over that of its reference shape.
	stretch float64
}

// size returns the number of points.
func (f *frame) size() int { return len(f.rule.Weights) }

func (f *frame) at(q int) *metric { return &f.metrics[min(q, len(f.metrics)-1)] }

func (f *frame) weight(q int) float64 { return f.rule.Weights[q] * f.at(q).stretch }

// shapes returns a derivative of each shape function of a degree at point q. The result may be in the buffer.
func (f *frame) shapes(degree int, d Derivative, q int, buffer *[element.MostNodes]float64) []float64 {
	if d == Value {
		return f.rule.values[degree][q]
	}
	inverse := &f.at(q).inverse
	x, y, z := inverse[0][d-DX], inverse[1][d-DX], inverse[2][d-DX]
	gradients := f.rule.gradients[degree][q]
	for node := range gradients {
		gradient := &gradients[node]
		buffer[node] = x*gradient[0] + y*gradient[1] + z*gradient[2]
	}
	return buffer[:len(gradients)]
}

// metric returns the metric at point q of a piece of the cell with the given corners.
func (r *rule) metric(corners *[8]mesh.Point, q int) metric {
	jacobian := r.reference.Derivative(corners, r.gradients[1][q])
	inverse, determinant := jacobian.Inverse()
	m := metric{inverse: inverse, stretch: math.Abs(determinant)}
	if r.side != inside {
		// By Nanson's formula, the normal is mapped as a gradient is, and its length scales the area.
		normal := inverse.Combine(r.reference.Sides[r.side].Normal)
		length := math.Sqrt(element.Dot(normal, normal))
		m.stretch *= length
		m.normal = mesh.Point{normal[0] / length, normal[1] / length, normal[2] / length}
	}
	return m
}

// A frameStore is the memory of some frames.
type frameStore struct {
	frames  []frame
	metrics []metric
}

// frameStores lends out a *frameStore to those who need their frames for one batch only.
var frameStores = sync.Pool{New: func() any { return new(frameStore) }}

// frames returns the frames of the pieces from lo up to hi, in place of those that the store held.
func (l *layout) frames(d *Domain, lo, hi int, store *frameStore) []frame {
	store.frames = store.frames[:0]
	store.metrics = store.metrics[:0]
	var latest [1 + mostSides]frame
	for k := lo; k < hi; k++ {
		p := d.piece(k)
		key := ruleKey{shape: l.mesh.Cells[p.cell].Shape, side: p.side, gauss: max(d.gauss, l.degree+1)}
		f := &latest[1+p.side]
		if f.rule == nil || f.rule.ruleKey != key {
			*f = frame{rule: l.rule(key)}
		}
		if f.metrics == nil || l.alike == nil {
			count := f.size()
			if f.rule.reference.Simplex || l.alike != nil {
				count = 1
			}
			corners := l.corners(p.cell)
			for q := range count {
				store.metrics = append(store.metrics, f.rule.metric(&corners, q))
			}
			f.metrics = store.metrics[len(store.metrics)-count:]
		}
		store.frames = append(store.frames, *f)
	}
	return store.frames
}
