package general

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/method"
)

// A term is one matrix A[q], with what its residuals are measured against.
type term struct {
	matrix, absolute lanes.Sparse
	rowSums          lanes.Sparse // of the absolute values, as one column
}

func newTerm(a lanes.Sparse) term {
	rows := len(a.Rows)
	t := term{
		matrix:   a,
		absolute: a,
		rowSums:  lanes.Sparse{Rows: a.Rows, Start: lanes.Sequence(rows + 1), Col: make([]int32, rows), Val: make([]float64, rows)},
	}
	t.absolute.Val = make([]float64, len(a.Val))
	for r := range a.Rows {
		for k := a.Start[r]; k < a.Start[r+1]; k++ {
			t.absolute.Val[k] = math.Abs(a.Val[k])
			t.rowSums.Val[r] += t.absolute.Val[k]
		}
	}
	return t
}

// equations are the systems A(θ)x = b of one block, with a θ for each lane.
//
// Their residuals are measured row by row, against |A| = Σ|θ[q]||A[q]|. So neither
// a penalty of 1e30 nor the units of an equation can hide an error in another.
type equations struct {
	terms           []term
	complex         bool
	minus, absolute []lanes.Weights // -θ and |θ|
	b, x, residual  lanes.Block
	rowSums         lanes.Block // of |A|
	sizes, products lanes.Block // |x| and |A||x|
	memory          [][]float64
}

// reset shapes the equations for points[l] in lane l. The spare lanes repeat the last.
func (e *equations) reset(s *Solver, width int, points ...method.Point) {
	e.terms, e.complex = s.terms, s.system.Complex
	blocks := []*lanes.Block{&e.b, &e.x, &e.residual, &e.rowSums, &e.sizes, &e.products}
	size := width * len(s.inOrder)
	if e.memory == nil || len(e.memory[0]) < size {
		e.memory = dense.New(len(blocks), size)
	}
	for k, b := range blocks {
		*b = lanes.Block{Width: width, Data: e.memory[k][:size]}
	}
	clear(e.rowSums.Data)
	e.minus, _ = method.Weights(points)
	e.absolute = slices.Clone(e.minus)
	for q := range e.terms {
		for l, theta := range e.minus[q] {
			e.minus[q][l] = -theta
			e.absolute[q][l] = math.Abs(theta)
		}
		lanes.SparseProduct(e.rowSums, &e.absolute[q], &e.terms[q].rowSums, lanes.Block{Width: width, Data: lanes.One[:width]})
	}
}

// A fit says how well x solves its equations. Below, r is the residual and D holds the row sums of |A|.
type fit struct {
	componentwise float64 // max |r|/(|A||x|), the backward error of Oettli and Prager
	normwise      float64 // ‖D⁻¹r‖∞/‖x‖∞, which is no larger
	residual      float64 // ‖D⁻¹r‖₂
	relative      float64 // ‖D⁻¹r‖₂/‖D⁻¹b‖₂
}

// underflow is the size below which an entry of x is not expected to have all its digits.
const underflow = 1e-280

// multiply forms the residuals b - Ax and the products |A||x|.
func (e *equations) multiply() {
	for k, v := range e.x.Data {
		e.sizes.Data[k] = math.Abs(v) + underflow
	}
	half := e.x.Len() / 2
	if e.complex {
		re, im := e.sizes.Rows(0, half), e.sizes.Rows(half, 2*half)
		lanes.Update(&lanes.One, im, &lanes.One, re)
		copy(im.Data, re.Data)
	}
	copy(e.residual.Data, e.b.Data)
	clear(e.products.Data)
	for q := range e.terms {
		lanes.SparseProduct(e.residual, &e.minus[q], &e.terms[q].matrix, e.x)
		lanes.SparseProduct(e.products, &e.absolute[q], &e.terms[q].absolute, e.sizes)
	}
}

// measure multiplies, and returns the fits of the first count lanes. Where x is not finite they are NaN.
func (e *equations) measure(count int) []fit {
	e.multiply()
	fits := make([]fit, count)
	var largest, load lanes.Weights
	width := e.x.Width
	for i := range e.x.Len() {
		b := e.b.Data[i*width:]
		residual := e.residual.Data[i*width:]
		rowSums := e.rowSums.Data[i*width:]
		sizes := e.sizes.Data[i*width:]
		products := e.products.Data[i*width:]
		for l := range fits {
			f := &fits[l]
			r := math.Abs(residual[l])
			scale := 1 / rowSums[l]
			if r > f.componentwise*products[l] {
				f.componentwise = r / products[l]
			}
			r *= scale
			if r > f.normwise {
				f.normwise = r
			}
			if sizes[l] > largest[l] {
				largest[l] = sizes[l]
			}
			f.residual += r * r
			load[l] += b[l] * scale * (b[l] * scale)
		}
	}
	for l := range fits {
		f := &fits[l]
		f.normwise /= largest[l]
		if math.IsNaN(f.residual) {
			f.componentwise, f.normwise = math.NaN(), math.NaN()
		}
		f.residual = math.Sqrt(f.residual)
		if f.residual != 0 {
			f.relative = f.residual / math.Sqrt(load[l])
		}
	}
	return fits
}
