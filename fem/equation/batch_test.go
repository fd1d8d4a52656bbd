package equation

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/formula"
)

// onElements returns the term u·v + datum·y on elements of four shapes in random order, where u and v are two maps.
// The later points of an element lack some of its entries, as where a shape function vanishes.
func onElements(rng *rand.Rand, elements, unknowns int) Pointwise {
	p := Pointwise{
		Maps:   []Map{{Start: []int32{0}}, {Start: []int32{0}}},
		Inputs: []int{0, 1},
		Into:   []int{1},
		Values: []formula.Expr{plus(times(formula.Y(2), formula.Y(3)), times(formula.Y(4), parameter))},
	}
	for range elements {
		nodes := rng.Perm(unknowns)[:3+rng.IntN(2)]
		for point := range 1 + 8*rng.IntN(2) {
			p.Weights = append(p.Weights, 0.5+rng.Float64())
			for k := range p.Maps {
				m := &p.Maps[k]
				for _, node := range nodes[k:] {
					if point == 0 || rng.IntN(4) > 0 {
						m.Col = append(m.Col, int32(node))
						m.Val = append(m.Val, rng.NormFloat64())
					}
				}
				m.Start = append(m.Start, int32(len(m.Col)))
			}
		}
	}
	p.Data = [][]float64{randomVector(rng, p.Points())}
	return p
}

func TestBatchesGiveWhatTheMapsDoPointByPoint(t *testing.T) {
	const n, elements, y, weight = 200, 300, 0.7, 1.5
	for seed := range uint64(5) {
		rng := rand.New(rand.NewPCG(seed, 25))
		p := onElements(rng, elements, n)
		e := &Equation{Parameters: 1, Unknowns: n, Stiffness: Operator{Pointwise: []Pointwise{p}}}
		on := &newSolver(t, e).newWorkspace().system.(*checkedNewton).on
		term := &on.terms[0]
		found := 0
		for _, b := range term.batches {
			found += b.width
		}
		if found != elements {
			t.Errorf("seed %d: found %d elements of %d", seed, found, elements)
		}

		x, direction := randomVector(rng, n), randomVector(rng, n)
		got, want := dense.New(2, n), dense.New(2, n) // the value, and its derivative in the direction
		if err := term.addTo(got[0], weight, x, []float64{y}, 0); err != nil {
			t.Fatal(err)
		}
		term.Differentiate([]float64{y}, 0)
		term.addJacobian(on.factor.Matrix.Val, weight, on.solver.jacobian.patches[0])
		on.factor.Matrix.AddMul(got[1], 1, direction)

		read := func(m int, from []float64) []float64 {
			values := make([]float64, p.Points())
			p.Maps[m].Apply(values, from)
			return values
		}
		u, v, du, dv := read(0, x), read(1, x), read(0, direction), read(1, direction)
		values := dense.New(2, p.Points())
		for i, w := range p.Weights {
			values[0][i] = weight * w * (u[i]*v[i] + p.Data[0][i]*y)
			values[1][i] = weight * w * (du[i]*v[i] + u[i]*dv[i])
		}
		for k := range want {
			p.Maps[1].AddTransposed(want[k], values[k])
			if d := distance(got[k], want[k]); !(d < 1e-13) {
				t.Errorf("seed %d: derivative %d is off by %g", seed, k, d)
			}
		}
	}
}

func TestAFailureNamesTheFirstPointWhateverTheBatches(t *testing.T) {
	const n, first = 200, 301
	p := onElements(rand.New(rand.NewPCG(1, 25)), 300, n)
	p.Values = []formula.Expr{formula.Log.Of(formula.Y(4))}
	p.Data[0] = slices.Concat(slices.Repeat([]float64{1}, first), slices.Repeat([]float64{-1}, p.Points()-first))
	e := &Equation{Parameters: 1, Unknowns: n, Stiffness: Operator{Pointwise: []Pointwise{p}}}
	_, err := solveAt(t, e, 1)
	failure, ok := errors.AsType[*NotFiniteError](err)
	if !ok || failure.Point != first || failure.Term != &e.Stiffness.Pointwise[0] || !math.IsNaN(failure.result) {
		t.Errorf("got %v", err)
	}
}
