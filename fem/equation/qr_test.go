package equation

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem/dense"
)

// Rows that fix values outweigh the others, so the columns are nearly parallel.
func TestLeastSquaresKeepTheirDigitsUnderHeavyRows(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	normal := func(float64) float64 { return random.NormFloat64() }
	var f qr
	for _, size := range []struct{ rows, m int }{{193, 57}, {5, 1}, {17, 16}, {40, 17}} {
		want := profile(size.m, normal)
		var vectors [][]float64
		for range size.m {
			column := profile(size.rows, normal)
			dense.Scale(column[:2], insistence)
			vectors = append(vectors, column)
		}
		if !f.factorise(newColumns(size.rows, vectors)) {
			t.Fatalf("%v counts as singular", size)
		}
		got := make([]float64, size.m)
		f.solve(got, dense.Mul([][]float64{want}, vectors)[0])
		if distance := floats.Distance(got, want, 2); !(distance < 1e-7) {
			t.Errorf("%v: the solution is off by %g", size, distance)
		}
	}
	if f.factorise(newColumns(3, [][]float64{{1, 0, 0}, {2, 0, 0}})) {
		t.Error("parallel columns count as independent")
	}
}
