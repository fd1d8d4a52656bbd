package dense_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rombench/rombench/fem/dense"
)

func random(rng *rand.Rand, rows, cols int) [][]float64 {
	a := dense.New(rows, cols)
	for _, row := range a {
		for j := range row {
			row[j] = rng.NormFloat64()
		}
	}
	return a
}

func gonum(a [][]float64) *mat.Dense { return mat.NewDense(len(a), len(a[0]), slices.Concat(a...)) }

func TestProductsMatchGonum(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, s := range [][3]int{{1, 1, 1}, {2, 70, 33}, {3, 1, 17}, {7, 129, 16}, {40, 50, 2}, {260, 140, 530}} {
		a := random(rng, s[0], s[1])
		b := random(rng, s[1], s[2])
		c := random(rng, s[0], s[2])
		var product, sum mat.Dense
		product.Mul(gonum(a), gonum(b))
		sum.Sub(gonum(c), &product)
		dense.AddMul(c, -1, a, b)
		if !mat.EqualApprox(gonum(c), &sum, 1e-12) {
			t.Errorf("AddMul is wrong at %v", s)
		}
		if !mat.EqualApprox(gonum(dense.MulTrans(a, dense.Transpose(b))), &product, 1e-12) {
			t.Errorf("MulTrans is wrong at %v", s)
		}
	}
}

func TestPackedSolve(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{1, 5, 70} {
		root, want := random(rng, n, 2*n), random(rng, 1, n)
		a := dense.MulTrans(root, root)
		var packed dense.Packed
		for i, row := range a {
			packed = append(packed, row[:i+1]...)
		}
		x := dense.Mul(want, a)[0]
		if err := packed.Solve(x); err != nil || !floats.EqualApprox(x, want[0], 1e-11) {
			t.Errorf("order %d is wrong (error %v)", n, err)
		}
	}
	if err := (dense.Packed{1, 2, 1}).Solve([]float64{1, 1}); !errors.Is(err, dense.ErrIndefinite) {
		t.Errorf("an indefinite matrix gave %v", err)
	}
}

func TestFinite(t *testing.T) {
	if !dense.Finite([]float64{1e300, -1e300}) || dense.Finite([]float64{0, math.NaN()}) ||
		dense.Finite([]float64{math.Inf(-1)}) {
		t.Error("Finite is wrong")
	}
}

func BenchmarkMul(b *testing.B) {
	const n = 1000
	rng := rand.New(rand.NewPCG(1, 3))
	x := random(rng, n, n)
	y := random(rng, n, n)
	z := dense.New(n, n)
	for b.Loop() {
		dense.AddMul(z, 1, x, y)
	}
	b.ReportMetric(2*n*n*n*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "GFLOP/s")
}

// The two shapes of scoring, in which the long rows come from memory and not from a cache.
func BenchmarkLongRows(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 4))
	truth := random(rng, 1000, 16129)
	basis := random(rng, 16, 16129)
	coefficients := random(rng, 1000, 16)
	b.Run("MulTrans", func(b *testing.B) {
		for b.Loop() {
			dense.MulTrans(truth, basis)
		}
	})
	b.Run("AddMul", func(b *testing.B) {
		for b.Loop() {
			dense.AddMul(truth, 1, coefficients, basis)
		}
	})
}
