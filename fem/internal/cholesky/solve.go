package cholesky

import "github.com/rombench/rombench/fem/internal/lanes"

// Forward overwrites the eliminated rows of x with U⁻ᵀx, and subtracts their
// effect from the other rows.
func (p *Pattern) Forward(u []float64, x lanes.Block) {
	for s := range p.nodes {
		node := &p.nodes[s]
		// Right-hand sides often live on one material, and leave most of the tree untouched.
		if !x.Rows(node.first, node.first+node.size).IsZero() {
			lanes.Forward(u[node.panel:], len(node.index), node.size, node.index, x)
		}
	}
}

// Backward completes a solve that Forward began. The rows that are not
// eliminated must already hold their part of the solution.
func (p *Pattern) Backward(u []float64, x lanes.Block) { p.BackwardPart(u, x, 0, len(p.owner)) }

// BackwardPart is Backward for the unknowns from first up to end, which must be whole trees of supernodes.
func (p *Pattern) BackwardPart(u []float64, x lanes.Block, first, end int) {
	if first == end {
		return
	}
	for s := p.owner[end-1]; s >= p.owner[first]; s-- {
		node := &p.nodes[s]
		lanes.Backward(u[node.panel:], len(node.index), node.size, node.index, x)
	}
}

// ForwardVector is Forward for one vector.
func (p *Pattern) ForwardVector(u, x []float64, w *Workspace) {
	for s := range p.nodes {
		node := &p.nodes[s]
		front := p.frontOf(node, w)
		own := x[node.first:][:node.size]
		clear(front[copy(front, own):])
		lanes.ForwardVector(u[node.panel:], node.size, front)
		copy(own, front)
		addAt(x, node.border(), front[node.size:])
	}
}

// BackwardVector is Backward for one vector.
func (p *Pattern) BackwardVector(u, x []float64, w *Workspace) {
	for s := len(p.nodes) - 1; s >= 0; s-- {
		node := &p.nodes[s]
		front := p.frontOf(node, w)
		gather(front, x, node.index)
		lanes.BackwardVector(u[node.panel:], node.size, front)
		copy(x[node.first:], front[:node.size])
	}
}

// frontOf returns memory for the part of a vector in the front of a supernode.
func (p *Pattern) frontOf(node *supernode, w *Workspace) []float64 {
	if room := len(p.sequence) + lanes.Along; len(w.vector) < room {
		w.vector = make([]float64, room)
	}
	return w.vector[:len(node.index)]
}

// gather sets values[k] to x[at[k]].
//
// Inlined in a loop over supernodes, its variables would not stay in registers. The same holds for addAt.
//
//go:noinline
func gather(values, x []float64, at []int32) {
	values = values[:len(at)]
	for k, i := range at {
		values[k] = x[i]
	}
}

// addAt adds values[k] to x[at[k]].
//
//go:noinline
func addAt(x []float64, at []int32, values []float64) {
	values = values[:len(at)]
	for k, i := range at {
		x[i] += values[k]
	}
}
