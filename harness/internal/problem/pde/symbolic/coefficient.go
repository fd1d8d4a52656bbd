package symbolic

import (
	"slices"

	"github.com/rombench/rombench/fem/formula"
)

// Coefficients finds the functions of the parameters that are multiples of one another. Its zero value knows none.
type Coefficients struct {
	known map[*Node]multiple // by the monic form of the function, multiplied out
}

// A multiple says that a function is lead times the monic node under which it is kept.
type multiple struct {
	function *Node
	lead     complex128
}

// Find writes n as a number times the first of its multiples that it was given.
// One that is linear in the parameters is returned as a plain sum, however it was written.
func (c *Coefficients) Find(a *Algebra, n *Node) (complex128, *Node) {
	if c.known == nil {
		c.known = map[*Node]multiple{}
	}
	flat := a.multipliedOut(n)
	lead, key := a.Monic(flat)
	if _, ok := c.known[key]; !ok {
		// A polynomial that was written as a product is evaluated more accurately so.
		if key.linear() {
			c.known[key] = multiple{key, 1}
		} else {
			scale, monic := a.Monic(n)
			c.known[key] = multiple{monic, lead / scale}
		}
	}
	first := c.known[key]
	return lead / first.lead, first.function
}

func (n *Node) linear() bool {
	if n.op == formula.Add {
		return !slices.ContainsFunc(n.parts, func(p part) bool { return p.op != formula.Parameter })
	}
	return n.op == formula.Constant || n.op == formula.Parameter
}

// Summands returns the nodes that n is the sum of.
func (a *Algebra) Summands(n *Node) []*Node {
	if n.op != formula.Add {
		return []*Node{n}
	}
	var summands []*Node
	if n.number != 0 {
		summands = append(summands, a.Number(n.number))
	}
	for _, p := range n.parts {
		summands = append(summands, a.Scale(p.scale, p.Node))
	}
	return summands
}

// multipliedOut returns n with its short products of sums multiplied out.
// High powers stay, because their terms would cancel to rounding, and then prove nothing equal.
func (a *Algebra) multipliedOut(n *Node) *Node {
	const highest, longest = 2, 64
	if n.op == formula.Add {
		return a.rebuild(n, a.multipliedOut)
	}
	if n.op != formula.Mul {
		return n
	}
	result := a.One
	var others []part
	for _, p := range n.parts {
		exponent := real(p.scale)
		if p.op != formula.Add || !whole(exponent) || exponent < 0 || exponent > highest {
			others = append(others, p)
			continue
		}
		factor := a.Summands(a.multipliedOut(p.Node))
		for range int(exponent) {
			if (len(result.parts)+1)*len(factor) > longest {
				return n
			}
			result = a.distribute(result, factor)
		}
	}
	return a.distribute(result, []*Node{a.product(others)})
}

// distribute returns the sum of the products of each summand of n with each of the factors.
func (a *Algebra) distribute(n *Node, factors []*Node) *Node {
	var products []*Node
	for _, summand := range a.Summands(n) {
		for _, factor := range factors {
			products = append(products, a.Mul(summand, factor))
		}
	}
	return a.Add(products...)
}
