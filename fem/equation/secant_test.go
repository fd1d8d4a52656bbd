package equation

import (
	"errors"
	"math"
	"testing"

	"github.com/rombench/rombench/fem/formula"
)

// squareRoot is the system x² = 2, whose Jacobian always serves again. It records where its residual is taken.
type squareRoot struct {
	nonlinear
	visited []float64
	slope   float64
}

func (s *squareRoot) last() float64 { return s.visited[len(s.visited)-1] }

func (s *squareRoot) residual(_ *weights, x []float64) (float64, error) {
	s.visited = append(s.visited, x[0])
	return math.Abs(x[0]*x[0] - 2), nil
}

func (s *squareRoot) linearise(*weights) error {
	s.slope = 2 * s.last()
	return nil
}

func (s *squareRoot) correct(d []float64) { d[0] = (s.last()*s.last() - 2) / s.slope }

func (*squareRoot) reuse() float64 { return 1 }

func TestInOneUnknownBroydensUpdateIsTheSecantMethod(t *testing.T) {
	for _, units := range [][]float64{nil, {1e-3}} {
		on := &squareRoot{}
		method := newton{units: units}
		if err := method.solve(on, nil, []float64{3}); err != nil || len(on.visited) < 6 {
			t.Fatalf("got %v after %v", err, on.visited)
		}
		for k := 2; k < len(on.visited); k++ {
			a, b := on.visited[k-2], on.visited[k-1]
			if want := (a*b + 2) / (a + b); !(math.Abs(on.visited[k]-want) < 1e-14) {
				t.Errorf("iterate %d is %v, not %v", k, on.visited[k], want)
			}
		}
	}
}

func TestAStateThatFailsItsCheckGetsANewJacobian(t *testing.T) {
	const side = 12
	e := algebraic(side*side, minus(formula.Exp.Of(input), plus(one, times(datum, parameter))), 0)
	e.Stiffness.add(formula.Number(1e-6), fivePoint(side, 0))
	w := newSolver(t, e).newWorkspace()
	// With this slack the method often stops too early for the check, and yet too late for a polish.
	w.system.(*checkedNewton).newton.slack = settled / 2
	for y := 0.1; y < 1; y += 0.1 {
		if err := errors.Join(w.begin(t.Context(), []float64{y}), w.settle([]float64{y})); err != nil {
			t.Fatal(err)
		}
		if d := distance(w.u, mustSolveAt(t, e, y)); !(d < 1e-8) {
			t.Errorf("at y = %g the state is off by %g", y, d)
		}
	}
}

func TestStepsByAnOldJacobianDoNotUseUpTheIterations(t *testing.T) {
	// From far above, a step of Newton's method lowers the exponent by 1, and one of Broyden's by less.
	const side = 12
	e := algebraic(side*side, minus(formula.Exp.Of(input), formula.Number(math.E)), 90)
	e.Stiffness.add(formula.Number(1e-20), fivePoint(side, 0))
	if got := mustSolveAt(t, e, 1)[0]; !(math.Abs(got-1) < 1e-9) {
		t.Errorf("got %v, not 1", got)
	}
}
