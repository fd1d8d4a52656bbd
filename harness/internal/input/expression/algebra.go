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
	return formula.Fold(e, func(e formula.Expr, args []bool) bool {
		return e.Op == formula.Parameter && (j < 0 || e.Index == j) || slices.Contains(args, true)
	})
}

// Size returns the number of nodes of e when its shared subtrees are written out, as Format does.
func Size(e formula.Expr) float64 {
	return formula.Fold(e, func(_ formula.Expr, args []float64) float64 {
		size := 1.0
		for _, arg := range args {
			size += arg
		}
		return size
	})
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
	whole := formula.Fold(e, func(e formula.Expr, args []parts) parts {
		re, im := splitNode(e, args)
		return parts{re, im}
	})
	return whole.re, whole.im
}

type parts struct{ re, im formula.Expr }

// splitNode returns the parts of e, given those of its arguments.
func splitNode(e formula.Expr, args []parts) (re, im formula.Expr) {
	switch {
	case !e.Complex():
		return e, Zero
	case e.Op == formula.Imaginary:
		return Zero, One
	}
	a, b := args[0].re, args[0].im // the arguments are a + ib and c + id
	c, d := Zero, Zero
	if len(e.Args) > 1 {
		c, d = args[1].re, args[1].im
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
	type product struct {
		number   float64
		rest     formula.Expr
		variable bool
	}
	whole := formula.Fold(e, func(e formula.Expr, args []product) product {
		switch {
		case e.Op != formula.Parameter && !slices.ContainsFunc(args, func(p product) bool { return p.variable }):
			return product{e.At(nil), One, false}
		case e.Op == formula.Neg:
			return product{-args[0].number, args[0].rest, true}
		case e.Op == formula.Mul || e.Op == formula.Div:
			number := e.Op.Of(formula.Number(args[0].number), formula.Number(args[1].number))
			return product{number.At(nil), Apply(args[0].rest, e.Op, args[1].rest), true}
		}
		return product{1, e, true}
	})
	return whole.number, whole.rest
}

// Affine returns the c for which a real e is c[0] + Σ c[j+1]·y[j], or nil if e does not have that form.
func Affine(e formula.Expr, parameters int) []float64 {
	type form struct {
		c        []float64
		variable bool
	}
	return formula.Fold(e, func(e formula.Expr, args []form) form {
		c := make([]float64, parameters+1)
		switch {
		case e.Op == formula.Parameter:
			c[e.Index+1] = 1
			return form{c, true}
		case !slices.ContainsFunc(args, func(f form) bool { return f.variable }):
			c[0] = e.At(nil)
			return form{c, false}
		}
		var operands [2][]float64
		for k, arg := range args {
			if arg.c == nil || e.Args[k].Complex() {
				return form{nil, true}
			}
			operands[k] = slices.Clone(arg.c)
		}
		return form{combineAffine(e.Op, operands[0], operands[1]), true}
	}).c
}

// combineAffine returns op of two affine functions, which it overwrites, or nil if that is not affine.
func combineAffine(op formula.Op, a, b []float64) []float64 {
	constant := func(c []float64) bool { return !slices.ContainsFunc(c[1:], func(v float64) bool { return v != 0 }) }
	switch {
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
