package symbolic

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/harness/internal/input/expression"
)

// Add returns the sum of the nodes.
func (a *Algebra) Add(nodes ...*Node) *Node {
	parts := make([]part, len(nodes))
	for k, n := range nodes {
		parts[k] = part{n, 1}
	}
	return a.sum(0, parts)
}

// Sub returns m - n.
func (a *Algebra) Sub(m, n *Node) *Node { return a.sum(0, []part{{m, 1}, {n, -1}}) }

// Scale returns z·n.
func (a *Algebra) Scale(z complex128, n *Node) *Node { return a.sum(0, []part{{n, z}}) }

// Mul returns the product of the nodes.
func (a *Algebra) Mul(nodes ...*Node) *Node {
	parts := make([]part, len(nodes))
	for k, n := range nodes {
		parts[k] = part{n, 1}
	}
	return a.product(parts)
}

// Power returns n^p.
func (a *Algebra) Power(n *Node, p float64) *Node { return a.product([]part{{n, complex(p, 0)}}) }

// plus returns z + w, without what rounding leaves of a zero, as in 0.1 + 0.2 - 0.3.
func plus(z, w complex128) complex128 {
	add := func(s, t float64) float64 {
		if math.Abs(s+t) < 0x1p-50*math.Abs(s) {
			return 0
		}
		return s + t
	}
	return complex(add(real(z), real(w)), add(imag(z), imag(w)))
}

// merged orders the parts, adds up the scales of equal ones, and drops those whose scale is zero.
func merged(parts []part) []part {
	slices.SortStableFunc(parts, func(p, q part) int { return cmp.Compare(p.id, q.id) })
	var distinct []part
	for _, p := range parts {
		if last := len(distinct) - 1; last >= 0 && distinct[last].Node == p.Node {
			distinct[last].scale = plus(distinct[last].scale, p.scale)
		} else {
			distinct = append(distinct, p)
		}
	}
	return slices.DeleteFunc(distinct, func(p part) bool { return p.scale == 0 })
}

// sum returns constant + Σ scale·part.
func (a *Algebra) sum(constant complex128, parts []part) *Node {
	var flat []part
	for _, p := range parts {
		if p.op != formula.Constant && p.op != formula.Add {
			flat = append(flat, p)
			continue
		}
		constant = plus(constant, p.scale*p.number)
		for _, q := range p.parts {
			flat = append(flat, part{q.Node, p.scale * q.scale})
		}
	}
	flat = merged(flat)
	switch {
	case len(flat) == 0:
		return a.Number(constant)
	case len(flat) == 1 && flat[0].scale == 1 && constant == 0:
		return flat[0].Node
	}
	return a.intern(Node{op: formula.Add, number: constant, parts: flat})
}

// Monic writes n as a number times a node that is the same for all real multiples of n. That of a constant is One.
func (a *Algebra) Monic(n *Node) (complex128, *Node) {
	switch n.op {
	case formula.Constant:
		return n.number, a.One
	case formula.Add:
	default:
		return 1, n
	}
	lead := n.parts[0].scale
	if len(n.parts) == 1 && n.number == 0 {
		return lead, n.parts[0].Node
	}
	imaginary := real(n.number) == 0 && !slices.ContainsFunc(n.parts, func(p part) bool { return real(p.scale) != 0 })
	if !imaginary {
		lead = complex(cmp.Or(real(lead), imag(lead)), 0)
	}
	if lead == 1 {
		return 1, n
	}
	parts := make([]part, len(n.parts))
	for k, p := range n.parts {
		parts[k] = part{p.Node, p.scale / lead}
	}
	return lead, a.sum(n.number/lead, parts)
}

func whole(p float64) bool { return p == math.Trunc(p) }

// raise returns z^p, which is NaN for the root of a negative real number, as in a formula.
func raise(z complex128, p float64) complex128 {
	switch {
	case imag(z) == 0:
		return complex(math.Pow(real(z), p), 0)
	case real(z) == 0 && whole(p):
		turn := []complex128{1, 1i, -1, -1i}[int(math.Mod(p, 4)+4)%4]
		return turn * complex(math.Pow(imag(z), p), 0)
	case p == 1:
		return z
	}
	return cmplx.Pow(z, complex(p, 0))
}

// factors is a product on its way to the normal form.
type factors struct {
	*Algebra
	number complex128
	flat   []part
}

