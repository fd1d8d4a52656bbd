package wire

import (
	"testing"

	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/fem/formula"
)

func TestAPointwiseFormulaKeepsItsDerivativeAtAJump(t *testing.T) {
	u := formula.Y(0)
	for _, jump := range []formula.Op{formula.Step, formula.Sign} {
		term := equation.Pointwise{Values: []formula.Expr{formula.Add.Of(u, jump.Of(u))}}
		received, err := decodeExpressions(newPointwise([]equation.Pointwise{term})[0].GetValues(), 1)
		if err != nil {
			t.Fatal(err)
		}
		slope := formula.Derivative(received[0], 0)
		if got := slope.At([]float64{0}); got != 1 {
			t.Errorf("the derivative of u + %s(u) at 0 is %v, want 1", jump, got)
		}
	}
}
