package mesh

import (
	"fmt"
	"math"
	"slices"
)

// boxSides names the low and the high end of each axis.
var boxSides = [3][2]string{{"left", "right"}, {"bottom", "top"}, {"front", "back"}}

// Box cuts the box from lo to hi into equal intervals, rectangles or bricks, so many along each axis.
// Points and cells are numbered with x fastest, then y and z.
//
// Its groups are the boundaries "left" and "right" at the ends of x, "bottom" and "top" at
// those of y, "front" and "back" at those of z, and the point "origin" at lo.
func Box(lo, hi []float64, cells []int) (*Mesh, error) {
	if err := checkBox(lo, hi, cells); err != nil {
		return nil, err
	}
	dimension := len(cells)
	m := &Mesh{Dimension: dimension, Divisions: slices.Clone(cells)}
	counts := [3]int{1, 1, 1}
	copy(counts[:], cells)
	ticks := [3][]float64{{0}, {0}, {0}}
	for axis, n := range cells {
		ticks[axis] = divide(lo[axis], hi[axis], n)
	}

	m.Points = make([]Point, 0, len(ticks[0])*len(ticks[1])*len(ticks[2]))
	for _, z := range ticks[2] {
		for _, y := range ticks[1] {
			for _, x := range ticks[0] {
				m.Points = append(m.Points, Point{x, y, z})
			}
		}
	}

	for _, names := range boxSides[:dimension] {
		for _, name := range names {
			m.Groups = append(m.Groups, Group{Name: name, Dimension: dimension - 1})
		}
	}
	m.Cells = make([]Element, 0, counts[0]*counts[1]*counts[2])
	for k := range counts[2] {
		for j := range counts[1] {
			for i := range counts[0] {
				m.addBoxCell([3]int{i, j, k}, len(ticks[0]), len(ticks[1]))
			}
		}
	}
	m.Groups = append(m.Groups, Group{Name: "origin", Elements: []Element{{Shape: Vertex}}})
	return m, nil
}

func checkBox(lo, hi []float64, cells []int) error {
	if len(cells) < 1 || len(cells) > 3 || len(lo) != len(cells) || len(hi) != len(cells) {
		return fmt.Errorf("a box needs two ends and a number of cells for each of 1 to 3 axes, not %v, %v and %v", lo, hi, cells)
	}
	points := 1.0
	for axis, n := range cells {
		length := hi[axis] - lo[axis]
		if n < 1 || !(length > 0) || math.IsInf(length, 0) {
			return fmt.Errorf("the interval from %g to %g cannot be cut into %d cells", lo[axis], hi[axis], n)
		}
		points *= float64(n) + 1
	}
	if points > math.MaxInt32 {
		return fmt.Errorf("a box of %v cells has more than %d points", cells, math.MaxInt32)
	}
	return nil
}

// divide returns n + 1 equally spaced numbers from lo to hi.
func divide(lo, hi float64, n int) []float64 {
	ticks := make([]float64, n+1)
	for i := range n {
		ticks[i] = lo + (hi-lo)*float64(i)/float64(n)
	}
	ticks[n] = hi
	return ticks
}

// addBoxCell adds the cell with the given index along each axis, and its sides on the boundary.
// The box has so many points across x, and up y.
func (m *Mesh) addBoxCell(index [3]int, across, up int) {
	cell := Element{Shape: [...]Shape{Interval, Quadrilateral, Hexahedron}[m.Dimension-1]}
	reference := cell.Shape.reference()
	for v, corner := range reference.Nodes[:reference.Corners] {
		i := index[0] + int(corner[0])
		j := index[1] + int(corner[1])
		k := index[2] + int(corner[2])
		cell.Vertices[v] = int32((k*up+j)*across + i)
	}
	m.Cells = append(m.Cells, cell)

	// The sides of these shapes are in the order of boxSides.
	for axis, n := range m.Divisions {
		for end, outermost := range [2]int{0, n - 1} {
			if index[axis] == outermost {
				side := 2*axis + end
				facet := Facet{Cell: int32(len(m.Cells) - 1), Side: uint8(side)}
				m.Groups[side].Elements = append(m.Groups[side].Elements, m.Side(facet))
			}
		}
	}
}
