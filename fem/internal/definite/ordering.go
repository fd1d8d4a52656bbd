package definite

import (
	"slices"

	"github.com/rombench/rombench/fem/internal/dissection"
	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/parallel"
)

// An ordering numbers the unknowns of the materials first, one material after
// the other, and the rest, the skeleton, last. Each part is in nested dissection order.
type ordering struct {
	place        []int32 // the new number of each unknown
	interior     int     // how many belong to materials
	interiorEnds []int32 // of the supernodes
	skeletonEnds []int32 // counted from the start of the skeleton
}

// order chooses the ordering and records in each material where it lies.
// A skeleton that may be swept in blocks gets tight supernodes, since each zero in them costs all the lanes.
func order(g dissection.Graph, materials []material, inBlocks bool) ordering {
	o := ordering{place: make([]int32, g.Len())}
	var interior, skeleton []int32
	for k := range materials {
		m := &materials[k]
		m.lo = len(interior)
		m.hi = len(interior) + len(m.unknowns)
		interior = append(interior, m.unknowns...)
	}
	o.interior = len(interior)
	const groups = 8 // each takes memory for the whole graph
	ends := make([][]int32, min(groups, len(materials)))
	parallel.For(len(ends), func(k int) {
		lo := materials[k*len(materials)/len(ends)].lo
		hi := materials[(k+1)*len(materials)/len(ends)-1].hi
		for _, end := range dissection.Order(g, interior[lo:hi], dissection.Loose) {
			ends[k] = append(ends[k], int32(lo)+end)
		}
	})
	o.interiorEnds = slices.Concat(ends...)
	for i, v := range interior {
		o.place[v] = int32(i - o.interior)
	}
	for v, place := range o.place {
		if place == 0 {
			o.place[v] = int32(len(skeleton))
			skeleton = append(skeleton, int32(v))
		}
	}
	chosen := lanes.Sequence(len(skeleton))
	zeros := dissection.Loose
	if inBlocks {
		zeros = dissection.Tight
	}
	o.skeletonEnds = dissection.Order(skeletonGraph(g, materials, o.place, skeleton), chosen, zeros)
	for i, k := range chosen {
		o.place[skeleton[k]] = int32(i)
	}
	for v := range o.place {
		o.place[v] += int32(o.interior)
	}
	return o
}

// skeletonPlaces returns the number of each unknown within the skeleton, which is negative outside it.
func (o *ordering) skeletonPlaces() []int32 {
	local := slices.Clone(o.place)
	for v := range local {
		local[v] -= int32(o.interior)
	}
	return local
}

// skeletonGraph returns the graph that eliminating the materials leaves: node i
// is unknown skeleton[i], and local is the inverse of that map, negative elsewhere.
func skeletonGraph(g dissection.Graph, materials []material, local, skeleton []int32) dissection.Graph {
	borders := make([][]int, len(skeleton))
	for k, m := range materials {
		for _, v := range m.border {
			borders[local[v]] = append(borders[local[v]], k)
		}
	}
	out := dissection.Graph{Start: make([]int32, 1, len(skeleton)+1)}
	seenBy := make([]int, len(skeleton))
	for i, v := range skeleton {
		include := func(unknowns []int32) {
			for _, w := range unknowns {
				if j := local[w]; j >= 0 && seenBy[j] != i+1 {
					seenBy[j] = i + 1
					out.Adjacent = append(out.Adjacent, j)
				}
			}
		}
		include(g.Neighbours(v))
		for _, k := range borders[i] {
			include(materials[k].border)
		}
		out.Start = append(out.Start, int32(len(out.Adjacent)))
	}
	return out
}
