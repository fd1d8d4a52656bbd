package direct

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem/internal/sparse"
)

// A band is the LU factorisation of a banded matrix, with pivoting by rows.
type band struct {
	lower, width int
	// Row i has width numbers, from column i - lower on. Those before the diagonal are
	// the multipliers, and the diagonal holds its inverse. Pivoting fills lower more diagonals.
	rows []float64
	// reach is the number of diagonals above the main one that are in use.
	reach  int
	pivots []int32
	scales []float64 // of the rows, as they are exchanged
}

// threshold is the least share that the diagonal may be of the largest entry below it, each relative to the size of its row.
const threshold = 0.1

// factorize returns an unknown without a pivot, or -1. The sizes are those of the rows of a.
func (b *band) factorize(a *sparse.Matrix, sizes []float64, lower, upper int) (undetermined int) {
	b.load(a, lower, upper)
	b.scales = append(b.scales[:0], sizes...)
	rows := b.rows
	down := b.width - 1 // from an entry to that below it
	for j := range a.N {
		diagonal := j*b.width + lower
		below := min(lower, a.N-1-j)
		pivot := 0
		for k := 1; k <= below; k++ {
			if threshold*math.Abs(rows[diagonal+k*down])*b.scales[j+pivot] > math.Abs(rows[diagonal+pivot*down])*b.scales[j+k] {
				pivot = k
			}
		}
		b.pivots[j] = int32(j + pivot)
		if pivot > 0 {
			b.reach = max(b.reach, upper+pivot)
			for c := diagonal; c <= diagonal+b.reach; c++ {
				rows[c], rows[c+pivot*down] = rows[c+pivot*down], rows[c]
			}
			b.scales[j], b.scales[j+pivot] = b.scales[j+pivot], b.scales[j]
		}
		if rows[diagonal] == 0 {
			return j
		}
		inverse := 1 / rows[diagonal]
		rows[diagonal] = inverse
		right := rows[diagonal+1:][:b.reach]
		for k := 1; k <= below; k++ {
			row := rows[diagonal+k*down:][:len(right)+1]
			multiplier := row[0] * inverse
			row[0] = multiplier
			for c, v := range right {
				row[c+1] -= multiplier * v
			}
		}
	}
	return -1
}

func (b *band) load(a *sparse.Matrix, lower, upper int) {
	b.lower = lower
	b.width = 2*lower + upper + 1
	b.reach = upper
	b.pivots = slices.Grow(b.pivots[:0], a.N)[:a.N]
	b.rows = slices.Grow(b.rows[:0], a.N*b.width)[:a.N*b.width]
	clear(b.rows)
	for i := range a.N {
		row := b.rows[i*b.width+lower-i:]
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			row[a.Col[k]] = a.Val[k]
		}
	}
}

func (b *band) solve(x []float64) {
	n := len(x)
	rows := b.rows
	down := b.width - 1
	for j, pivot := range b.pivots {
		v := x[pivot]
		if int(pivot) != j {
			x[pivot] = x[j]
			x[j] = v
		}
		at := j*b.width + b.lower
		for i := j + 1; i < min(j+1+b.lower, n); i++ {
			at += down
			x[i] -= rows[at] * v
		}
	}
	for i := n - 1; i >= 0; i-- {
		diagonal := i*b.width + b.lower
		v := x[i]
		for c := min(b.reach, n-1-i); c > 0; c-- {
			v -= rows[diagonal+c] * x[i+c]
		}
		x[i] = v * rows[diagonal]
	}
}
