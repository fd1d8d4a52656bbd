package dense

import (
	"errors"
	"math"
	"sync"

	"github.com/rombench/rombench/fem/internal/cholesky"
)

// ErrIndefinite reports a matrix that is not positive definite in floating point.
var ErrIndefinite = errors.New("the matrix is not positive definite")

// Packed is the lower triangle of a symmetric matrix, row after row. The
// leading n × n block of the matrix is therefore the prefix of length PackedLen(n).
type Packed []float64

// PackedLen returns the length of a Packed matrix of order n.
func PackedLen(n int) int { return n * (n + 1) / 2 }

// Row returns the entries (i, 0), ..., (i, i).
func (a Packed) Row(i int) []float64 { return a[PackedLen(i):][:i+1] }

var solvers = sync.Pool{New: func() any { return new(cholesky.Dense) }}

// Solve overwrites x with A⁻¹x, where A is the leading block of order len(x),
// and may overwrite that block too. It does not allocate once it is warm.
func (a Packed) Solve(x []float64) error {
	if len(x) >= short {
		solver := solvers.Get().(*cholesky.Dense)
		defer solvers.Put(solver)
		if !solver.Solve(a.Row, x) {
			return ErrIndefinite
		}
		return nil
	}
	// The diagonal holds reciprocals, which keeps divisions out of the inner loop.
	for i := range x {
		row := a.Row(i)
		for j := range i {
			above := a.Row(j)
			row[j] = (row[j] - shortDot(row[:j], above)) * above[j]
		}
		pivot := row[i] - shortDot(row[:i], row)
		if !(pivot > 0) {
			return ErrIndefinite
		}
		row[i] = 1 / math.Sqrt(pivot)
		x[i] = (x[i] - shortDot(row[:i], x)) * row[i]
	}
	for i := len(x) - 1; i >= 0; i-- {
		row := a.Row(i)
		x[i] *= row[i]
		AddScaled(x[:i], -x[i], row)
	}
	return nil
}

func shortDot(x, y []float64) float64 {
	sum := 0.0
	for i, v := range y[:len(x)] {
		sum += v * x[i]
	}
	return sum
}
