package expression

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/formula"
)

// The constants 0, 1 and i.
var (
	Zero = formula.Number(0)
	One  = formula.Number(1)
	Unit = formula.Imaginary.Of()
)

// Is reports whether e is the number v, written as such.
func Is(e formula.Expr, v float64) bool { return e.Op == formula.Constant && e.Value == v }

// Uses reports whether e names parameter j, or any parameter if j is negative.
func Uses(e formula.Expr, j int) bool {
	return e.Op == formula.Parameter && (j < 0 || e.Index == j) ||
		slices.ContainsFunc(e.Args, func(a formula.Expr) bool { return Uses(a, j) })
}

// Value returns e at y, with its imaginary part.
func Value(e formula.Expr, y []float64) complex128 {
	if !e.Complex() {
		return complex(e.At(y), 0)
	}
	return complex(e.At(y), new(formula.Im.Of(e)).At(y))
}

// Apply returns a op b for one of + - * /, without the zeros and ones that change nothing.
func Apply(a formula.Expr, op formula.Op, b formula.Expr) formula.Expr {
	sum := op == formula.Add || op == formula.Sub
	switch {
	case sum && Is(b, 0), !sum && (Is(a, 0) || Is(b, 1)):
		return a
	case op == formula.Add && Is(a, 0), op == formula.Mul && (Is(a, 1) || Is(b, 0)):
		return b
	case op == formula.Sub && Is(a, 0):
		return formula.Neg.Of(b)
	}
	return op.Of(a, b)
}

// Split returns the real and the imaginary part of e. A part that vanishes by the form of e is Zero.
// Neither is much larger than e, because a product of two full complex numbers is not multiplied out.
func Split(e formula.Expr) (re, im formula.Expr) {
	switch {
	case !e.Complex():
		return e, Zero
	case e.Op == formula.Imaginary:
		return Zero, One
	}
	a, b := Split(e.Args[0]) // the arguments are a + ib and c + id
	c, d := Zero, Zero
	if len(e.Args) > 1 {
		c, d = Split(e.Args[1])
	}
	const add, sub, mul, div = formula.Add, formula.Sub, formula.Mul, formula.Div
	switch op := e.Op; {
	case op == add || op == sub:
		return Apply(a, op, c), Apply(b, op, d)
	case op == formula.Neg:
		return Apply(Zero, sub, a), Apply(Zero, sub, b)
	case op == mul && (Is(a, 0) || Is(b, 0) || Is(c, 0) || Is(d, 0)):
		return Apply(Apply(a, mul, c), sub, Apply(b, mul, d)), Apply(Apply(a, mul, d), add, Apply(b, mul, c))
	case op == div && Is(d, 0):
		return Apply(a, div, c), Apply(b, div, c)
	case op == div && Is(c, 0):
		return Apply(b, div, d), Apply(Zero, sub, Apply(a, div, d))
	case op == formula.Pow && Is(a, 0) && Is(d, 0) && !Uses(c, -1) && math.Mod(c.At(nil), 1) == 0: // (ib)^c = i^c b^c
		turn := []complex128{1, 1i, -1, -1i}[int(math.Mod(c.At(nil), 4)+4)%4]
		return Apply(formula.Number(real(turn)), mul, op.Of(b, c)), Apply(formula.Number(imag(turn)), mul, op.Of(b, c))
	case !Uses(e, -1):
		z := Value(e, nil)
		part := func(v float64) formula.Expr {
			if math.Abs(v) < 0x1p-50*cmplx.Abs(z) { // what rounding leaves of a zero, as in exp(i*pi)
				return Zero
			}
			return formula.Number(v)
		}
		return part(real(z)), part(imag(z))
	}
	return formula.Re.Of(e), formula.Im.Of(e)
}

// Factor writes a real e as a number times a rest, which is One if e is constant.
func Factor(e formula.Expr) (float64, formula.Expr) {
	switch {
	case !Uses(e, -1):
		return e.At(nil), One
	case e.Op == formula.Neg:
		c, rest := Factor(e.Args[0])
		return -c, rest
	case e.Op == formula.Mul || e.Op == formula.Div:
		a, left := Factor(e.Args[0])
		b, right := Factor(e.Args[1])
		return new(e.Op.Of(formula.Number(a), formula.Number(b))).At(nil), Apply(left, e.Op, right)
	}
	return 1, e
}

// Affine returns the c for which a real e is c[0] + Σ c[j+1]·y[j], or nil if e does not have that form.
func Affine(e formula.Expr, parameters int) []float64 {
	c := make([]float64, parameters+1)
	switch {
	case !Uses(e, -1):
		c[0] = e.At(nil)
		return c
	case e.Op == formula.Parameter:
		c[e.Index+1] = 1
		return c
	}
	var args [2][]float64
	for k, arg := range e.Args {
		args[k] = Affine(arg, parameters)
		if args[k] == nil || arg.Complex() {
			return nil
		}
	}
	a, b := args[0], args[1]
	constant := func(c []float64) bool { return !slices.ContainsFunc(c[1:], func(v float64) bool { return v != 0 }) }
	switch op := e.Op; {
	case op == formula.Add:
		dense.AddScaled(a, 1, b)
	case op == formula.Sub:
		dense.AddScaled(a, -1, b)
	case op == formula.Neg:
		dense.Scale(a, -1)
	case op == formula.Mul && constant(a):
		dense.Scale(b, a[0])
		return b
	case op == formula.Mul && constant(b):
		dense.Scale(a, b[0])
	case op == formula.Div && constant(b):
		dense.Scale(a, 1/b[0])
	case op == formula.Pow && constant(b) && b[0] == 1:
	default:
		return nil
	}
	return a
}
