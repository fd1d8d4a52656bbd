package lanes

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestAddColumnsAddsAProductAndTouchesNothingElse(t *testing.T) {
	eachKernel(t, func(t *testing.T, rng *rand.Rand, _ int) {
		rows := Wide * rng.IntN(15)
		ld := rows + Wide*rng.IntN(2)
		x := random(rng, rng.IntN(150))
		a := random(rng, ld*len(x))
		y := random(rng, rows+Wide)
		want := slices.Clone(y)
		for j, factor := range x {
			floats.AddScaled(want[:rows], factor, a[j*ld:][:rows])
		}
		AddColumns(y[:rows], a, ld, x)
		if !floats.EqualApprox(y, want, 1e-12) {
			t.Fatalf("%d×%d is wrong", rows, len(x))
		}
	})
}
