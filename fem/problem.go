package fem

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rombench/rombench/fem/internal/lanes"
)

// Problem is the system A(y)u = Load, with A(y) = Constant + Σ y[j]·Terms[j]
// symmetric, and positive definite for every y in the box. It must not be
// changed once it is in use.
//
// A problem outside that elliptic class leaves Constant, Terms and Load nil, and
// has neither Rho nor Definite. It sets General or, if only its solutions are
// known, no system at all.
type Problem struct {
	Domain
	Constant *Sparse
	Terms    []*Sparse
	Load     []float64
	// Inner is the matrix of the inner product in which errors are measured.
	Inner *Sparse
	// Outputs are linear functionals of u, one a row.
	Outputs [][]float64
	// InnerLo and InnerHi bound the eigenvalues of A(centre) relative to Inner.
	InnerLo, InnerHi float64
	// General is the system of a problem that is not elliptic.
	General *Affine
}

// Unknowns returns the length of a solution.
func (p *Problem) Unknowns() int {
	switch {
	case p.General != nil && len(p.General.Loads) > 0:
		return len(p.General.Loads[0])
	case p.Load == nil && p.Inner != nil:
		return p.Inner.Order()
	}
	return len(p.Load)
}

// Matrices returns Constant followed by Terms.
func (p *Problem) Matrices() []*Sparse { return slices.Concat([]*Sparse{p.Constant}, p.Terms) }

// Assemble returns A(y).
func (p *Problem) Assemble(y []float64) *Sparse {
	return combine(p.Unknowns(), p.Matrices(), affine(y))
}

// affine returns the weights of Matrices in A(y).
func affine(y []float64) []float64 { return slices.Concat([]float64{1}, y) }

// Coercivity returns a lower bound on vᵀA(y)v over the unit vectors v of the
// problem's norm. The error of any v is at most the dual norm of its residual
// divided by this number.
func (p *Problem) Coercivity(y []float64) float64 { return p.InnerLo * p.Margin(y) }

// Residuals sets dst[i] to Load - A(points[i])·v, where v is the combination of
// the basis with coefficients[i].
func (p *Problem) Residuals(dst, points, coefficients, basis [][]float64) {
	matrices := p.Matrices()
	inBlocks(p.Unknowns(), len(points), func(lo, hi int, s *scratch) {
		s.combine(coefficients[lo:hi], basis)
		s.y.Broadcast(p.Load)
		applyAffine(s.y, -1, matrices, laneWeights(nil, points[lo:hi]), s.x)
		s.y.Store(dst[lo:hi], s.inOrder)
	})
}

// laneWeights returns, for each of Matrices, its weight in A(points[l]) in lane
// l. The spare lanes repeat the last point.
func laneWeights(dst []lanes.Weights, points [][]float64) []lanes.Weights {
	dst = append(dst[:0], lanes.One)
	for j := range points[0] {
		var w lanes.Weights
		for l := range w {
			w[l] = points[min(l, len(points)-1)][j]
		}
		dst = append(dst, w)
	}
	return dst
}

// applyAffine adds sign·Σ weights[t] ⊙ (matrices[t]·x) to y.
func applyAffine(y lanes.Block, sign float64, matrices []*Sparse, weights []lanes.Weights, x lanes.Block) {
	for t, a := range matrices {
		if w := weights[t]; w != (lanes.Weights{}) {
			for l := range w {
				w[l] *= sign
			}
			lanes.SparseProduct(y, &w, &a.csr, x)
		}
	}
}

// checkShapes reports sizes that do not fit together.
func (p *Problem) checkShapes() error {
	n, d := p.Unknowns(), len(p.Terms)
	if n == 0 {
		return errors.New("the problem has no unknowns")
	}
	for _, a := range append(p.Matrices(), p.Inner) {
		if a == nil || a.n != n {
			return fmt.Errorf("every matrix must be set and of order %d, the length of the load", n)
		}
	}
	for _, length := range []int{len(p.Lo), len(p.Hi), len(p.Definite.Lo), len(p.Definite.Hi)} {
		if length != d {
			return fmt.Errorf("the boxes must have one interval for each of the %d terms", d)
		}
	}
	return nil
}
