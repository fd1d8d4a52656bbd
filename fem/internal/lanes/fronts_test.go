package lanes

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// beforeNaNs returns a copy of v, beyond whose end a kernel finds nothing that it could use.
func beforeNaNs(v []float64) []float64 {
	return slices.Concat(v, slices.Repeat([]float64{math.NaN()}, Along))[:len(v)]
}

func TestMulVectorReadsOnlyItsMatrixAndItsVector(t *testing.T) {
	eachKernel(t, func(t *testing.T, rng *rand.Rand, _ int) {
		rows := 1 + rng.IntN(15)
		cols := rng.IntN(15)
		a := beforeNaNs(random(rng, rows*cols))
		x := beforeNaNs(random(rng, cols))
		got := random(rng, rows+1)
		want := slices.Clone(got)
		for i := range rows {
			want[i] = floats.Dot(a[i*cols:][:cols], x)
		}
		MulVector(got[:rows], a, x)
		if !floats.EqualApprox(got, want, 1e-13) {
			t.Fatalf("%d×%d gives %v, want %v", rows, cols, got, want)
		}
	})
}

func TestSubtractOuterOfEitherRank(t *testing.T) {
	eachKernel(t, func(t *testing.T, rng *rand.Rand, _ int) {
		rows := 1 + rng.IntN(15)
		ld := Along * (1 + rng.IntN(4))
		rank := 1 + rng.IntN(2)
		a := random(rng, rows*rank)
		b := random(rng, rank*ld)
		got := random(rng, (rows+1)*ld)
		want := slices.Clone(got)
		var product mat.Dense
		product.Mul(mat.NewDense(rows, rank, a), mat.NewDense(rank, ld, b))
		floats.Sub(want[:rows*ld], product.RawMatrix().Data)
		SubtractOuter(got, ld, a, b)
		if !floats.EqualApprox(got, want, 1e-13) {
			t.Fatalf("%d×%d of rank %d gives %v, want %v", rows, ld, rank, got, want)
		}
	})
}

func TestASpreadAddsRowsInAnyOrder(t *testing.T) {
	var spread Spread
	eachKernel(t, func(t *testing.T, rng *rand.Rand, _ int) {
		n := 1 + rng.IntN(20)
		rows := pick(rng, rng.IntN(n+1), n)
		places := pick(rng, rng.IntN(n+1), n)
		slices.Sort(places[rng.IntN(len(places)+1):])
		lda := len(places) + Along
		a := slices.Repeat([]float64{math.NaN()}, len(rows)*lda)
		got := random(rng, n*n+Along)
		want := slices.Clone(got)
		for i, row := range rows {
			for j, place := range places {
				a[i*lda+j] = rng.NormFloat64()
				want[int(row)*n+int(place)] += a[i*lda+j]
			}
		}
		spread.Reset(places, 0)
		spread.AddRows(got, n, rows, a, lda)
		if !slices.Equal(got, want) {
			t.Fatalf("rows %v and columns %v give %v, want %v", rows, places, got, want)
		}
	})
}
