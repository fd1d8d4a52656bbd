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
