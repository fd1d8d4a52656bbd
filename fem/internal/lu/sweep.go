package lu

import (
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/internal/lanes"
)

// A sweep is one solve in lockstep.
type sweep struct {
	*Lockstep
	memory, v []lanes.Pack
}

// Solve overwrites lanes l and l+8 of the wide block v with A(θ)⁻¹ times them, for
// the θ in lane l of the weights. No lane affects another, whatever it holds.
func (k *Lockstep) Solve(theta []lanes.Weights, v lanes.Block, w *Workspace) {
	if size := lanes.PackSize * (k.size + len(theta) + sides*k.parts*k.widest); len(w.lockstep) < size {
		w.lockstep = dense.New(1, size)[0]
	}
	memory := lanes.Packs(w.lockstep)
	sw := sweep{k, memory, lanes.Packs(v.Data)}
	weights := memory[k.size:][:len(theta)]
	x := memory[k.size+len(theta):]
	for q := range theta {
		weights[q] = lanes.Pack(theta[q][:])
	}
	for s := range k.nodes {
		sw.assemble(s, weights)
		sw.eliminate(s)
	}
	for s := range slices.Backward(k.nodes) {
		sw.substitute(s, lanes.Packed{Data: x, Row: sides * k.parts, Col: k.parts, Parts: k.parts})
	}
}

// matrices returns the front of node s and its rows of U, whose unit diagonal is not stored.
func (sw *sweep) matrices(s int) (front, upper lanes.Packed) {
	pl := &sw.plans[s]
	return lanes.Packed{Data: sw.memory[pl.front:], Row: pl.ld, Col: sw.parts, Parts: sw.parts},
		lanes.Packed{Data: sw.memory[pl.upper:], Row: pl.ld, Col: sw.parts, Parts: sw.parts}
}

// load copies the right-hand sides or the solutions of an unknown to the start of a row.
func (sw *sweep) load(row []lanes.Pack, unknown int32) {
	for part := range sw.parts {
		from := sw.v[sides*(part*sw.n+int(sw.order[unknown])):]
		first, second := from[0], from[1]
		row[part], row[sw.parts+part] = first, second
	}
}

// store is the inverse of load.
func (sw *sweep) store(row []lanes.Pack, unknown int32) {
	for part := range sw.parts {
		to := sw.v[sides*(part*sw.n+int(sw.order[unknown])):]
		first := row[part]
		second := row[sw.parts+part]
		to[0], to[1] = first, second
	}
}

func (sw *sweep) assemble(s int, theta []lanes.Pack) {
	nd := &sw.nodes[s]
	front, _ := sw.matrices(s)
	m := len(nd.index)
	if sw.symmetric {
		for i := range m {
			clear(front.Data[i*(front.Row+front.Col) : (i+1)*front.Row])
		}
	} else {
		clear(front.Data[:m*front.Row])
	}
	for i, unknown := range nd.index[:nd.pivots] {
		sw.load(front.At(i, m), unknown)
	}
	lanes.AddMultiples(front.Data, sw.plans[s].multiples, theta)
	for _, c := range nd.children {
		child, _ := sw.matrices(int(c))
		pivots := sw.nodes[c].pivots
		at := sw.plans[c].inParent
		child = child.From(pivots, pivots)
		lanes.ExtendAdd(&front, &child, at, len(at)-sides, sw.symmetric)
	}
}

const (
	strip = 4  // rows of the product kernel's tile
	depth = 24 // the most pivots whose effect on the rest of a front is applied in one pass
)

// eliminate is Crout's method in blocks. It leaves L in the front's first columns
// or, if that is symmetric, Lᵀ in its first rows.
func (sw *sweep) eliminate(s int) {
	front, upper := sw.matrices(s)
	pivots := sw.nodes[s].pivots
	m := len(sw.nodes[s].index)
	lower := front
	if sw.symmetric {
		lower = front.T()
	}
	// update applies the pivots from lo up to first to the rows and the columns from first up to end.
	update := func(lo, first, end int) {
		if sw.symmetric {
			for i := first; i < end; i += strip {
				lanes.SubtractProduct(&front, &lower, &upper, i, min(i+strip, end), i, m+sides, lo, first)
			}
			return
		}
		lanes.SubtractProduct(&front, &lower, &upper, first, end, first, m+sides, lo, first)
		lanes.SubtractProduct(&front, &lower, &upper, end, m, first, end, lo, first)
	}
	for lo := 0; lo < pivots; lo += depth {
		hi := min(lo+depth, pivots)
		for first := lo; first < hi; first += strip {
			end := min(first+strip, hi)
			update(lo, first, end)
			for i := first; i < end; i++ {
				update(first, i, i+1)
				lanes.DivideRow(upper.At(i, i+1), front.At(i, i)[:sw.parts*(m+sides-i)], sw.parts)
			}
		}
		update(lo, hi, m)
	}
}

// substitute finds the unknowns of node s from the later ones, with x as room for those of its front.
func (sw *sweep) substitute(s int, x lanes.Packed) {
	nd := &sw.nodes[s]
	_, upper := sw.matrices(s)
	m := len(nd.index)
	for i, unknown := range nd.index {
		if i < nd.pivots {
			copy(x.At(i, 0)[:x.Row], upper.At(i, m))
		} else {
			sw.load(x.At(i, 0), unknown)
		}
	}
	for end := nd.pivots; end > 0; end -= strip {
		first := max(0, end-strip)
		lanes.SubtractProduct(&x, &upper, &x, first, end, 0, sides, end, m)
		for i := end - 1; i >= first; i-- {
			lanes.SubtractProduct(&x, &upper, &x, i, i+1, 0, sides, i+1, end)
			sw.store(x.At(i, 0), nd.index[i])
		}
	}
}
