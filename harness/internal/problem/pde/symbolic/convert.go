package symbolic

import (
	"math"

	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/input/expression"
)

// From returns the node of e, in which variable j stands for variable(j).
func (a *Algebra) From(e formula.Expr, variable func(j int) *Node) *Node {
	type call struct {
		op   formula.Op
		args *formula.Expr // the copies of a subtree share their arguments
	}
	known := map[call]*Node{}
	var convert func(e formula.Expr) *Node
	convert = func(e formula.Expr) *Node {
		switch e.Op {
		case formula.Constant:
			return a.Number(complex(e.Value, 0))
		case formula.Imaginary:
			return a.Number(1i)
		case formula.Parameter:
			return variable(e.Index)
		}
		key := call{e.Op, &e.Args[0]}
		if known[key] == nil {
			args := make([]*Node, len(e.Args))
			for k, arg := range e.Args {
				args[k] = convert(arg)
			}
			known[key] = a.Apply(e.Op, args...)
		}
		return known[key]
	}
	return convert(e)
}

// Expr returns n as a formula.
func (n *Node) Expr() formula.Expr {
	if n.expr == nil {
		n.expr = new(n.build())
	}
	return *n.expr
}

func (n *Node) build() formula.Expr {
	switch n.op {
	case formula.Constant:
		return numberExpr(n.number)
	case formula.Parameter:
		return formula.Y(n.index)
	case formula.Add:
		summands := []formula.Expr{numberExpr(n.number)}
		for _, p := range n.parts {
			summands = append(summands, expression.Apply(numberExpr(p.scale), formula.Mul, p.Expr()))
		}
		return balanced(formula.Add, summands)
	case formula.Mul:
		above := []formula.Expr{expression.One}
		below := []formula.Expr{expression.One}
		for _, p := range n.parts {
			power := powerExpr(p.Expr(), math.Abs(real(p.scale)))
			if real(p.scale) > 0 {
				above = append(above, power)
			} else {
				below = append(below, power)
			}
		}
		return expression.Apply(balanced(formula.Mul, above), formula.Div, balanced(formula.Mul, below))
	}
	e := formula.Expr{Op: n.op}
	for _, p := range n.parts {
		e.Args = append(e.Args, p.Expr())
	}
	return e
}

func numberExpr(z complex128) formula.Expr {
	imaginary := expression.Apply(formula.Number(imag(z)), formula.Mul, expression.Unit)
	return expression.Apply(formula.Number(real(z)), formula.Add, imaginary)
}

func powerExpr(base formula.Expr, p float64) formula.Expr {
	switch p {
	case 1:
		return base
	case 0.5:
		return formula.Sqrt.Of(base)
	}
	return formula.Pow.Of(base, formula.Number(p))
}

// balanced joins the operands in a tree of the least depth, since formulas have a limit on that.
func balanced(op formula.Op, operands []formula.Expr) formula.Expr {
	if len(operands) == 1 {
		return operands[0]
	}
	half := (len(operands) + 1) / 2
	return expression.Apply(balanced(op, operands[:half]), op, balanced(op, operands[half:]))
}

// Substitute returns the formulas with each key of the map replaced by its value, all at once.
func (a *Algebra) Substitute(formulas []*Node, replacements map[*Node]*Node) []*Node {
	done := map[*Node]*Node{}
	var rewrite func(n *Node) *Node
	rewrite = func(n *Node) *Node {
		if replacement := replacements[n]; replacement != nil {
			return replacement
		}
		if done[n] == nil {
			done[n] = a.rebuild(n, rewrite)
		}
		return done[n]
	}
	results := make([]*Node, len(formulas))
	for k, n := range formulas {
		results[k] = rewrite(n)
	}
	return results
}

// rebuild returns n with each of its parts rewritten.
func (a *Algebra) rebuild(n *Node, rewrite func(*Node) *Node) *Node {
	parts := make([]part, len(n.parts))
	args := make([]*Node, len(n.parts))
	changed := false
	for k, p := range n.parts {
		args[k] = rewrite(p.Node)
		parts[k] = part{args[k], p.scale}
		changed = changed || args[k] != p.Node
	}
	switch {
	case !changed:
		return n
	case n.op == formula.Add:
		return a.sum(n.number, parts)
	case n.op == formula.Mul:
		return a.product(parts)
	}
	return a.Apply(n.op, args...)
}

// Variables returns the variables of n that have one of the roles, each once.
func (n *Node) Variables(roles Role) (variables []*Node) {
	seen := map[*Node]bool{}
	var visit func(n *Node)
	visit = func(n *Node) {
		if seen[n] || n.roles&roles == 0 {
			return
		}
		seen[n] = true
		if n.op == formula.Parameter {
			variables = append(variables, n)
		}
		for _, p := range n.parts {
			visit(p.Node)
		}
	}
	visit(n)
	return variables
}

// Factors returns the factors of n, each as often as its exponent says, or nil if there are not just so many.
func (n *Node) Factors(count int) []*Node {
	parts := []part{{n, 1}}
	if n.op == formula.Mul {
		parts = n.parts
	}
	var factors []*Node
	for _, p := range parts {
		exponent := real(p.scale)
		if !whole(exponent) || exponent < 0 || exponent > float64(count) {
			return nil
		}
		for range int(exponent) {
			factors = append(factors, p.Node)
		}
	}
	if len(factors) != count {
		return nil
	}
	return factors
}
