package cholesky

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem/internal/lanes"
)

// A front is the dense symmetric matrix of one supernode, of which only the
// upper triangle counts. Its first rows, those of the pivots, are in panel; the
// trailing square is in update.
//
// The product kernel writes whole registers, so it scribbles left of the
// diagonal and adds zeros past the end of a row. Both are harmless, provided
// that the two arrays have lanes.Wide spare entries after their last row.
type front struct {
	panel, update []float64
	pivots, order int
	*buffers
	sequence []int32
}

// buffers hold parts of the pivot rows that are being applied: a few columns, and in a large front the transpose of all.
type buffers struct{ columns, transposed lanes.Block }

// clearUpdate clears the upper triangle of the trailing square.
func (f *front) clearUpdate() {
	const band = 32
	m := f.order - f.pivots
	clear(f.update[:min(m, band)*m])
	for i := band; i < m; i++ {
		clear(f.update[i*m+i-lanes.Wide : (i+1)*m]) // what the kernel scribbles on too, lest that be slow to add to
	}
}

// extendAdd adds a child's update matrix.
func (f *front) extendAdd(child []float64, at *lanes.Spread) {
	inPanel, _ := slices.BinarySearch(at.Places, int32(f.pivots))
	at.AddUpper(f.panel, f.order, 0, child, 0, inPanel)
	at.AddUpper(f.update, f.order-f.pivots, f.pivots, child, inPanel, len(at.Places))
}

// updateDepth is the most pivots whose effect on later rows is applied in one pass.
const updateDepth = 96

// eliminate factorises the pivot rows and updates the trailing square. It
// returns the first pivot that is not positive, or -1.
func (f *front) eliminate() int {
	for lo := 0; lo < f.pivots; lo += updateDepth {
		hi := min(lo+updateDepth, f.pivots)
		for j := lo; j < hi; j += lanes.Wide {
			end := min(j+lanes.Wide, hi)
			f.subtract(f.strided(lo, j), f.sweep(lo, j, j, end), j, j, end)
			if bad := f.diagonal(j, end); bad >= 0 {
				return bad
			}
		}
		f.apply(lo, hi)
	}
	return -1
}

// large is the order from which a front is worth transposing, for the product kernel to read in one stream.
const large = 200

// apply finishes the rows lo to hi right of their diagonal block, and subtracts their effect from all later rows.
func (f *front) apply(lo, hi int) {
	a := f.strided(lo, hi)
	transposes := f.order-hi >= large
	if transposes {
		f.transposed.Resize(f.order-hi, hi-lo)
		a = lanes.Strided{Data: f.transposed.Data, Row: hi - lo, Col: 1}
	}
	for j := hi; j < f.order; {
		end := min(j+lanes.Wide, f.order)
		if j < f.pivots {
			end = min(end, f.pivots)
		}
		x := f.sweep(lo, hi, j, end)
		if transposes {
			var rows [lanes.Wide][]float64
			for l := range end - j {
				rows[l] = f.transposed.Row(j - hi + l)
			}
			x.Store(rows[:end-j], f.sequence[:hi-lo])
		}
		f.subtract(a, x, hi, j, end)
		j = end
	}
}

// strided returns the transpose of the pivot rows from lo and the columns from hi, where they lie.
func (f *front) strided(lo, hi int) lanes.Strided {
	return lanes.Strided{Data: f.panel[lo*f.order+hi:], Row: 1, Col: f.order}
}

// subtract takes a·x away from the columns j to end, in the rows from first up to end.
func (f *front) subtract(a lanes.Strided, x lanes.Block, first, j, end int) {
	depth := f.sequence[:x.Len()]
	lanes.Product(f.panel[j:], f.order, f.sequence[first:min(end, f.pivots)], &lanes.MinusOne, a, x, depth)
	if j >= f.pivots {
		a.Data = a.Data[(f.pivots-first)*a.Row:]
		lanes.Product(f.update[j-f.pivots:], f.order-f.pivots, f.sequence[:end-f.pivots], &lanes.MinusOne, a, x, depth)
	}
}

// sweep finishes the columns j to end in the rows lo to hi by a triangular solve, and returns them.
func (f *front) sweep(lo, hi, j, end int) lanes.Block {
	f.columns.Resize(hi-lo, lanes.WidthFor(end-j))
	x := f.columns
	if hi == lo {
		return x
	}
	for i := lo; i < hi; i++ {
		x.SetRow(i-lo, f.panel[i*f.order:][j:end])
	}
	lanes.Forward(f.panel[lo*f.order+lo:], f.order, hi-lo, f.sequence[:hi-lo], x)
	for i := lo; i < hi; i++ {
		copy(f.panel[i*f.order:][j:end], x.Row(i-lo))
	}
	return x
}

// diagonal factorises the small square from lo to hi.
func (f *front) diagonal(lo, hi int) int {
	for i := lo; i < hi; i++ {
		row := f.panel[i*f.order:][i:hi]
		if !(row[0] > 0) {
			return i
		}
		root := math.Sqrt(row[0])
		inverse := 1 / root
		for j := range row {
			row[j] *= inverse
		}
		row[0] = root
		for k := 1; k < len(row); k++ {
			from, v := row[k:], row[k]
			below := f.panel[(i+k)*(f.order+1):][:len(from)]
			for j, w := range from {
				below[j] -= v * w
			}
		}
	}
	return -1
}
