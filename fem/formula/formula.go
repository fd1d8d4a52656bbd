// Package formula holds the coefficient functions of an affine problem: small
// expression trees in the parameters y.
package formula

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"
)

// Op is the operation at a node. The protocol carries these names.
type Op string

// The operations. Min and Max compare real parts.
const (
	Constant  Op = "constant"  // Value
	Parameter Op = "parameter" // y[Index]
	Imaginary Op = "i"

	Add Op = "+"
	Sub Op = "-"
	Mul Op = "*"
	Div Op = "/"
	Pow Op = "^"
	Min Op = "min"
	Max Op = "max"

	Neg  Op = "neg"
	Sin  Op = "sin"
	Cos  Op = "cos"
	Tan  Op = "tan"
	Exp  Op = "exp"
	Log  Op = "log"
	Sqrt Op = "sqrt"
	Abs  Op = "abs"
	Re   Op = "re"
	Im   Op = "im"
)

// Arity returns the number of arguments of op, or -1 if there is no such operation.
func (op Op) Arity() int {
	switch op {
	case Constant, Parameter, Imaginary:
		return 0
	case Neg, Sin, Cos, Tan, Exp, Log, Sqrt, Abs, Re, Im:
		return 1
	case Add, Sub, Mul, Div, Pow, Min, Max:
		return 2
	}
	return -1
}

// Of returns op applied to the arguments.
func (op Op) Of(args ...Expr) Expr { return Expr{Op: op, Args: args} }

// Expr is a function of the parameters. Only what depends on the imaginary unit
// is worked out in complex numbers: the square root of a negative real number is NaN.
type Expr struct {
	Op    Op
	Value float64
	Index int
	Args  []Expr
}

// Number returns the constant v.
func Number(v float64) Expr { return Expr{Op: Constant, Value: v} }

// Y returns parameter j, counted from 0.
func Y(j int) Expr { return Expr{Op: Parameter, Index: j} }

// Check reports a tree that is not a function of so many parameters.
func (e *Expr) Check(parameters int) error {
	unknownParameter := e.Op == Parameter && uint(e.Index) >= uint(parameters)
	if e.Op.Arity() != len(e.Args) || unknownParameter {
		return errors.New("a coefficient has an unknown operation or parameter, or the wrong number of arguments")
	}
	for k := range e.Args {
		if err := e.Args[k].Check(parameters); err != nil {
			return err
		}
	}
	return nil
}

// Complex reports whether e may have an imaginary part.
func (e *Expr) Complex() bool {
	if e.Op == Imaginary {
		return true
	}
	return !e.Op.realValued() && slices.ContainsFunc(e.Args, func(a Expr) bool { return a.Complex() })
}

func (op Op) realValued() bool { return op == Abs || op == Re || op == Im || op == Min || op == Max }

// At returns the real part of e at y.
func (e *Expr) At(y []float64) float64 {
	z, _ := e.value(y)
	return real(z)
}

// Values sets dst[q] to the real part of exprs[q] at y, and returns dst, which may be nil.
func Values(dst []float64, exprs []Expr, y []float64) []float64 {
	dst = slices.Grow(dst[:0], len(exprs))
	for q := range exprs {
		dst = append(dst, exprs[q].At(y))
	}
	return dst
}

func (e *Expr) value(y []float64) (z complex128, isComplex bool) {
	switch e.Op {
	case Constant:
		return complex(e.Value, 0), false
	case Parameter:
		return complex(y[e.Index], 0), false
	case Imaginary:
		return 1i, true
	}
	var args [2]complex128
	for k := range e.Args {
		v, c := e.Args[k].value(y)
		args[k] = v
		isComplex = isComplex || c
	}
	if isComplex {
		return e.Op.inComplex(args[0], args[1]), !e.Op.realValued()
	}
	return complex(e.Op.inReals(real(args[0]), real(args[1])), 0), false
}

func (op Op) inReals(a, b float64) float64 {
	switch op {
	case Add:
		return a + b
	case Sub:
		return a - b
	case Mul:
		return a * b
	case Div:
		return a / b
	case Pow:
		return math.Pow(a, b)
	case Min:
		return min(a, b)
	case Max:
		return max(a, b)
	case Neg:
		return -a
	case Sin:
		return math.Sin(a)
	case Cos:
		return math.Cos(a)
	case Tan:
		return math.Tan(a)
	case Exp:
		return math.Exp(a)
	case Log:
		return math.Log(a)
	case Sqrt:
		return math.Sqrt(a)
	case Abs:
		return math.Abs(a)
	case Re:
		return a
	}
	return 0 // Im
}

func (op Op) inComplex(a, b complex128) complex128 {
	// Adding zero turns an imaginary part of -0, which would choose the other side of a branch cut, into +0.
	a += 0
	switch op {
	case Add:
		return a + b
	case Sub:
		return a - b
	case Mul:
		return a * b
	case Div:
		return a / b
	case Pow:
		return cmplx.Pow(a, b)
	case Neg:
		return -a
	case Sin:
		return cmplx.Sin(a)
	case Cos:
		return cmplx.Cos(a)
	case Tan:
		return cmplx.Tan(a)
	case Exp:
		return cmplx.Exp(a)
	case Log:
		return cmplx.Log(a)
	case Sqrt:
		return cmplx.Sqrt(a)
	case Abs:
		return complex(cmplx.Abs(a), 0)
	case Im:
		return complex(imag(a), 0)
	}
	return complex(op.inReals(real(a), real(b)), 0) // Re, Min, Max
}
