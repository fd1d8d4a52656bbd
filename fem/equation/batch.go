package equation

import (
	"encoding/binary"

	"github.com/rombench/rombench/fem/internal/lanes"
)

// The truth works out a pointwise term element by element, and many elements at once, one in each lane of the
// vector registers. It finds the elements from the maps alone, so they may come from any discretisation.

// An element is a run of points, none of which has an unknown in any map that the first point lacks.
// Each map is a small dense matrix on it.
type element struct{ first, points int }

const (
	// The longest element bounds the zeros that are stored for a run that is one only by chance.
	longestElement = 64
	// A batch is full at about this many points. Fewer would not repay the calls, and more would not stay in the nearest caches.
	pointsOfBatch = 256
)

// A batch is elements of one shape. Every list of numbers in it has those of all its elements side by side.
type batch struct {
	width, points int // the elements, and the points of each
	// start is where the batch begins in a column that has a number for each point, in the order of the batches.
	start int
	maps  []batchMap
}

// A batchMap is one map on the elements of a batch.
type batchMap struct {
	// Element l has unknowns[j*width+l] as its unknown j, whose entry at point i is entries[(j*points+i)*width+l].
	unknowns []int32
	entries  []float64
}

// batches divides the points of a term among batches. It also returns the points in the order of the batches.
func (p *Pointwise) batches() (batches []batch, order []int) {
	order = make([]int, 0, p.Points())
	for _, group := range p.groups() {
		b := batch{width: len(group), points: group[0].points, start: len(order)}
		for i := range b.points {
			for _, e := range group {
				order = append(order, e.first+i)
			}
		}
		for _, m := range p.Maps {
			b.maps = append(b.maps, m.on(group))
		}
		batches = append(batches, b)
	}
	return batches, order
}

// groups returns the elements of each batch. They have the same number of points, and of unknowns in each map.
func (p *Pointwise) groups() (groups [][]element) {
	latest := map[string]int{} // the group of each shape
	var shape []byte
	for first := 0; first < p.Points(); {
		e := p.elementFrom(first)
		shape = binary.AppendUvarint(shape[:0], uint64(e.points))
		for _, m := range p.Maps {
			cols, _ := m.row(first)
			shape = binary.AppendUvarint(shape, uint64(len(cols)))
		}
		g, isKnown := latest[string(shape)]
		if !isKnown || isFull(groups[g]) {
			g = len(groups)
			latest[string(shape)] = g
			groups = append(groups, nil)
		}
		groups[g] = append(groups[g], e)
		first += e.points
	}
	return groups
}

// isFull reports whether a group has enough points, in whole strips of lanes.
func isFull(group []element) bool {
	return len(group)%lanes.Wide == 0 && len(group)*group[0].points >= pointsOfBatch
}

// elementFrom returns the longest element that begins at a point.
func (p *Pointwise) elementFrom(first int) element {
	end := min(first+longestElement, p.Points())
	for _, m := range p.Maps {
		unknowns, _ := m.row(first)
		for i := first + 1; i < end; i++ {
			if cols, _ := m.row(i); !isSubsequence(cols, unknowns) {
				end = i
			}
		}
	}
	return element{first, end - first}
}

func isSubsequence(some, all []int32) bool {
	for _, v := range all {
		if len(some) > 0 && some[0] == v {
			some = some[1:]
		}
	}
	return len(some) == 0
}

// on returns the map on elements of one shape.
func (m Map) on(group []element) batchMap {
	width, points := len(group), group[0].points
	unknowns, _ := m.row(group[0].first)
	b := batchMap{make([]int32, len(unknowns)*width), make([]float64, len(unknowns)*points*width)}
	for l, e := range group {
		unknowns, _ = m.row(e.first)
		for j, unknown := range unknowns {
			b.unknowns[j*width+l] = unknown
		}
		for i := range points {
			cols, values := m.row(e.first + i)
			k := 0
			for j, unknown := range unknowns {
				if k < len(cols) && cols[k] == unknown {
					b.entries[(j*points+i)*width+l] = values[k]
					k++
				}
			}
		}
	}
	return b
}

// of returns the batch's part of a column that has a number for each point.
func (b *batch) of(column []float64) []float64 { return column[b.start:][:b.points*b.width] }

// block views numbers as a list for each element.
func (b *batch) block(numbers []float64) lanes.Block {
	return lanes.Block{Width: b.width, Data: numbers}
}

// apply sets values, one for each point, to the product of map m with u.
func (b *batch) apply(values []float64, m int, u, scratch []float64) {
	on := &b.maps[m]
	local := scratch[:len(on.unknowns)]
	for k, i := range on.unknowns {
		local[k] = u[i]
	}
	clear(values)
	lanes.MulEach(b.block(values), lanes.Strided{Data: on.entries, Row: b.width, Col: len(values)}, b.block(local))
}

// integrate adds to local, which has a number for each unknown of each element, the product of the transpose of map m with values.
func (b *batch) integrate(local []float64, m int, values []float64) {
	lanes.MulEach(b.block(local), lanes.Strided{Data: b.maps[m].entries, Row: len(values), Col: b.width}, b.block(values))
}

// addTransposed adds to r the product of the transpose of map m with values.
func (b *batch) addTransposed(r []float64, m int, values, scratch []float64) {
	unknowns := b.maps[m].unknowns
	local := scratch[:len(unknowns)]
	clear(local)
	b.integrate(local, m, values)
	scatter(r, unknowns, local)
}

// scatter adds each number of local to its place in sums.
func scatter(sums []float64, places []int32, local []float64) {
	local = local[:len(places)]
	for k, place := range places {
		sums[place] += local[k]
	}
}
