package symbolic

import (
	"errors"
	"math"
	"slices"

	"github.com/rombench/rombench/fem/formula"
)

// A Term is the product of three factors.
type Term struct {
	Coefficient *Node // depends on the parameters alone
	Weight      *Node // depends on the position alone
	// Rest is the product of all else. In a term that separates, it is One or depends on the state alone.
	Rest *Node
}

// Separate writes n as a sum of few terms, whose weights are real and monic. A weight that is constant is One.
// A formula that would expand into more than MaxTerms is the Rest of a single term.
func (a *Algebra) Separate(n *Node) []Term {
	expanded := a.expand(n)
	if errors.Is(a.Err, errTooMany) {
		a.Err = nil
		expanded = a.single(n)
	}
	var terms []Term
	for _, t := range expanded {
		re, im := a.Parts(t.Weight)
		terms = append(terms, Term{t.Coefficient, re, t.Rest}, Term{a.Scale(1i, t.Coefficient), im, t.Rest})
	}
	return a.addCoefficients(terms)
}

// Join returns the sum of the terms.
func (a *Algebra) Join(terms ...Term) *Node {
	products := make([]*Node, len(terms))
	for k, t := range terms {
		products[k] = a.Mul(t.Coefficient, t.Weight, t.Rest)
	}
	return a.Add(products...)
}

// Parts returns the real and the imaginary part of n.
func (a *Algebra) Parts(n *Node) (re, im *Node) {
	if n.op == formula.Mul && n.complex {
		k := slices.IndexFunc(n.parts, func(p part) bool { return p.complex })
		if others := a.product(slices.Delete(slices.Clone(n.parts), k, k+1)); !others.complex && n.parts[k].scale == 1 {
			re, im = a.Parts(n.parts[k].Node)
			return a.Mul(others, re), a.Mul(others, im)
		}
	}
	if n.op != formula.Add {
		return a.Apply(formula.Re, n), a.Apply(formula.Im, n)
	}
	var res, ims []part
	for _, p := range n.parts {
		re, im := a.Parts(p.Node)
		c, d := complex(real(p.scale), 0), complex(imag(p.scale), 0)
		res = append(res, part{re, c}, part{im, -d})
		ims = append(ims, part{re, d}, part{im, c})
	}
	return a.sum(complex(real(n.number), 0), res), a.sum(complex(imag(n.number), 0), ims)
}

// single returns n as one term, without looking into it.
func (a *Algebra) single(n *Node) []Term {
	switch {
	case n == a.Zero:
		return nil
	case n.only(Parameter):
		return []Term{{n, a.One, a.One}}
	case n.only(Position):
		return []Term{{a.One, n, a.One}}
	}
	lead, monic := a.Monic(n)
	return []Term{{a.Number(lead), a.One, monic}}
}

func (a *Algebra) expand(n *Node) []Term {
	if a.Err != nil {
		return nil
	}
	if n.only(Parameter) || n.only(Position) || n.op == formula.Parameter {
		return a.single(n)
	}
	if terms, known := a.expanded[n]; known {
		return terms
	}
	var terms []Term
	switch n.op {
	case formula.Add:
		terms = a.single(a.Number(n.number))
		for _, p := range n.parts {
			for _, t := range a.expand(p.Node) {
				terms = append(terms, Term{a.Scale(p.scale, t.Coefficient), t.Weight, t.Rest})
			}
		}
		terms = a.collect(terms)
	case formula.Mul:
		terms = a.single(a.One)
		for _, p := range n.parts {
			terms = a.multiply(terms, a.expandPower(p.Node, real(p.scale)))
		}
	default:
		terms = a.expandFunction(n)
	}
	if a.Err == nil {
		a.expanded[n] = terms
	}
	return terms
}

func (a *Algebra) multiply(left, right []Term) []Term {
	// Collecting seldom leaves less than a tenth of the products.
	if len(left)*len(right) > 10*MaxTerms {
		a.fail(errTooMany)
		return nil
	}
	var terms []Term
	for _, s := range left {
		for _, t := range right {
			terms = append(terms, Term{a.Mul(s.Coefficient, t.Coefficient), a.Mul(s.Weight, t.Weight), a.Mul(s.Rest, t.Rest)})
		}
	}
	return a.collect(terms)
}

