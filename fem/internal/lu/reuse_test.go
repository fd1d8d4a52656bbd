package lu

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem/internal/lanes"
)

func firstLane(b lanes.Block) lanes.Block {
	v := make([]float64, b.Len())
	b.Store([][]float64{v}, lanes.Sequence(len(v)))
	return lanes.Block{Width: 1, Data: v}
}

// The large entries lie off the diagonal, so pivots wait, and steps outgrow the memory that was laid out for them.
func TestAFactorInUsedMemorySolvesOneVectorAsAFreshOneDoes(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	var used Factor
	w := new(Workspace)
	outgrown := false
	for trial := range 12 {
		s := newSample(rng, rng.Perm(1+rng.IntN(150)), 1+rng.IntN(2), 1+trial%2, false)
		x, b := s.system(rng, lanes.MinusOne)
		used.Factorize(s.pencil, []float64{1e-3, 1})
		used.Factorize(s.pencil, []float64{1, math.NaN()})
		if unknown := used.Factorize(s.pencil, []float64{0, 0}); unknown != 0 {
			t.Fatalf("trial %d: a matrix of zeros names unknown %d", trial, unknown)
		}
		var solutions [2][]float64
		for k, f := range []*Factor{&used, new(Factor)} {
			f.Factorize(s.pencil, []float64{1, -1})
			v := firstLane(b)
			f.Solve(v, w)
			solutions[k] = v.Data
		}
		if !floats.EqualApprox(solutions[0], firstLane(x).Data, 1e-11) || !slices.Equal(solutions[0], solutions[1]) {
			t.Fatalf("trial %d is wrong, or depends on the factorisations before it", trial)
		}
		outgrown = outgrown || slices.ContainsFunc(used.records, func(r record) bool {
			return len(r.steps) > 0 && len(r.steps[0].rows) > len(r.lists.memory)/2
		})
	}
	if !outgrown {
		t.Error("no pivot waited")
	}
}