// product returns Π part^scale.
func (a *Algebra) product(parts []part) *Node {
	f := factors{Algebra: a, number: 1}
	// Roots of one base may add up to a whole power, which the second pass takes apart.
	for range 2 {
		f.flat = nil
		for _, p := range parts {
			f.include(p.Node, real(p.scale))
		}
		parts = merged(f.flat)
	}
	switch {
	case len(parts) == 0 || f.number == 0:
		return a.Number(f.number)
	case len(parts) == 1 && parts[0].scale == 1:
		return a.Scale(f.number, parts[0].Node)
	}
	return a.Scale(f.number, a.intern(Node{op: formula.Mul, parts: parts}))
}

// include multiplies by n^p.
func (f *factors) include(n *Node, p float64) {
	switch {
	case n.op == formula.Constant:
		f.number *= raise(n.number, p)
	case n.op == formula.Abs && !n.parts[0].complex && whole(p/2):
		f.include(n.parts[0].Node, p)
	case !whole(p):
		f.includeRoot(n, p)
	case n.op == formula.Mul:
		for _, q := range n.parts {
			f.include(q.Node, p*real(q.scale))
		}
	default:
		lead, monic := f.Monic(n)
		f.number *= raise(lead, p)
		if monic.op == formula.Mul {
			f.include(monic, p)
		} else {
			f.flat = append(f.flat, part{monic, complex(p, 0)})
		}
	}
}

// includeRoot multiplies by n^p for a p that is not whole. Only factors of known sign can leave such a power.
func (f *factors) includeRoot(n *Node, p float64) {
	lead, monic := f.Monic(n)
	size := cmplx.Abs(lead)
	f.number *= complex(math.Pow(size, p), 0)
	phase := lead / complex(size, 0)
	parts := []part{{monic, 1}}
	if monic.op == formula.Mul {
		parts = monic.parts
	}
	var staying []part
	for _, q := range parts {
		exponent := real(q.scale)
		switch sign := q.Sign(); {
		case sign > 0:
			f.flat = append(f.flat, part{q.Node, complex(exponent*p, 0)})
		case sign < 0 && whole(exponent):
			phase *= raise(-1, exponent)
			f.flat = append(f.flat, part{f.Scale(-1, q.Node), complex(exponent*p, 0)})
		default:
			staying = append(staying, q)
		}
	}
	if rest := f.Scale(phase, f.product(staying)); rest.op == formula.Constant {
		f.number *= raise(rest.number, p)
	} else {
		f.flat = append(f.flat, part{rest, complex(p, 0)})
	}
}

// Sign returns 1 if n is known to be real and never negative, -1 if it is never positive, and otherwise 0.
func (n *Node) Sign() int {
	switch {
	case n.complex:
		return 0
	case n.bounds.Lo >= 0:
		return 1
	case n.bounds.Hi <= 0:
		return -1
	}
	return 0
}

// Apply returns an operation of package formula, applied to the arguments.
func (a *Algebra) Apply(op formula.Op, args ...*Node) *Node {
	switch op {
	case formula.Add:
		return a.Add(args...)
	case formula.Sub:
		return a.Sub(args[0], args[1])
	case formula.Mul:
		return a.Mul(args...)
	case formula.Div:
		return a.product([]part{{args[0], 1}, {args[1], -1}})
	case formula.Neg:
		return a.Scale(-1, args[0])
	case formula.Sqrt:
		return a.Power(args[0], 0.5)
	case formula.Pow:
		if p, constant := args[1].Number(); constant && imag(p) == 0 {
			return a.Power(args[0], real(p))
		}
	case formula.Re:
		if !args[0].complex {
			return args[0]
		}
	case formula.Im:
		if !args[0].complex {
			return a.Zero
		}
	}
	n := Node{op: op}
	constant := true
	for _, arg := range args {
		n.parts = append(n.parts, part{arg, 1})
		constant = constant && arg.op == formula.Constant
	}
	if constant {
		return a.Number(tidy(expression.Value(n.Expr(), nil)))
	}
	if decider := a.Decider(&n); decider != nil {
		if side := n.Side(decider.bounds); side != Undecided {
			return a.Branch(&n, side)
		}
	}
	return a.intern(n)
}

// tidy removes the part of a complex number that is only rounding, as in exp(i*pi).
func tidy(z complex128) complex128 {
	switch noise := 0x1p-50 * cmplx.Abs(z); {
	case math.Abs(imag(z)) < noise:
		return complex(real(z), 0)
	case math.Abs(real(z)) < noise:
		return complex(0, imag(z))
	}
	return z
}
