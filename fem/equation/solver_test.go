package equation

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/formula"
)

func TestSchemesConvergeAtTheirOrder(t *testing.T) {
	const n, y = 12, 0.7
	want := profile(n, math.Exp)
	dense.Scale(want, math.Sin(y+3))
	eachForm(t, n, 2, func(t *testing.T, e *Equation) {
		errorAfter := func(steps int) float64 {
			finer := *e
			finer.Time.Steps = steps
			finer.Time.Every = steps
			return distance(truth(t, &finer, y), want)
		}
		order := math.Log2(errorAfter(400) / errorAfter(800))
		if !(math.Abs(order-1/e.Time.Theta) < 0.05) {
			t.Errorf("the order is %.3f", order)
		}
	})
}

func TestAStepMultipliesAModeByTheKnownFactor(t *testing.T) {
	const n, steps, y = 9, 20, 0.7
	mode := make([]float64, n)
	angle := math.Pi / (n + 1)
	for i := range mode {
		mode[i] = math.Sin(float64(i+1) * angle)
	}
	eigenvalue := y * 6 * n * n * (1 - math.Cos(angle)) / (2 + math.Cos(angle))
	rates := map[int]complex128{1: complex(-eigenvalue, 0), 2: complex(0, math.Sqrt(eigenvalue))}
	for order, rate := range rates {
		for _, theta := range []float64{0.5, 1} {
			e := rod(n, order, false, Time{End: 0.5, Steps: steps, Every: steps, Theta: theta})
			e.Initial.add(one, mode)
			z := rate * 0.5 / steps
			factor := (1 + complex(1-theta, 0)*z) / (1 - complex(theta, 0)*z)
			want := slices.Clone(mode)
			dense.Scale(want, real(cmplx.Pow(factor, steps)))
			if d := distance(truth(t, e, y), want); !(d < 1e-12) {
				t.Errorf("order %d, theta %v: the last state is off by %g", order, theta, d)
			}
		}
	}
}

func TestTheTrapezoidalRuleKeepsEnergy(t *testing.T) {
	const n, steps = 30, 500
	e := rod(n, 2, false, Time{End: 20, Steps: steps, Every: 1, Theta: 0.5})
	e.Initial.add(one, profile(n, math.Exp))
	e.InitialRate.add(one, profile(n, math.Cos))
	basis := randomBasis(7, identity(n))
	model := reduced(NewGalerkin(e, identity(n), centre).Project(basis), basis, 1)
	for name, states := range map[string][]float64{"truth": truth(t, e, 1), "projection": model} {
		u := dense.Split(states, steps, n)
		// This is the energy in the middle of a step, which the states alone determine.
		energy := func(k int) float64 {
			rate := slices.Clone(u[k+1])
			dense.AddScaled(rate, -1, u[k])
			dense.Scale(rate, 1/e.Time.length())
			mean := slices.Clone(u[k+1])
			dense.AddScaled(mean, 1, u[k])
			dense.Scale(mean, 0.5)
			return e.Acceleration.Matrices[0].Quadratic(rate) + e.Stiffness.Matrices[0].Quadratic(mean)
		}
		for k := range steps - 1 {
			if drift := energy(k)/energy(0) - 1; !(math.Abs(drift) < 1e-11) {
				t.Fatalf("the energy of the %s has drifted by %g after %d steps", name, drift, k)
			}
		}
	}
}

func TestConstraintsDoNotRing(t *testing.T) {
	const n, steps, y = 8, 30, 0.7
	for order := 1; order <= 2; order++ {
		// The initial state is zero, which the constraint 2u₀ - u₁ = y + t does not allow.
		e := rod(n, order, true, Time{End: 1, Steps: steps, Every: 1, Theta: 0.5})
		e.Stiffness.add(one, fem.NewSparse(n, []fem.Entry{{Value: 1}, {Col: 1, Value: -1}}))
		e.drive(plus(parameter, clock))
		for k, u := range dense.Split(truth(t, e, y), steps, n) {
			if miss := 2*u[0] - u[1] - y - e.Time.At(k+1); !(math.Abs(miss) < 1e-13) {
				t.Fatalf("order %d: after step %d the constraint is missed by %g", order, k+1, miss)
			}
		}
	}
}

