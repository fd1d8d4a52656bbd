package dissection

// Graph lists the neighbours of node i in Adjacent[Start[i]:Start[i+1]]. Every
// edge is listed from both ends, and a node may list itself.
type Graph struct {
	Start, Adjacent []int32
}

// Len returns the number of nodes.
func (g Graph) Len() int { return len(g.Start) - 1 }

// Neighbours returns the nodes adjacent to v.
func (g Graph) Neighbours(v int32) []int32 { return g.Adjacent[g.Start[v]:g.Start[v+1]] }

// none stands where there is no node.
const none = -1

func nones(n int) []int32 {
	s := make([]int32, n)
	for i := range s {
		s[i] = none
	}
	return s
}

// A weighted graph has no loops, and its nodes and edges stand for several of another graph.
type weighted struct {
	Graph
	weight []int32 // of each node; nil for all ones
	bond   []int32 // the weight of each edge, beside Adjacent; nil for all ones
}

func weightAt(weights []int32, i int32) int32 {
	if weights == nil {
		return 1
	}
	return weights[i]
}

// A grouping gathers some of the nodes of a graph into disjoint sets.
type grouping struct {
	members Graph   // the nodes of each group
	group   []int32 // of each node, or none
}

func newGrouping(nodes int) *grouping {
	return &grouping{Graph{make([]int32, 1, nodes+1), make([]int32, 0, nodes)}, nones(nodes)}
}

// add puts v into the open group.
func (p *grouping) add(v int32) {
	p.group[v], p.members.Adjacent = int32(p.members.Len()), append(p.members.Adjacent, v)
}

// close ends the open group, and opens the next.
func (p *grouping) close() {
	p.members.Start = append(p.members.Start, int32(len(p.members.Adjacent)))
}

// contract returns the graph that has a node for each group.
func (g *weighted) contract(p *grouping) *weighted {
	n := p.members.Len()
	edges := int32(0)
	for _, v := range p.members.Adjacent {
		edges += g.Start[v+1] - g.Start[v]
	}
	start := make([]int32, n+1)
	weight := make([]int32, n)
	adjacent := make([]int32, edges)
	bond := make([]int32, edges)
	slot := nones(n)
	end := int32(0) // where each group last appeared in adjacent
	for c := range int32(n) {
		for _, v := range p.members.Neighbours(c) {
			weight[c] += weightAt(g.weight, v)
			for e := g.Start[v]; e < g.Start[v+1]; e++ {
				d := p.group[g.Adjacent[e]]
				if d == none || d == c {
					continue
				}
				if slot[d] < start[c] {
					slot[d], adjacent[end] = end, d
					end++
				}
				bond[slot[d]] += weightAt(g.bond, e)
			}
		}
		start[c+1] = end
	}
	return &weighted{Graph{start, adjacent[:end]}, weight, bond[:end]}
}

// twins groups the given nodes by their neighbourhoods, themselves included,
// which joins the unknowns of one mesh node (Ashcraft, SIAM J. Sci. Comput. 16,
// 1995). A chance collision of the hashes would only cost some fill.
func (g Graph) twins(nodes []int32) *grouping {
	hash := make([]uint64, g.Len()) // zero outside nodes
	for _, v := range nodes {
		sum := scramble(v)
		for _, w := range g.Neighbours(v) {
			if w != v {
				sum += scramble(w)
			}
		}
		hash[v] = sum | 1
	}
	p := newGrouping(g.Len())
	for _, v := range nodes {
		if p.group[v] != none {
			continue
		}
		p.add(v)
		for _, w := range g.Neighbours(v) {
			if hash[w] == hash[v] && p.group[w] == none {
				p.add(w)
			}
		}
		p.close()
	}
	return p
}

// scramble is a fixed pseudo-random function.
func scramble(v int32) uint64 {
	const golden = 0x9e3779b97f4a7c15
	x := uint64(v+1) * golden
	x = (x ^ x>>32) * golden
	return x ^ x>>29
}

// match pairs each node with the free neighbour to which it is bound most
// strongly for that one's weight, as long as no pair outweighs limit.
func (g *weighted) match(limit int32) *grouping {
	p := newGrouping(g.Len())
	for v := range int32(g.Len()) {
		if p.group[v] != none {
			continue
		}
		p.add(v)
		mate := int32(none)
		bond := int64(0)
		weight := int64(1)
		for e := g.Start[v]; e < g.Start[v+1]; e++ {
			if w := g.Adjacent[e]; p.group[w] == none && g.weight[v]+g.weight[w] <= limit {
				if b := int64(weightAt(g.bond, e)); b*weight > bond*int64(g.weight[w]) {
					mate, bond, weight = w, b, int64(g.weight[w])
				}
			}
		}
		if mate != none {
			p.add(mate)
		}
		p.close()
	}
	return p
}

// A piece is a connected part of a graph, in which node i is names[i] of the whole.
type piece struct {
	weighted
	names []int32
}

// components returns the pieces that remain without the separator. Each is
// numbered breadth first, so that neighbours lie close together in memory.
func (p *piece) components(sides []side) (pieces []*piece) {
	local := nones(p.Len())
	queue := make([]int32, 0, p.Len())
	adjacent := make([]int32, 0, len(p.Adjacent))
	for root := range int32(p.Len()) {
		if sides[root] == separator || local[root] != none {
			continue
		}
		local[root] = 0
		queue = append(queue, root)
		start := []int32{0}
		for head := 0; head < len(queue); head++ {
			for _, w := range p.Neighbours(queue[head]) {
				if sides[w] == separator {
					continue
				}
				if local[w] == none {
					local[w] = int32(len(queue))
					queue = append(queue, w)
				}
				adjacent = append(adjacent, local[w])
			}
			start = append(start, int32(len(adjacent)))
		}
		weight := make([]int32, len(queue))
		for i, v := range queue {
			weight[i], queue[i] = p.weight[v], p.names[v]
		}
		pieces = append(pieces, &piece{weighted{Graph{start, adjacent}, weight, nil}, queue})
		queue = queue[len(queue):]
		adjacent = adjacent[len(adjacent):]
	}
	return pieces
}
