package cholesky

import (
	"math"

	"github.com/rombench/rombench/fem/internal/lanes"
)

// Single is a factor in single precision: good enough for a preconditioner, and twice as fast.
type Single struct {
	pattern *Pattern
	u       []float32
}

// Round returns the factor of D·A·D, given u, that of A, and the diagonal d. That should
// bring the diagonal of A near to 1, for single precision has little range.
func (p *Pattern) Round(u, d []float64) Single {
	const negligible = 0x1p-60 // and slow to multiply by, where the product underflows
	var rounded lanes.Single
	rounded.Resize(p.Size(), 1)
	for s := range p.nodes {
		node := &p.nodes[s]
		for i := range node.size {
			at := node.panel + i*len(node.index) + i
			for k, j := range node.index[i:] {
				v := u[at+k] * d[j]
				if math.Abs(v) < negligible {
					v = 0
				}
				rounded.Data[at+k] = float32(v)
			}
		}
	}
	return Single{p, rounded.Data}
}

// Forward overwrites z with U⁻ᵀz.
func (f Single) Forward(z lanes.Single) {
	for s := range f.pattern.nodes {
		node := &f.pattern.nodes[s]
		lanes.ForwardSingle(f.u[node.panel:], len(node.index), node.size, node.index, z)
	}
}

// Backward overwrites z with U⁻¹z.
func (f Single) Backward(z lanes.Single) {
	for s := len(f.pattern.nodes) - 1; s >= 0; s-- {
		node := &f.pattern.nodes[s]
		lanes.BackwardSingle(f.u[node.panel:], len(node.index), node.size, node.index, z)
	}
}
