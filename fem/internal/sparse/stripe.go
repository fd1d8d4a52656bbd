package sparse

import (
	"slices"

	"github.com/rombench/rombench/fem/internal/lanes"
)

// A Stripe is a few consecutive rows of several matrices. Forming a product
// stripe by stripe keeps it in the cache, and it need never be written to memory.
type Stripe struct {
	Lo, Hi int
	parts  []part
}

// A part is what a bundle has in a stripe, with rows that are numbered from the stripe's first.
type part struct {
	*bundle
	rows lanes.Sparse
}

// A bundle is matrices that share their pattern, and so one pass over it.
type bundle struct {
	matrices []int
	values   [lanes.Bundle][]float64
}

// Stripes cuts matrices of one order into stripes, which share their storage.
func Stripes(matrices ...*Matrix) []Stripe {
	const height = 128
	var all []Stripe
	for lo, n := 0, matrices[0].N; lo < n; lo += height {
		all = append(all, Stripe{Lo: lo, Hi: min(lo+height, n)})
	}
	for _, b := range bundles(matrices) {
		a := matrices[b.matrices[0]]
		rows := slices.Clone(a.Rows)
		for first, end := 0, 0; first < len(rows); first = end {
			st := &all[rows[first]/height]
			for ; end < len(rows) && int(rows[end]) < st.Hi; end++ {
				rows[end] -= int32(st.Lo)
			}
			st.parts = append(st.parts, part{
				b, lanes.Sparse{Rows: rows[first:end], Start: a.Start[first : end+1], Col: a.Col, Val: a.Val},
			})
		}
	}
	return all
}

func bundles(matrices []*Matrix) (all []*bundle) {
	for t, a := range matrices {
		k := slices.IndexFunc(all, func(b *bundle) bool {
			return len(b.matrices) < lanes.Bundle && a.SharesPattern(matrices[b.matrices[0]])
		})
		if k < 0 {
			k = len(all)
			all = append(all, &bundle{values: [...][]float64{a.Val, a.Val, a.Val, a.Val}})
		}
		all[k].values[len(all[k].matrices)], all[k].matrices = a.Val, append(all[k].matrices, t)
	}
	return all
}

// AddProducts adds the stripe's rows of Σ weights[t] ⊙ (matrix t times x) to y, which holds those rows alone.
func (st *Stripe) AddProducts(y lanes.Block, weights []lanes.Weights, x lanes.Block) {
	for k := range st.parts {
		p := &st.parts[k]
		if len(p.matrices) > 1 {
			var w [lanes.Bundle]lanes.Weights
			for j, t := range p.matrices {
				w[j] = weights[t]
			}
			lanes.BundleProduct(y, &w, &p.rows, &p.values, x)
		} else if w := &weights[p.matrices[0]]; *w != (lanes.Weights{}) {
			lanes.SparseProduct(y, w, &p.rows, x)
		}
	}
}
