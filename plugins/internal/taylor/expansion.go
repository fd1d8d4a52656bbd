// Package taylor expands u(y) in a Taylor series on a lower set of indices, as
// in section 4.1 of Bonito et al., "Nonlinear methods for model reduction".
//
// On a box with centre c and half-widths h, in the variables z = (y - c)/h,
// u = Σ t_ν z^ν, and differentiating A(y)u = f gives the recursion
//
//	A(c) t_0 = f,    A(c) t_ν = -Σ_{j: ν_j > 0} h_j A_j t_{ν - e_j}.
package taylor

import (
	"context"
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/shared"
)

// Rule says which index of the reduced margin joins the set next.
type Rule int

const (
	// APriori takes the largest ρ^-ν, which needs no solve. The weights are those of the whole box.
	APriori Rule = iota
	// Adaptive takes the largest ‖t_ν‖: the "largest neighbour" algorithm of
	// Chkifa, Cohen, DeVore and Schwab, ESAIM: M2AN 47 (2013).
	Adaptive
)

// negligible is the share of the first coefficient, or of the first monomial, at which another counts as zero.
// Going on to subnormal numbers would slow every later operation a hundredfold.
const negligible = 1e-140

// Expansion is a Taylor polynomial, and a nested shared.Library of one cell.
type Expansion struct {
	task         *shared.Task
	rule         Rule
	centre, half []float64
	coercivity   float64 // at the centre
	set          lowerSet
	margin       []*term
	basis        [][]float64
	steps        []step // one for each term after the first
	exhausted    bool
	spare        [][]float64 // zero vectors for the coefficients to come
}

// A step makes a monomial from an earlier one, its parent, and the variable z_j = (y_j - centre)·inverse.
type step struct {
	parent, j       int
	centre, inverse float64
}

// New returns the expansion about the centre of box, with no terms yet.
func New(task *shared.Task, box fem.Box, rule Rule) *Expansion {
	return &Expansion{
		task:       task,
		rule:       rule,
		centre:     box.Centre(),
		half:       box.HalfWidths(),
		coercivity: task.Problem.Coercivity(box.Centre()),
		set:        lowerSet{directions: box.Dim()},
	}
}

// Grow implements shared.Grower.
func (e *Expansion) Grow(ctx context.Context, dimension int) error {
	for len(e.set.terms) < dimension && !e.exhausted {
		for _, t := range e.set.newMargin() {
			t.priority = e.prior(t)
			e.margin = append(e.margin, t)
		}
		best, err := e.choose(ctx)
		if err != nil {
			return err
		}
		e.exhausted = e.vanishes(e.margin[best])
		if !e.exhausted {
			e.set.add(e.margin[best])
			e.margin = slices.Delete(e.margin, best, best+1)
		}
	}
	added := e.set.terms[len(e.basis):]
	if err := e.solve(ctx, added); err != nil {
		return err
	}
	for _, t := range added {
		e.basis = append(e.basis, t.coefficient)
		if len(t.nu) > 0 {
			j := t.nu[0].J
			e.steps = append(e.steps, step{parent: t.parents[0], j: j, centre: e.centre[j], inverse: 1 / e.half[j]})
		}
	}
	return nil
}

// vanishes reports whether a term's coefficient is negligible beside the first.
// Only the adaptive rule can tell, since its priorities are the norms.
func (e *Expansion) vanishes(t *term) bool {
	return e.rule == Adaptive && len(e.set.terms) > 0 && t.priority <= negligible*e.set.terms[0].priority
}

// ready returns those of the terms that lack their coefficient, and whose parents all have theirs.
func (e *Expansion) ready(terms []*term) []*term {
	unsolved := func(parent int) bool { return e.set.terms[parent].coefficient == nil }
	var ready []*term
	for _, t := range terms {
		if t.coefficient == nil && !slices.ContainsFunc(t.parents, unsolved) {
			ready = append(ready, t)
		}
	}
	return ready
}

// solve computes the missing coefficients by the recursion, in batches of all the terms that are ready.
func (e *Expansion) solve(ctx context.Context, terms []*term) error {
	p := e.task.Problem
	for {
		ready := e.ready(terms)
		if len(ready) == 0 {
			return nil
		}
		vectors := e.reserve(len(ready))
		for k, t := range ready {
			// The coefficient holds its right-hand side until the solve overwrites it.
			t.coefficient = vectors[k]
			if len(t.nu) == 0 {
				copy(t.coefficient, p.Load)
			}
			for i, power := range t.nu {
				parent := e.set.terms[t.parents[i]].coefficient
				p.Terms[power.J].AddMul(t.coefficient, -e.half[power.J], parent)
			}
		}
		if err := e.task.Truth.Solve(ctx, e.centre, vectors); err != nil {
			return err
		}
	}
}

// reserve returns zero vectors, from allocations that grow with the expansion.
func (e *Expansion) reserve(count int) [][]float64 {
	if missing := count - len(e.spare); missing > 0 {
		growth := min(len(e.set.terms)/2, 4*fem.BlockSize)
		rows := max(missing, fem.BlockSize+1, growth)
		e.spare = append(e.spare, dense.New(rows, e.task.Problem.Unknowns())...)
	}
	vectors := e.spare[:count]
	e.spare = e.spare[count:]
	return vectors
}

// Indices returns the lower set, in the order of the basis.
func (e *Expansion) Indices() []Index {
	indices := make([]Index, len(e.set.terms))
	for i, t := range e.set.terms {
		indices[i] = t.nu
	}
	return indices
}

// Cells implements shared.Library. The basis holds the t_ν.
func (e *Expansion) Cells() []shared.Cell { return []shared.Cell{{Basis: e.basis}} }

// Evaluate implements shared.Library. The coefficients are the monomials z^ν, at one product each.
func (e *Expansion) Evaluate(y, monomials []float64) (int, error) {
	monomials[0] = 1
	for k, s := range e.steps[:min(len(e.steps), len(monomials)-1)] {
		if v := monomials[s.parent] * (y[s.j] - s.centre) * s.inverse; math.Abs(v) > negligible {
			monomials[k+1] = v
		}
	}
	return 0, nil
}
