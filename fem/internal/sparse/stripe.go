package sparse

import (
	"slices"

	"github.com/rombench/rombench/fem/internal/lanes"
)

// A Stripe is a few consecutive rows of several matrices. Forming a product
// stripe by stripe keeps it in the cache, and it is never written to memory.
type Stripe struct {
	Lo, Hi int
	Parts  []StripePart
}

// A StripePart is what one of the matrices has in a stripe.
type StripePart struct {
	Matrix int
	Rows   lanes.Sparse // numbered from the stripe's first
}

// Stripes cuts matrices of one order into stripes, which share their storage.
func Stripes(matrices ...*Matrix) []Stripe {
	const height = 128
	var all []Stripe
	for lo, n := 0, matrices[0].N; lo < n; lo += height {
		all = append(all, Stripe{Lo: lo, Hi: min(lo+height, n)})
	}
	for t, a := range matrices {
		rows := slices.Clone(a.Rows)
		for first, end := 0, 0; first < len(rows); first = end {
			st := &all[rows[first]/height]
			for ; end < len(rows) && int(rows[end]) < st.Hi; end++ {
				rows[end] -= int32(st.Lo)
			}
			st.Parts = append(st.Parts, StripePart{t, lanes.Sparse{Rows: rows[first:end], Start: a.Start[first : end+1], Col: a.Col, Val: a.Val}})
		}
	}
	return all
}
