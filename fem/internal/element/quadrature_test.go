package element

import (
	"math"
	"testing"

	"github.com/rombench/rombench/internal/near"
)

func TestEveryGaussRuleHasItsDegree(t *testing.T) {
	// Gonum has tables up to 100 points, and a formula from there on.
	for power, most := range []int{110, 30, 30} {
		for n := 1; n <= most; n++ {
			nodes, weights := gaussJacobi(n, power)
			for _, degree := range []int{0, n, 2*n - 1} {
				got := 0.0
				for k, x := range nodes {
					got += weights[k] * math.Pow(1-x, float64(degree))
				}
				if want := 1 / float64(degree+power+1); !near.Relative(got, want, 1e-11) {
					t.Errorf("%d points, power %d, degree %d: got %g, want %g", n, power, degree, got, want)
				}
			}
		}
	}
}
