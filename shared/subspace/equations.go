package subspace

import (
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
)

// A group is a set of the equations of a saddle point that grow together as y changes.
type group int

const (
	balances    group = iota // of momentum, say, which grow with the viscosity
	constraints              // those of the multipliers
	fixedValues              // those that have a single unknown
	groups                   // their number
)

// A rowScaling divides each group of equations by the factor by which it has grown since the anchor.
// Then A(anchor) stays a good preconditioner over any range of a viscosity or a modulus.
type rowScaling struct {
	matrices, loads []group // that of each term
	// The factor of a group is Σ θ_q·shares[q] over its matrices, which is 1 at the anchor.
	shares []float64
}

// splitByGroups returns the same system with terms that each lie in one group, and its scaling. a is A(anchor).
func splitByGroups(system *fem.Affine, a *fem.Sparse, multipliers []bool) (*fem.Affine, *rowScaling) {
	rows := groupRows(a, multipliers)
	share := shareFunction(a, rows, multipliers)
	split := &fem.Affine{}
	scaling := &rowScaling{}
	for q, matrix := range system.Matrices {
		var parts [groups][]fem.Entry
		for e := range matrix.All() {
			if e.Value != 0 {
				parts[rows[e.Row]] = append(parts[rows[e.Row]], e)
			}
		}
		for g, entries := range parts {
			if len(entries) > 0 {
				split.Matrices = append(split.Matrices, fem.NewSparse(len(rows), entries))
				split.Theta = append(split.Theta, system.Theta[q])
				scaling.matrices = append(scaling.matrices, group(g))
				scaling.shares = append(scaling.shares, share(entries))
			}
		}
	}
	for r, load := range system.Loads {
		for g := range groups {
			if part := restrict(load, rows, g); !isZero(part) {
				split.Loads = append(split.Loads, part)
				split.Phi = append(split.Phi, system.Phi[r])
				scaling.loads = append(scaling.loads, g)
			}
		}
	}
	return split, scaling
}

func groupRows(a *fem.Sparse, multipliers []bool) []group {
	rows := slices.Repeat([]group{fixedValues}, len(multipliers))
	for e := range a.All() {
		switch {
		case e.Row == e.Col || e.Value == 0:
		case multipliers[e.Row]:
			rows[e.Row] = constraints
		default:
			rows[e.Row] = balances
		}
	}
	return rows
}

// shareFunction returns what measures a term of one group against a: the mean, over the group's rows,
// of the multiple of a's row that is nearest to the term's. The columns of the multipliers are left out.
func shareFunction(a *fem.Sparse, rows []group, multipliers []bool) func(term []fem.Entry) float64 {
	squares := make([]float64, len(rows))
	for e := range a.All() {
		if !multipliers[e.Col] {
			squares[e.Row] += e.Value * e.Value
		}
	}
	var counts [groups]float64
	for i, square := range squares {
		if square > 0 {
			counts[rows[i]]++
		}
	}
	return func(term []fem.Entry) (share float64) {
		for _, e := range term {
			if !multipliers[e.Col] && squares[e.Row] > 0 {
				share += e.Value * a.At(e.Row, e.Col) / squares[e.Row] / counts[rows[e.Row]]
			}
		}
		return share
	}
}

// apply divides the coefficients of the matrices and of the loads by the factors of their groups.
func (s *rowScaling) apply(theta, phi []float64) {
	var factors [groups]float64
	for q, g := range s.matrices {
		factors[g] += theta[q] * s.shares[q]
	}
	for g, factor := range factors {
		if math.IsInf(1/factor, 0) {
			factors[g] = 1
		}
	}
	for q, g := range s.matrices {
		theta[q] /= factors[g]
	}
	for r, g := range s.loads {
		phi[r] /= factors[g]
	}
}

// restrict returns v with zeros wherever the label is not the wanted one.
func restrict[T comparable](v []float64, labels []T, wanted T) []float64 {
	part := make([]float64, len(v))
	for i, label := range labels {
		if label == wanted {
			part[i] = v[i]
		}
	}
	return part
}

func isZero(v []float64) bool { return !slices.ContainsFunc(v, func(x float64) bool { return x != 0 }) }
