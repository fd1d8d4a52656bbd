package equation

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/formula"
)

// randomBasis returns m vectors that are orthonormal in the inner product.
func randomBasis(m int, inner *fem.Sparse) (basis [][]float64) {
	random := rand.New(rand.NewPCG(1, 2))
	for range m {
		v := profile(inner.Order(), func(float64) float64 { return random.NormFloat64() })
		for range 2 {
			image := inner.Apply([][]float64{v})[0]
			for _, b := range basis {
				dense.AddScaled(v, -dense.Dot(b, image), b)
			}
		}
		dense.Scale(v, 1/math.Sqrt(inner.Quadratic(v)))
		basis = append(basis, v)
	}
	return basis
}

// coordinates returns those of the stored states of the model of dimension m.
func coordinates(p *Projection, m int, y float64) []float64 {
	time := p.galerkin.equation.Time
	u := make([]float64, m)
	v := make([]float64, m)
	stored := make([]float64, m*len(time.Stored()))
	p.Initial([]float64{y}, u, v)
	p.Advance([]float64{y}, u, v, 0, time.Steps, stored)
	return stored
}

// reduced returns the stored states of the model on a basis, one after the other.
func reduced(p *Projection, basis [][]float64, y float64) []float64 {
	m := len(basis)
	stored := coordinates(p, m, y)
	return slices.Concat(dense.Mul(dense.Split(stored, len(stored)/m, m), basis)...)
}

// eachForm runs f on a rod with a load and an initial state, in every form that takes a path of its own.
func eachForm(t *testing.T, n, steps int, f func(t *testing.T, e *Equation)) {
	for form := range 16 {
		order := 1 + form&1
		theta := []float64{1, 0.5}[form>>1&1]
		driven := form&4 != 0
		varies := form&8 != 0
		name := fmt.Sprintf("order %d, theta %v, driven %v, varies %v", order, theta, driven, varies)
		t.Run(name, func(t *testing.T) {
			e := rod(n, order, driven, Time{End: 1, Steps: steps, Every: 2, Theta: theta})
			if varies {
				e.Rate.add(plus(one, clock), tridiagonal(n, 1, 0.01, 0.1, 0.02))
				e.Stiffness.add(formula.Cos.Of(clock), tridiagonal(n, 1, -0.5, 0, 0.5))
			}
			e.manufacture(formula.Sin.Of(plus(parameter, times(formula.Number(3), clock))), profile(n, math.Exp))
			f(t, e)
		})
	}
}

func TestProjectionOntoTheWholeSpaceIsTheTruth(t *testing.T) {
	const n = 37
	inner := tridiagonal(n, 0, -1, 3, -1)
	basis := randomBasis(n, inner)
	// With few steps each is a solve, and with many a product.
	for _, steps := range []int{2, 2*window + 6} {
		eachForm(t, n, steps, func(t *testing.T, e *Equation) {
			e.Initial.add(parameter, profile(n, math.Cos)) // which a driven rod does not agree with
			p := NewGalerkin(e, inner, centre).Project(basis)
			if d := distance(reduced(p, basis, 0.7), truth(t, e, 0.7)); !(d < 1e-7) {
				t.Errorf("with %d steps the model is %g from the truth", steps, d)
			}
		})
	}
}

func TestAProjectionHoldsTheSmallerOnes(t *testing.T) {
	const n = 40
	basis := randomBasis(21, identity(n))
	eachForm(t, n, 10, func(t *testing.T, e *Equation) {
		g := NewGalerkin(e, identity(n), centre)
		whole := g.Project(basis)
		if whole.Dimension() != 21 {
			t.Fatalf("the dimension is %d", whole.Dimension())
		}
		for _, m := range []int{21, 1, 17, 5} {
			if d := distance(coordinates(whole, m, 0.7), coordinates(g.Project(basis[:m]), m, 0.7)); !(d < 1e-7) {
				t.Errorf("the model of dimension %d differs by %g from one built alone", m, d)
			}
		}
	})
}

func TestAdvanceGoesOnFromAnyStep(t *testing.T) {
	const n, m, steps = 30, 20, 80
	eachForm(t, n, steps, func(t *testing.T, e *Equation) {
		p := NewGalerkin(e, identity(n), centre).Project(randomBasis(m, identity(n)))
		y := []float64{0.7}
		u := make([]float64, m)
		v := make([]float64, m)
		stored := make([]float64, m*steps/2)
		p.Initial(y, u, v)
		from := 0
		for _, to := range []int{1, 1, 4, 7, steps} {
			p.Advance(y, u, v, from, to, stored[from/2*m:])
			from = to
		}
		if d := distance(stored, coordinates(p, m, 0.7)); !(d < 1e-7) {
			t.Errorf("in pieces the trajectory differs by %g", d)
		}
	})
}

