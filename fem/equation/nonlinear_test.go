package equation

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/fem/internal/direct"
)

func randomVector(rng *rand.Rand, n int) []float64 {
	return profile(n, func(float64) float64 { return 2*rng.Float64() - 1 })
}

// randomTerm returns a term with three inputs and two formulas, which are linear or not. Some rows of its maps
// are empty, some repeat a column, and some have the columns of the row before.
func randomTerm(rng *rand.Rand, n int, isLinear bool) Pointwise {
	points := 1 + rng.IntN(12)
	p := Pointwise{
		Weights: profile(points, func(float64) float64 { return 0.5 + rng.Float64() }),
		Inputs:  []int{0, rng.IntN(3), 2},
		Into:    []int{rng.IntN(3), 1},
		Data:    [][]float64{randomVector(rng, points)},
	}
	for range 3 {
		m := Map{Start: []int32{0}}
		var cols []int32
		for range points {
			if rng.IntN(2) == 0 {
				cols = nil
				for range rng.IntN(4) {
					cols = append(cols, rng.Int32N(int32(n)))
				}
			}
			m.Col = append(m.Col, cols...)
			m.Start = append(m.Start, int32(len(m.Col)))
		}
		m.Val = randomVector(rng, len(m.Col))
		p.Maps = append(p.Maps, m)
	}
	for range p.Into {
		value := plus(times(formula.Y(2), plus(clock, formula.Y(5))), times(parameter, formula.Y(3+rng.IntN(2))))
		if !isLinear {
			value = randomFormula(rng, 3)
		}
		p.Values = append(p.Values, value)
	}
	return p
}

func randomFormula(rng *rand.Rand, depth int) formula.Expr {
	if depth == 0 {
		return formula.Y(rng.IntN(6))
	}
	ops := []formula.Op{formula.Add, formula.Sub, formula.Mul, formula.Mul, formula.Max, formula.Sin, formula.Tanh, formula.Abs}
	op := ops[rng.IntN(len(ops))]
	var args []formula.Expr
	for range op.Arity() {
		args = append(args, randomFormula(rng, depth-1))
	}
	return op.Of(args...)
}

func TestJacobiansAgreeWithDifferences(t *testing.T) {
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 22))
		n := 2 + rng.IntN(10)
		e := rod(n, 1, false, Time{End: 1, Steps: 2, Every: 1, Theta: 0.5 + rng.Float64()/2})
		e.Acceleration.Pointwise = []Pointwise{randomTerm(rng, n, true)}
		e.Rate.Pointwise = []Pointwise{randomTerm(rng, n, true)}
		e.Stiffness.Pointwise = []Pointwise{randomTerm(rng, n, false), randomTerm(rng, n, false)}
		probe := &differencing{sparseNonlinear: &newSolver(t, e).newWorkspace().system.(*checkedNewton).on, rng: rng}
		probe.ctx = t.Context()
		err := newStepper(e).advance(probe, []float64{0.7}, randomVector(rng, n), randomVector(rng, n), span{1, 2, 1}, nil)
		if err != nil || !(probe.mismatch < 1e-7) {
			t.Errorf("seed %d: the Jacobian is off by %g, and the error is %v", seed, probe.mismatch, err)
		}
	}
}

// differencing is a system that does not solve a step, but holds its Jacobian against central differences.
type differencing struct {
	*sparseNonlinear
	rng      *rand.Rand
	mismatch float64
}

func (s *differencing) solve(_ []float64, w *weights, u, v []float64) error {
	const h = 1e-6
	x := randomVector(s.rng, len(u))
	direction := randomVector(s.rng, len(u))
	failures := []error{s.pose(w, u, v)}
	residualAt := func(offset float64) []float64 {
		moved := slices.Clone(x)
		dense.AddScaled(moved, offset, direction)
		_, err := s.residual(w, moved)
		failures = append(failures, err)
		return slices.Clone(s.r)
	}
	difference := residualAt(h)
	dense.AddScaled(difference, -1, residualAt(-h))
	residualAt(0)
	failures = append(failures, s.differentiate(w))
	product := make([]float64, len(x))
	s.factor.Matrix.AddMul(product, 2*h, direction)
	s.mismatch = distance(product, difference)
	return errors.Join(failures...)
}

