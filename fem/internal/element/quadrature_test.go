package element

import (
	"math"
	"testing"

	"github.com/rombench/rombench/internal/near"
)

func TestEveryGaussRuleHasItsDegree(t *testing.T) {
	for power := range 3 {
		for n := 1; n <= 110; n++ {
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
