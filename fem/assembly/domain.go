package assembly

import (
	"slices"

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
func (p *Points) add(l *layout, cell int32, f *frame) {
	corners := l.corners(cell)
	diameter := f.rule.reference.Diameter(&corners)
	for q, values := range f.rule.values[1] {
		at := l.mesh.Points[l.mesh.Cells[cell].Vertices[0]]
		var offset mesh.Point
		for k, value := range values {
			offset[0] += value * corners[k][0]
			offset[1] += value * corners[k][1]
			offset[2] += value * corners[k][2]
		}
		p.At = append(p.At, mesh.Point{at[0] + offset[0], at[1] + offset[1], at[2] + offset[2]})
		p.Weights = append(p.Weights, f.weight(q))
		p.Normals = append(p.Normals, f.at(q).normal)
		p.Cells = append(p.Cells, cell)
		p.Diameters = append(p.Diameters, diameter)
	}
}

// points returns the quadrature points of the pieces from lo on, which have the given frames.
func (l *layout) points(d *Domain, lo int, frames []frame) *Points {
	n := 0
	for _, f := range frames {
		n += f.size()
	}
	p := &Points{
		At:        make([]mesh.Point, 0, n),
		Weights:   make([]float64, 0, n),
		Normals:   make([]mesh.Point, 0, n),
		Cells:     make([]int32, 0, n),
		Diameters: make([]float64, 0, n),
	}
	for k, f := range frames {
		p.add(l, d.piece(lo+k).cell, &f)
	}
	return p
}

// Weight is a function on the mesh. It sets values[k] to its value at point k.
// It is called from several goroutines at once, and must not change the points.
type Weight func(at *Points, values []float64)

// weigh returns the values of each weight at the points of the pieces from lo on. A nil weight has nil values.
func (l *layout) weigh(weights []Weight, d *Domain, lo int, frames []frame) [][]float64 {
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
