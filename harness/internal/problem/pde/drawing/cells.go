package drawing

import "github.com/rombench/rombench/fem/mesh"

// A cellType is a shape as VTK knows it.
type cellType struct {
	// numbers are VTK's for the cell of degree 1 and of degree 2.
	numbers [2]int
	// nodes has the reference coordinates of the nodes of degree 2, in VTK's order. The corners come first.
	nodes []mesh.Point
}

const half = 0.5

var cellTypes = map[mesh.Shape]cellType{
	mesh.Interval: {[2]int{3, 21}, []mesh.Point{{0}, {1}, {half}}},
	mesh.Triangle: {[2]int{5, 22}, []mesh.Point{{0, 0}, {1, 0}, {0, 1}, {half, 0}, {half, half}, {0, half}}},
	mesh.Quadrilateral: {[2]int{9, 28}, []mesh.Point{
		{0, 0}, {1, 0}, {1, 1}, {0, 1},
		{half, 0}, {1, half}, {half, 1}, {0, half},
		{half, half},
	}},
	mesh.Tetrahedron: {[2]int{10, 24}, []mesh.Point{
		{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1},
		{half, 0, 0}, {half, half, 0}, {0, half, 0}, {0, 0, half}, {half, 0, half}, {0, half, half},
	}},
	mesh.Hexahedron: {[2]int{12, 29}, []mesh.Point{
		{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1},
		{half, 0, 0}, {1, half, 0}, {half, 1, 0}, {0, half, 0},
		{half, 0, 1}, {1, half, 1}, {half, 1, 1}, {0, half, 1},
		{0, 0, half}, {1, 0, half}, {1, 1, half}, {0, 1, half},
		{0, half, half}, {1, half, half}, {half, 0, half}, {half, 1, half}, {half, half, 0}, {half, half, 1},
		{half, half, half},
	}},
}

func isSimplex(s mesh.Shape) bool { return s.Corners() == s.Dimension()+1 }

// weight returns the share of one corner in a point of a reference shape.
func weight(s mesh.Shape, corner int, local mesh.Point) float64 {
	if isSimplex(s) && corner == 0 {
		return 1 - local[0] - local[1] - local[2]
	}
	if isSimplex(s) {
		return local[corner-1]
	}
	product := 1.0
	for axis, end := range cellTypes[s].nodes[corner] {
		product *= end*local[axis] + (1-end)*(1-local[axis])
	}
	return product
}

// position returns the coordinates of a place in a mesh.
func position(m *mesh.Mesh, at mesh.Location) (x mesh.Point) {
	cell := &m.Cells[at.Cell]
	for corner, v := range cell.Corners() {
		share := weight(cell.Shape, corner, at.Local)
		for axis := range x {
			x[axis] += share * m.Points[v][axis]
		}
	}
	return x
}

// centre returns the place in the middle of a cell.
func centre(m *mesh.Mesh, cell int32) mesh.Location {
	shape := m.Cells[cell].Shape
	at := mesh.Location{Cell: cell}
	for _, corner := range cellTypes[shape].nodes[:shape.Corners()] {
		for axis, x := range corner {
			at.Local[axis] += x / float64(shape.Corners())
		}
	}
	return at
}
