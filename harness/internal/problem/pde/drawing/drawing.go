// Package drawing shows the fields of a problem on any mesh: as coarse pictures for a report, and in full as VTK.
package drawing

import (
	"slices"
	"strings"

	"github.com/rombench/rombench/fem/mesh"
)

// Body is a mesh with fields on it. It is a problem.Painter.
type Body struct {
	Mesh   *mesh.Mesh
	Fields []Field
	// Complex says that a state is the real parts of the unknowns, followed by their imaginary parts.
	Complex bool
	// Value returns a field of the real unknowns u at a place, with the fixed values filled in.
	Value func(u []float64, field int, at mesh.Location) float64
	// Moved returns where the points of the mesh are at the parameters y. It is nil if they stay where they are.
	Moved func(y []float64) []mesh.Point
	// Coefficient, unless it is nil, is shown beside the solution. It is given a cell, and a point in it of the moved body.
	Coefficient func(y []float64, cell int32, x mesh.Point) float64
}

// Field is one real or complex function of a state.
type Field struct {
	Name   string
	Degree int
}

// A quantity is a field by itself, or the components of a vector.
type quantity struct {
	name   string
	fields []int
}

// quantities joins into vectors the fields that follow each other and are named as components are.
func (b *Body) quantities() []quantity {
	var names []string
	for _, f := range b.Fields {
		names = append(names, f.Name)
	}
	dimension := b.Mesh.Dimension
	var all []quantity
	for next := 0; next < len(names); next += len(all[len(all)-1].fields) {
		q := quantity{name: names[next], fields: []int{next}}
		if dimension > 1 && next+dimension <= len(names) {
			stem, isVector := vectorName(names[next : next+dimension])
			if isVector && (stem == q.name || !slices.Contains(names, stem)) {
				q = quantity{name: stem, fields: []int{next, next + 1, next + 2}[:dimension]}
			}
		}
		all = append(all, q)
	}
	return all
}

// vectorName returns "d" for the components dx and dy, or d1 and d2, and "u" for u and v.
func vectorName(components []string) (name string, isVector bool) {
	if slices.Equal(components, []string{"u", "v", "w"}[:len(components)]) {
		return "u", true
	}
	for _, endings := range []string{"xyz", "123"} {
		stem := strings.TrimSuffix(components[0], endings[:1])
		matches := stem != ""
		for k, component := range components {
			matches = matches && component == stem+endings[k:k+1]
		}
		if matches {
			return stem, true
		}
	}
	return "", false
}

// parts returns the real part of a state and, if it has one, the imaginary part.
func (b *Body) parts(u []float64) [][]float64 {
	if !b.Complex {
		return [][]float64{u}
	}
	return [][]float64{u[:len(u)/2], u[len(u)/2:]}
}

// shape returns the mesh as it is at the parameters y.
func (b *Body) shape(y []float64) *mesh.Mesh {
	if b.Moved == nil {
		return b.Mesh
	}
	return &mesh.Mesh{Dimension: b.Mesh.Dimension, Points: b.Moved(y), Cells: b.Mesh.Cells}
}
