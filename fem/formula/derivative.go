package formula

import (
	"math"
	"slices"
)

// Derivative returns the derivative of e by parameter j, which is Number(0) if e does not name it.
// The result shares subtrees with e, and has a few nodes for each of e's.
//
// At the kinks of Min, Max and Abs it is the derivative from one of the sides. That of Sign and Step is zero.
func Derivative(e Expr, j int) Expr {
	return Fold(e, func(e Expr, args []slope) slope {
		isComplex := e.Op == Imaginary || !e.Op.realValued() && slices.ContainsFunc(args, slope.ofComplex)
		switch {
		case e.Op == Parameter && e.Index == j:
			return slope{Number(1), false}
		case slices.ContainsFunc(args, func(s slope) bool { return !s.is(0) }):
			return slope{chainRule(e, args), isComplex}
		}
		return slope{Number(0), isComplex}
	}).Expr
}

// A slope is the derivative of a node, and whether that node is complex.
type slope struct {
	Expr
	complexNode bool
}

func (s slope) ofComplex() bool { return s.complexNode }

func (s slope) realPart() Expr {
	if s.complexNode && s.Op != Constant {
		return Re.Of(s.Expr)
	}
	return s.Expr
}

// chainRule returns the derivative of e, given those of its arguments.
func chainRule(e Expr, args []slope) Expr {
	if len(args) == 2 {
		return binaryRule(e, args[0], args[1])
	}
	a := e.Args[0]
	da := args[0].Expr
	switch e.Op {
	case Neg:
		return negative(da)
	case Sin:
		return product(Cos.Of(a), da)
	case Cos:
		return negative(product(Sin.Of(a), da))
	case Tan:
		return product(sum(Number(1), product(e, e)), da)
	case Tanh:
		return product(difference(Number(1), product(e, e)), da)
	case Exp:
		return product(e, da)
	case Log:
		return quotient(da, a)
	case Log10:
		return quotient(da, product(Number(math.Ln10), a))
	case Sqrt:
		return quotient(da, product(Number(2), e))
	case Abs:
		if args[0].complexNode {
			return product(e, Re.Of(quotient(da, a)))
		}
		return product(difference(product(Number(2), Step.Of(a)), Number(1)), da)
	case Re:
		return args[0].realPart()
	case Im:
		if args[0].complexNode {
			return Im.Of(da)
		}
	}
	return Number(0)
}

func binaryRule(e Expr, da, db slope) Expr {
	a, b := e.Args[0], e.Args[1]
	switch e.Op {
	case Add:
		return sum(da.Expr, db.Expr)
	case Sub:
		return difference(da.Expr, db.Expr)
	case Mul:
		return sum(product(da.Expr, b), product(a, db.Expr))
	case Div:
		return quotient(difference(da.Expr, product(e, db.Expr)), b)
	case Pow:
		byBase := product(product(b, power(a, difference(b, Number(1)))), da.Expr)
		if db.complexNode && !da.complexNode {
			// The power takes a negative base as a complex number, and so must the logarithm.
			a = Add.Of(a, Mul.Of(Number(0), Imaginary.Of()))
		}
		return sum(byBase, product(product(e, Log.Of(a)), db.Expr))
	}
	first := Step.Of(difference(a, b)) // 1 where the result is the first argument
	if e.Op == Min {
		first = Step.Of(difference(b, a))
	}
	return sum(product(first, da.realPart()), product(difference(Number(1), first), db.realPart()))
}

// The functions below build a node without the zeros and ones that change nothing.

func (e *Expr) is(v float64) bool { return e.Op == Constant && e.Value == v }

// binary returns a op b, which is a number if both are and the result is finite.
func binary(op Op, a, b Expr) Expr {
	if a.Op == Constant && b.Op == Constant {
		if v := op.inReals(a.Value, b.Value); math.Abs(v) <= math.MaxFloat64 {
			return Number(v)
		}
	}
	return op.Of(a, b)
}

func negative(a Expr) Expr {
	switch a.Op {
	case Constant:
		return Number(0 - a.Value)
	case Neg:
		return a.Args[0]
	}
	return Neg.Of(a)
}

func sum(a, b Expr) Expr {
	switch {
	case a.is(0):
		return b
	case b.is(0):
		return a
	}
	return binary(Add, a, b)
}

func difference(a, b Expr) Expr {
	switch {
	case a.is(0):
		return negative(b)
	case b.is(0):
		return a
	}
	return binary(Sub, a, b)
}

func product(a, b Expr) Expr {
	switch {
	case a.is(0) || b.is(1):
		return a
	case b.is(0) || a.is(1):
		return b
	}
	return binary(Mul, a, b)
}

func quotient(a, b Expr) Expr {
	if a.is(0) || b.is(1) {
		return a
	}
	return binary(Div, a, b)
}

func power(a, b Expr) Expr {
	switch {
	case b.is(0):
		return Number(1)
	case b.is(1):
		return a
	}
	return binary(Pow, a, b)
}
