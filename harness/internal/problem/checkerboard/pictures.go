package checkerboard

import (
	"fmt"
	"io"

	"github.com/rombench/rombench/fem/checkerboard"
	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/problem/raster"
)

func (b board) Paint(y, u, difference []float64) *raster.Fields {
	// Both grids have a line on every edge of the board's squares.
	const smooth, rough = 3*checkerboard.Side + 1, 6*checkerboard.Side + 1
	return &raster.Fields{
		Coefficient: raster.NewField(checkerboard.Side, b.Coefficient(y)),
		Solution:    raster.NewField(smooth, b.Sample(u, smooth)),
		Error:       raster.NewField(rough, b.Sample(difference, rough)),
	}
}

// WriteVTK writes each solution at the nodes, boundary included, and its coefficient between them.
func (b board) WriteVTK(w io.Writer, points, solutions [][]float64) {
	cells := b.Mesh * b.Degree
	var atPoints, inCells []arrays.Field
	for i, u := range solutions {
		squares := b.Coefficient(points[i])
		a := make([]float64, cells*cells)
		for k := range a {
			a[k] = squares[k/cells*checkerboard.Side/cells*checkerboard.Side+k%cells*checkerboard.Side/cells]
		}
		atPoints = append(atPoints, arrays.Field{Name: fmt.Sprint("u_", i), Values: b.Sample(u, cells+1)})
		inCells = append(inCells, arrays.Field{Name: fmt.Sprint("a_", i), Values: a})
	}
	spacing := 1 / float64(cells)
	grid := arrays.UniformGrid{Points: [3]int{cells + 1, cells + 1, 1}, Spacing: [3]float64{spacing, spacing, 1}}
	arrays.WriteVTK(w, grid, atPoints, inCells)
}
