package checkerboard

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/assembly"
	"github.com/rombench/rombench/fem/mesh"
)

// space returns the board's elements on the unit interval or square, held at zero around it.
func (b Board) space(dimension int) (*assembly.Space, error) {
	box, err := mesh.Box(make([]float64, dimension), slices.Repeat([]float64{1}, dimension), slices.Repeat([]int{b.Mesh}, dimension))
	if err != nil {
		return nil, fmt.Errorf("checkerboard: %w", err)
	}
	space, err := assembly.NewSpace(box, b.Degree)
	if err != nil {
		return nil, fmt.Errorf("checkerboard: %w", err)
	}
	var boundary []mesh.Element
	for _, group := range box.Groups {
		boundary = append(boundary, group.Elements...)
	}
	held, err := space.NodesOn(0, boundary)
	if err != nil {
		return nil, fmt.Errorf("checkerboard: %w", err)
	}
	return space.Holding(0, held), nil
}

// line returns the space along one side. The board's own is the tensor product of two of
// these, so a sensor or a picture needs no mesh of the square. It panics if the board has no valid mesh and degree.
func (b Board) line() *assembly.Space {
	space, err := b.space(1)
	if err != nil {
		panic(err)
	}
	return space
}

// square returns the cells of one square of the board, numbered as in Layout.
func (b Board) square(number int) assembly.Domain {
	width := b.Mesh / Side
	first := (number/Side*b.Mesh + number%Side) * width
	cells := make([]int32, 0, width*width)
	for row := range width {
		for column := range width {
			cells = append(cells, int32(first+row*b.Mesh+column))
		}
	}
	return assembly.Domain{Cells: cells}
}

// stiffness integrates scale · grad v · grad u.
func stiffness(space *assembly.Space, over assembly.Domain, scale float64) *fem.Sparse {
	dx := assembly.Factor{Derivative: assembly.DX}
	dy := assembly.Factor{Derivative: assembly.DY}
	return space.Matrix(over,
		assembly.Product{Test: dx, Trial: dx, Scale: scale},
		assembly.Product{Test: dy, Trial: dy, Scale: scale})
}

// Sensor returns the functional u ↦ ∫ u·exp(-lambda·|p - (x, y)|²) dp.
func (b Board) Sensor(x, y, lambda float64) []float64 {
	line := b.line()
	across := line.Gaussian(0, mesh.Point{x}, lambda)
	functional := make([]float64, 0, b.Unknowns())
	for _, vertical := range line.Gaussian(0, mesh.Point{y}, lambda) {
		for _, horizontal := range across {
			functional = append(functional, horizontal*vertical)
		}
	}
	return functional
}

// Sample evaluates the function with nodal values u on a grid of side × side
// points that includes the boundary, row by row from the origin.
func (b Board) Sample(u []float64, side int) []float64 {
	line := b.line()
	ticks := make([]mesh.Location, side)
	for k := range ticks {
		t := float64(k*b.Mesh) / float64(max(side-1, 1))
		cell := min(int(t), b.Mesh-1)
		ticks[k] = mesh.Location{Cell: int32(cell), Local: mesh.Point{t - float64(cell)}}
	}

	values := make([]float64, 0, side*side)
	n := b.interior()
	for _, y := range ticks {
		// This is u along the horizontal line at y.
		section := make([]float64, n)
		rows, weights := line.Probe(assembly.Factor{}, y)
		for k, row := range rows {
			floats.AddScaled(section, weights[k], u[int(row)*n:][:n])
		}
		for _, x := range ticks {
			values = append(values, line.Evaluate(section, assembly.Factor{}, x))
		}
	}
	return values
}
