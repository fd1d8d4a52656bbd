package drawing

import "github.com/rombench/rombench/fem/mesh"

// OfValues returns a body whose state is a single function: its value in each cell, or else at each point of the mesh.
func OfValues(m *mesh.Mesh, inCells bool) *Body {
	value := func(u []float64, _ int, at mesh.Location) (sum float64) {
		if inCells {
			return u[at.Cell]
		}
		cell := &m.Cells[at.Cell]
		for corner, v := range cell.Corners() {
			sum += weight(cell.Shape, corner, at.Local) * u[v]
		}
		return sum
	}
	return &Body{Mesh: m, Fields: []Field{{Name: "u", Degree: 1}}, Value: value}
}
