package assembly

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/rombench/rombench/fem/internal/element"
	"github.com/rombench/rombench/fem/mesh"
)

// A layout is the nodes of one degree on a mesh. Those of a lower degree are among them.
type layout struct {
	mesh   *mesh.Mesh
	degree int
	nodes  []mesh.Point

	// For degree 2, cellNodes has stride entries for each cell. Unless
	// the mesh is a box, added has the nodes that are no vertices.
	cellNodes []int32
	stride    int
	added     map[spanKey]int32

	// alike is nil unless all cells are translations of one box. Then it has the lengths of its sides.
	alike *mesh.Point

	// rules keeps the quadrature rules that were used, as a *rule for each ruleKey.
	rules sync.Map
	// counters lends out a *[]int32 with a zero for each node, so that a small integral need not clear one.
	counters sync.Pool
}

// A spanKey identifies an edge, a face or a cell by the number of its vertices and the least four of them.
type spanKey struct {
	count int32
	least [4]int32
}

func keyOf(e *mesh.Element, span []int) spanKey {
	var vertices [8]int32
	for k, corner := range span {
		vertices[k] = e.Vertices[corner]
	}
	slices.Sort(vertices[:len(span)])
	return spanKey{count: int32(len(span)), least: [4]int32(vertices[:4])}
}

func newLayout(m *mesh.Mesh, degree int) (*layout, error) {
	l := &layout{mesh: m, degree: degree, nodes: m.Points, alike: commonCell(m)}
	l.counters.New = func() any {
		zeros := make([]int32, len(l.nodes))
		return &zeros
	}
	if degree == 1 {
		return l, nil
	}

	for _, cell := range m.Cells {
		l.stride = max(l.stride, referenceOf(cell.Shape).Count(degree))
	}
	if len(m.Points)+l.stride*len(m.Cells) > math.MaxInt32 {
		return nil, fmt.Errorf("%d cells are too many for degree 2", len(m.Cells))
	}
	if m.Divisions != nil {
		l.nodes = make([]mesh.Point, l.vertexNode(int32(len(m.Points)-1))+1)
	} else {
		l.nodes = slices.Clone(m.Points)
		l.added = map[spanKey]int32{}
	}
	l.cellNodes = make([]int32, l.stride*len(m.Cells))
	for c := range m.Cells {
		l.placeNodes(&m.Cells[c], l.cellNodes[c*l.stride:])
	}
	return l, nil
}

// placeNodes lists the nodes of degree 2 of a cell, and adds those that are new.
func (l *layout) placeNodes(cell *mesh.Element, nodes []int32) {
	for k, span := range referenceOf(cell.Shape).Spans {
		node, found := l.nodeAt(cell, span)
		if !found {
			node = int32(len(l.nodes))
			l.added[keyOf(cell, span)] = node
			l.nodes = append(l.nodes, mesh.Point{})
		}
		nodes[k] = node

		// A coordinate that all the vertices share is kept to the last digit.
		origin := l.mesh.Points[cell.Vertices[span[0]]]
		place := origin
		for _, corner := range span[1:] {
			for axis, x := range l.mesh.Points[cell.Vertices[corner]] {
				place[axis] += (x - origin[axis]) / float64(len(span))
			}
		}
		l.nodes[node] = place
	}
}

// nodeAt returns the node that is the mean of some corners of an element.
func (l *layout) nodeAt(e *mesh.Element, span []int) (node int32, found bool) {
	if len(span) > 1 && l.mesh.Divisions == nil {
		node, found = l.added[keyOf(e, span)]
		return node, found
	}
	// In a box the number of a node is an affine function of its place.
	sum := 0
	for _, corner := range span {
		sum += int(l.vertexNode(e.Vertices[corner]))
	}
	return int32(sum / len(span)), true
}

// vertexNode returns the node at a point of the mesh.
func (l *layout) vertexNode(vertex int32) int32 {
	if l.degree == 1 || l.mesh.Divisions == nil {
		return vertex
	}
	node := int32(0)
	stride := int32(1)
	for _, cells := range l.mesh.Divisions {
		points := int32(cells + 1)
		node += 2 * (vertex % points) * stride
		vertex /= points
		stride *= 2*points - 1
	}
	return node
}

// nodesOf returns a view of the nodes of a degree in a cell, in the order of its reference shape.
func (l *layout) nodesOf(cell int32, degree int) []int32 {
	e := &l.mesh.Cells[cell]
	if l.degree == 1 {
		return e.Corners()
	}
	return l.cellNodes[int(cell)*l.stride:][:referenceOf(e.Shape).Count(degree)]
}

// corners returns the places of the vertices of a cell, relative to the first one.
func (l *layout) corners(cell int32) [8]mesh.Point {
	e := &l.mesh.Cells[cell]
	if l.alike == nil {
		return element.Offsets(l.mesh.Points, e.Corners())
	}
	var corners [8]mesh.Point
	for k, corner := range referenceOf(e.Shape).Nodes[:e.Shape.Corners()] {
		for axis, length := range l.alike {
			corners[k][axis] = corner[axis] * length
		}
	}
	return corners
}
