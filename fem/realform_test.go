package fem_test

import (
	"testing"

	"github.com/rombench/rombench/fem"
)

func TestRealFormActsAsTheComplexMatrix(t *testing.T) {
	a := fem.NewSparse(2, []fem.Entry{{Row: 0, Col: 0, Value: 2}, {Row: 0, Col: 1, Value: -3}, {Row: 1, Col: 1, Value: 5}})
	u := []complex128{1 + 2i, 4 - 1i}
	parts := []float64{real(u[0]), real(u[1]), imag(u[0]), imag(u[1])}
	for _, c := range []complex128{1, 1i, -2 + 3i} {
		product := make([]float64, 4)
		for e := range a.RealForm(c).All() {
			product[e.Row] += e.Value * parts[e.Col]
		}
		for i, want := range []complex128{c * (2*u[0] - 3*u[1]), c * 5 * u[1]} {
			if got := complex(product[i], product[2+i]); got != want {
				t.Errorf("c = %v: entry %d is %v, want %v", c, i, got, want)
			}
		}
	}
}
