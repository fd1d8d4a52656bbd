package near_test

import (
	"math"
	"testing"

	"github.com/rombench/rombench/internal/near"
)

func TestOnlyFiniteNumbersAreNear(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for _, c := range []struct {
		got, want, tolerance float64
		absolute, relative   bool
	}{
		{1, 1, 0, true, true},
		{-101, -100, 0.02, false, true},
		{103, 100, 0.02, false, false},
		{97, 100, 0.02, false, false},
		{0.01, 0, 0.02, true, false},
		{0, 0, 0.02, true, true},
		{nan, 1, inf, false, false},
		{1, nan, inf, false, false},
		{1, 1, nan, false, false},
		{inf, inf, 1, false, false},
		{1, inf, 1, false, false},
	} {
		if near.Absolute(c.got, c.want, c.tolerance) != c.absolute {
			t.Errorf("Absolute(%g, %g, %g) is not %v", c.got, c.want, c.tolerance, c.absolute)
		}
		if near.Relative(c.got, c.want, c.tolerance) != c.relative {
			t.Errorf("Relative(%g, %g, %g) is not %v", c.got, c.want, c.tolerance, c.relative)
		}
	}
}
