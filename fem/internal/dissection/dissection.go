// Package dissection orders the unknowns of a sparse symmetric matrix by nested
// dissection (George, SIAM J. Numer. Anal. 10, 1973), from its graph alone.
package dissection

import "slices"

// Graph lists the neighbours of node i in Adjacent[Start[i]:Start[i+1]]. A node
// may list itself.
type Graph struct {
	Start, Adjacent []int32
}

// Len returns the number of nodes.
func (g Graph) Len() int { return len(g.Start) - 1 }

// Neighbours returns the nodes adjacent to v.
func (g Graph) Neighbours(v int32) []int32 { return g.Adjacent[g.Start[v]:g.Start[v+1]] }

// leafSize is the size up to which a piece is eliminated as one dense block.
const leafSize = 12

// Order rearranges nodes, a subset of the graph, into an order of elimination.
// It returns the ends of consecutive groups, each a leaf or a separator, in
// postorder of the dissection tree. Every connected component of the subset
// ends up contiguous.
func Order(g Graph, nodes []int32) (ends []int32) {
	d := dissector{graph: g, level: make([]int32, g.Len()), queue: make([]int32, 0, len(nodes))}
	for i := range d.level {
		d.level[i] = outside
	}
	d.components(nodes, 0)
	return d.ends
}

// Values of dissector.level other than a distance.
const (
	unvisited = -1
	outside   = -2 // every node has this level between two steps
)

type dissector struct {
	graph Graph
	level []int32
	queue []int32 // the nodes of the last search, by level
	ends  []int32
}

func (d *dissector) mark(nodes []int32, level int32) {
	for _, v := range nodes {
		d.level[v] = level
	}
}

// search appends to the queue the unvisited nodes that seeds reach, breadth first.
func (d *dissector) search(seeds ...int32) {
	head := len(d.queue)
	d.mark(seeds, 0)
	queue, level := append(d.queue, seeds...), d.level //nolint:gocritic // stored back below
	for ; head < len(queue); head++ {
		v := queue[head]
		for _, w := range d.graph.Neighbours(v) {
			if level[w] == unvisited {
				level[w] = level[v] + 1
				queue = append(queue, w)
			}
		}
	}
	d.queue = queue
}

// components dissects each connected component of nodes, which start at the given offset of the order.
func (d *dissector) components(nodes []int32, offset int) {
	d.mark(nodes, unvisited)
	d.queue = d.queue[:0]
	var ends []int
	for _, v := range nodes {
		if d.level[v] == unvisited {
			d.search(v)
			ends = append(ends, len(d.queue))
		}
	}
	copy(nodes, d.queue)
	d.mark(nodes, outside)
	lo := 0
	for _, hi := range ends {
		d.dissect(nodes[lo:hi], offset+lo)
		lo = hi
	}
}

// dissect orders a connected piece whose nodes arrive in breadth-first order.
func (d *dissector) dissect(nodes []int32, offset int) {
	if len(nodes) > leafSize {
		if separator := d.separator(nodes); separator != nil {
			d.mark(separator, 0)
			rest := slices.DeleteFunc(nodes, func(v int32) bool { return d.level[v] == 0 })
			d.mark(separator, outside)
			copy(nodes[len(rest):], separator)
			d.components(rest, offset)
			nodes, offset = nodes[len(rest):], offset+len(rest)
		}
	}
	slices.Sort(nodes)
	d.ends = append(d.ends, int32(offset+len(nodes)))
}

// separator returns a small set whose removal splits the piece evenly, or nil
// if the piece is a clique. The candidates are level sets of distance functions.
// Distance from a far node gives curved cuts; distance from the middle of the
// farthest level, and then from the whole farthest level, gives straight ones.
func (d *dissector) separator(nodes []int32) []int32 {
	var best cut
	seeds := []int32{nodes[len(nodes)-1]}
	for attempt := range 4 {
		d.mark(nodes, unvisited)
		d.queue = d.queue[:0]
		d.search(seeds...)
		if c := d.bestLevel(); c.nodes != nil && (best.nodes == nil || c.cost < best.cost) {
			best = c
		}
		farthest := d.queue[d.firstAt(d.level[d.queue[len(nodes)-1]]):]
		if attempt < 2 {
			farthest = farthest[len(farthest)/(4-2*attempt):][:1]
		}
		seeds = append(seeds[:0], farthest...)
	}
	d.mark(nodes, outside)
	return best.nodes
}

type cut struct {
	nodes []int32
	cost  float64
}

// firstAt returns the position in the queue at which a level begins.
func (d *dissector) firstAt(level int32) int {
	i, _ := slices.BinarySearchFunc(d.queue, level, func(v, level int32) int { return int(d.level[v] - level) })
	return i
}

// bestLevel returns the cheapest cut near the median of the last search. A
// level is thinned to the nodes that touch the next one; the cost is the size
// of the cut over the product of the sizes of the two sides.
func (d *dissector) bestLevel() cut {
	n := len(d.queue)
	last := d.level[d.queue[n-1]]
	middle := min(d.level[d.queue[n/2]], last-1)
	reach := 1 + last/16
	var best cut
	var thinned []int32
	for level := max(0, middle-reach); level <= min(middle+reach, last-1); level++ {
		end := d.firstAt(level + 1)
		thinned = thinned[:0]
		for _, v := range d.queue[d.firstAt(level):end] {
			if slices.ContainsFunc(d.graph.Neighbours(v), func(w int32) bool { return d.level[w] > level }) {
				thinned = append(thinned, v)
			}
		}
		if near := end - len(thinned); near > 0 {
			cost := float64(len(thinned)) / (float64(near) * float64(n-end))
			if best.nodes == nil || cost < best.cost {
				best = cut{append(best.nodes[:0], thinned...), cost}
			}
		}
	}
	return best
}
