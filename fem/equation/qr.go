package equation

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/internal/lanes"
)

// qr is the factorisation A = QR of a tall matrix, for least squares. The normal equations
// would lose too many digits to the weight of the rows that fix values. It allocates nothing once it is warm.
type qr struct {
	transposed columns // Qᵀ
	triangle   columns // R
	parts      []float64
}

// factorise overwrites a with Q, and reports whether its columns were finite and independent.
//
// It is the classical Gram-Schmidt method, which needs only products of a matrix and a vector.
// A column that loses much of its length has lost digits too, and a second pass restores its orthogonality.
func (f *qr) factorise(a *columns) bool {
	m := len(a.vectors)
	f.transposed.reset(m, len(a.vectors[0]))
	f.triangle.reset(m, m)
	for j, column := range a.vectors {
		before := norm(column)
		length := f.orthogonalise(a, j)
		if length < before/math.Sqrt2 {
			length = f.orthogonalise(a, j)
		}
		if !(length > 0) || math.IsInf(length, 0) {
			return false
		}
		f.triangle.vectors[j][j] = length
		inverse := 1 / length
		for i, row := range f.transposed.vectors {
			column[i] *= inverse
			row[j] = column[i]
		}
	}
	return true
}

// orthogonalise takes from column j of a its parts along those before it, adds them to R, and returns the length of the rest.
func (f *qr) orthogonalise(a *columns, j int) float64 {
	parts := f.project(j, a.vectors[j])
	dense.AddScaled(f.triangle.vectors[j][:j], 1, parts)
	dense.Scale(parts, -1)
	lanes.AddColumns(a.padded(j), a.data.Data, a.length, parts)
	return norm(a.vectors[j])
}

// project returns the products of v with the first count columns of Q. They are valid until the next call.
func (f *qr) project(count int, v []float64) []float64 {
	f.parts = slices.Grow(f.parts[:0], f.transposed.length)[:wholePieces(count)]
	clear(f.parts)
	lanes.AddColumns(f.parts, f.transposed.data.Data, f.transposed.length, v)
	return f.parts[:count]
}

// solve sets x to the vector that minimises ‖A·x − b‖.
func (f *qr) solve(x, b []float64) {
	copy(x, f.project(len(x), b))
	for j, column := range slices.Backward(f.triangle.vectors) {
		x[j] /= column[j]
		dense.AddScaled(x[:j], -x[j], column)
	}
}
