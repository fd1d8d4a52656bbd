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
	memory     []float64 // for the next front to reuse
	column     [2 * panelRows]float64
}

// A step eliminates the first unknowns of a front [P B; C D] by its first
// equations, and leaves D - C·P⁻¹B. With P inverted, all that a solve takes are products.
type step struct {
	pivots       int
	rows, cols   []int32
	upper, lower matrix // [P⁻¹ P⁻¹B] and C
}

// eliminate takes all the pivots that pass the threshold, and shrinks the front to
// the rest. Rows that are still complete then wait for the parent front.
func (f *front) eliminate() (steps []step) {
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
				steps = append(steps, f.advance(panel, pivots))
				untried, progress = untried-pivots, true
			}
		}
	}
	return steps
}

// invertPanel runs Gauss-Jordan elimination on a copy of the first rows. Those
// that yield a pivot come first, there and in the front, with their pivots on the diagonal.
func (f *front) invertPanel(count int) (panel matrix, pivots int) {
	width := f.parts * len(f.cols)
	panel = matrix{make([]float64, count*width+lanes.Wide), width}
	for r := range count {
		copy(panel.row(r), f.data[r*f.ld:])
	}
	for r := range count {
		row := panel.row(r)
		diagonal := f.parts * pivots
		at, best := largest(row[diagonal : f.parts*f.complete])
		if _, other := largest(row[f.parts*f.complete:]); best < threshold*other {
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
		f.divide(panel.row(pivots), diagonal)
		for i := range count {
			for part := range f.parts {
				f.column[i*f.parts+part] = 0
				if i != pivots {
					v := &panel.data[i*width+diagonal+part]
					f.column[i*f.parts+part] = *v
					*v = 0
				}
			}
		}
		f.add(panel, sequence[:count], &lanes.MinusOne, matrix{f.column[:], f.parts}, panel, sequence[pivots:pivots+1], width)
		pivots++
	}
	return panel, pivots
}

// advance completes the step whose first rows are in panel.
func (f *front) advance(panel matrix, pivots int) step {
	rest, left := len(f.rows)-pivots, f.parts*pivots
	s := step{pivots, slices.Clone(f.rows), slices.Clone(f.cols), panel, matrix{make([]float64, rest*left), left}}
	f.rows = f.rows[pivots:]
	f.cols = f.cols[pivots:]
	f.complete -= pivots
	for i := range rest {
		copy(s.lower.row(i), f.data[(pivots+i)*f.ld:])
	}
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
	return s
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
