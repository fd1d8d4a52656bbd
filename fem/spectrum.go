package fem

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/internal/definite"
)

// spectralRadii estimates, from below, the largest |λ| with A·v = λ·B·v for each of the matrices A,
// by the power method. The operator is that of B.
//
// The diagonals give a first estimate, which is exact for a term that scales a
// material with a node inside it. A few steps show whether more can improve on it.
func spectralRadii(operator *Operator, b *Sparse, matrices []*Sparse) ([]float64, error) {
	const fewSteps, steps = 5, 30
	radii := diagonalRadii(b, matrices)
	random := rand.New(rand.NewPCG(1, 2))
	for lo := 0; lo < len(matrices); lo += BlockSize {
		block := matrices[lo:min(lo+BlockSize, len(matrices))]
		improving := false
		v := dense.New(len(block), b.m.N)
		next := dense.New(len(block), b.m.N)
		for i, d := range b.m.Diagonal() {
			for k := range v {
				v[k][i] = random.NormFloat64() / math.Sqrt(d)
			}
		}
		norms := b.Norms(v)
		for step := 0; step < fewSteps || (improving && step < steps); step++ {
			// A step replaces v by B⁻¹Av/‖v‖, whose norm tends to the radius.
			for k, a := range block {
				clear(next[k])
				if norms[k] > 0 {
					a.AddMul(next[k], 1/norms[k], v[k])
				}
			}
			if err := operator.Solve(context.Background(), next); err != nil {
				return nil, err
			}
			v, next = next, v
			norms = b.Norms(v)
			for k, norm := range norms {
				if norm > radii[lo+k] {
					radii[lo+k] = norm
					improving = true
				}
			}
		}
	}
	return radii, nil
}

// diagonalRadii returns the largest |Aᵢᵢ|/Bᵢᵢ for each of the matrices A.
func diagonalRadii(b *Sparse, matrices []*Sparse) []float64 {
	radii := make([]float64, len(matrices))
	diagonal := b.m.Diagonal()
	for k, a := range matrices {
		for _, i := range a.m.Rows {
			radii[k] = max(radii[k], math.Abs(a.At(i, i))/diagonal[i])
		}
	}
	return radii
}

// definiteAt reports whether A(y) of an elliptic problem has a Cholesky factor.
func (s *Solver) definiteAt(y []float64) bool {
	return s.method.(*definite.Solver).Definite(s.affine.at(y))
}

// dominance returns a number t, close to the least, for which t·B - A is positive definite.
// It estimates the least from below, and raises that until B - A/t has a Cholesky factor.
func dominance(a, b *Sparse) (float64, error) {
	origin := Box{Lo: []float64{0}, Hi: []float64{0}}
	pencil, err := NewDirectSolver(&Problem{
		Domain:   Domain{Box: origin, Definite: origin},
		Constant: b,
		Terms:    []*Sparse{a},
		Inner:    b,
		Load:     make([]float64, b.m.N),
	})
	if err != nil {
		return 0, err
	}
	centre, err := pencil.At(origin.Lo)
	if err != nil {
		return 0, err
	}
	radii, err := spectralRadii(centre, b, []*Sparse{a})
	if err != nil {
		return 0, err
	}
	for excess := 1e-6; excess < 1e6; excess *= 5 {
		t := radii[0] * (1 + excess)
		if pencil.definiteAt([]float64{-1 / t}) {
			return t, nil
		}
	}
	return 0, errors.New("the inner product and A(centre) cannot be compared in floating point")
}