func TestAnEvaluatorGivesItsFormulasWhateverItWasAskedBefore(t *testing.T) {
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 23))
		term := randomTerm(rng, 5, false)
		// What is complex must stay so, though it uses no input.
		turned := formula.Exp.Of(times(formula.Imaginary.Of(), formula.Sin.Of(formula.Y(5))))
		term.Values[0] = times(turned, times(turned, term.Values[0]))
		e := NewEvaluator(&term, 1)
		for range 8 {
			y := float64(rng.IntN(2))
			time := float64(rng.IntN(2))
			for _, input := range e.Inputs {
				copy(input, randomVector(rng, len(input)))
			}
			e.Evaluate([]float64{y}, time)
			for i := range term.Points() {
				variables := slices.Concat([]float64{y, time}, entryOfEach(e.Inputs, i), entryOfEach(term.Data, i))
				for k, want := range formula.Values(nil, term.Values, variables) {
					if !(math.Abs(e.Values[k][i]-want) < 1e-14) {
						t.Fatalf("seed %d: formula %d is %g at %v, not %g", seed, k, e.Values[k][i], variables, want)
					}
				}
			}
		}
	}
}

func TestARestrictedTermHasTheValuesOfItsPoints(t *testing.T) {
	term := atNodes(4, plus(times(parameter, times(input, input)), datum))
	few := term.Restrict([]int{3, 1}, []float64{10, 100})
	if err := few.Check(1, 4); err != nil {
		t.Fatal(err)
	}
	e := NewEvaluator(&few, 1)
	few.Maps[0].Apply(e.Inputs[0], []float64{1, 2, 3, 4})
	e.Evaluate([]float64{2}, 0)
	e.Differentiate([]float64{2}, 0)
	if !slices.Equal(e.Values[0], []float64{32.75, 8.25}) || !slices.Equal(e.Slopes[0].At, []float64{16, 8}) {
		t.Errorf("the values are %v, and the slopes %v", e.Values, e.Slopes)
	}
	r := make([]float64, 4)
	few.Maps[0].AddTransposed(r, few.Weights)
	if !slices.Equal(r, []float64{0, 100, 0, 10}) {
		t.Errorf("the weights come back as %v", r)
	}
}

// bratu returns -u” = y·exp(u) on the n inner nodes of the unit interval. It has no solution above y = 3.51.
func bratu(n int) *Equation {
	e := algebraic(n, formula.Neg.Of(times(parameter, formula.Exp.Of(input))), 0)
	e.Stiffness.add(formula.Number(float64((n+1)*(n+1))), tridiagonal(n, 0, -1, 2, -1))
	return e
}

func TestBratusProblemHasItsKnownSolution(t *testing.T) {
	for _, theta := range []float64{1, 4} {
		y := theta * theta / (2 * math.Pow(math.Cosh(theta/4), 2))
		want := 2 * math.Log(math.Cosh(theta/4))
		// Richardson's extrapolation takes out the error of the differences.
		got := (4*mustSolveAt(t, bratu(399), y)[199] - mustSolveAt(t, bratu(199), y)[99]) / 3
		if !(math.Abs(got-want) < 1e-8) {
			t.Errorf("at y = %g the middle is %.12g, not %.12g", y, got, want)
		}
	}
}

