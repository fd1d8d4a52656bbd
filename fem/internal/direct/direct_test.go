package direct

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rombench/rombench/fem/internal/sparse"
)

// randomBand returns a matrix of order n, half of whose diagonal is zero if it has diagonals on both sides.
func randomBand(rng *rand.Rand, n, lower, upper int, isSymmetric bool) *sparse.Matrix {
	a := sparse.Empty(n, 0)
	for i := range n {
		for j := max(0, i-lower); j <= min(n-1, i+upper); j++ {
			value := 1 + rng.Float64()
			if isSymmetric && j < i {
				value = a.At(int32(j), int32(i))
			}
			a.Push(int32(i), int32(j), value)
			if i == j && i%2 == 1 && min(lower, upper) > 0 && !isSymmetric {
				a.Val[len(a.Val)-1] = 0
			}
		}
	}
	return a
}

func TestSolutionsLeaveSmallResiduals(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 1))
		n := 2 + rng.IntN(30)
		lower := rng.IntN(13)
		upper := rng.IntN(13)
		isSymmetric := seed%4 == 0 // and then indefinite, which Cholesky's method must find out
		if isSymmetric {
			upper = lower
		}
		a := randomBand(rng, n, lower, upper, isSymmetric)
		f := Analyze(a).NewFactor()
		copy(f.Matrix.Val, a.Val)
		if err := f.Factorize(); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		var x, r []float64
		for range n {
			x = append(x, rng.NormFloat64())
		}
		r = append(r, x...)
		f.Solve(x)
		a.AddMul(r, -1, x)
		residual, _ := largest(r)
		size, _ := largest(x)
		if !(residual < 1e-11*size) || math.IsInf(size, 0) {
			t.Errorf("seed %d, route %d: the residual is %g, and the solution %g", seed, f.Route(), residual, size)
		}
	}
}
