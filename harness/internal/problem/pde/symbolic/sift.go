package symbolic

import (
	"slices"

	"github.com/rombench/rombench/fem/formula"
)

// Affine reports whether all the terms separate, and are linear in the state or free of it.
func (a *Algebra) Affine(terms []Term) bool {
	return !slices.ContainsFunc(terms, func(t Term) bool { return t.Rest != a.One && t.Rest.op != formula.Parameter })
}

// Sift writes n as affine terms plus a rest, which is Zero if there is none.
// The rest keeps its powers as they were written, since the terms of (u - 300)^4 would cancel.
func (a *Algebra) Sift(n *Node) (terms []Term, rest *Node) {
	if terms := a.Separate(n); a.Affine(terms) {
		return terms, a.Zero
	}
	affine, rest := a.sift(n)
	if terms := a.Separate(affine); a.Affine(terms) {
		return terms, rest
	}
	return nil, n
}

func (a *Algebra) sift(n *Node) (affine, rest *Node) {
	switch {
	case a.Affine(a.Separate(n)):
		return n, a.Zero
	case n.op == formula.Add:
		affine, rest = a.siftSum(a.One, n)
	case n.op == formula.Mul:
		if factor, sum := a.distributable(n); sum != nil {
			affine, rest = a.siftSum(factor, sum)
		}
	}
	if affine == nil || affine == a.Zero {
		return a.Zero, n
	}
	return affine, rest
}

// siftSum sifts a factor times a sum.
func (a *Algebra) siftSum(factor, sum *Node) (affine, rest *Node) {
	summands := []*Node{a.Scale(sum.number, factor)}
	for _, p := range sum.parts {
		summands = append(summands, a.Scale(p.scale, a.Mul(factor, p.Node)))
	}
	affines := make([]*Node, len(summands))
	rests := make([]*Node, len(summands))
	for k, summand := range summands {
		// Without its numerical factor a summand is no sum of one part, which would be sifted for ever.
		lead, monic := a.Monic(summand)
		affine, rest := a.sift(monic)
		affines[k] = a.Scale(lead, affine)
		rests[k] = a.Scale(lead, rest)
	}
	rest = a.Add(rests...)

	// The 1 of exp(u) - 1 stays. Otherwise the rest would be the small difference of two large
	// integrals, and a model that takes it at a few points would have to get both right.
	if origin, finite := a.WithoutState(rest); finite && origin != a.Zero {
		if k := slices.Index(affines, a.Scale(-1, origin)); k >= 0 {
			rest = a.Add(rest, affines[k])
			affines[k] = a.Zero
		}
	}
	return a.Add(affines...), rest
}

// distributable writes a product as a factor times a sum of mixed roles, unless that would lead to many summands.
func (a *Algebra) distributable(n *Node) (factor, sum *Node) {
	const most = 256
	mixed := func(p part) bool {
		return p.op == formula.Add && p.scale == 1 && !p.only(Parameter) && !p.only(Position)
	}
	summands := 1
	for _, p := range n.parts {
		if mixed(p) {
			summands = min(summands*(len(p.parts)+1), most+1)
		}
	}
	k := slices.IndexFunc(n.parts, mixed)
	if k < 0 || summands > most {
		return nil, nil
	}
	return a.product(slices.Delete(slices.Clone(n.parts), k, k+1)), n.parts[k].Node
}

// WithoutState returns n where the state is zero. It reports false, and leaves no fault, if n is not finite there.
func (a *Algebra) WithoutState(n *Node) (_ *Node, finite bool) {
	zeros := map[*Node]*Node{}
	for _, variable := range n.Variables(State) {
		zeros[variable] = a.Zero
	}
	before := a.Err
	value := a.Substitute([]*Node{n}, zeros)[0]
	finite = a.Err == nil
	a.Err = before
	return value, finite
}

// Weights returns the largest real parts of some formulas that depend on the position alone, each once.
func Weights(formulas ...*Node) (weights []*Node) {
	seen := map[*Node]bool{}
	var visit func(n *Node)
	visit = func(n *Node) {
		if seen[n] || n.roles&Position == 0 {
			return
		}
		seen[n] = true
		if n.only(Position) && !n.complex {
			weights = append(weights, n)
			return
		}
		for _, p := range n.parts {
			visit(p.Node)
		}
	}
	for _, n := range formulas {
		visit(n)
	}
	return weights
}
