package equation

import (
	"testing"

	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/internal/near"
)

func TestASmallUnknownIsSolvedBesideALargeOne(t *testing.T) {
	// Each unknown x solves s + s³ = 10 for s = x/size, so it is twice its size.
	s := formula.Div.Of(input, datum)
	cubic := minus(plus(s, times(s, times(s, s))), formula.Number(10))
	for _, small := range []float64{1, 1e-6, 1e-9, 1e-12} {
		sizes := []float64{1, small}
		e := &Equation{Parameters: 1, Unknowns: 2}
		e.Stiffness.Pointwise = []Pointwise{atNodes(2, cubic)}
		e.Stiffness.Pointwise[0].Data = [][]float64{sizes}
		e.Initial.add(one, []float64{2, 0}) // the large one starts at its solution
		for i, x := range mustSolveAt(t, e, 0) {
			if got := x / sizes[i]; !near.Absolute(got, 2, 1e-7) {
				t.Errorf("with the sizes %v, unknown %d is %v times its size, not 2", sizes, i, got)
			}
		}
	}
}
