package dissection

import (
	"math"
	"slices"
)

// A refiner improves cuts by the moves of Fiduccia and Mattheyses, in the form
// for vertex separators: a node leaves the separator for one side, and pulls its
// neighbours on the other side into it.
type refiner struct {
	total         int32   // the weight of the graph
	pull          []int32 // for a node of the separator, the weight that its move would pull in
	queue         queue
	moved, pulled []int32 // out of and into the separator, during a sweep
}

// cost is |S| / (|L| |R|), and infinite for a cut that is out of balance.
func (r *refiner) cost(weight [3]int32) float64 {
	a, b := float64(weight[left]), float64(weight[right])
	if max(a, b) > largest*float64(r.total) {
		return math.Inf(1)
	}
	return float64(weight[separator]) / (a * b)
}

// grow returns the best cut on the way of a region that spreads from a seed.
func (r *refiner) grow(g *weighted, seed int32) cut {
	c := cut{make([]side, g.Len()), []int32{seed}, [3]int32{left: r.total - g.weight[seed], separator: g.weight[seed]}}
	c.sides[seed] = separator
	r.sweep(g, &c, right, g.Len())
	return c
}

// refine sweeps to either side in turn, the lighter first, until neither gains.
func (r *refiner) refine(g *weighted, c *cut) {
	to := left
	if c.weight[right] < c.weight[left] {
		to = right
	}
	const mostSweeps = 20
	failed := 0 // sweeps in a row
	for range mostSweeps {
		if r.sweep(g, c, to, min(3*len(c.nodes), 1000)) {
			failed = 0
		} else {
			failed++
		}
		if failed == 2 {
			return
		}
		to = 1 - to
	}
}

// sweep moves nodes to one side, always the one that adds least to the separator,
// until so many moves in a row bring no better cut. It goes back to the best cut,
// and reports whether that is another than the first.
func (r *refiner) sweep(g *weighted, c *cut, to side, patience int) bool {
	from := 1 - to
	sides := c.sides
	weight := c.weight
	r.queue.clear()
	for _, v := range c.nodes {
		pull := int32(0)
		for _, w := range g.Neighbours(v) {
			if sides[w] == from {
				pull += g.weight[w]
			}
		}
		r.pull[v] = pull
		r.queue.push(v, g.weight[v]-pull)
	}
	moved, pulled := r.moved[:0], r.pulled[:0]
	best := r.cost(weight)
	keepMoved := 0
	keepPulled := 0
	for len(moved)-keepMoved < patience && float64(weight[to]) < largest*float64(r.total) {
		v, _ := r.queue.pop()
		if v == none {
			break
		}
		if sides[v] != separator {
			continue // gains only rise, so a node's latest entry comes first
		}
		sides[v] = to
		moved = append(moved, v)
		weight[separator] -= g.weight[v]
		weight[to] += g.weight[v]
		for _, u := range g.Neighbours(v) {
			if sides[u] != from {
				continue
			}
			sides[u] = separator
			pulled = append(pulled, u)
			weight[from] -= g.weight[u]
			weight[separator] += g.weight[u]
			pull := int32(0)
			for _, w := range g.Neighbours(u) {
				switch sides[w] {
				case from:
					pull += g.weight[w]
				case separator:
					r.pull[w] -= g.weight[u]
					r.queue.push(w, g.weight[w]-r.pull[w])
				}
			}
			r.pull[u] = pull
			r.queue.push(u, g.weight[u]-pull)
		}
		if cost := r.cost(weight); cost < best {
			best = cost
			keepMoved = len(moved)
			keepPulled = len(pulled)
			c.weight = weight
		}
	}
	for _, v := range moved[keepMoved:] {
		sides[v] = separator
	}
	for _, v := range pulled[keepPulled:] {
		sides[v] = from
	}
	c.nodes = slices.DeleteFunc(append(c.nodes, pulled[:keepPulled]...), func(v int32) bool { return sides[v] != separator })
	r.moved, r.pulled = moved, pulled
	return keepMoved > 0
}
