package lu

import (
	"math"
	"slices"
)

// equilibrate returns the powers of two that bring the largest entry of every row and
// column near one (Ruiz, RAL-TR-2001-034). It looks at the terms θ[q]·A[q] apart, so
// that what is left where they cancel stays small. If a column, or else a row, is
// zero, it returns its place in the order of elimination; otherwise -1.
func (p *Pencil) equilibrate(theta []float64) (rows, cols []float64, empty int) {
	const mostSweeps = 12 // each halves the exponents
	scales := slices.Repeat([]float64{1}, 2*p.n)
	largest := make([]float64, 2*p.n)
	cols, rows = scales[:p.n], scales[p.n:]
	inCol, inRow := largest[:p.n], largest[p.n:]
	for range mostSweeps {
		clear(largest)
		for s := range p.nodes {
			index := p.nodes[s].index
			for _, e := range p.nodes[s].entries {
				i, j := index[e.row], index[e.col]
				v := math.Abs(theta[e.term]*e.value) * rows[i] * cols[j]
				if v > inRow[i] {
					inRow[i] = v
				}
				if v > inCol[j] {
					inCol[j] = v
				}
			}
		}
		if k := slices.Index(largest, 0); k >= 0 {
			return nil, nil, k % p.n
		}
		settled := true
		for k, v := range largest {
			exponent := int(math.Float64bits(v)>>52) - 1023
			scales[k] *= math.Float64frombits(uint64(1023-exponent/2) << 52)
			settled = settled && -4 <= exponent && exponent <= 4
		}
		if settled {
			break
		}
	}
	return rows, cols, -1
}