// modes returns the leading singular vectors of some states.
func modes(t *testing.T, states []float64, n, m int) [][]float64 {
	var svd mat.SVD
	if !svd.Factorize(mat.NewDense(len(states)/n, n, states), mat.SVDThinV) {
		t.Fatal("the singular value decomposition failed")
	}
	var v mat.Dense
	svd.VTo(&v)
	basis := make([][]float64, m)
	for k := range basis {
		basis[k] = mat.Col(nil, k, &v)
	}
	return basis
}

func TestFixedValuesReduceWell(t *testing.T) {
	const n, steps = 60, 200
	for order, m := range map[int]int{1: 5, 2: 16} {
		for _, scale := range []float64{1e-9, 1, -1, 1e12} {
			e := rod(n, order, true, Time{End: 3, Steps: steps, Every: 2, Theta: 0.5})
			e.Stiffness.Coefficients[0] = formula.Number(scale)
			wave := formula.Sin.Of(times(formula.Number(4), clock))
			value := times(parameter, formula.Pow.Of(wave, formula.Number(3)))
			e.drive(times(formula.Number(scale), value))
			basis := modes(t, slices.Concat(truth(t, e, 0.6), truth(t, e, 1.4)), n, m)

			want := truth(t, e, 0.9)
			best := dense.Mul(dense.MulTrans(dense.Split(want, steps/2, n), basis), basis)
			least := distance(slices.Concat(best...), want)
			got := reduced(NewGalerkin(e, identity(n), centre).Project(basis), basis, 0.9)
			if d := distance(got, want); !(d < 10*least && d < 1e-2) {
				t.Errorf("order %d, scale %g: the error is %g, and the least in the space is %g", order, scale, d, least)
			}
			for k := 0; k < len(want); k += n {
				if !(math.Abs(got[k]-want[k]) < 1e-5) {
					t.Fatalf("order %d, scale %g: the fixed value is %g, not %g", order, scale, got[k], want[k])
				}
			}
		}
	}
}

func TestAModelThatFailsIsNotFinite(t *testing.T) {
	// A step of u' + y·u = 0 divides u by 1 + y, as the step is 1.
	e := &Equation{Parameters: 1, Unknowns: 2, Time: Time{End: 100, Steps: 100, Every: 100, Theta: 1}}
	e.Rate.add(one, identity(2))
	e.Stiffness.add(parameter, identity(2))
	e.Initial.add(one, []float64{1, 2})
	p := NewGalerkin(e, identity(2), centre).Project(randomBasis(2, identity(2)))
	for _, y := range []float64{-1 + 1e-9, math.NaN(), math.Inf(1)} {
		if got := coordinates(p, 2, y); dense.Finite(got) {
			t.Errorf("at %v the state is %v", y, got)
		}
	}
	if got := coordinates(p, 1, -1); !math.IsNaN(got[0]) {
		t.Errorf("with a singular matrix the state is %v", got)
	}
	got := coordinates(p, 2, 0)
	if length := math.Hypot(got[0], got[1]); !(math.Abs(length-math.Sqrt(5)) < 1e-12) {
		t.Errorf("after those failures, a constant state has the length %v", length)
	}
}

func TestAQueryAllocatesNothing(t *testing.T) {
	const n, m = 40, 35
	for _, steps := range []int{2, 70} {
		eachForm(t, n, steps, func(t *testing.T, e *Equation) {
			p := NewGalerkin(e, identity(n), centre).Project(randomBasis(m, identity(n)))
			// Under the race detector a pool drops some of what it is given.
			warm := p.galerkin.integrators.New()
			p.galerkin.integrators.New = func() any { return warm }
			state := dense.New(2, m)
			stored := make([]float64, m*steps/2)
			allocations := testing.AllocsPerRun(3, func() {
				p.Initial(centre, state[0], state[1])
				p.Advance(centre, state[0], state[1], 0, steps, stored)
			})
			if allocations != 0 {
				t.Errorf("a query of %d steps allocates %v times", steps, allocations)
			}
		})
	}
}
