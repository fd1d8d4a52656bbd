package lu

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/parallel"
)

// Factor is A(θ) for one θ, scaled and factorised with threshold pivoting. It is safe for concurrent use.
type Factor struct {
	pencil             *Pencil
	theta              []float64
	rowScale, colScale []float64
	steps              [][]step // of each node
}

// Factorize returns the factor of A(θ), or else an unknown whose column or row is zero.
// Any other singular matrix has a factor, whose solutions are huge. The
// result does not depend on the number of threads.
func (p *Pencil) Factorize(theta []float64) (f *Factor, unknown int) {
	rows, cols, empty := p.equilibrate(theta)
	if empty >= 0 {
		return nil, slices.Index(p.place, int32(empty))
	}
	f = &Factor{p, theta, rows, cols, make([][]step, len(p.nodes))}
	parallel.For(len(p.roots), func(k int) { f.subtree(p.roots[k]).release() })
	return f, -1
}

// threadWork is the least work that is worth a thread.
const threadWork = 1e6

// subtree factorises the nodes up to s, and returns what is left of its front.
func (f *Factor) subtree(s int32) *front {
	nd := &f.pencil.nodes[s]
	children := make([]*front, len(nd.children))
	if len(children) > 1 && nd.work > 2*threadWork {
		parallel.For(len(children), func(k int) { children[k] = f.subtree(nd.children[k]) })
	} else {
		for k, c := range nd.children {
			children[k] = f.subtree(c)
		}
	}
	fr := f.assemble(nd, children)
	f.steps[s] = fr.eliminate()
	return fr
}

// assemble returns the front of a node: its own pivots, those that its children
// left waiting, and the rest. It releases the children's fronts.
func (f *Factor) assemble(nd *node, children []*front) *front {
	parts, waiting := f.pencil.parts, 0
	for _, c := range children {
		waiting += c.complete
	}
	fr := newFront(len(nd.index)+waiting, parts)
	fr.complete = nd.pivots + waiting
	moved := func(k int32) int {
		if int(k) < nd.pivots {
			return int(k)
		}
		return int(k) + waiting
	}
	for k, v := range nd.index {
		fr.rows[moved(int32(k))] = v
		fr.cols[moved(int32(k))] = v
	}
	for _, e := range nd.entries {
		scale := f.rowScale[nd.index[e.row]] * f.colScale[nd.index[e.col]]
		fr.data[moved(e.row)*fr.ld+parts*moved(e.col)+int(e.part)] += f.theta[e.term] * e.value * scale
	}
	next := nd.pivots
	at := make([]int, 0, len(fr.rows))
	for k, c := range children {
		at = at[:0]
		for i := range c.complete {
			fr.rows[next] = c.rows[i]
			fr.cols[next] = c.cols[i]
			at = append(at, next)
			next++
		}
		for _, i := range f.pencil.nodes[nd.children[k]].inParent {
			at = append(at, moved(i))
		}
		fr.extendAdd(c.matrix, at)
		c.release()
	}
	return fr
}

// extendAdd adds a child's front, whose index k is index at[k] of this one.
func (f *front) extendAdd(child matrix, at []int) {
	for k, i := range at {
		row := f.row(i)
		from := child.data[k*child.ld:]
		if f.parts == 1 {
			for j, v := range from[:len(at)] {
				row[at[j]] += v
			}
			continue
		}
		for j, column := range at {
			to, z := (*[2]float64)(row[2*column:]), (*[2]float64)(from[2*j:])
			to[0], to[1] = to[0]+z[0], to[1]+z[1]
		}
	}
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
	index := make([]int32, 2*order)
	f.matrix = matrix{f.memory[:size], ld}
	f.parts = parts
	f.rows = index[:order]
	f.cols = index[order:]
	return f
}

func (f *front) release() { fronts[bits.Len(uint(len(f.memory)-1))].Put(f) }
