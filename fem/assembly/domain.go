package assembly

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem/internal/element"
	"github.com/rombench/rombench/fem/mesh"
)

// Domain is what an integral is taken over: some cells, or some facets.
// On a facet, derivatives are those in its cell.
type Domain struct {
	Cells  []int32
	Facets []mesh.Facet
	// gauss, unless it is 0, replaces the space's number of Gauss points in each direction.
	gauss int
}

// A piece is a cell or a facet of a domain.
type piece struct {
	cell int32
	side int
}

// inside is the side of a piece that is a whole cell.
const inside = -1

// mostSides is the number of sides of a hexahedron.
const mostSides = 6

// batch is the number of pieces that one goroutine takes at a time, and whose weights are evaluated together.
const batch = 256

func (d *Domain) pieces() int { return len(d.Cells) + len(d.Facets) }

func (d *Domain) piece(k int) piece {
	if k < len(d.Cells) {
		return piece{cell: d.Cells[k], side: inside}
	}
	facet := d.Facets[k-len(d.Cells)]
	return piece{cell: facet.Cell, side: int(facet.Side)}
}

// Points is a list of quadrature points. All its slices have an entry for each.
type Points struct {
	At []mesh.Point
	// Weights are such that an integral is the sum of the integrand times the weight.
	Weights []float64
	// Normals have length 1 and point out of the cell on a facet, and are zero in a cell.
	Normals []mesh.Point
	Cells   []int32
	// Diameters have the greatest distance between two vertices of the cell.
	Diameters []float64
}

// add appends the points of a piece of a cell.
func (p *Points) add(m *mesh.Mesh, cell int32, f *frame) {
	origin := m.Points[m.Cells[cell].Vertices[0]]
	for _, point := range f.points {
		p.At = append(p.At, mesh.Point{origin[0] + point.offset[0], origin[1] + point.offset[1], origin[2] + point.offset[2]})
		p.Weights = append(p.Weights, point.weight)
		p.Normals = append(p.Normals, point.normal)
		p.Cells = append(p.Cells, cell)
		p.Diameters = append(p.Diameters, f.diameter)
	}
}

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

// A frame is a rule mapped to a piece, but for a translation.
type frame struct {
	rule     *rule
	points   []framePoint
	diameter float64
}

type framePoint struct {
	offset, normal mesh.Point
	weight         float64
	inverse        element.Jacobian
}

func newFrame(r *rule, corners *[8]mesh.Point) *frame {
	f := &frame{rule: r, points: make([]framePoint, len(r.Points)), diameter: r.reference.Diameter(corners)}
	for q := range f.points {
		point := &f.points[q]
		offset, jacobian := r.reference.Interpolate(corners, r.values[1][q], r.gradients[1][q])
		inverse, determinant := jacobian.Inverse()
		point.offset = offset
		point.inverse = inverse
		point.weight = r.Weights[q] * math.Abs(determinant)
		if r.side == inside {
			continue
		}
		// By Nanson's formula, the normal is mapped as a gradient is, and its length scales the area.
		normal := inverse.Combine(r.reference.Sides[r.side].Normal)
		length := math.Sqrt(element.Dot(normal, normal))
		point.weight *= length
		point.normal = mesh.Point{normal[0] / length, normal[1] / length, normal[2] / length}
	}
	return f
}

// shapes returns a derivative of each shape function of a degree at point q. The result may be in the buffer.
func (f *frame) shapes(degree int, d Derivative, q int, buffer *[element.MostNodes]float64) []float64 {
	if d == Value {
		return f.rule.values[degree][q]
	}
	inverse := &f.points[q].inverse
	along := mesh.Point{inverse[0][d-DX], inverse[1][d-DX], inverse[2][d-DX]}
	gradients := f.rule.gradients[degree][q]
	for node, gradient := range gradients {
		buffer[node] = element.Dot(along, gradient)
	}
	return buffer[:len(gradients)]
}

// frames returns the frames of the pieces from lo up to hi. Pieces that are alike share one.
func (l *layout) frames(d *Domain, lo, hi int) []*frame {
	frames := make([]*frame, hi-lo)
	var latest [1 + mostSides]*frame
	for k := range frames {
		p := d.piece(lo + k)
		key := ruleKey{shape: l.mesh.Cells[p.cell].Shape, side: p.side, gauss: max(d.gauss, l.degree+1)}
		f := latest[1+p.side]
		if f == nil || f.rule.ruleKey != key {
			corners := l.corners(p.cell)
			f = newFrame(l.rule(key), &corners)
		} else if l.alike == nil {
			corners := l.corners(p.cell)
			f = newFrame(f.rule, &corners)
		}
		latest[1+p.side] = f
		frames[k] = f
	}
	return frames
}

// points returns the quadrature points of the pieces from lo on, which have the given frames.
func (l *layout) points(d *Domain, lo int, frames []*frame) *Points {
	n := 0
	for _, f := range frames {
		n += len(f.points)
	}
	p := &Points{
		At:        make([]mesh.Point, 0, n),
		Weights:   make([]float64, 0, n),
		Normals:   make([]mesh.Point, 0, n),
		Cells:     make([]int32, 0, n),
		Diameters: make([]float64, 0, n),
	}
	for k, f := range frames {
		p.add(l.mesh, d.piece(lo+k).cell, f)
	}
	return p
}

// Weight is a function on the mesh. It sets values[k] to its value at point k.
// It is called from several goroutines at once, and must not change the points.
type Weight func(at *Points, values []float64)

// weigh returns the values of each weight at the points of the pieces from lo on. A nil weight has nil values.
func (l *layout) weigh(weights []Weight, d *Domain, lo int, frames []*frame) [][]float64 {
	values := make([][]float64, len(weights))
	if !varies(weights) {
		return values
	}
	points := l.points(d, lo, frames)
	for k, weight := range weights {
		if weight != nil {
			values[k] = make([]float64, len(points.At))
			weight(points, values[k])
		}
	}
	return values
}

func varies(weights []Weight) bool {
	return slices.ContainsFunc(weights, func(w Weight) bool { return w != nil })
}
