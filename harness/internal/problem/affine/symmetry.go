package affine

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/parallel"
)

// asymmetry is the difference between mirrored entries, relative to their rows, that assembly in double
// precision can explain.
const asymmetry = 1e-10

// An UnequalPair is mirrored entries that differ by more than rounding.
type UnequalPair struct {
	Term
	fem.Entry
}

// String names the two entries.
func (p *UnequalPair) String() string {
	return fmt.Sprintf("the matrix is not symmetric: entry (%d, %d) is %v, and (%[2]d, %[1]d) is %[4]v",
		p.Row+1, p.Col+1, p.Value, p.At(p.Col, p.Row))
}

// Symmetrised returns the Hermitian sum that differs from a by rounding, or a pair that shows that there is none.
// It leaves out the rows and columns where pinned is not zero. General says that the sum may be meant to be unsymmetric.
func (s *System) Symmetrised(a Sum, pinned []float64, general bool) (Sum, *UnequalPair) {
	least, largest := a.Weights(s.Probes)
	// A term's asymmetry is judged beside the whole row. Where the system may truly be unsymmetric, the row
	// counts at its least, so that the asymmetry is not lost beside a term that is large at some y only.
	inRow := largest
	if general {
		inRow = least
	}
	m := mirroring{pinned: pinned, whole: make([]float64, s.N)}
	for q, t := range a {
		m.raiseToRows(m.whole, t, inRow[q])
	}
	a = slices.Clone(a)
	faults := make([]*UnequalPair, len(a))
	rounded := make([]bool, len(a))
	parallel.For(len(a), func(q int) {
		a[q].Sparse, rounded[q], faults[q] = m.symmetrise(a[q], largest[q])
	})
	if fault := cmp.Or(faults...); fault != nil {
		return nil, fault
	}
	for q, t := range a {
		if rounded[q] {
			s.Notef("%v: mirrored entries differ within the file's rounding of %.0e, and are averaged", t.Origin, t.Rounding)
		}
	}
	return Gather(a...), nil
}

// A mirroring compares the entries (i, j) and (j, i) in the terms of one sum.
type mirroring struct {
	pinned []float64 // is not zero for the unknowns that are left out
	whole  []float64 // the largest entry of each row, over all terms
}

func (m mirroring) free(e fem.Entry) bool { return m.pinned[e.Row] == 0 && m.pinned[e.Col] == 0 }

// raiseToRows raises each size to the largest entry of that row of a weighted term.
func (m mirroring) raiseToRows(sizes []float64, t Term, weight float64) {
	for e := range t.All() {
		if m.free(e) {
			sizes[e.Row] = max(sizes[e.Row], weight*math.Abs(e.Value))
		}
	}
}

// symmetrise returns the Hermitian part of a term whose coefficient is at most weight, or a pair that forbids it.
// It also reports whether the term differs from that part by more than assembly in double precision explains.
func (m mirroring) symmetrise(t Term, weight float64) (a *fem.Sparse, rounded bool, fault *UnequalPair) {
	sign := 1.0
	if t.Imaginary {
		sign = -1
	} else if exactlySymmetric(t.Sparse) {
		return t.Sparse, false, nil
	}
	var own []float64 // the sizes of the term's rows, which are needed only once a pair differs
	size := func(i int32) float64 { return math.Sqrt(max(m.whole[i], weight*own[i])) }
	for e := range t.All() {
		mirror := sign * t.At(e.Col, e.Row)
		if mirror == e.Value || !m.free(e) {
			continue
		}
		if own == nil {
			own = make([]float64, len(m.whole))
			m.raiseToRows(own, t, 1)
		}
		gap := math.Abs(mirror - e.Value)
		if weight*gap <= asymmetry*size(e.Row)*size(e.Col) {
			continue
		}
		// Printing rounds an entry by a share of itself, and assembly in single precision by a share of its rows.
		printed := min(8*t.Rounding, 1e-3) * max(math.Abs(mirror), math.Abs(e.Value))
		assembled := 8 * min(t.Rounding, single) * math.Sqrt(own[e.Row]) * math.Sqrt(own[e.Col])
		if gap > printed+assembled {
			return nil, true, &UnequalPair{t, e}
		}
		rounded = true
	}
	if own == nil {
		return t.Sparse, false, nil
	}
	var entries []fem.Entry
	for e := range t.All() {
		if m.free(e) {
			e.Value /= 2
			entries = append(entries, fem.Entry{Row: e.Col, Col: e.Row, Value: sign * e.Value})
		}
		entries = append(entries, e)
	}
	return fem.NewSparse(len(m.whole), entries), rounded, nil
}

// exactlySymmetric takes one pass, and no search: going down the rows meets the mirror images of each row's entries in their order.
func exactlySymmetric(a *fem.Sparse) bool {
	c := a.Compressed()
	type stretch struct{ next, end int32 }
	unmet := make([]stretch, a.Order())
	for r, row := range c.Rows {
		unmet[row] = stretch{c.Start[r], c.Start[r+1]}
	}
	for r, row := range c.Rows {
		for k := c.Start[r]; k < c.Start[r+1]; k++ {
			mirror := &unmet[c.Col[k]]
			if mirror.next == mirror.end || c.Col[mirror.next] != row || c.Val[mirror.next] != c.Val[k] {
				return false
			}
			mirror.next++
		}
	}
	return true
}