// scalar returns the equation u' + a·u = 0 from u = 1, in ten steps of length 1.
func scalar(a formula.Expr) *Equation {
	e := &Equation{Parameters: 1, Unknowns: 1, Time: Time{End: 10, Steps: 10, Every: 10, Theta: 1}}
	e.Rate.add(one, identity(1))
	e.Stiffness.add(a, identity(1))
	e.Initial.add(one, []float64{1})
	return e
}

func TestAStepNeedNotBeDefinite(t *testing.T) {
	// The step divides by 1 + a. At the centre that is positive, negative and zero in turn.
	for _, shift := range []float64{0, -5, -2} {
		e := scalar(plus(parameter, formula.Number(shift)))
		if got := truth(t, e, -3-shift)[0]; !(math.Abs(got*1024-1) < 1e-14) {
			t.Errorf("shift %v: the last state is %v", shift, got)
		}
	}
}

func TestComplexEquation(t *testing.T) {
	// u' = i·y·u turns u by 2·atan(y·h/2) in each step of the trapezoidal rule.
	e := &Equation{Parameters: 1, Unknowns: 2, Complex: true, Time: Time{End: 1, Steps: 10, Every: 10, Theta: 0.5}}
	e.Rate.add(one, identity(1).RealForm(1))
	e.Stiffness.add(parameter, identity(1).RealForm(-1i))
	e.Initial.add(one, []float64{1, 0})
	sin, cos := math.Sincos(20 * math.Atan(0.15))
	if d := distance(truth(t, e, 3), []float64{cos, sin}); !(d < 1e-14) {
		t.Errorf("the last state is off by %g", d)
	}
}

func TestATrajectoryDependsOnItsPointAlone(t *testing.T) {
	const n, steps = 50, 6
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	eachForm(t, n, steps, func(t *testing.T, e *Equation) {
		points := [][]float64{{0.5}, {1}, {2}, {0.5}, {3}}
		u := dense.New(len(points), steps/2*n)
		runtime.GOMAXPROCS(4)
		if _, err := newSolver(t, e).Snapshots(t.Context(), u, points); err != nil {
			t.Fatal(err)
		}
		runtime.GOMAXPROCS(1)
		for i, y := range points {
			if !slices.Equal(u[i], truth(t, e, y[0])) {
				t.Errorf("the trajectory at %v differs from one that is solved alone", y)
			}
		}
	})
}

func TestStatesBeginAtTheStartAndStopWhenFull(t *testing.T) {
	s := newSolver(t, scalar(parameter))
	u := dense.New(1, 3)
	if err := s.States(t.Context(), u, [][]float64{{1}}, 3); err != nil {
		t.Fatal(err)
	}
	if d := distance(u[0], []float64{1, 1. / 8, 1. / 64}); !(d < 1e-15) {
		t.Errorf("the states are %v", u[0])
	}
	if err := s.States(t.Context(), dense.New(1, 5), [][]float64{{1}}, 3); err == nil {
		t.Error("a state after the end was given")
	}
}

