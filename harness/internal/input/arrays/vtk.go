package arrays

import (
	"fmt"
	"io"
)

// A Field has a value, or the three of a vector, at each point or in each cell of a grid.
type Field struct {
	Name   string
	Values []float64
}

// A Grid is the points and cells of a file in VTK's legacy format.
type Grid interface {
	// writeGeometry writes the part of the file that describes the grid, and returns the counts of its points and cells.
	writeGeometry(w io.Writer) (points, cells int)
}

// UniformGrid has so many equally spaced points along each axis. They and its cells are numbered with x fastest.
type UniformGrid struct {
	Points          [3]int
	Origin, Spacing [3]float64
}

func (g UniformGrid) writeGeometry(w io.Writer) (points, cells int) {
	fmt.Fprintln(w, "DATASET STRUCTURED_POINTS")
	fmt.Fprintln(w, "DIMENSIONS", g.Points[0], g.Points[1], g.Points[2])
	fmt.Fprintln(w, "ORIGIN", g.Origin[0], g.Origin[1], g.Origin[2])
	fmt.Fprintln(w, "SPACING", g.Spacing[0], g.Spacing[1], g.Spacing[2])
	points, cells = 1, 1
	for _, n := range g.Points {
		points *= n
		cells *= max(n-1, 1)
	}
	return points, cells
}

// UnstructuredGrid lists its points and cells.
type UnstructuredGrid struct {
	Points [][3]float64
	Cells  []Cell
}

// Cell is one of VTK's types of cell, by its number, with the indices of its points in VTK's order.
type Cell struct {
	Type   int
	Points []int32
}

func (g UnstructuredGrid) writeGeometry(w io.Writer) (points, cells int) {
	fmt.Fprintln(w, "DATASET UNSTRUCTURED_GRID")
	fmt.Fprintln(w, "POINTS", len(g.Points), "double")
	for _, p := range g.Points {
		fmt.Fprintln(w, p[0], p[1], p[2])
	}
	numbers := 0
	for _, cell := range g.Cells {
		numbers += 1 + len(cell.Points)
	}
	fmt.Fprintln(w, "CELLS", len(g.Cells), numbers)
	for _, cell := range g.Cells {
		fmt.Fprint(w, len(cell.Points))
		for _, point := range cell.Points {
			fmt.Fprint(w, " ", point)
		}
		fmt.Fprintln(w)
	}
	fmt.Fprintln(w, "CELL_TYPES", len(g.Cells))
	for _, cell := range g.Cells {
		fmt.Fprintln(w, cell.Type)
	}
	return len(g.Points), len(g.Cells)
}

// WriteVTK writes fields on a grid in VTK's legacy format.
func WriteVTK(w io.Writer, grid Grid, atPoints, inCells []Field) {
	fmt.Fprint(w, "# vtk DataFile Version 3.0\nrombench truth solutions\nASCII\n")
	points, cells := grid.writeGeometry(w)
	writeFields(w, "POINT_DATA", points, atPoints)
	writeFields(w, "CELL_DATA", cells, inCells)
}

func writeFields(w io.Writer, heading string, count int, fields []Field) {
	if len(fields) > 0 {
		fmt.Fprintln(w, heading, count)
	}
	for _, f := range fields {
		if len(f.Values) == count {
			fmt.Fprintf(w, "SCALARS %s double 1\nLOOKUP_TABLE default\n", f.Name)
		} else {
			fmt.Fprintf(w, "VECTORS %s double\n", f.Name)
		}
		for _, v := range f.Values {
			fmt.Fprintln(w, v)
		}
	}
}
