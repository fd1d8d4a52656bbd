package formula_test

import (
	"math"
	"slices"
	"testing"

	. "github.com/rombench/rombench/fem/formula" //nolint:revive // the trees are unreadable otherwise
)

var i = Imaginary.Of()

func TestKnownValues(t *testing.T) {
	y := []float64{2, -3}
	minusFour := Number(-4)
	z := Add.Of(Number(3), Mul.Of(Number(4), i))
	for name, c := range map[string]struct {
		e    Expr
		want complex128
	}{
		"arithmetic":     {Div.Of(Sub.Of(Y(0), Y(1)), Add.Of(Y(0), Mul.Of(Y(1), Neg.Of(Y(0))))), 5.0 / 8},
		"negative base":  {Pow.Of(Y(1), Number(3)), -27},
		"min and max":    {Sub.Of(Min.Of(Y(0), Y(1)), Max.Of(Y(0), Y(1))), -5},
		"trigonometry":   {Div.Of(Mul.Of(Tan.Of(Y(0)), Cos.Of(Y(0))), Sin.Of(Y(0))), 1},
		"exp and log":    {Exp.Of(Log.Of(Sqrt.Of(Abs.Of(minusFour)))), 2},
		"parts of reals": {Add.Of(Re.Of(Y(0)), Im.Of(Y(1))), 2},
		"quotient":       {Div.Of(Number(25), z), 3 - 4i},
		"power":          {Pow.Of(z, Y(0)), -7 + 24i},
		"modulus":        {Abs.Of(z), 5},
		"Euler":          {Exp.Of(Mul.Of(i, Number(math.Pi/2))), 1i},
		"hyperbolic":     {Sub.Of(Cos.Of(i), Mul.Of(i, Sin.Of(i))), math.E},
		"tangent":        {Tan.Of(i), complex(0, math.Tanh(1))},
		"real parts":     {Max.Of(z, Y(0)), 3},
		"cut of sqrt":    {Sqrt.Of(Neg.Of(Add.Of(Number(4), Mul.Of(Number(0), i)))), 2i},
		"cut of log":     {Log.Of(Mul.Of(i, i)), math.Pi * 1i},
	} {
		got := Values(nil, []Expr{c.e, Im.Of(c.e)}, y)
		if !(math.Hypot(got[0]-real(c.want), got[1]-imag(c.want)) < 1e-13) || c.e.Check(2) != nil {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
	if root := Sqrt.Of(minusFour); !math.IsNaN(root.At(y)) {
		t.Errorf("the root of a negative real number is %v", root.At(y))
	}
}

func TestComplexFollowsTheImaginaryUnit(t *testing.T) {
	for k, e := range []Expr{i, Exp.Of(Mul.Of(i, Y(0))), Y(0), Abs.Of(i), Add.Of(Im.Of(i), Min.Of(i, Y(0)))} {
		if e.Complex() != (k < 2) {
			t.Errorf("%v: got %v", e, e.Complex())
		}
	}
}

func TestCheckRefusesBadTrees(t *testing.T) {
	for _, e := range []Expr{{}, Op("sinh").Of(Y(0)), Add.Of(Y(0)), Sin.Of(Y(2)), Y(-1), Constant.Of(Y(0))} {
		if e.Check(2) == nil {
			t.Errorf("%v was accepted", e)
		}
	}
}

func TestValuesReusesItsMemory(t *testing.T) {
	dst := make([]float64, 3)
	if got := Values(dst, []Expr{Y(0), Number(7)}, []float64{5}); !slices.Equal(got, []float64{5, 7}) || &got[0] != &dst[0] {
		t.Errorf("got %v", got)
	}
}