func TestEachKindOfJacobianTakesItsRoute(t *testing.T) {
	const side = 12
	// The first row fixes its unknown with a negative weight, and its column is left as it is.
	fixed := slices.DeleteFunc(slices.Collect(fivePoint(side, 0).All()), func(e fem.Entry) bool { return e.Row == 0 })
	fixed = append(fixed, fem.Entry{Value: -1e3})
	// One more unknown is the multiplier that fixes the sum of the others.
	saddle := slices.Collect(fivePoint(side, 0).All())
	for i := range int32(side * side) {
		saddle = append(saddle, fem.Entry{Row: i, Col: side * side, Value: 1}, fem.Entry{Row: side * side, Col: i, Value: 10})
	}
	for name, c := range map[string]struct {
		a     *fem.Sparse
		first int // of the unknowns that react
		want  direct.Route
	}{
		"narrow":       {a: fivePoint(4, 0.5), want: direct.Band},
		"definite":     {a: fivePoint(side, 0), want: direct.Cholesky},
		"fixed value":  {a: fem.NewSparse(side*side, fixed), first: 1, want: direct.Cholesky},
		"unsymmetric":  {a: fivePoint(side, 0.5), want: direct.LU},
		"saddle point": {a: fem.NewSparse(side*side+1, saddle), want: direct.LU},
	} {
		e := reacting(c.a)
		var points []int
		for i := c.first; i < min(e.Unknowns, side*side); i++ {
			points = append(points, i)
		}
		term := &e.Stiffness.Pointwise[0]
		*term = term.Restrict(points, term.Weights[:len(points)])
		w := worked(t, e, 10)
		left := c.a.Apply([][]float64{w.u})[0]
		for _, i := range points {
			left[i] += math.Expm1(10 * w.u[i])
		}
		route := w.system.(*checkedNewton).on.factor.Route()
		if d := distance(left, slices.Repeat([]float64{1000}, len(left))); !(d < 1e-10) || route != c.want {
			t.Errorf("%s: by route %d, the left side is %v", name, route, left)
		}
	}
}

func TestBothSchemesKeepTheirOrderOnTheLogisticEquation(t *testing.T) {
	for theta, order := range map[float64]float64{1: 1, 0.5: 2} {
		errorWith := func(steps int) float64 {
			// (1 + t)·u' = (1 + t)·y·u·(1 - u), from u = 0.1 + x/2, with every part of it pointwise.
			e := &Equation{Parameters: 1, Unknowns: 2, Time: Time{End: 2, Steps: steps, Every: steps, Theta: theta}}
			scaled := times(plus(one, clock), input)
			e.Rate.Pointwise = []Pointwise{atNodes(2, scaled)}
			e.Stiffness.Pointwise = []Pointwise{atNodes(2, times(times(parameter, scaled), minus(input, one)))}
			initial := atNodes(2, plus(formula.Number(0.1), times(formula.Number(0.5), formula.Y(2))))
			initial.Inputs = nil
			e.Initial.Pointwise = []Pointwise{initial}
			return distance(truth(t, e, 1.5), profile(2, func(x float64) float64 {
				return 1 / (1 + (1/(0.1+x/2)-1)*math.Exp(-3))
			}))
		}
		if got := math.Log2(errorWith(100) / errorWith(200)); !(math.Abs(got-order) < 0.05) {
			t.Errorf("with the weight %g the order is %g", theta, got)
		}
	}
}

// asPointwise returns the terms of o as pointwise ones, with a point for each row.
func asPointwise(o Operator, n int) (terms Operator) {
	for q, a := range o.Matrices {
		term := atNodes(n, times(o.Coefficients[q], input))
		rows := Map{Start: make([]int32, n+1)}
		back := term.Maps[0]
		clear(back.Val)
		for e := range a.All() {
			rows.Col = append(rows.Col, e.Col)
			rows.Val = append(rows.Val, e.Value)
			back.Val[e.Row] = 1
			for i := int(e.Row) + 1; i <= n; i++ {
				rows.Start[i]++
			}
		}
		term.Maps = []Map{back, rows}
		term.Inputs = []int{1}
		terms.Pointwise = append(terms.Pointwise, term)
	}
	return terms
}

