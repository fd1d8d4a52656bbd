package matrices

import (
	"cmp"
	"math"

	"github.com/rombench/rombench/harness/internal/problem/affine"
)

// sizes says how large each row of a sum can be at the probes.
type sizes struct {
	diagonal []float64 // a bound on |Aᵢᵢ|
	across   []float64 // a bound on the rest of row i: Σ |Aᵢⱼ| over j ≠ i
	down     []float64 // a bound on the rest of column i: Σ |Aⱼᵢ| over j ≠ i
	weights  []float64 // the largest modulus of each term's coefficient
}

// measure returns the sizes of a sum of order n.
func measure(a affine.Sum, n int, probes [][]float64) sizes {
	z := sizes{diagonal: make([]float64, n), across: make([]float64, n), down: make([]float64, n)}
	_, z.weights = a.Weights(probes)
	for q, t := range a {
		for e := range t.All() {
			v := z.weights[q] * math.Abs(e.Value)
			if e.Row == e.Col {
				z.diagonal[e.Row] += v
			} else {
				z.across[e.Row] += v
				z.down[e.Col] += v
			}
		}
	}
	return z
}

// scale returns the size of row i: that of its diagonal, or of the rest if it has none.
func (z sizes) scale(i int) float64 { return cmp.Or(z.diagonal[i], z.across[i]) }

// coupling returns how strongly unknown i is tied to the others, by its row or by its column.
func (z sizes) coupling(i int) float64 { return max(z.across[i], z.down[i]) }

// A guess is what the diagonal alone makes of the solution: |uᵢ| ≈ |fᵢ/Aᵢᵢ|. It costs no solve,
// and in the row of a penalty it is the boundary value.
type guess struct {
	u       []float64
	largest float64 // the largest uᵢ
	energy  float64 // the largest uᵢ²Aᵢᵢ, where Aᵢᵢ is taken without its penalty
}

func (s *system) guess(z sizes, found map[int32]*penalty) guess {
	load := measure(s.F, s.N, s.Probes)
	g := guess{u: make([]float64, s.N)}
	for i := range g.u {
		size := z.scale(i)
		if size > 0 {
			g.u[i] = (load.diagonal[i] + load.across[i]) / size
		}
		if p := found[int32(i)]; p != nil {
			size = p.natural
		}
		g.largest = max(g.largest, g.u[i])
		g.energy = max(g.energy, g.u[i]*g.u[i]*size)
	}
	return g
}
