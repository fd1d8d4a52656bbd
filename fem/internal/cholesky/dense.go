package cholesky

import "github.com/rombench/rombench/fem/internal/lanes"

// Dense solves dense systems as one front. The zero value is ready, and reuses its memory.
type Dense struct {
	square, x lanes.Block
	buffers   buffers
	sequence  []int32
}

// Solve overwrites b with A⁻¹b, and reports whether A is positive definite.
// Row i of A, up to its diagonal, is lower(i).
func (d *Dense) Solve(lower func(i int) []float64, b []float64) bool {
	n := len(b)
	if len(d.sequence) < n {
		d.sequence = lanes.Sequence(n)
	}
	d.square.Resize(n+lanes.Wide, n)
	d.x.Resize(n, lanes.Narrow)
	clear(d.square.Data)
	clear(d.x.Data)
	// Numbering the unknowns backwards makes the rows those of an upper triangle.
	for i := range n {
		row := d.square.Row(n - 1 - i)
		for j, v := range lower(i) {
			row[n-1-j] = v
		}
		d.x.Row(n - 1 - i)[0] = b[i]
	}
	f := front{panel: d.square.Data, pivots: n, order: n, buffers: &d.buffers, sequence: d.sequence}
	if f.eliminate() >= 0 {
		return false
	}
	lanes.Forward(f.panel, n, n, d.sequence[:n], d.x)
	lanes.Backward(f.panel, n, n, d.sequence[:n], d.x)
	for i := range b {
		b[i] = d.x.Row(n - 1 - i)[0]
	}
	return true
}
