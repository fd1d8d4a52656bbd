package pde

import (
	"cmp"

	"github.com/rombench/rombench/fem/assembly"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/fem/mesh"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem/pde/drawing"
)

// painter returns the body with its fields, for pictures and VTK.
func (c *compiler) painter() (*drawing.Body, error) {
	b := &drawing.Body{
		Mesh:    c.body.Mesh,
		Complex: c.complex,
		Value: func(u []float64, field int, at mesh.Location) float64 {
			return c.space.Evaluate(u, assembly.Factor{Field: field}, at)
		},
	}
	for _, f := range c.fields {
		b.Fields = append(b.Fields, drawing.Field{Name: f.name, Degree: f.degree})
	}
	if c.deform != nil {
		b.Moved = c.mover()
	}
	var err error
	if c.picture != nil {
		b.Coefficient, err = c.pictured()
	}
	return b, err
}

// mover returns the function that gives the points of the deformed mesh.
func (c *compiler) mover() func(y []float64) []mesh.Point {
	positions := make([]evaluator, len(c.zones))
	for k, z := range c.zones {
		positions[k] = c.evaluator(z.position...)
	}
	return func(y []float64) []mesh.Point {
		moved := make([]mesh.Point, len(c.body.Points))
		done := make([]bool, len(moved))
		for k, z := range c.zones {
			var vertices []int32
			at := &assembly.Points{}
			for _, cell := range z.cells {
				for _, vertex := range c.body.Cells[cell].Corners() {
					if !done[vertex] {
						done[vertex] = true
						vertices = append(vertices, vertex)
						at.At = append(at.At, c.body.Points[vertex])
					}
				}
			}
			if vertices == nil {
				continue
			}
			for axis, values := range positions[k](y, at) {
				for i, vertex := range vertices {
					moved[vertex][axis] = values[i]
				}
			}
		}
		return moved
	}
}

// pictured returns the formula of the key "picture", as a function of a point of the deformed body.
func (c *compiler) pictured() (func(y []float64, cell int32, x mesh.Point) float64, error) {
	formulas := map[*zone]*formula.Expr{}
	for _, z := range c.zones {
		v := c.unmoved(z)
		formulas[z] = new(v.stateless(*c.picture).Expr())
		if err := cmp.Or(v.err, c.fault(*c.picture)); err != nil {
			return nil, err
		}
	}
	sized := false
	for _, e := range formulas {
		sized = sized || expression.Uses(*e, c.index(diameterSlot))
	}
	return func(y []float64, cell int32, x mesh.Point) float64 {
		values := make([]float64, c.index(normalSlot))
		copy(values, y)
		copy(values[c.index(coordinateSlot):], x[:])
		if sized {
			values[c.index(diameterSlot)] = c.diameterOf(cell)
		}
		return formulas[c.zoneOf[cell]].At(values)
	}, nil
}
