// Package formula holds the coefficient functions of an affine problem: small
// expression trees in the parameters y. It evaluates them at one point or at
// many, and differentiates them.
//
// A tree may use one subtree in many places. The work of every function here
// grows with the number of distinct nodes, not with the size written out.
package formula

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"
)

// Op is the operation at a node. The protocol carries these names.
type Op string

// The operations. Min, Max, Sign and Step look at real parts alone.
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

	Tanh  Op = "tanh"
	Log10 Op = "log10"
	Sign  Op = "sign" // -1, 0 or 1
	Step  Op = "step" // 1 above zero, and otherwise 0
)

// Arity returns the number of arguments of op, or -1 if there is no such operation.
func (op Op) Arity() int {
	switch op {
	case Constant, Parameter, Imaginary:
		return 0
	case Neg, Sin, Cos, Tan, Exp, Log, Sqrt, Abs, Re, Im, Tanh, Log10, Sign, Step:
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
	sound := Fold(*e, func(e Expr, args []bool) bool {
		unknownParameter := e.Op == Parameter && uint(e.Index) >= uint(parameters)
		return e.Op.Arity() == len(args) && !unknownParameter && !slices.Contains(args, false)
	})
	if !sound {
		return errors.New("a coefficient has an unknown operation or parameter, or the wrong number of arguments")
	}
	return nil
}

// Complex reports whether e may have an imaginary part.
func (e *Expr) Complex() bool { return e.reachesUnit(new(memo[bool])) }

func (e *Expr) reachesUnit(m *memo[bool]) bool {
	if len(e.Args) == 0 || e.Op.realValued() {
		return e.Op == Imaginary
	}
	if known, ok := m.recall(e); ok {
		return known
	}
	for k := range e.Args {
		if e.Args[k].reachesUnit(m) {
			return true
		}
	}
	return m.keep(e, false)
}

func (op Op) realValued() bool {
	switch op {
	case Abs, Re, Im, Min, Max, Sign, Step:
		return true
	}
	return false
}

// At returns the real part of e at y.
func (e *Expr) At(y []float64) float64 {
	return real(e.value(y, new(memo[number])).z)
}

// Values sets dst[q] to the real part of exprs[q] at y, and returns dst, which may be nil.
func Values(dst []float64, exprs []Expr, y []float64) []float64 {
	dst = slices.Grow(dst[:0], len(exprs))
	for q := range exprs {
		dst = append(dst, exprs[q].At(y))
	}
	return dst
}

// A number is the value of a node, and whether it is worked with as a complex number.
type number struct {
	z         complex128
	isComplex bool
}

func (e *Expr) value(y []float64, m *memo[number]) number {
	switch e.Op {
	case Constant:
		return number{z: complex(e.Value, 0)}
	case Parameter:
		return number{z: complex(y[e.Index], 0)}
	case Imaginary:
		return number{1i, true}
	}
	if known, ok := m.recall(e); ok {
		return known
	}
	var args [2]number
	for k := range e.Args {
		args[k] = e.Args[k].value(y, m)
	}
	a, b := args[0], args[1]
	if a.isComplex || b.isComplex {
		return m.keep(e, number{e.Op.inComplex(a.z, b.z), !e.Op.realValued()})
	}
	return m.keep(e, number{z: complex(e.Op.inReals(real(a.z), real(b.z)), 0)})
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
	case Tanh:
		return math.Tanh(a)
	case Log10:
		return math.Log10(a)
	case Sign:
		return sign(a)
	case Step:
		return max(0, sign(a))
	}
	return 0 // Im
}

func sign(a float64) float64 {
	if a == 0 || math.IsNaN(a) {
		return a
	}
	return math.Copysign(1, a)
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
	case Tanh:
		// Beyond 20 it is 1 to all digits, and further out cmplx.Tanh overflows.
		return cmplx.Tanh(complex(max(-20, min(20, real(a))), imag(a)))
	case Log10:
		return cmplx.Log10(a)
	case Abs:
		return complex(cmplx.Abs(a), 0)
	case Im:
		return complex(imag(a), 0)
	}
	return complex(op.inReals(real(a), real(b)), 0) // Re, Min, Max, Sign, Step
}