// collect adds up the terms that differ in one factor alone, until there are none. It leaves the weights monic.
func (a *Algebra) collect(terms []Term) []Term {
	for before := math.MaxInt; len(terms) < before; {
		before = len(terms)
		terms = swapped(a.addCoefficients(swapped(a.addCoefficients(terms))))
		terms = a.addCoefficients(terms)
	}
	if len(terms) > MaxTerms {
		a.fail(errTooMany)
		return nil
	}
	return terms
}

// swapped exchanges the coefficient and the weight of each term.
func swapped(terms []Term) []Term {
	for k, t := range terms {
		terms[k] = Term{t.Weight, t.Coefficient, t.Rest}
	}
	return terms
}

// addCoefficients adds up the terms with proportional weights and proportional rests.
func (a *Algebra) addCoefficients(terms []Term) []Term {
	type factors struct{ weight, rest *Node }
	var order []factors
	coefficients := map[factors][]part{}
	for _, t := range terms {
		c, weight := a.Monic(t.Weight)
		d, rest := a.Monic(t.Rest)
		key := factors{weight, rest}
		if coefficients[key] == nil {
			order = append(order, key)
		}
		coefficients[key] = append(coefficients[key], part{t.Coefficient, c * d})
	}
	var added []Term
	for _, key := range order {
		if sum := a.sum(0, coefficients[key]); sum != a.Zero {
			added = append(added, Term{sum, key.weight, key.rest})
		}
	}
	return added
}

// expandPower expands n^p.
func (a *Algebra) expandPower(n *Node, p float64) []Term {
	base := a.expand(n)
	if len(base) == 1 {
		t := base[0]
		if whole(p) {
			return []Term{{a.Power(t.Coefficient, p), a.Power(t.Weight, p), a.Power(t.Rest, p)}}
		}
		if size, rest, ok := a.positiveFactor(t); ok {
			return a.multiply(a.single(a.Power(size, p)), a.single(a.Power(rest, p)))
		}
	}
	if !whole(p) || p < 0 || len(base) == 0 {
		return a.single(a.Power(a.Join(base...), p))
	}
	// The terms of a higher power cancel so much that rounding would spoil their sum.
	const highest = 32
	if p > highest {
		return a.single(a.Power(n, p))
	}
	if p > 2 {
		base = a.centred(base, 0)
	}
	terms := base
	for range int(p) - 1 {
		terms = a.multiply(terms, base)
	}
	return terms
}

// centred rewrites θ(y) + w(x) + ... as (θ - m) + (w + m) + ..., where m is the middle of θ's range, if that exceeds least.
// Then the terms of (x - mu)^8 are no larger than their sum can be, however far the body is from the origin.
func (a *Algebra) centred(terms []Term, least float64) []Term {
	y := slices.IndexFunc(terms, func(t Term) bool { return t.Weight == a.One && t.Rest == a.One })
	x := slices.IndexFunc(terms, func(t Term) bool { return t.Coefficient.only(0) && t.Weight != a.One && t.Rest == a.One })
	if y < 0 || x < 0 {
		return terms
	}
	bounds := terms[y].Coefficient.bounds
	middle := bounds.Lo/2 + bounds.Hi/2
	if !(math.Abs(middle) > least) || math.IsInf(middle, 0) {
		return terms
	}
	shift := a.Number(complex(middle, 0))
	terms = slices.Clone(terms)
	terms[y].Coefficient = a.Sub(terms[y].Coefficient, shift)
	terms[x] = Term{a.One, a.Add(a.Join(terms[x]), shift), a.One}
	return terms
}

