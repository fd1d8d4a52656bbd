package grid

import (
	"fmt"
	"io"
	"math"

	"github.com/rombench/rombench/harness/internal/input/arrays"
	"github.com/rombench/rombench/harness/internal/problem/raster"
)

// coordinates returns, for each axis, so many equally spaced points along a unit length, with both ends.
func (s Space) coordinates(steps int) [][]float64 {
	all := make([][]float64, len(s.Axes))
	for axis, a := range s.Axes {
		for k := range a.Length*steps + 1 {
			all[axis] = append(all[axis], float64(k)/float64(steps))
		}
	}
	return all
}

// Paint shows the real part of a complex field, and the length of a vector field half way up z.
func (m meshed) Paint(y, u, difference []float64) *raster.Fields {
	f := &raster.Fields{}
	at := m.coordinates(48 / m.Axes[X].Length)
	if m.Equation.Outline.Complex {
		f.Shows = "real part"
	} else if len(at) > Z {
		at[Z] = []float64{float64(m.Axes[Z].Length) / 2}
		f.Shows = fmt.Sprint("length at z = ", at[Z][0])
	}
	field := func(u []float64) raster.Field {
		values := m.Sample(u[:m.Unknowns()], 0, at...)
		for component := 1; component < m.Components; component++ {
			for k, v := range m.Sample(u, component, at...) {
				values[k] = math.Hypot(values[k], v)
			}
		}
		return raster.NewField(len(at[X]), values)
	}
	f.Solution, f.Error = field(u), field(difference)
	if m.Coefficient != nil {
		f.Coefficient = raster.NewField(m.Blocks*m.Axes[X].Length, m.Coefficient(y))
	}
	return f
}

// WriteVTK writes each solution at all the nodes, and its coefficient in the elements.
func (m meshed) WriteVTK(w io.Writer, points, solutions [][]float64) {
	at := m.coordinates(m.Mesh)
	n := m.Unknowns()
	nodes := [3]int{1, 1, 1}
	for axis := range at {
		nodes[axis] = len(at[axis])
	}
	var atPoints, inCells []arrays.Field
	for i, u := range solutions {
		for part, suffix := range []string{"", "_im"}[:len(u)/n] {
			values := make([]float64, nodes[X]*nodes[Y]*nodes[Z]*m.Components)
			for component := range m.Components {
				for k, v := range m.Sample(u[part*n:][:n], component, at...) {
					values[k*m.Components+component] = v
				}
			}
			atPoints = append(atPoints, arrays.Field{Name: fmt.Sprint("u_", i, suffix), Values: values})
		}
		if m.Coefficient != nil {
			inCells = append(inCells, arrays.Field{Name: fmt.Sprint("a_", i), Values: m.inElements(m.Coefficient(points[i]))})
		}
	}
	arrays.WriteVTK(w, nodes, 1/float64(m.Mesh), atPoints, inCells)
}

// inElements spreads the values of the blocks over their elements.
func (m meshed) inElements(blocks []float64) (values []float64) {
	owners := []int{0}
	stride := 1
	for _, a := range m.Axes {
		var longer []int
		for e := range a.Length * m.Mesh {
			for _, block := range owners {
				longer = append(longer, block+e*m.Blocks/m.Mesh*stride)
			}
		}
		owners = longer
		stride = stride * a.Length * m.Blocks
	}
	for _, block := range owners {
		values = append(values, blocks[block])
	}
	return values
}
