package definite

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem/internal/dissection"
	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/sparse"
)

// A material is a connected set of unknowns whose rows of A(y) are all one
// scalar θ(y) times their rows of A(centre). The unknowns inside a region of
// constant coefficient are such a set. They can be eliminated once for all y.
type material struct {
	unknowns []int32
	border   []int32 // the other unknowns that they couple to
	shares   []share
	lo, hi   int // where the unknowns lie in the order of elimination
}

// A share says that one of the system's matrices adds ratio times its weight to θ.
type share struct {
	matrix int
	ratio  float64
}

// theta returns θ in every lane.
func (m *material) theta(weights []lanes.Weights) (theta lanes.Weights) {
	for _, s := range m.shares {
		for l, w := range &weights[s.matrix] {
			theta[l] += s.ratio * w
		}
	}
	return theta
}

const (
	// sameRow is the relative difference up to which rows count as proportional.
	// It allows for the rounding of assembly and for nothing else.
	sameRow = 2e-14
	// Eliminating a material leaves a dense block on its border. That pays only
	// for at least fewestUnknowns, and up to densestBorder entries for each.
	fewestUnknowns = 4
	densestBorder  = 200
)

// findMaterials discovers the materials from the matrices alone. The graph g
// must hold the pattern of every matrix, and centre a positive diagonal.
func findMaterials(matrices []*sparse.Matrix, centre *sparse.Matrix, g dissection.Graph) []material {
	ratios := make([][]float64, len(matrices))
	mixed := make([]bool, g.Len())
	diagonal := centre.Diagonal()
	for t, a := range matrices {
		ratios[t] = make([]float64, len(a.Rows))
		for r, row := range a.Rows {
			ratio, ok := proportion(a, r, centre, diagonal[row])
			ratios[t][r] = ratio
			mixed[row] = mixed[row] || !ok
		}
	}

	materials, owner := connect(g, mixed)
	// Symmetry forces neighbours to share θ, unless rounding noise joins them.
	rows := make([]int, len(materials))
	uneven := make([]bool, len(materials))
	for t, a := range matrices {
		for r, row := range a.Rows {
			if mixed[row] {
				continue
			}
			k := owner[row]
			m := &materials[k]
			if len(m.shares) == 0 || m.shares[len(m.shares)-1].matrix != t {
				m.shares = append(m.shares, share{t, ratios[t][r]})
			}
			rows[k]++
			first := m.shares[len(m.shares)-1].ratio
			uneven[k] = uneven[k] || math.Abs(ratios[t][r]-first) > sameRow*math.Abs(first)
		}
	}

	var kept []material
	for k, m := range materials {
		size := len(m.unknowns)
		if !uneven[k] && rows[k] == size*len(m.shares) && size >= fewestUnknowns &&
			len(m.border)*len(m.border) <= densestBorder*size {
			kept = append(kept, m)
		}
	}
	return kept
}

// proportion reports whether the r-th stored row of a is a multiple of the same row of centre.
func proportion(a *sparse.Matrix, r int, centre *sparse.Matrix, diagonal float64) (ratio float64, ok bool) {
	row := a.Rows[r]
	cols, values := a.Stored(r)
	k, found := slices.BinarySearch(cols, row)
	if !found {
		return 0, false
	}
	ratio = values[k] / diagonal
	allowance := sameRow * math.Abs(values[k])
	wantCols, want := centre.Stored(int(row))
	for len(cols)+len(wantCols) > 0 {
		var difference float64
		mine := len(wantCols) == 0 || len(cols) > 0 && cols[0] <= wantCols[0]
		theirs := len(cols) == 0 || len(wantCols) > 0 && wantCols[0] <= cols[0]
		if mine {
			difference = values[0]
			cols = cols[1:]
			values = values[1:]
		}
		if theirs {
			difference -= ratio * want[0]
			wantCols = wantCols[1:]
			want = want[1:]
		}
		if math.Abs(difference) > allowance {
			return 0, false
		}
	}
	return ratio, true
}

// connect groups the unknowns that are not mixed into connected sets.
func connect(g dissection.Graph, mixed []bool) (materials []material, owner []int32) {
	owner = slices.Repeat([]int32{-1}, g.Len()) // of a mixed unknown: the last set that it borders
	for seed := range int32(g.Len()) {
		if mixed[seed] || owner[seed] >= 0 {
			continue
		}
		k := int32(len(materials))
		m := material{unknowns: []int32{seed}}
		owner[seed] = k
		for head := 0; head < len(m.unknowns); head++ {
			for _, v := range g.Neighbours(m.unknowns[head]) {
				switch {
				case owner[v] == k:
				case mixed[v]:
					m.border = append(m.border, v)
				default:
					m.unknowns = append(m.unknowns, v)
				}
				owner[v] = k
			}
		}
		materials = append(materials, m)
	}
	return materials, owner
}
