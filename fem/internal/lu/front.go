package lu

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/parallel"
)

const (
	// threshold is the least share that a pivot may be of the largest entry in its row.
	threshold = 0.1
	// panelRows is the most pivots of one step.
	panelRows = 32
	// tinyPivot stands in for a row of zeros. It is what rounding might have left there.
	tinyPivot = 0x1p-60
)

// A front is a dense square part of the matrix in the course of elimination. Its
// first rows and columns are complete, and may hold pivots; later fronts add to the others.
type front struct {
	matrix
	multiplier
	rows, cols []int32 // its equations and unknowns
	complete   int

	// The next front reuses the rest.
	memory, panel  []float64
	lists          []int32 // holds rows and cols
	places, floats []int32 // of a child's rows and floats
	spread         lanes.Spread
	column         [2 * panelRows]float64
}

// A step eliminates the first unknowns of a front [P B; C D] by its first
// equations, and leaves D - C·P⁻¹B. With P inverted, all that a solve takes are products.
type step struct {
	pivots                int
	rows, cols            []int32
	inverse, lower, upper matrix // P⁻¹, C and P⁻¹B, without gaps between their rows
}

// eliminate takes all the pivots that pass the threshold, and shrinks the front to
// the rest. Rows that are still complete then wait for the parent front.
func (f *front) eliminate(kept *record) {
	kept.reset()
	for progress := true; progress; {
		progress = false
		for untried := f.complete; untried > 0; {
			count := min(untried, panelRows)
			panel, pivots := f.invertPanel(count)
			for r := count - 1; r >= pivots; r-- {
				untried--
				f.swapRows(r, untried)
			}
			if pivots > 0 {
				f.advance(panel, pivots, kept)
				untried, progress = untried-pivots, true
			}
		}
	}
}

// invertPanel runs Gauss-Jordan elimination on a copy of the first rows. Those
// that yield a pivot come first, there and in the front, with their pivots on the diagonal.
func (f *front) invertPanel(count int) (panel matrix, pivots int) {
	width := f.parts * len(f.cols)
	ld := (width + lanes.Along - 1) / lanes.Along * lanes.Along
	f.panel = slices.Grow(f.panel[:0], (count+2)*ld)[:(count+2)*ld]
	panel = matrix{f.panel[:count*ld], ld}
	multiples := f.panel[count*ld:][:f.parts*ld] // the pivot's row, and i times that if it is complex
	for r := range count {
		row := panel.row(r)
		clear(row[copy(row, f.data[r*f.ld:][:width]):])
	}
	for r := range count {
		row := panel.row(r)
		diagonal := f.parts * pivots
		at, best := largest(row[diagonal : f.parts*f.complete])
		if exceeds(row[f.parts*f.complete:width], best/threshold) {
			continue
		}
		if best == 0 {
			row[diagonal] = tinyPivot
		}
		if r != pivots {
			swap(row, panel.row(pivots))
			f.swapRows(r, pivots)
		}
		if j := pivots + at/f.parts; j != pivots {
			f.swapColumns(panel, count, j, pivots)
			f.swapColumns(f.matrix, len(f.rows), j, pivots)
			f.cols[j], f.cols[pivots] = f.cols[pivots], f.cols[j]
		}
		f.divide(multiples, panel.row(pivots), diagonal)
		column := f.column[:f.parts*count]
		for part := range f.parts {
			for i := range count {
				v := &panel.data[i*ld+diagonal+part]
				column[i*f.parts+part] = *v
				*v = 0
			}
		}
		lanes.SubtractOuter(panel.data, ld, column, multiples)
		copy(panel.row(pivots), multiples)
		pivots++
	}
	return panel, pivots
}

// divide sets dst to a row whose number at float j is replaced by one, over that
// number. If the row is complex, it is followed by i times the same.
func (f *front) divide(dst, row []float64, j int) {
	quotient := dst[:len(row)]
	if f.parts == 1 {
		inverse := 1 / row[j]
		for k, v := range row {
			quotient[k] = v * inverse
		}
		quotient[j] = inverse
		return
	}
	inverse := 1 / complex(row[j], row[j+1])
	for k := 0; k+1 < len(row); k += 2 {
		z := complex(row[k], row[k+1]) * inverse
		quotient[k], quotient[k+1] = real(z), imag(z)
	}
	quotient[j], quotient[j+1] = real(inverse), imag(inverse)
	timesI(dst[len(row):], quotient)
}

// advance completes the step whose first rows are in panel, and records it.
func (f *front) advance(panel matrix, pivots int, kept *record) {
	rest, left := len(f.rows)-pivots, f.parts*pivots
	s := step{
		pivots:  pivots,
		rows:    append(kept.lists.take(len(f.rows))[:0], f.rows...),
		cols:    append(kept.lists.take(len(f.cols))[:0], f.cols...),
		inverse: panel.copyTo(&kept.forward, pivots, left),
		lower:   f.from(pivots, 0).copyTo(&kept.forward, rest, left),
		upper:   panel.from(0, left).copyTo(&kept.backward, pivots, f.parts*rest),
	}
	kept.steps = append(kept.steps, s)
	f.rows = f.rows[pivots:]
	f.cols = f.cols[pivots:]
	f.complete -= pivots
	f.matrix = f.from(pivots, left)
	update := func(m *multiplier, lo, hi int) {
		lower := s.lower.from(lo, 0)
		upper := panel.from(0, left)
		m.add(f.from(lo, 0), sequence[:hi-lo], &lanes.MinusOne, lower, upper, sequence[:pivots], f.parts*rest)
	}
	if rest <= tile {
		update(&f.multiplier, 0, rest)
	} else {
		parallel.Ranges(rest, tile, func(lo, hi int) { update(&multiplier{parts: f.parts}, lo, hi) })
	}
}

// largest returns the place and the size of the largest float.
func largest(v []float64) (at int, size float64) {
	for k, x := range v {
		x = math.Abs(x)
		if x > size {
			at, size = k, x
		}
	}
	return at, size
}

// exceeds reports whether any float is larger in size than the bound.
func exceeds(v []float64, bound float64) bool {
	for _, x := range v {
		if x > bound || -bound > x {
			return true
		}
	}
	return false
}

func swap(a, b []float64) {
	for k := range a {
		a[k], b[k] = b[k], a[k]
	}
}

func (f *front) swapRows(i, k int) {
	swap(f.data[i*f.ld:][:f.parts*len(f.cols)], f.data[k*f.ld:])
	f.rows[i], f.rows[k] = f.rows[k], f.rows[i]
}

func (f *front) swapColumns(a matrix, rows, j, k int) {
	for i := range rows {
		swap(a.data[i*a.ld+f.parts*j:][:f.parts], a.data[i*a.ld+f.parts*k:])
	}
}
