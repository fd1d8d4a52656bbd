package taylor

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
)

// prior returns the priority of a term before its coefficient is known: log ρ^-ν
// for the a priori rule, and an upper bound on ‖t_ν‖ for the adaptive one.
func (e *Expansion) prior(t *term) float64 {
	if e.rule == APriori {
		return logWeight(t.nu, e.task.Problem.Rho)
	}
	return e.normBound(t)
}

// logWeight returns log ρ^-ν = -Σ ν_j log ρ_j, in whole units of 2⁻²⁴.
// Whole numbers add up exactly, so ties do not hang on the last bits of ρ.
func logWeight(nu Index, rho []float64) float64 {
	sum := 0.0
	for _, power := range nu {
		sum -= float64(power.K) * max(1, math.Round(0x1p24*math.Log(rho[power.J])))
	}
	return sum
}

// normBound returns an upper bound on ‖t_ν‖ that takes no solve, or +Inf if none is known.
func (e *Expansion) normBound(t *term) float64 {
	p := e.task.Problem
	// If the A_j are semidefinite and vanish at the distances d_j from the centre,
	// then Σ d_j|A_j| ≤ A(c), and Cauchy-Schwarz on the recursion gives
	//
	//	t_νᵀ A(c) t_ν ≤ Σ_j (h_j²/d_j) |t_{ν-e_j}ᵀ A_j t_{ν-e_j}|.
	energy := 0.0
	for i, power := range t.nu {
		j := power.J
		semidefinite := math.IsInf(p.Definite.Lo[j], 0) || math.IsInf(p.Definite.Hi[j], 0)
		if !semidefinite {
			return math.Inf(1)
		}
		distance := math.Abs(p.Pole(j) - e.centre[j])
		parent := e.set.terms[t.parents[i]].coefficient
		energy += e.half[j] * e.half[j] / distance * math.Abs(p.Terms[j].Quadratic(parent))
	}
	if len(t.nu) == 0 || !(e.coercivity > 0) {
		return math.Inf(1)
	}
	const rounding = 1.001
	return rounding * math.Sqrt(energy/e.coercivity)
}

// outranks reports whether a has the higher priority. Norms that differ by rounding alone are equal,
// as on a symmetric problem, or else the choice between them would change with the problem's units.
func (e *Expansion) outranks(a, b *term) bool {
	if e.rule == APriori {
		return a.priority > b.priority
	}
	const rounding = 1e-9
	return a.priority > (1+rounding)*b.priority
}

// choose returns the position in the margin of the next term; of equals, the oldest.
//
// The adaptive rule solves for a coefficient only when its bound is the largest
// priority. It thus picks the terms that solving for the whole margin would, in
// a fraction of the solves.
func (e *Expansion) choose(ctx context.Context) (int, error) {
	for {
		best := 0
		known := 0.0 // the largest norm of a coefficient that has been solved for
		var unknown []*term
		for i, t := range e.margin {
			if e.outranks(t, e.margin[best]) {
				best = i
			}
			if t.coefficient != nil {
				known = max(known, t.priority)
			} else if e.rule == Adaptive {
				unknown = append(unknown, t)
			}
		}
		if e.rule == APriori || e.margin[best].coefficient != nil {
			return best, nil
		}
		slices.SortStableFunc(unknown, func(a, b *term) int { return cmp.Compare(b.priority, a.priority) })
		if err := e.measure(ctx, nextBatch(unknown, known)); err != nil {
			return 0, err
		}
	}
}

// nextBatch returns the terms to solve for next, of some that are sorted by falling bound.
//
// A quarter of a block costs the solver no more than one vector. A full block is cheaper still by the
// vector, but pays only if its last term is a contender: its bound reaches the largest known norm,
// and an eighth of the largest bound.
func nextBatch(unknown []*term, known float64) []*term {
	if len(unknown) < fem.BlockSize || unknown[fem.BlockSize-1].priority < max(known, unknown[0].priority/8) {
		return unknown[:min(len(unknown), fem.BlockSize/4)]
	}
	return unknown[:fem.BlockSize]
}

// measure replaces the terms' bounds by the norms of their coefficients.
func (e *Expansion) measure(ctx context.Context, terms []*term) error {
	if err := e.solve(ctx, terms); err != nil {
		return err
	}
	coefficients := make([][]float64, len(terms))
	for i, t := range terms {
		coefficients[i] = t.coefficient
	}
	for i, norm := range e.task.Problem.Inner.Norms(coefficients) {
		terms[i].priority = norm
	}
	return nil
}
