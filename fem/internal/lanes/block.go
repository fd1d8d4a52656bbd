// Package lanes holds the vector kernels under all of rombench's linear algebra.
//
// The kernels work on a Block: several vectors interleaved so that entry i of
// all of them is one run of SIMD registers. Each vector occupies a lane. Lanes
// never mix, and a lane sees the same operations in the same order at either
// width, so a result does not depend on which vectors shared its block.
package lanes

import "math"

// The widths that a Block can have.
const (
	Narrow = 4
	Wide   = 16
)

// Block is a matrix of Width columns in row-major order.
type Block struct {
	Width int
	Data  []float64
}

// Weights holds one number for each lane.
type Weights [Wide]float64

// Splat returns v in every lane.
func Splat(v float64) Weights {
	return Weights{v, v, v, v, v, v, v, v, v, v, v, v, v, v, v, v}
}

// The most common weights. They must not be changed.
var (
	One      = Splat(1)
	MinusOne = Splat(-1)
)

// WidthFor returns the width of the smallest block that holds count ≤ Wide vectors.
func WidthFor(count int) int {
	if count <= Narrow {
		return Narrow
	}
	return Wide
}

type number interface{ float32 | float64 }

// Allocate returns n zeros, on huge pages if they are many and the system offers that.
func Allocate(n int) []float64 { return allocate[float64](n) }

// Resize gives b a new shape, reusing its memory. The contents are unspecified.
func (b *Block) Resize(rows, width int) {
	if cap(b.Data) < rows*width {
		b.Data = Allocate(rows * width)
	}
	b.Width, b.Data = width, b.Data[:rows*width]
}

// Len returns the number of rows.
func (b Block) Len() int { return len(b.Data) / b.Width }

// Rows returns a view of the rows from lo up to hi.
func (b Block) Rows(lo, hi int) Block {
	return Block{b.Width, b.Data[lo*b.Width : hi*b.Width]}
}

// IsZero reports whether every entry is zero.
func (b Block) IsZero() bool {
	for data := b.Data; len(data) >= Narrow; data = data[Narrow:] {
		if (math.Float64bits(data[0])|math.Float64bits(data[1])|math.Float64bits(data[2])|math.Float64bits(data[3]))<<1 != 0 {
			return false
		}
	}
	return true
}

// Broadcast copies v into every lane.
func (b Block) Broadcast(v []float64) {
	for i, x := range v {
		for l := i * b.Width; l < (i+1)*b.Width; l += Narrow {
			row := (*[Narrow]float64)(b.Data[l:])
			row[0] = x
			row[1] = x
			row[2] = x
			row[3] = x
		}
	}
}

// stripe is the number of entries that Load and Store move at a time, so that
// the rows they touch stay in the first-level cache.
const stripe = 128

// Load puts entry i of vector l in lane l of row at[i], and clears the other lanes.
func (b Block) Load(vectors [][]float64, at []int32) {
	if len(vectors) < b.Width {
		clear(b.Data)
	}
	for lo := 0; lo < len(at); lo += stripe {
		rows := at[lo:min(lo+stripe, len(at))]
		l := 0
		for ; l+4 <= len(vectors); l += 4 {
			v0 := vectors[l][lo:][:len(rows)]
			v1 := vectors[l+1][lo:][:len(rows)]
			v2 := vectors[l+2][lo:][:len(rows)]
			v3 := vectors[l+3][lo:][:len(rows)]
			for i, r := range rows {
				row := (*[4]float64)(b.Data[int(r)*b.Width+l:])
				row[0] = v0[i]
				row[1] = v1[i]
				row[2] = v2[i]
				row[3] = v3[i]
			}
		}
		for ; l < len(vectors); l++ {
			v := vectors[l][lo:][:len(rows)]
			for i, r := range rows {
				b.Data[int(r)*b.Width+l] = v[i]
			}
		}
	}
}

// Store is the inverse of Load.
func (b Block) Store(vectors [][]float64, at []int32) {
	for lo := 0; lo < len(at); lo += stripe {
		rows := at[lo:min(lo+stripe, len(at))]
		l := 0
		for ; l+4 <= len(vectors); l += 4 {
			v0 := vectors[l][lo:][:len(rows)]
			v1 := vectors[l+1][lo:][:len(rows)]
			v2 := vectors[l+2][lo:][:len(rows)]
			v3 := vectors[l+3][lo:][:len(rows)]
			for i, r := range rows {
				row := (*[4]float64)(b.Data[int(r)*b.Width+l:])
				v0[i] = row[0]
				v1[i] = row[1]
				v2[i] = row[2]
				v3[i] = row[3]
			}
		}
		for ; l < len(vectors); l++ {
			v := vectors[l][lo:][:len(rows)]
			for i, r := range rows {
				v[i] = b.Data[int(r)*b.Width+l]
			}
		}
	}
}

// SetRow copies the first min(len(src), Width) numbers of src to row i and clears the rest.
func (b Block) SetRow(i int, src []float64) {
	if b.Width == Wide && len(src) >= Wide {
		row := [Wide]float64(src) // by way of the stack the copy is inline, since nothing can overlap
		*(*[Wide]float64)(b.Data[i*Wide:]) = row
		return
	}
	row := b.Data[i*b.Width:][:b.Width]
	clear(row[copy(row, src):])
}

// Row returns a view of row i.
func (b Block) Row(i int) []float64 { return b.Data[i*b.Width:][:b.Width] }

// Sequence returns 0, 1, ..., n-1: the row list of a block that is used in order.
func Sequence(n int) []int32 {
	s := make([]int32, n)
	for i := range s {
		s[i] = int32(i)
	}
	return s
}

// Combine sets b to Σ weights[r] ⊙ vectors[r][from:], each vector being broadcast to all lanes.
func (b Block) Combine(weights []Weights, vectors [][]float64, from int) {
	if len(vectors) == 1 && weights[0] == One {
		b.Broadcast(vectors[0][from:][:b.Len()])
		return
	}
	clear(b.Data)
	for lo := 0; lo < b.Len(); lo += stripe {
		for r, v := range vectors {
			Product(b.Data[lo*b.Width:], b.Width, inStripe[:min(stripe, b.Len()-lo)], &weights[r],
				Strided{Data: v[from+lo:], Row: 1}, Block{b.Width, One[:]}, inStripe[:1])
		}
	}
}

var inStripe = Sequence(stripe + 1)

// AddDot adds the inner products of the lanes of x and y to w.
func (w *Weights) AddDot(x, y Block) {
	for l, v := range Dot(x, y) {
		w[l] += v
	}
}

// ScaleRows sets row i of y to d[i] times row i of x.
func ScaleRows(y Block, d []float64, x Block) {
	clear(y.Data)
	for lo := 0; lo < len(d); lo += stripe {
		hi := min(lo+stripe, len(d))
		SparseProduct(y.Rows(lo, hi), &One, &Sparse{inStripe[:hi-lo], inStripe, inStripe, d[lo:hi]}, x.Rows(lo, hi))
	}
}
