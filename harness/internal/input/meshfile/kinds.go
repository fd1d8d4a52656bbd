package meshfile

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/rombench/rombench/fem/mesh"
)

// maxNodes is the most nodes that an element has.
const maxNodes = 27

// An elementKind is one of Gmsh's types of element. Its corners are its first nodes.
type elementKind struct {
	shape mesh.Shape
	nodes int
	// edges has the ends of the edge of each node that follows the corners, in an element of second order.
	edges [][2]int
}

var (
	quadrilateralEdges = [][2]int{{0, 1}, {1, 2}, {2, 3}, {3, 0}}
	hexahedronEdges    = [][2]int{{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 5}, {2, 3}, {2, 6}, {3, 7}, {4, 5}, {4, 7}, {5, 6}, {6, 7}}
)

// kinds has the types that are read, by Gmsh's numbers.
var kinds = map[int]*elementKind{
	15: {mesh.Vertex, 1, nil},
	1:  {mesh.Interval, 2, nil},
	2:  {mesh.Triangle, 3, nil},
	3:  {mesh.Quadrilateral, 4, nil},
	4:  {mesh.Tetrahedron, 4, nil},
	5:  {mesh.Hexahedron, 8, nil},
	8:  {mesh.Interval, 3, [][2]int{{0, 1}}},
	9:  {mesh.Triangle, 6, [][2]int{{0, 1}, {1, 2}, {2, 0}}},
	10: {mesh.Quadrilateral, 9, quadrilateralEdges},
	16: {mesh.Quadrilateral, 8, quadrilateralEdges},
	11: {mesh.Tetrahedron, 10, [][2]int{{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}}},
	12: {mesh.Hexahedron, 27, hexahedronEdges},
	17: {mesh.Hexahedron, 20, hexahedronEdges},
}

// kindOf returns the type with one of Gmsh's numbers.
func kindOf(number int) (*elementKind, error) {
	if kind, known := kinds[number]; known {
		return kind, nil
	}
	switch number {
	case 6, 13, 18:
		return nil, errors.New("the mesh has prisms, which are not supported; " +
			"extrude without Recombine to get tetrahedra, or extrude quadrilaterals to get hexahedra")
	case 7, 14, 19:
		return nil, errors.New("the mesh has pyramids, which are not supported; mesh with tetrahedra alone, or with hexahedra alone")
	}
	return nil, fmt.Errorf("elements of type %d are not supported; mesh with intervals, triangles, quadrilaterals, "+
		"tetrahedra or hexahedra, and with -order 1", number)
}

// isCurved reports whether the node of some edge lies off the line through its ends.
func (k *elementKind) isCurved(nodes []int32, points []mesh.Point) bool {
	const bulge = 1e-4 // of the edge's length, which is more than coordinates are rounded by
	at := func(node int) r3.Vec {
		p := points[nodes[node]]
		return r3.Vec{X: p[0], Y: p[1], Z: p[2]}
	}
	for e, ends := range k.edges {
		edge := r3.Sub(at(ends[1]), at(ends[0]))
		toNode := r3.Sub(at(k.shape.Corners()+e), at(ends[0]))
		if r3.Norm(r3.Cross(edge, toNode)) > bulge*r3.Norm2(edge) {
			return true
		}
	}
	return false
}
