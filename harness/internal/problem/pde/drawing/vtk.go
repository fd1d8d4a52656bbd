package drawing

import (
	"fmt"
	"io"
	"slices"

	"github.com/rombench/rombench/fem/mesh"
	"github.com/rombench/rombench/harness/internal/input/arrays"
)

// A layout is the grid of a VTK file, and where its points and the centres of its cells lie in the mesh.
type layout struct {
	grid           arrays.Grid
	nodes, centres []mesh.Location
}

// WriteVTK writes the solutions at the points of the parameters, at all nodes of the highest degree.
// The file has the mesh as given. If the body moves, the vectors deform_N say how far.
func (b *Body) WriteVTK(w io.Writer, points, solutions [][]float64) {
	degree := 1
	for _, f := range b.Fields {
		degree = max(degree, f.Degree)
	}
	lay := layUnstructured
	if b.Mesh.Divisions != nil {
		lay = layBox
	}
	l := lay(b.Mesh, degree)

	var atPoints, inCells []arrays.Field
	for i, u := range solutions {
		for _, q := range b.quantities() {
			for k, part := range b.parts(u) {
				name := fmt.Sprint(q.name, "_", i, [2]string{"", "_im"}[k])
				atPoints = append(atPoints, arrays.Field{Name: name, Values: b.atNodes(l, q, part)})
			}
		}
		shape := b.shape(points[i])
		if b.Moved != nil {
			atPoints = append(atPoints, arrays.Field{Name: fmt.Sprint("deform_", i), Values: b.displacements(l, shape)})
		}
		if b.Coefficient != nil {
			values := make([]float64, len(l.centres))
			for k, at := range l.centres {
				values[k] = b.Coefficient(points[i], at.Cell, position(shape, at))
			}
			inCells = append(inCells, arrays.Field{Name: fmt.Sprint("a_", i), Values: values})
		}
	}
	arrays.WriteVTK(w, l.grid, atPoints, inCells)
}

// atNodes returns a value at each node, or three for a vector, as VTK wants even in the plane.
func (b *Body) atNodes(l layout, q quantity, u []float64) []float64 {
	width := 1
	if len(q.fields) > 1 {
		width = 3
	}
	values := make([]float64, width*len(l.nodes))
	for node, at := range l.nodes {
		for component, field := range q.fields {
			values[width*node+component] = b.Value(u, field, at)
		}
	}
	return values
}

func (b *Body) displacements(l layout, moved *mesh.Mesh) []float64 {
	values := make([]float64, 0, 3*len(l.nodes))
	for _, at := range l.nodes {
		from := position(b.Mesh, at)
		for axis, to := range position(moved, at) {
			values = append(values, to-from[axis])
		}
	}
	return values
}

// layBox makes a uniform grid of the nodes of a box. For degree 2 it halves the cells along each axis.
func layBox(m *mesh.Mesh, degree int) layout {
	lo, hi := bounds(m.Points)
	grid := arrays.UniformGrid{Points: [3]int{1, 1, 1}, Origin: lo, Spacing: [3]float64{1, 1, 1}}
	for axis, n := range m.Divisions {
		grid.Points[axis] = degree*n + 1
		grid.Spacing[axis] = (hi[axis] - lo[axis]) / float64(degree*n)
	}

	// places lists the points at offset, offset + 1, ... steps of the grid along each axis, with x fastest.
	places := func(offset float64) []mesh.Location {
		all := []mesh.Location{{}}
		stride := 1
		for axis, n := range m.Divisions {
			var longer []mesh.Location
			for step := offset; step <= float64(degree*n); step++ {
				cell := min(int(step)/degree, n-1)
				for _, at := range all {
					at.Cell += int32(cell * stride)
					at.Local[axis] = step/float64(degree) - float64(cell)
					longer = append(longer, at)
				}
			}
			all = longer
			stride *= n
		}
		return all
	}
	return layout{grid: grid, nodes: places(0), centres: places(half)}
}

// layUnstructured lists the cells of a mesh, and numbers their nodes as it meets them.
func layUnstructured(m *mesh.Mesh, degree int) layout {
	var l layout
	var grid arrays.UnstructuredGrid
	numbers := map[[8]int32]int32{}
	for c, cell := range m.Cells {
		kind := cellTypes[cell.Shape]
		nodes := kind.nodes
		if degree == 1 {
			nodes = nodes[:cell.Shape.Corners()]
		}
		listed := arrays.Cell{Type: kind.numbers[degree-1]}
		for _, local := range nodes {
			key := span(cell, local)
			if _, known := numbers[key]; !known {
				at := mesh.Location{Cell: int32(c), Local: local}
				numbers[key] = int32(len(l.nodes))
				l.nodes = append(l.nodes, at)
				grid.Points = append(grid.Points, position(m, at))
			}
			listed.Points = append(listed.Points, numbers[key])
		}
		grid.Cells = append(grid.Cells, listed)
		l.centres = append(l.centres, centre(m, int32(c)))
	}
	l.grid = grid
	return l
}

// span names a node by the vertices of which it is the mean, and so in the same way in all the cells that share it.
func span(cell mesh.Element, local mesh.Point) [8]int32 {
	vertices := [8]int32{-1, -1, -1, -1, -1, -1, -1, -1}
	for corner, v := range cell.Corners() {
		if weight(cell.Shape, corner, local) > 0 {
			vertices[corner] = v
		}
	}
	slices.Sort(vertices[:])
	return vertices
}
