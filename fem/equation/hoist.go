package equation

import (
	"slices"

	"github.com/rombench/rombench/fem/formula"
)

// A hoister takes out of the formulas of a term the parts that vary from point to point but not with the
// inputs, such as a source exp(b·x). They are often the dearest, and stay the same while Newton's method iterates.
type hoister struct {
	// The indices of t, of the first list of data, and of the variable that stands for the first part.
	time, firstData, firstPart int
	parts                      []formula.Expr
	// usesTime says that one of the parts does.
	usesTime bool
	known    map[partKey]int // the number of each part
}

// A partKey tells a subtree that is used in several places from one that only looks the same.
type partKey struct {
	op   formula.Op
	args *formula.Expr
}

// A subtree is a formula, with its parts taken out if it uses an input, and what it uses.
type subtree struct {
	formula.Expr
	usesInput, usesData, usesTime, isComplex bool
}

func newHoister(term *Pointwise, parameters int) *hoister {
	return &hoister{
		time:      parameters,
		firstData: parameters + 1 + len(term.Inputs),
		firstPart: term.variables(parameters),
		known:     map[partKey]int{},
	}
}

// rewrite returns a formula with new variables in place of its parts.
func (h *hoister) rewrite(value formula.Expr) formula.Expr {
	return h.replace(formula.Fold(value, h.combine))
}

func (h *hoister) combine(node formula.Expr, args []subtree) subtree {
	s := subtree{Expr: node, isComplex: node.Op == formula.Imaginary}
	if node.Op == formula.Parameter {
		s.usesTime = node.Index == h.time
		s.usesInput = node.Index > h.time && node.Index < h.firstData
		s.usesData = node.Index >= h.firstData
	}
	for _, arg := range args {
		s.usesInput = s.usesInput || arg.usesInput
		s.usesData = s.usesData || arg.usesData
		s.usesTime = s.usesTime || arg.usesTime
		s.isComplex = s.isComplex || arg.isComplex
	}
	if !s.isPart() {
		s.Args = slices.Clone(node.Args)
		for k, arg := range args {
			s.Args[k] = h.replace(arg)
		}
	}
	return s
}

// isPart reports whether s can be taken out whole. A variable is real, so it cannot stand for a complex number.
func (s subtree) isPart() bool { return s.usesData && !s.usesInput && !s.isComplex && len(s.Args) > 0 }

// replace returns the variable that stands for s, or s itself if it is no part.
func (h *hoister) replace(s subtree) formula.Expr {
	if !s.isPart() {
		return s.Expr
	}
	key := partKey{s.Op, &s.Args[0]}
	if _, isKnown := h.known[key]; !isKnown {
		h.known[key] = len(h.parts)
		h.parts = append(h.parts, s.Expr)
		h.usesTime = h.usesTime || s.usesTime
	}
	return formula.Y(h.firstPart + h.known[key])
}
