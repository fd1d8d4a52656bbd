package lu

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/parallel"
)

// Factor is A(θ) for one θ, scaled and factorised with threshold pivoting. Its solves are safe for concurrent use.
// The zero value is ready to factorise.
type Factor struct {
	pencil *Pencil
	*tree
	scales  []float64 // of the columns, and then of the rows
	records []record  // of the nodes
}

// Factorize makes f the factor of A(θ), in the memory of the last one if that was of the same pencil. It returns -1,
// or else an unknown whose column or row is zero. Any other singular matrix has a factor, whose solutions are huge.
// The result does not depend on the number of threads.
func (f *Factor) Factorize(p *Pencil, theta []float64) (unknown int) {
	if f.pencil != p {
		t := p.pivoting()
		*f = Factor{p, t, make([]float64, 2*p.n), newRecords(t.nodes, p.parts)}
	}
	a := p.sums.Get().(*sum)
	defer p.sums.Put(a)
	p.add(a, theta)
	if empty := p.equilibrate(a, f.scales); empty >= 0 {
		return empty
	}
	parallel.For(len(f.roots), func(k int) { f.subtree(f.roots[k], a.values).release() })
	return -1
}

// threadWork is the least work that is worth a thread.
const threadWork = 1e6

// subtree factorises the nodes up to s, and returns what is left of its front.
func (f *Factor) subtree(s int32, cells []float64) *front {
	nd := &f.nodes[s]
	children := make([]*front, len(nd.children))
	if len(children) > 1 && nd.work > 2*threadWork {
		parallel.For(len(children), func(k int) { children[k] = f.subtree(nd.children[k], cells) })
	} else {
		for k, c := range nd.children {
			children[k] = f.subtree(c, cells)
		}
	}
	fr := f.assemble(nd, cells, children)
	fr.eliminate(&f.records[s])
	return fr
}

// assemble returns the front of a node: its own pivots, those that its children
// left waiting, and the rest. It releases the children's fronts.
func (f *Factor) assemble(nd *node, cells []float64, children []*front) *front {
	parts, waiting := f.pencil.parts, 0
	for _, c := range children {
		waiting += c.complete
	}
	fr := newFront(len(nd.index)+waiting, parts)
	fr.complete = nd.pivots + waiting
	// The waiting pivots come after the node's own, and push the rest aside. An index counts rows, or floats of so many parts.
	moved := func(k int32, parts int) int32 {
		if waiting > 0 && int(k) >= parts*nd.pivots {
			k += int32(parts * waiting)
		}
		return k
	}
	for k, v := range nd.index {
		fr.rows[moved(int32(k), 1)] = v
		fr.cols[moved(int32(k), 1)] = v
	}
	for _, at := range nd.slots {
		fr.data[int(moved(at.row, 1))*fr.ld+int(moved(at.float, parts))] = cells[at.cell]
	}
	next := int32(nd.pivots)
	for k, c := range children {
		at := fr.places[:0]
		for i := range c.complete {
			fr.rows[next] = c.rows[i]
			fr.cols[next] = c.cols[i]
			at = append(at, next)
			next++
		}
		for _, i := range f.nodes[nd.children[k]].inParent {
			at = append(at, moved(i, 1))
		}
		fr.extendAdd(c.matrix, at)
		fr.places = at
		c.release()
	}
	return fr
}

// extendAdd adds a child's front, whose index k is index at[k] of this one.
func (f *front) extendAdd(child matrix, at []int32) {
	floats := at
	if f.parts == 2 {
		floats = f.floats[:0]
		for _, k := range at {
			floats = append(floats, 2*k, 2*k+1)
		}
		f.floats = floats
	}
	f.spread.Reset(floats, 0)
	f.spread.AddRows(f.data, f.ld, at, child.data, child.ld)
}

// fronts[k] holds fronts with memory for 2^k floats.
var fronts [bits.UintSize]sync.Pool

// newFront returns a front of zeros. Its rows lie far enough apart for threads to update them side by side.
func newFront(order, parts int) *front {
	ld := parts*order + lanes.Wide
	size := (order + 1) * ld
	class := bits.Len(uint(size - 1))
	f, _ := fronts[class].Get().(*front)
	if f == nil {
		f = &front{memory: dense.New(1, 1<<class)[0]}
	} else {
		clear(f.memory[:size])
	}
	f.lists = slices.Grow(f.lists[:0], 2*order)[:2*order]
	f.matrix = matrix{f.memory[:size], ld}
	f.parts = parts
	f.rows = f.lists[:order]
	f.cols = f.lists[order:]
	return f
}

func (f *front) release() { fronts[bits.Len(uint(len(f.memory)-1))].Put(f) }
