package affine

import (
	"math"

	"github.com/rombench/rombench/fem"
)

// Coarsest is the most rounding that is held against a system, which is that of six digits.
// In a shorter number the last digit may well be meant.
const Coarsest = 5e-6

// single is the unit roundoff of single precision.
const single = 0x1p-24

// A Partition is disjoint sets of unknowns, each known by its first.
type Partition []int32

// NewPartition returns n sets of one unknown each.
func NewPartition(n int) Partition {
	p := make(Partition, n)
	for i := range p {
		p[i] = int32(i)
	}
	return p
}

// Find returns the first unknown of the set that holds i.
func (p Partition) Find(i int32) int32 {
	for ; p[i] != i; i = p[i] {
		p[i] = p[p[i]]
	}
	return i
}

// Join unites the sets that hold i and j.
func (p Partition) Join(i, j int32) {
	i, j = p.Find(i), p.Find(j)
	p[max(i, j)] = min(i, j)
}

// CheckAnchors refuses a connected part in which every row of every term adds up to zero: it can move as a whole.
// The error is a *fem.SingularError. A system whose pointwise terms read the state passes, since they may hold it.
func (s *System) CheckAnchors() error {
	if !s.MatricesSuffice() {
		return nil
	}
	return s.A.checkAnchors(s.N)
}

func (s Sum) checkAnchors(n int) error {
	parts := NewPartition(n)
	anchored := make([]bool, n)
	for _, t := range s {
		c := t.Compressed()
		noise := min(t.Rounding, Coarsest) + 4*min(t.Rounding, single)
		for r, i := range c.Rows {
			var total, size float64
			for k := c.Start[r]; k < c.Start[r+1]; k++ {
				total += c.Val[k]
				size += math.Abs(c.Val[k])
				parts.Join(i, c.Col[k])
			}
			anchored[i] = anchored[i] || !(math.Abs(total) <= noise*size)
		}
	}
	for i := range int32(n) {
		anchored[parts.Find(i)] = anchored[parts.Find(i)] || anchored[i]
	}
	for i := range int32(n) {
		if !anchored[parts.Find(i)] {
			return &fem.SingularError{Unknown: int(i)}
		}
	}
	return nil
}
