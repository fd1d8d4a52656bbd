package lanes

import "unsafe"

// The kernels of this file work on eight matrices at once, one in each lane.

// PackSize is the number of lanes in a Pack.
const PackSize = 8

// A Pack is one float of each of the matrices, and a line of the cache.
type Pack [PackSize]float64

// Packs returns a view of x as packs.
func Packs(x []float64) []Pack {
	return unsafe.Slice((*Pack)(unsafe.Pointer(unsafe.SliceData(x))), len(x)/PackSize)
}

// Packed is a dense matrix of numbers, each of which is Parts packs: one, or a
// real and an imaginary one. Number (i, j) starts at Data[i*Row+j*Col].
type Packed struct {
	Data            []Pack
	Row, Col, Parts int
}

// At returns the packs from number (i, j) on.
func (a *Packed) At(i, j int) []Pack { return a.Data[i*a.Row+j*a.Col:] }

// From returns the view that starts at number (i, j).
func (a *Packed) From(i, j int) Packed { return Packed{a.At(i, j), a.Row, a.Col, a.Parts} }

// T returns the transpose.
func (a *Packed) T() Packed { return Packed{a.Data, a.Col, a.Row, a.Parts} }

// span returns the packs from number (i, j) to number (m-1, n-1).
func (a *Packed) span(i, m, j, n int) []Pack {
	return a.Data[i*a.Row+j*a.Col : (m-1)*a.Row+(n-1)*a.Col+a.Parts]
}

// SubtractProduct subtracts A[i:m, k:p]·B[k:p, j:n] from C[i:m, j:n]. The rows of B and C must be contiguous.
func SubtractProduct(c, a, b *Packed, i, m, j, n, k, p int) {
	if i < m && j < n && k < p {
		subtractProduct(c.span(i, m, j, n), c.Row, a.span(i, m, k, p), a.Row, a.Col, b.span(k, p, j, n), b.Row, m-i, n-j, p-k,
			c.Parts)
	}
}

// DivideRow sets dst to the numbers of row after its first, divided by the first.
func DivideRow(dst, row []Pack, parts int) {
	if len(row) > parts {
		divideRow(dst[:len(row)-parts], row, parts)
	}
}

// ExtendAdd adds number (i, j) of A to number (at[i], at[j]) of C, in the first m
// rows and, if upper is set, for j ≥ i alone. The list must ascend, and the rows be contiguous.
func ExtendAdd(c, a *Packed, at []int32, m int, upper bool) {
	slope := 0
	if upper {
		slope = 1
	}
	if m > 0 {
		extendAdd(c.span(0, int(at[m-1])+1, 0, int(at[len(at)-1])+1), c.Row, a.span(0, m, 0, len(at)), a.Row, at, m, slope,
			c.Parts)
	}
}

// A Multiple is Value times pack From of one list, due to pack To of another.
type Multiple struct {
	To, From int32
	Value    float64
}

// AddMultiples adds multiples of the packs of x to those of c. Their indices are trusted.
func AddMultiples(c []Pack, multiples []Multiple, x []Pack) {
	if len(multiples) > 0 {
		addMultiples(c, multiples, x)
	}
}

// addProduct adds sign·a ⊙ b to c.
func (c *Pack) addProduct(sign float64, a, b *Pack) {
	for l := range c {
		c[l] += sign * a[l] * b[l]
	}
}

func portableSubtractProduct(c []Pack, ldc int, a []Pack, rs, cs int, b []Pack, ldb, m, n, k, parts int) {
	for i := range m {
		row := c[i*ldc:][:n*parts]
		for p := range k {
			z, from := a[i*rs+p*cs:], b[p*ldb:]
			for j := range row {
				row[j].addProduct(-1, &z[0], &from[j])
				if parts == 2 {
					row[j].addProduct(float64(1-j%2*2), &z[1], &from[j^1])
				}
			}
		}
	}
}

func portableDivideRow(dst, row []Pack, parts int) {
	var minus [2]Pack // -1/row[0]
	for l, re := range row[0] {
		minus[0][l] = -1 / re
		if parts == 2 {
			im := row[1][l]
			minus[0][l] = -re / (re*re + im*im)
			minus[1][l] = im / (re*re + im*im)
		}
	}
	clear(dst)
	portableSubtractProduct(dst, 0, minus[:], 0, 0, row[parts:], 0, 1, len(dst)/parts, 1, parts)
}

func portableExtendAdd(c []Pack, ldc int, a []Pack, lda int, at []int32, m, slope, parts int) {
	for i := range m {
		for j := slope * i; j < len(at); j++ {
			for part := range parts {
				to := &c[int(at[i])*ldc+int(at[j])*parts+part]
				for l, v := range &a[i*lda+j*parts+part] {
					to[l] += v
				}
			}
		}
	}
}

func portableAddMultiples(c []Pack, multiples []Multiple, x []Pack) {
	for _, m := range multiples {
		to := &c[m.To]
		for l, v := range &x[m.From] {
			to[l] += m.Value * v
		}
	}
}

// exercisePacks is the part of exercise that runs these kernels, with every shape of tile.
func exercisePacks(numbers func(count int) []float64) (out []float64) {
	const m, n = 7, 11
	for parts := 1; parts <= 2; parts++ {
		result := numbers(m * n * parts * PackSize)
		a, c := Packs(numbers(len(result))), Packs(result)
		from := &Packed{a, n * parts, parts, parts}
		to := &Packed{c, n * parts, parts, parts}
		transposed := from.T()
		DivideRow(c, a[:n*parts], parts)
		SubtractProduct(to, &transposed, from, 0, m, 0, n, 0, 2)
		SubtractProduct(to, from, from, 0, m, 1, n-2, 3, 4)
		ExtendAdd(to, from, []int32{0, 2, 3, 7}, 3, parts == 1)
		AddMultiples(c, []Multiple{{3, 1, 2}, {0, 4, -3}}, a)
		out = append(out, result...)
	}
	return out
}
