package cholesky

import "github.com/rombench/rombench/fem/internal/lanes"

// step is the order of the triangles that are solved by substitution. All the
// rest of a panel goes through the product kernel.
const step = 36

// lookAhead is how many entries of the factor Backward fetches before it needs them.
const lookAhead = 512

// Forward overwrites the eliminated rows of x with U⁻ᵀx, and subtracts their
// effect from the other rows.
func (p *Pattern) Forward(u []float64, x lanes.Block) {
	for s := range p.nodes {
		node := &p.nodes[s]
		// Right-hand sides often live on one material, and leave most of the tree untouched.
		if !x.Rows(node.first, node.first+node.size).IsZero() {
			forwardPanel(u[node.panel:], len(node.index), node.size, node.index, x)
		}
	}
}

// forwardPanel applies the first rows of a panel, whose column k belongs to row index[k] of x.
func forwardPanel(panel []float64, ld, rows int, index []int32, x lanes.Block) {
	first := int(index[0])
	for lo := 0; lo < rows; lo += step {
		hi := min(lo+step, rows)
		lanes.Forward(panel[lo*ld+lo:], ld, x.Rows(first+lo, first+hi))
		lanes.Product(x.Data, x.Width, index[hi:], &lanes.MinusOne,
			lanes.Strided{Data: panel[lo*ld+hi:], Row: 1, Col: ld}, x, index[lo:hi])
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
		panel, ld := u[node.panel:], len(node.index)
		// The panels are visited downwards and read upwards, which no hardware predicts.
		lanes.Prefetch(u[max(0, node.panel-lookAhead-min(node.size*ld, lookAhead)):max(0, node.panel-lookAhead)])
		backwardPanel(panel, node.size, node.index, x)
	}
}

// backwardPanel is the transpose of forwardPanel, for a whole panel.
func backwardPanel(panel []float64, rows int, index []int32, x lanes.Block) {
	first, ld := int(index[0]), len(index)
	for lo := (rows - 1) / step * step; lo >= 0; lo -= step {
		hi := min(lo+step, rows)
		lanes.Product(x.Data, x.Width, index[lo:hi], &lanes.MinusOne,
			lanes.Strided{Data: panel[lo*ld+hi:], Row: ld, Col: 1}, x, index[hi:])
		lanes.Backward(panel[lo*ld+lo:], ld, x.Rows(first+lo, first+hi))
	}
}
