// Package mesh describes a body in one to three dimensions, cut into cells with
// straight sides: intervals, triangles, quadrilaterals, tetrahedra and hexahedra.
//
// Shapes may be mixed where they conform, and a cell may have either orientation.
package mesh

import (
	"fmt"
	"math"
	"slices"

	"github.com/rombench/rombench/fem/internal/element"
)

// Point is a place in space. The coordinates past the dimension of its mesh are zero.
type Point = [3]float64

// Shape is the kind of an element. Its vertices are in the order that Gmsh and VTK share:
// those of a quadrilateral go around it, and a hexahedron lists a face and then the opposite one.
type Shape uint8

// The shapes.
const (
	Vertex        = Shape(element.Vertex)
	Interval      = Shape(element.Interval)
	Triangle      = Shape(element.Triangle)
	Quadrilateral = Shape(element.Quadrilateral)
	Tetrahedron   = Shape(element.Tetrahedron)
	Hexahedron    = Shape(element.Hexahedron)
)

func (s Shape) reference() *element.Reference { return element.Of(element.Shape(s)) }

// Dimension returns 0 for a vertex, 1 for an interval, and so on.
func (s Shape) Dimension() int { return s.reference().Dimension }

// Corners returns the number of vertices.
func (s Shape) Corners() int { return s.reference().Corners }

func (s Shape) String() string { return s.reference().Name }

// Element is a cell, or a face, an edge or a vertex of one.
type Element struct {
	Shape Shape
	// Vertices has indices into the points of the mesh. Only the first Shape.Corners() count.
	Vertices [8]int32
}

// Corners returns a view of the vertices that count.
func (e *Element) Corners() []int32 { return e.Vertices[:e.Shape.Corners()] }

// Group is a named part of a mesh. A region has the dimension of the mesh, and lists its Cells.
// A boundary, an edge or a set of points has a lower one, and lists its Elements.
type Group struct {
	Name      string
	Number    int // by which a file knows the group, or 0
	Dimension int
	Cells     []int32
	Elements  []Element
}

// Mesh is a set of cells that meet in whole faces, edges and vertices.
type Mesh struct {
	Dimension int
	Points    []Point
	Cells     []Element
	Groups    []Group
	// Divisions is nil unless the points and cells are numbered as Box numbers them.
	// Then it has the number of cells along each axis.
	Divisions []int
}

// AllCells returns the index of every cell.
func (m *Mesh) AllCells() []int32 {
	cells := make([]int32, len(m.Cells))
	for c := range cells {
		cells[c] = int32(c)
	}
	return cells
}

// Centre returns the mean of the vertices of an element.
func (m *Mesh) Centre(e Element) Point {
	var centre Point
	corners := e.Corners()
	for _, v := range corners {
		for axis, x := range m.Points[v] {
			centre[axis] += x
		}
	}
	for axis := range centre {
		centre[axis] /= float64(len(corners))
	}
	return centre
}

// corners returns the places of the vertices of a cell, relative to the first one.
func (m *Mesh) corners(cell int32) [8]Point {
	return element.Offsets(m.Points, m.Cells[cell].Corners())
}

// Orientation returns 1 if the map from the reference shape to a cell keeps the orientation at
// every corner, and -1 if it reverses it at every corner. It returns 0 if the cell is flat or folded.
func (m *Mesh) Orientation(cell int32) int {
	return m.Cells[cell].Shape.reference().Orientation(m.corners(cell))
}

// Check returns an error unless the mesh can be computed on. The rest of this
// package, and the assembler, take that for granted.
func (m *Mesh) Check() error {
	if m.Dimension < 1 || m.Dimension > 3 || len(m.Cells) == 0 {
		return fmt.Errorf("the mesh has %d cells in %d dimensions, and needs some in 1, 2 or 3", len(m.Cells), m.Dimension)
	}
	for _, p := range m.Points {
		for axis, x := range p {
			if math.IsNaN(x) || math.IsInf(x, 0) || (axis >= m.Dimension && x != 0) {
				return fmt.Errorf("%v is no point of a mesh in %d dimensions", p, m.Dimension)
			}
		}
	}
	for c, cell := range m.Cells {
		if !m.holds(cell, m.Dimension) {
			return fmt.Errorf("cell %d is of the wrong dimension, or has a vertex that is no point of the mesh", c)
		}
		if m.Orientation(int32(c)) == 0 {
			return fmt.Errorf("the %v at %.6g is flat or folded", cell.Shape, m.trim(m.Centre(cell)))
		}
	}
	for _, g := range m.Groups {
		strayCell := func(c int32) bool { return c < 0 || int(c) >= len(m.Cells) }
		strayElement := func(e Element) bool { return !m.holds(e, g.Dimension) }
		if slices.ContainsFunc(g.Cells, strayCell) || slices.ContainsFunc(g.Elements, strayElement) {
			return fmt.Errorf("the group %q has a member that is not of its dimension, or not in the mesh", g.Name)
		}
	}
	return nil
}

// holds reports whether e is an element of the given dimension, made of points of the mesh.
func (m *Mesh) holds(e Element, dimension int) bool {
	if e.Shape > Hexahedron || e.Shape.Dimension() != dimension {
		return false
	}
	return !slices.ContainsFunc(e.Corners(), func(v int32) bool { return v < 0 || int(v) >= len(m.Points) })
}

// trim returns the coordinates that a message shows.
func (m *Mesh) trim(p Point) []float64 { return p[:m.Dimension] }