// positiveFactor writes a term as size·rest, where size is never negative, and is all that depends on the parameters.
func (a *Algebra) positiveFactor(t Term) (size, rest *Node, ok bool) {
	sign := complex(float64(t.Coefficient.Sign()), 0)
	return a.Scale(sign, t.Coefficient), a.Scale(sign, a.Mul(t.Weight, t.Rest)), sign != 0
}

// expandFunction expands a function of more than one role, by the identities that separate it.
func (a *Algebra) expandFunction(n *Node) []Term {
	if n.roles&State != 0 || n.op == formula.Min || n.op == formula.Max {
		return a.single(n)
	}
	if n.op == formula.Pow {
		return a.expandExponential(n)
	}
	argument := a.expand(n.parts[0].Node)
	if joined := a.Join(argument...); joined.only(Parameter) || joined.only(Position) {
		return a.single(a.Apply(n.op, joined))
	}
	if identity := a.identity(n.op, argument); identity != nil {
		return a.expand(identity)
	}
	return a.single(n)
}

// expandExponential expands b^e, which is exp(e·log b) for a positive b.
func (a *Algebra) expandExponential(n *Node) []Term {
	base := n.parts[0].Node
	exponent := n.parts[1].Node
	if base.complex || base.bounds.Lo <= 0 {
		return a.single(n)
	}
	return a.expand(a.Apply(formula.Exp, a.Mul(exponent, a.Apply(formula.Log, base))))
}

// identity returns a function of a sum of terms in a form that separates, or nil if it knows none.
func (a *Algebra) identity(op formula.Op, argument []Term) *Node {
	if slices.ContainsFunc(argument, func(t Term) bool { return t.Rest != a.One }) {
		return nil
	}
	of := func(op formula.Op, n *Node) *Node { return a.Apply(op, n) }
	switch op {
	case formula.Exp, formula.Sin, formula.Cos:
		// Far from the origin, one of the two exponentials would overflow.
		const far = 50
		y, x, ok := a.summands(a.centred(argument, far))
		switch {
		case !ok:
			return nil
		case op == formula.Exp:
			return a.Mul(of(op, y), of(op, x))
		case op == formula.Sin:
			return a.Add(a.Mul(of(formula.Sin, y), of(formula.Cos, x)), a.Mul(of(formula.Cos, y), of(formula.Sin, x)))
		}
		return a.Sub(a.Mul(of(formula.Cos, y), of(formula.Cos, x)), a.Mul(of(formula.Sin, y), of(formula.Sin, x)))
	case formula.Re, formula.Im:
		var products []*Node
		for _, t := range argument {
			c, d := a.Parts(t.Coefficient)
			v, w := a.Parts(t.Weight)
			if op == formula.Re {
				products = append(products, a.Sub(a.Mul(c, v), a.Mul(d, w)))
			} else {
				products = append(products, a.Add(a.Mul(c, w), a.Mul(d, v)))
			}
		}
		return a.Add(products...)
	}
	if len(argument) != 1 {
		return nil
	}
	t := argument[0]
	switch {
	case op == formula.Abs, op == formula.Sign && !t.Coefficient.complex:
		return a.Mul(of(op, t.Coefficient), of(op, t.Weight))
	case op == formula.Step && !t.Coefficient.complex:
		negated := func(n *Node) *Node { return of(op, a.Scale(-1, n)) }
		return a.Add(a.Mul(of(op, t.Coefficient), of(op, t.Weight)), a.Mul(negated(t.Coefficient), negated(t.Weight)))
	case op == formula.Log, op == formula.Log10:
		if size, rest, ok := a.positiveFactor(t); ok {
			return a.Add(of(op, size), of(op, rest))
		}
	}
	return nil
}

// summands writes a sum of terms as a function of the parameters plus one of the position, if it can.
func (a *Algebra) summands(terms []Term) (y, x *Node, ok bool) {
	y, x = a.Zero, a.Zero
	for _, t := range terms {
		switch product := a.Join(t); {
		case product.only(Parameter):
			y = a.Add(y, product)
		case product.only(Position):
			x = a.Add(x, product)
		default:
			return nil, nil, false
		}
	}
	return y, x, true
}
