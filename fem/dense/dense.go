// Package dense is vectorised algebra on lists of vectors.
//
// A matrix is a [][]float64 of equally long rows. A basis is a matrix with one
// vector a row, so it grows with append and its leading part is a subslice.
// Mismatched shapes are programming errors and panic.
package dense

import (
	"math"

	"github.com/rombench/rombench/fem/internal/lanes"
)

// Kernels names the instructions in use: "avx512", "avx2", "neon" or "portable". The
// environment variable ROMBENCH_KERNELS selects a set other than the fastest.
func Kernels() string { return lanes.Active() }

// New returns a matrix of zeros in one allocation.
func New(rows, cols int) [][]float64 {
	return Split(lanes.Allocate(rows*cols), rows, cols)
}

// Split returns a view of data as a matrix in row-major order.
func Split(data []float64, rows, cols int) [][]float64 {
	m := make([][]float64, rows)
	for i := range m {
		m[i] = data[i*cols : (i+1)*cols : (i+1)*cols]
	}
	return m
}

// Clone returns a copy of a.
func Clone(a [][]float64) [][]float64 {
	c := New(len(a), columns(a))
	for i, row := range a {
		copy(c[i], row)
	}
	return c
}

// Transpose returns aᵀ.
func Transpose(a [][]float64) [][]float64 {
	t := New(columns(a), len(a))
	for i, row := range a {
		for j, v := range row {
			t[j][i] = v
		}
	}
	return t
}

func columns(a [][]float64) int {
	if len(a) == 0 {
		return 0
	}
	return len(a[0])
}

// short is the length below which a scalar loop beats a call into the kernels.
const short = 2 * lanes.Wide

// whole returns the longest prefix of x that the kernels should take.
func whole(x []float64) lanes.Block {
	if len(x) < short {
		x = nil
	}
	return lanes.Block{Width: lanes.Wide, Data: x[:len(x)&^(lanes.Wide-1)]}
}

// Dot returns the sum of x[i]·y[i] over the length of x.
func Dot(x, y []float64) float64 {
	y = y[:len(x)]
	head := whole(x)
	sum := 0.0
	if len(head.Data) > 0 {
		for _, s := range lanes.Dot(head, whole(y)) {
			sum += s
		}
	}
	for i := len(head.Data); i < len(x); i++ {
		sum += x[i] * y[i]
	}
	return sum
}

// AddScaled adds alpha·x[i] to y[i] over the length of y.
func AddScaled(y []float64, alpha float64, x []float64) {
	x = x[:len(y)]
	head := whole(y)
	if len(head.Data) > 0 {
		w := lanes.Splat(alpha)
		lanes.Update(&w, whole(x), &lanes.One, head)
	}
	for i := len(head.Data); i < len(y); i++ {
		y[i] += alpha * x[i]
	}
}

// Scale multiplies x by alpha.
func Scale(x []float64, alpha float64) {
	for i := range x {
		x[i] *= alpha
	}
}

// Finite reports whether x holds neither NaN nor an infinity.
func Finite(x []float64) bool {
	if Dot(x, x) <= math.MaxFloat64 {
		return true
	}
	for _, v := range x {
		if v-v != 0 {
			return false
		}
	}
	return true
}