func TestAFailureNamesItsPointAndStep(t *testing.T) {
	pole := formula.Div.Of(one, formula.Sub.Of(clock, parameter))
	loaded := scalar(one)
	loaded.Load.add(pole, []float64{1})
	started := scalar(one)
	started.Initial.add(formula.Log.Of(formula.Neg.Of(parameter)), []float64{1})
	growing := scalar(formula.Number(-0.999))
	growing.Initial.add(formula.Number(1e300), []float64{1})
	for want, e := range map[string]*Equation{
		"step 3 of 10, to t = 3: the system is singular":      scalar(formula.Sub.Of(parameter, plus(clock, formula.Number(2)))),
		"step 4 of 10, to t = 4: the coefficient of a matrix": scalar(formula.Abs.Of(pole)),
		"step 4 of 10, to t = 4: the coefficient of a load":   loaded,
		"step 3 of 10, to t = 3: the state is not finite":     growing,
		"the initial state is not finite":                     started,
	} {
		_, err := newSolver(t, e).Snapshots(t.Context(), dense.New(1, 1), [][]float64{{4}})
		failure, ok := errors.AsType[*fem.PointError](err)
		if !ok || !slices.Equal(failure.Point, []float64{4}) || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, but should be at 4 and say %q", err, want)
		}
	}
}

func TestAPoorSolveIsRefinedOrRefused(t *testing.T) {
	e := rod(5, 1, false, Time{End: 1, Steps: 2, Every: 2, Theta: 1})
	e.Initial.add(one, profile(5, math.Exp))
	u := dense.New(1, 5)
	// The factors are those of a matrix whose diagonal is off by so much.
	solve := func(fault float64) error {
		other := rod(5, 1, false, e.Time)
		other.Stiffness.Matrices[0] = tridiagonal(5, 0, -5, 10+fault, -5)
		s := newSolver(t, e)
		s.steps = newSolver(t, other).steps
		_, err := s.Snapshots(t.Context(), u, [][]float64{{1}})
		return err
	}
	if err := solve(1e-7); err != nil || !(distance(u[0], truth(t, e, 1)) < 1e-13) {
		t.Errorf("with a small fault the state is %v, and the error is %v", u[0], err)
	}
	if err := solve(1); err == nil || !strings.Contains(err.Error(), "backward error") {
		t.Errorf("with a large fault the error is %v", err)
	}
}

func TestATrajectoryCanBeCancelled(t *testing.T) {
	e := scalar(parameter)
	e.Time = Time{End: 1, Steps: math.MaxInt32, Every: math.MaxInt32, Theta: 1}
	s := newSolver(t, e)
	ctx, cancel := context.WithCancel(t.Context())
	// A workspace is taken just before the first step.
	s.workspaces.New = func() any {
		cancel()
		return s.newWorkspace()
	}
	if _, err := s.Snapshots(ctx, dense.New(1, 1), [][]float64{{1}}); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
}

func TestBadEquationsAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(e *Equation){
		"must divide":            func(e *Equation) { e.Time.Every = 3 },
		"end of time":            func(e *Equation) { e.Time.End = math.NaN() },
		"weight of the new time": func(e *Equation) { e.Time.Theta = 0 },
		"matrix of E":            func(e *Equation) { e.Rate.add(one, identity(2)) },
		"vector of the load":     func(e *Equation) { e.Load.add(one, []float64{math.Inf(1)}) },
		"a coefficient of A":     func(e *Equation) { e.Stiffness.Coefficients[0] = formula.Y(2) },
		"1 terms, but 0":         func(e *Equation) { e.Initial.Coefficients = nil },
		"has no matrices":        func(e *Equation) { *e = Equation{Parameters: 1, Time: e.Time} },
		"the system is singular": func(e *Equation) {
			e.Rate.Matrices[0] = fem.NewSparse(1, nil)
			e.Stiffness = Operator{}
		},
	} {
		e := scalar(parameter)
		spoil(e)
		if _, err := NewSolver(e, centre); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, but should say %q", err, want)
		}
	}
}

func TestFixedValuesLeaveASymmetricStepToCholesky(t *testing.T) {
	e := rod(9, 2, true, Time{End: 1, Steps: 1, Every: 1, Theta: 0.5})
	factor, err := newSolver(t, e).steps.At(e.firstMatrix(centre))
	if err != nil {
		t.Fatal(err)
	}
	// Only Cholesky's factor gives dual norms.
	if _, err := factor.DualNorms(t.Context(), dense.New(1, 9)); err != nil {
		t.Error(err)
	}
}