func TestLinearPointwiseTermsStepAsMatricesDoWithOneFactorisation(t *testing.T) {
	const n = 9
	for _, order := range []int{1, 2} {
		for _, theta := range []float64{0.5, 1} {
			e := rod(n, order, true, Time{End: 1, Steps: 20, Every: 4, Theta: theta})
			e.drive(formula.Cos.Of(clock)) // which the initial state does not meet
			e.Initial.add(one, profile(n, math.Sin))
			e.InitialRate.add(one, profile(n, math.Cos))
			pointwise := *e
			pointwise.Acceleration = asPointwise(e.Acceleration, n)
			pointwise.Rate = asPointwise(e.Rate, n)
			pointwise.Stiffness = asPointwise(e.Stiffness, n)
			d := distance(truth(t, &pointwise, 2), truth(t, e, 2))
			if count := worked(t, &pointwise, 2).step.factorisations; !(d < 1e-11) || count != 1 {
				t.Errorf("order %d, weight %g: off by %g, after %d factorisations", order, theta, d, count)
			}
		}
	}
	steady := algebraic(144, minus(times(formula.Exp.Of(times(parameter, datum)), input), one), 0)
	steady.Stiffness.add(one, fivePoint(12, 0))
	if count := worked(t, steady, 3).step.factorisations; count != 1 {
		t.Errorf("a steady problem took %d factorisations", count)
	}
}

func TestNewtonsMethodFindsAwkwardRoots(t *testing.T) {
	for name, c := range map[string]struct {
		value       formula.Expr
		guess, want float64
	}{
		"zero":                    {formula.Tanh.Of(input), 3, 0},
		"tiny":                    {minus(formula.Sin.Of(input), formula.Number(1e-200)), 0, 1e-200},
		"at the edge of a domain": {plus(formula.Log.Of(input), formula.Number(5)), 1, math.Exp(-5)},
		"past a kink":             {plus(formula.Max.Of(input, times(formula.Number(1e-3), input)), one), 0, -1e3},
		// At y = 4 the derivative vanishes at the guess, so this takes continuation from the centre.
		"far from the centre": {
			plus(times(input, plus(times(input, input), minus(formula.Number(4), parameter))), formula.Number(-8)), 0, 2,
		},
	} {
		got, err := solveAt(t, algebraic(1, c.value, c.guess), 4)
		if err != nil || !(math.Abs(got[0]-c.want) <= 1e-10*math.Abs(c.want)+1e-15*c.guess) {
			t.Errorf("%s: got %v and %v, not %g", name, got, err, c.want)
		}
	}
}

func TestANonlinearSampleDependsOnItsOwnPointAlone(t *testing.T) {
	e := reacting(fivePoint(12, 0))
	points := [][]float64{{10}, {0.01}, {3}, {10}, {0.5}, {3}}
	u := dense.New(len(points), e.Unknowns)
	if _, err := newSolver(t, e).Snapshots(t.Context(), u, points); err != nil {
		t.Fatal(err)
	}
	for i, y := range points {
		if !slices.Equal(u[i], mustSolveAt(t, e, y[0])) {
			t.Errorf("sample %d differs from what it is alone", i)
		}
	}
}

