package mesh

import "math"

// Location is a point of a mesh, as a cell and the coordinates in its reference shape.
// That is the unit interval, square or cube, or the simplex with the unit vectors as edges.
type Location struct {
	Cell  int32
	Local Point
}

// slack is how far outside a cell a point may lie, as a fraction of the cell, and still be found in it.
const slack = 1e-9

// Locator finds the cells that hold points. It may be used by several goroutines at once.
type Locator struct {
	mesh *Mesh
	// A grid of equal bins covers the mesh, and lists the cells that may reach into each.
	lo, width Point
	bins      [3]int
	cells     cellLists
}

// Locator indexes the cells, in time and memory that grow about as their number does.
func (m *Mesh) Locator() *Locator {
	l := &Locator{mesh: m, bins: [3]int{1, 1, 1}, width: Point{1, 1, 1}}
	lo, hi := m.bounds(0)
	var meanSize Point
	for c := range m.Cells {
		cellLo, cellHi := m.bounds(int32(c))
		for axis := range m.Dimension {
			lo[axis] = min(lo[axis], cellLo[axis])
			hi[axis] = max(hi[axis], cellHi[axis])
			meanSize[axis] += (cellHi[axis] - cellLo[axis]) / float64(len(m.Cells))
		}
	}

	// Bins are twice as wide as the mean cell, unless that makes more bins than cells.
	wanted := 1.0
	for axis := range m.Dimension {
		wanted *= max(1, (hi[axis]-lo[axis])/(2*meanSize[axis]))
	}
	widen := 2 * math.Pow(max(1, wanted/float64(len(m.Cells))), 1/float64(m.Dimension))
	l.lo = lo
	for axis := range m.Dimension {
		l.bins[axis] = max(1, int((hi[axis]-lo[axis])/(widen*meanSize[axis])))
		l.width[axis] = (hi[axis] - lo[axis]) / float64(l.bins[axis])
	}

	var covered []int32
	l.cells = m.listCells(l.bins[0]*l.bins[1]*l.bins[2], func(cell int32) []int32 {
		cellLo, cellHi := m.bounds(cell)
		first := l.bin(cellLo)
		last := l.bin(cellHi)
		covered = covered[:0]
		for k := first[2]; k <= last[2]; k++ {
			for j := first[1]; j <= last[1]; j++ {
				for i := first[0]; i <= last[0]; i++ {
					covered = append(covered, l.index([3]int{i, j, k}))
				}
			}
		}
		return covered
	})
	return l
}

// bounds returns the corners of a box that holds a cell and its slack.
func (m *Mesh) bounds(cell int32) (lo, hi Point) {
	corners := m.Cells[cell].Corners()
	for axis := range m.Dimension {
		least, most := math.Inf(1), math.Inf(-1)
		for _, v := range corners {
			least = min(least, m.Points[v][axis])
			most = max(most, m.Points[v][axis])
		}
		margin := slack * (most - least)
		lo[axis], hi[axis] = least-margin, most+margin
	}
	return lo, hi
}

// bin returns the bin that is nearest to p.
func (l *Locator) bin(p Point) (bin [3]int) {
	for axis, x := range p {
		if steps := (x - l.lo[axis]) / l.width[axis]; steps > 0 {
			bin[axis] = int(min(steps, float64(l.bins[axis]-1)))
		}
	}
	return bin
}

func (l *Locator) index(bin [3]int) int32 { return int32((bin[2]*l.bins[1]+bin[1])*l.bins[0] + bin[0]) }

// Locate returns the first cell that holds p, or false if p is outside the mesh.
func (l *Locator) Locate(p Point) (Location, bool) {
	m := l.mesh
	for _, c := range l.cells.of(l.index(l.bin(p))) {
		if !m.near(c, p) {
			continue
		}
		cell := &m.Cells[c]
		offset := p
		for axis, x := range m.Points[cell.Vertices[0]] {
			offset[axis] -= x
		}
		reference := cell.Shape.reference()
		if local, found := reference.Invert(m.corners(c), offset); found && reference.Holds(local, slack) {
			return Location{Cell: c, Local: local}, true
		}
	}
	return Location{}, false
}

// near reports whether p is within the bounds of a cell.
func (m *Mesh) near(cell int32, p Point) bool {
	lo, hi := m.bounds(cell)
	for axis, x := range p {
		if !(lo[axis] <= x && x <= hi[axis]) {
			return false
		}
	}
	return true
}
