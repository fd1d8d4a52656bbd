package dense_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rombench/rombench/fem/dense"
)

// hollow returns a random matrix with zeros on the diagonal, which only pivoting can factorise.
func hollow(n int) [][]float64 {
	a := dense.New(n, n)
	r := rand.New(rand.NewPCG(uint64(n), 1))
	for i, row := range a {
		for j := range row {
			if i != j || n == 1 {
				row[j] = r.NormFloat64()
			}
		}
	}
	return a
}

func TestLUInvertsAtEveryOrder(t *testing.T) {
	var lu dense.LU
	for _, n := range []int{150, 0, 1, 2, 5, 15, 16, 17, 33, 64} {
		a := hollow(n)
		fill := func(i int, row []float64) { copy(row, a[i]) }
		if !lu.Factorize(n, fill) {
			t.Fatalf("order %d is refused", n)
		}
		columns := dense.Transpose(a)
		lu.Solve(columns...)
		for i, c := range columns {
			c[i]--
			if !(math.Sqrt(dense.Dot(c, c)) < 1e-11) {
				t.Fatalf("order %d: column %d of A⁻¹A - I is %v", n, i, c)
			}
		}
		units := dense.New(n, n)
		for i := range units {
			units[i][i] = 1
		}
		lu.Solve(units...)
		for i, v := range lu.InverseDiagonal() {
			if v != units[i][i] {
				t.Fatalf("order %d: entry %d of the inverse's diagonal is %g, not %g", n, i, v, units[i][i])
			}
		}
		if n < 2 {
			continue
		}
		if count := testing.AllocsPerRun(3, func() { lu.Factorize(n, fill); lu.Solve(columns[0]) }); count > 0 {
			t.Errorf("order %d allocates %v times", n, count)
		}
		clear(a[n/2])
		if lu.Factorize(n, fill) {
			t.Errorf("order %d: a row of zeros is accepted", n)
		}
	}
}

func BenchmarkLU(b *testing.B) {
	for _, n := range []int{16, 150, 1000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			var lu dense.LU
			a := hollow(n)
			x := make([]float64, n)
			for b.Loop() {
				lu.Factorize(n, func(i int, row []float64) { copy(row, a[i]) })
				lu.Solve(x)
			}
		})
	}
}
