package mesh

import (
	"fmt"
	"slices"
)

// Facet is one side of a cell: a face in three dimensions, an edge in two, and an end in one.
// Its normal points out of that cell.
type Facet struct {
	Cell int32
	Side uint8
}

// Side returns a facet as an element.
func (m *Mesh) Side(f Facet) Element {
	cell := &m.Cells[f.Cell]
	side := &cell.Shape.reference().Sides[f.Side]
	e := Element{Shape: Shape(side.Shape)}
	for k, v := range side.Corners {
		e.Vertices[k] = cell.Vertices[v]
	}
	return e
}

// Boundary returns the facets that belong to one cell only, in the order of their cells.
func (m *Mesh) Boundary() []Facet {
	around := m.cellsAround()
	var boundary []Facet
	for c, cell := range m.Cells {
		for side := range cell.Shape.reference().Sides {
			facet := Facet{Cell: int32(c), Side: uint8(side)}
			e := m.Side(facet)
			shares := func(other int32) bool { return other != facet.Cell && m.Cells[other].contains(&e) }
			if !slices.ContainsFunc(around.of(e.Vertices[0]), shares) {
				boundary = append(boundary, facet)
			}
		}
	}
	return boundary
}

// Facets returns, for each of the elements, the side of a cell that it is.
// One that lies between two cells is given to the first of them.
func (m *Mesh) Facets(elements []Element) ([]Facet, error) {
	around := m.cellsAround()
	facets := make([]Facet, len(elements))
	for k, e := range elements {
		facet, found := m.findSide(&e, around.of(e.Vertices[0]))
		if !found {
			return nil, fmt.Errorf("the %v at %.6g is no side of a cell", e.Shape, m.trim(m.Centre(e)))
		}
		facets[k] = facet
	}
	return facets, nil
}

func (m *Mesh) findSide(e *Element, cells []int32) (Facet, bool) {
	for _, c := range cells {
		for side := range m.Cells[c].Shape.reference().Sides {
			facet := Facet{Cell: c, Side: uint8(side)}
			if candidate := m.Side(facet); candidate.Shape == e.Shape && e.contains(&candidate) {
				return facet, true
			}
		}
	}
	return Facet{}, false
}

// contains reports whether e has all the vertices of part.
func (e *Element) contains(part *Element) bool {
	corners := e.Corners()
	for _, v := range part.Corners() {
		if !slices.Contains(corners, v) {
			return false
		}
	}
	return true
}

// cellLists has a list of cells for each of some places, one after the other.
type cellLists struct {
	start []int
	cells []int32
}

func (l cellLists) of(place int32) []int32 { return l.cells[l.start[place]:l.start[place+1]] }

// listCells sorts the cells into so many lists. Each goes to those that placesOf names.
func (m *Mesh) listCells(places int, placesOf func(cell int32) []int32) cellLists {
	l := cellLists{start: make([]int, places+1)}
	for c := range m.Cells {
		for _, place := range placesOf(int32(c)) {
			l.start[place+1]++
		}
	}
	for place := range places {
		l.start[place+1] += l.start[place]
	}
	l.cells = make([]int32, l.start[places])
	next := slices.Clone(l.start)
	for c := range m.Cells {
		for _, place := range placesOf(int32(c)) {
			l.cells[next[place]] = int32(c)
			next[place]++
		}
	}
	return l
}

// cellsAround lists the cells around each point.
func (m *Mesh) cellsAround() cellLists {
	return m.listCells(len(m.Points), func(cell int32) []int32 { return m.Cells[cell].Corners() })
}
