package equation

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/formula"
)

// makeNonlinear turns the time derivatives of e into pointwise terms, and adds a cubic one and one to the initial state.
func makeNonlinear(e *Equation) {
	n := e.Unknowns
	e.Acceleration = asPointwise(e.Acceleration, n)
	e.Rate = asPointwise(e.Rate, n)
	e.Stiffness.Pointwise = []Pointwise{atNodes(n, times(plus(one, clock), times(input, times(input, input))))}
	// Without inputs, the first variable after t is the datum.
	bump := atNodes(n, formula.Sin.Of(times(parameter, formula.Y(2))))
	bump.Inputs = nil
	e.Initial.Pointwise = []Pointwise{bump}
	e.InitialRate.Pointwise = []Pointwise{bump}
}

func TestANonlinearProjectionOntoTheWholeSpaceIsTheTruth(t *testing.T) {
	const n = 19
	inner := tridiagonal(n, 0, -1, 3, -1)
	basis := randomBasis(n, inner)
	eachForm(t, n, 6, func(t *testing.T, e *Equation) {
		makeNonlinear(e)
		g := NewGalerkin(e, inner, centre)
		want := truth(t, e, 0.7)
		for name, p := range map[string]*Projection{"Galerkin": g.Project(basis), "least squares": g.LeastSquares(basis, basis)} {
			if d := distance(reduced(p, basis, 0.7), want); !(d < 1e-7) {
				t.Errorf("%s is %g from the truth", name, d)
			}
		}
	})
}

func TestANonlinearProjectionHoldsTheSmallerOnesAndAllocatesNothing(t *testing.T) {
	const n, m = 40, 5
	e := rod(n, 1, false, Time{End: 1, Steps: 6, Every: 2, Theta: 0.5})
	makeNonlinear(e)
	g := NewGalerkin(e, identity(n), centre)
	basis := randomBasis(21, identity(n))
	whole := g.Project(basis)
	if d := distance(coordinates(whole, m, 0.7), coordinates(g.Project(basis[:m]), m, 0.7)); !(d < 1e-9) {
		t.Errorf("the model differs by %g from one built alone", d)
	}
	// The pools drop things at random under the race detector, so this holds the memory itself.
	stepper := newStepper(e)
	for _, p := range []*Projection{whole, g.LeastSquares(basis[:m], basis)} {
		system := newSampledSystem(p)
		u := make([]float64, m)
		query := func() {
			copy(u, basis[0])
			if err := stepper.advance(system.ofDimension(m), centre, u, nil, span{0, 6, 2}, nil); err != nil {
				t.Fatal(err)
			}
		}
		if count := testing.AllocsPerRun(3, query); count > 0 {
			t.Errorf("a query allocates %v times", count)
		}
	}
}

func TestLeastSquaresLeaveTheLeastResidual(t *testing.T) {
	e := reacting(fivePoint(5, 0.8))
	n := e.Unknowns
	basis := [][]float64{mustSolveAt(t, e, 0.1), mustSolveAt(t, e, 0.5)}
	const y = 0.3
	size := func(c []float64) float64 {
		u := dense.Mul([][]float64{c}, basis)[0]
		r := make([]float64, n)
		for i, v := range u {
			r[i] = math.Exp(y*v) - 1 - 1000
		}
		e.Stiffness.Matrices[0].AddMul(r, 1, u)
		return norm(r)
	}
	c := []float64{0, 1}
	NewGalerkin(e, identity(n), centre).LeastSquares(basis, randomBasis(n, identity(n))).Solve([]float64{y}, c)
	rng := rand.New(rand.NewPCG(3, 4))
	for range 20 {
		moved := slices.Clone(c)
		dense.AddScaled(moved, 1e-4, randomVector(rng, 2))
		if !(size(c) < size(moved)) {
			t.Fatalf("the residual is %v at %v, but %v nearby", size(c), c, size(moved))
		}
	}
}

func TestAModelWithoutASolutionAnswersNaN(t *testing.T) {
	const n = 3
	e := algebraic(n, plus(times(input, input), parameter), 1)
	p := NewGalerkin(e, identity(n), centre).Project(randomBasis(n, identity(n)))
	u := []float64{1, 1, 1}
	p.Solve([]float64{1}, u)
	if !math.IsNaN(u[0]) {
		t.Errorf("u² + 1 = 0 has the solution %v", u)
	}

	// The solution of u' = u² from u = 1 ends at t = 1.
	e = algebraic(n, formula.Neg.Of(times(input, input)), 1)
	e.Rate.add(one, identity(n))
	e.Time = Time{End: 2, Steps: 40, Every: 10, Theta: 1}
	stored := coordinates(NewGalerkin(e, identity(n), centre).Project(randomBasis(n, identity(n))), n, 1)
	if !dense.Finite(stored[:n]) || !math.IsNaN(stored[len(stored)-1]) {
		t.Errorf("the states are %v, but only the early ones exist", stored)
	}
}
