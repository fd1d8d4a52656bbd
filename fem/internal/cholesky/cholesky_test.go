package cholesky

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rombench/rombench/fem/internal/dissection"
	"github.com/rombench/rombench/fem/internal/lanes"
)

// The matrix is full, so that its fronts are larger than those of any mesh that a test can afford.
func TestFrontsOfEverySizeSolveAFullMatrix(t *testing.T) {
	const n = 2*large + 7
	rng := rand.New(rand.NewPCG(1, 2))
	all := lanes.Sequence(n)
	g := dissection.Graph{Start: lanes.Sequence(n + 1), Adjacent: slices.Repeat(all, n)}
	for i := range g.Start {
		g.Start[i] *= n
	}
	var w Workspace
	for _, ends := range [][]int32{{n}, {1, 18, 150, n - 3, n}, {updateDepth, 3 * updateDepth, n}} {
		p := Analyze(g, ends)
		u := make([]float64, p.Size())
		x := lanes.Block{Width: lanes.Narrow, Data: make([]float64, n*lanes.Narrow)}
		for _, i := range all { // the solution is 0, 1, 2, ...
			for k, at := range p.Locate(nil, i, all[i:]) {
				u[at] = rng.NormFloat64()
				if k == 0 {
					u[at] = n / 4
				} else {
					x.Row(int(i) + k)[0] += u[at] * float64(i)
				}
				x.Row(int(i))[0] += u[at] * float64(int(i)+k)
			}
		}
		if _, err := p.Factorize(u, &w); err != nil {
			t.Fatal(err)
		}
		p.Forward(u, x)
		p.Backward(u, x)
		for i := range n {
			if got := x.Row(i)[0]; !(math.Abs(got-float64(i)) < 1e-10) {
				t.Fatalf("with supernodes that end at %v, unknown %d is %v", ends, i, got)
			}
		}
	}
}
