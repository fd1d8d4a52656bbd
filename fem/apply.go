package fem

import (
	"math"
	"sync"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/parallel"
)

// AddMul adds alpha·A·x to y.
func (a *Sparse) AddMul(y []float64, alpha float64, x []float64) { a.m.AddMul(y, alpha, x) }

// Quadratic returns xᵀAx.
func (a *Sparse) Quadratic(x []float64) (sum float64) {
	for r, row := range a.m.Rows {
		sum += x[row] * a.rowTimes(r, x)
	}
	return sum
}

func (a *Sparse) rowTimes(r int, x []float64) (sum float64) {
	cols, values := a.m.Stored(r)
	for k, c := range cols {
		sum += values[k] * x[c]
	}
	return sum
}

// Apply returns A·x for every vector x.
func (a *Sparse) Apply(vectors [][]float64) [][]float64 {
	images := dense.New(len(vectors), a.m.N)
	inBlocks(a.m.N, len(vectors), func(lo, hi int, s *scratch) {
		s.apply(a, vectors[lo:hi])
		s.y.Store(images[lo:hi], s.inOrder)
	})
	return images
}

// Norms returns √(xᵀAx) for every vector x. A must be positive semidefinite.
func (a *Sparse) Norms(vectors [][]float64) []float64 {
	norms := make([]float64, len(vectors))
	inBlocks(a.m.N, len(vectors), func(lo, hi int, s *scratch) {
		s.apply(a, vectors[lo:hi])
		squares := lanes.Dot(s.x, s.y)
		for l := range hi - lo {
			norms[lo+l] = math.Sqrt(max(0, squares[l]))
		}
	})
	return norms
}

// Form returns the matrix of x[i]ᵀ·A·y[j]. It applies A, which must be
// symmetric, to x, so pass the shorter list first. The cost is proportional to
// the number of rows of A that have entries.
func (a *Sparse) Form(x, y [][]float64) [][]float64 {
	rows := a.m.Rows
	if 4*len(rows) > a.m.N {
		return dense.MulTrans(a.Apply(x), y)
	}
	// Few rows have entries, so the products are taken over those alone.
	images := dense.New(len(x), len(rows))
	restricted := dense.New(len(y), len(rows))
	for i, v := range x {
		for r := range rows {
			images[i][r] = a.rowTimes(r, v)
		}
	}
	for j, v := range y {
		for r, row := range rows {
			restricted[j][r] = v[row]
		}
	}
	return dense.MulTrans(images, restricted)
}

// scratch is the memory for a product with one block of vectors.
type scratch struct {
	x, y    lanes.Block
	inOrder []int32
}

var scratches = sync.Pool{New: func() any { return new(scratch) }}

// inBlocks cuts count vectors of length n into blocks, and calls f on them in
// parallel, with scratch of the right shape.
func inBlocks(n, count int, f func(lo, hi int, s *scratch)) {
	parallel.Ranges(count, lanes.Wide, func(lo, hi int) {
		s := scratches.Get().(*scratch)
		defer scratches.Put(s)
		if len(s.inOrder) != n {
			s.inOrder = lanes.Sequence(n)
		}
		s.x.Resize(n, lanes.WidthFor(hi-lo))
		s.y.Resize(n, s.x.Width)
		f(lo, hi, s)
	})
}

// apply sets x to the vectors and y to A·x.
func (s *scratch) apply(a *Sparse, vectors [][]float64) {
	s.x.Load(vectors, s.inOrder)
	clear(s.y.Data)
	lanes.SparseProduct(s.y, &lanes.One, &a.m.Sparse, s.x)
}

// combine sets lane l of x to the combination of the basis with coefficients[l].
func (s *scratch) combine(coefficients, basis [][]float64) {
	clear(s.x.Data)
	if len(basis) == 0 {
		return
	}
	const stripe = 120 // not a power of two, so that the pieces spread over the cache
	n := len(s.inOrder)
	order := lanes.Sequence(len(basis))
	var c lanes.Block
	c.Resize(len(basis), s.x.Width)
	c.Load(coefficients, order)
	pieces := make([]float64, len(basis)*stripe)
	matrix := lanes.Strided{Data: pieces, Row: 1, Col: stripe}
	for lo := 0; lo < n; lo += stripe {
		hi := min(lo+stripe, n)
		for k, v := range basis {
			copy(pieces[k*stripe:], v[lo:hi])
		}
		lanes.Product(s.x.Data, s.x.Width, s.inOrder[lo:hi], &lanes.One, matrix, c, order)
	}
}
