package lu

import (
	"math"
	"slices"
)

// A sum is A(θ), with one number for each cell.
type sum struct {
	values []float64
	// sizes are the moduli of the largest terms θ[q]·A[q], so that what is left where those cancel stays small when scaled.
	sizes []float64
	// largest is room for the largest size in each column, and then in each row.
	// Bits are in the order of the sizes, and their maximum takes no branch.
	largest []uint64
}

func (p *Pencil) newSum() any {
	return &sum{make([]float64, len(p.floats)), make([]float64, len(p.floats)), make([]uint64, 2*p.n)}
}

// add sets a to A(θ).
func (p *Pencil) add(a *sum, theta []float64) {
	terms, values := p.term, p.value[:len(p.term)]
	k := 0
	for c, end := range p.first[1:] {
		total, size := 0.0, uint64(0)
		for ; k < int(end); k++ {
			v := theta[terms[k]] * values[k]
			total += v
			size = max(size, math.Float64bits(v)&^(1<<63))
		}
		a.values[c] = total
		a.sizes[c] = math.Float64frombits(size)
	}
}

// equilibrate scales a by the powers of two that bring the largest size in every column and row near one
// (Ruiz, RAL-TR-2001-034), and leaves those in scales. It returns a column, or else a row, that is zero; otherwise -1.
func (p *Pencil) equilibrate(a *sum, scales []float64) (empty int) {
	const mostSweeps = 12 // each halves the exponents
	for k := range scales {
		scales[k] = 1
	}
	cols, rows := scales[:p.n], scales[p.n:]
	inCol, inRow := a.largest[:p.n], a.largest[p.n:]
	shift := uint(p.parts-1) & 1
	for range mostSweeps {
		clear(inCol)
		for i, scale := range rows {
			floats := p.floats[p.start[i]:p.start[i+1]]
			sizes := a.sizes[p.start[i]:][:len(floats)]
			largest := uint64(0)
			for k, float := range floats {
				j := float >> shift
				v := math.Float64bits(sizes[k] * scale * cols[j])
				largest = max(largest, v)
				inCol[j] = max(inCol[j], v)
			}
			inRow[i] = largest
		}
		if k := slices.Index(a.largest, 0); k >= 0 {
			return k % p.n
		}
		settled := true
		for k, bits := range a.largest {
			exponent := int(bits>>52) - 1023
			scales[k] *= math.Float64frombits(uint64(1023-exponent/2) << 52)
			settled = settled && -4 <= exponent && exponent <= 4
		}
		if settled {
			break
		}
	}
	for i, scale := range rows {
		floats := p.floats[p.start[i]:p.start[i+1]]
		values := a.values[p.start[i]:][:len(floats)]
		for k, float := range floats {
			values[k] *= scale * cols[float>>shift]
		}
	}
	return -1
}