func TestAFailureNamesItsCause(t *testing.T) {
	loose := func(side int) *Equation {
		// The rows of this matrix add up to zero, and the load is in its range.
		entries := slices.Collect(fivePoint(side, 0).All())
		for _, e := range entries {
			entries = append(entries, fem.Entry{Row: e.Row, Col: e.Row, Value: -e.Value})
		}
		e := &Equation{Parameters: 1, Unknowns: side * side}
		e.Stiffness.add(formula.Number(0.1), fem.NewSparse(side*side, entries))
		e.Load.add(one, e.Stiffness.Matrices[0].Apply([][]float64{profile(side*side, math.Sin)})[0])
		e.Stiffness = asPointwise(e.Stiffness, side*side)
		return e
	}
	explosive := algebraic(1, formula.Neg.Of(times(input, input)), 1)
	explosive.Rate.add(one, identity(1))
	explosive.Time = Time{End: 2, Steps: 20, Every: 1, Theta: 1}
	for _, c := range []struct {
		e    *Equation
		want []string
	}{
		{bratu(20), []string{"no convergence of Newton's method, whose residuals were 1.8e+01, ", "came only 83% of the way"}},
		{explosive, []string{"in step 6 of 20", "whose residuals were"}},
		{algebraic(4, plus(input, formula.Sqrt.Of(minus(formula.Number(2.5), times(parameter, datum)))), 7), []string{
			"a formula of pointwise term 1 of A is not finite: it is NaN at point 4 of 4", "are [0.75], with the inputs [7]",
		}},
		{algebraic(2, minus(formula.Sqrt.Of(input), one), 0), []string{"the derivative of a formula", "+Inf at point 1 of 2"}},
		{algebraic(4, minus(times(input, minus(datum, formula.Number(0.5))), one), 0), []string{"Jacobian", "unknown 3 "}},
		{loose(4), []string{"Jacobian", "singular"}},
		{loose(12), []string{"Jacobian", "singular"}},
	} {
		u, err := solveAt(t, c.e, 4)
		failure, ok := errors.AsType[*fem.PointError](err)
		if !ok || !slices.Equal(failure.Point, []float64{4}) || u[len(u)-1] != 0 {
			t.Errorf("in place of %q, the error is %v and the state %v", c.want, err, u)
			continue
		}
		for _, want := range c.want {
			if !strings.Contains(err.Error(), want) {
				t.Errorf("%q is not in: %v", want, err)
			}
		}
	}
}

func TestMalformedPointwiseTermsAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(e *Equation, term *Pointwise){
		"positive and finite weight":   func(_ *Equation, p *Pointwise) { p.Weights[1] = 0 },
		"map 1 has 3 rows, but":        func(_ *Equation, p *Pointwise) { p.Weights = p.Weights[:2] },
		"do not cover its entries":     func(_ *Equation, p *Pointwise) { p.Maps[0].Start[1] = 7 },
		"outside the 3 unknowns":       func(_ *Equation, p *Pointwise) { p.Maps[0].Col[1] = 3 },
		"an entry that is not finite":  func(_ *Equation, p *Pointwise) { p.Maps[0].Val[1] = math.NaN() },
		"uses map 2, but has 1":        func(_ *Equation, p *Pointwise) { p.Into[0] = 1 },
		"list 1 of its data":           func(_ *Equation, p *Pointwise) { p.Data[0] = nil },
		"1 formulas, but 0 maps":       func(_ *Equation, p *Pointwise) { p.Into = nil },
		"term 1 of A: formula 1":       func(_ *Equation, p *Pointwise) { p.Values[0] = formula.Y(4) },
		"cannot have inputs":           func(e *Equation, p *Pointwise) { e.Initial.Pointwise = []Pointwise{*p} },
		"the load has pointwise terms": func(e *Equation, p *Pointwise) { e.Load.Pointwise = []Pointwise{*p} },
		"derivative, but no steps":     func(e *Equation, _ *Pointwise) { e.Time = Time{} },
		"of E must be linear":          func(e *Equation, _ *Pointwise) { e.Rate.Pointwise[0].Values[0] = times(input, input) },
		"and zero where they are":      func(e *Equation, _ *Pointwise) { e.Rate.Pointwise[0].Values[0] = plus(input, one) },
	} {
		e := algebraic(3, input, 0)
		e.Rate.Pointwise = []Pointwise{atNodes(3, input)}
		e.Time = Time{End: 1, Steps: 1, Every: 1, Theta: 1}
		spoil(e, &e.Stiffness.Pointwise[0])
		if _, err := NewSolver(e, centre); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q is not in: %v", want, err)
		}
	}
}
