package lu

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rombench/rombench/fem/internal/dissection"
	"github.com/rombench/rombench/fem/internal/lanes"
)

// Lockstep solves with eight matrices A(θ) at once, one in each lane of the vector
// registers, which small fronts could not fill otherwise. For that they all take their
// pivots from the diagonal, in one order: the caller must check what comes out.
//
// The right-hand sides are further columns of each front, so L is never stored, and
// of a symmetric matrix only the upper triangle is worked on. It is safe for concurrent use.
type Lockstep struct {
	*Pencil
	*tree
	symmetric bool
	plans     []plan // of the nodes
	size      int    // packs in U and the fronts
	widest    int    // numbers in a row
}

// sides is the number of right-hand sides of each matrix.
const sides = lanes.Wide / lanes.PackSize

// A plan places a node in memory.
type plan struct {
	front, upper int     // offsets of its front and of its rows of U
	ld           int     // packs from one row of either to the next
	inParent     []int32 // the node's, and then the columns of the right-hand sides
	multiples    []lanes.Multiple
}

// Lockstep plans the elimination, or returns nil if it would take more memory than so many bytes.
func (p *Pencil) Lockstep(mostBytes int) *Lockstep {
	// Eight matrices share the cost of a front, but each pays for its zeros.
	t := p.plant(dissection.Tight)
	k := &Lockstep{Pencil: p, tree: t, plans: make([]plan, len(t.nodes))}
	k.layOut()
	if k.Bytes() > mostBytes {
		return nil
	}
	k.symmetric = p.isSymmetric()
	multiples := make([]lanes.Multiple, 0, len(p.term))
	for s, nd := range t.nodes {
		pl := &k.plans[s]
		start := len(multiples)
		for _, at := range nd.slots {
			if col, _ := p.split(at.float); col < at.row && k.symmetric {
				continue
			}
			for e := p.first[at.cell]; e < p.first[at.cell+1]; e++ {
				multiples = append(multiples, lanes.Multiple{To: at.row*int32(pl.ld) + at.float, From: p.term[e], Value: p.value[e]})
			}
		}
		pl.multiples = multiples[start:]
		for _, c := range nd.children {
			k.plans[c].inParent = slices.Concat(t.nodes[c].inParent, []int32{int32(len(nd.index)), int32(len(nd.index) + 1)})
		}
	}
	return k
}

// Bytes returns the memory of one solve.
func (k *Lockstep) Bytes() int { return 8 * lanes.PackSize * k.size }

// layOut puts U first, and then two stacks. A front lies on one and its children
// on the other, so that none is ever moved, and the same memory stays in the cache.
func (k *Lockstep) layOut() {
	side := make([]int, len(k.nodes))
	for s, nd := range slices.Backward(k.nodes) {
		for _, c := range nd.children {
			side[c] = 1 - side[s]
		}
	}
	var top, peak [2]int
	for s, nd := range k.nodes {
		width := (len(nd.index) + sides) | 1 // rows a power of two apart would evict each other
		pl := plan{front: top[side[s]], upper: k.size, ld: k.parts * width}
		k.plans[s] = pl
		k.size += nd.pivots * pl.ld
		k.widest = max(k.widest, width)
		end := pl.front + len(nd.index)*pl.ld
		peak[side[s]] = max(peak[side[s]], end)
		if nd.pivots < len(nd.index) {
			top[side[s]] = end
		}
		if len(nd.children) > 0 {
			top[1-side[s]] = k.plans[nd.children[0]].front
		}
	}
	for s := range k.plans {
		k.plans[s].front += k.size + side[s]*peak[0]
	}
	k.size += peak[0] + peak[1]
}

// isSymmetric reports whether xᵀAy = yᵀAx up to rounding, for random x and y and both parts of every term.
func (p *Pencil) isSymmetric() bool {
	rng := rand.New(rand.NewPCG(1, 1))
	x := make([]float64, p.n)
	y := make([]float64, p.n)
	for i := range x {
		x[i], y[i] = rng.Float64(), rng.Float64()
	}
	skew, norm := make([]float64, 2*p.terms), make([]float64, 2*p.terms)
	for c, at := range p.cells() {
		_, part := p.split(p.floats[c])
		weight := float64(x[at.row]*y[at.col]) - float64(x[at.col]*y[at.row])
		for e := p.first[c]; e < p.first[c+1]; e++ {
			v := p.value[e] * weight
			skew[2*p.term[e]+part] += v
			norm[2*p.term[e]+part] += v * v
		}
	}
	return slices.EqualFunc(skew, norm, func(d, square float64) bool { return math.Abs(d) <= 1e-13*math.Sqrt(square) })
}
