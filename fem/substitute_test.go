package fem

import (
	"math"
	"slices"
	"testing"

	"github.com/rombench/rombench/fem/formula"
)

func TestSubstituteUndoesAProduct(t *testing.T) {
	const side = 40
	grid := func(drift float64) *Sparse {
		var entries []Entry
		for i := range int32(side * side) {
			entries = append(entries, Entry{i, i, 5})
			for _, j := range []int32{i - 1, i - side} {
				if j >= 0 {
					entries = append(entries, Entry{i, j, -1 - drift}, Entry{j, i, -1 + drift})
				}
			}
		}
		return NewSparse(side*side, entries)
	}
	for name, system := range map[string]*Affine{
		"definite":    {Matrices: []*Sparse{grid(0)}, Definite: true},
		"unsymmetric": {Matrices: []*Sparse{grid(3)}},
		"complex":     {Matrices: []*Sparse{grid(3).RealForm(1 + 2i)}, Complex: true},
	} {
		a := system.Matrices[0]
		want := make([]float64, a.Order())
		for i := range want {
			want[i] = math.Sin(float64(i))
		}
		system.Loads = [][]float64{want}
		system.Theta = []formula.Expr{formula.Number(1)}
		system.Phi = system.Theta
		solver, err := NewSolver(&Problem{General: system, Inner: a})
		if err != nil {
			t.Fatal(err)
		}
		op, err := solver.At(nil)
		if err != nil {
			t.Fatal(err)
		}
		got := a.Apply([][]float64{want})[0]
		op.Substitute(got)
		if !slices.EqualFunc(got, want, func(x, y float64) bool { return math.Abs(x-y) < 1e-12 }) {
			t.Errorf("the %s system is not solved", name)
		}
	}
}
