package fem

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rombench/rombench/fem/dense"
)

// semidefinite returns 1 if a is positive semidefinite up to rounding, -1 if -a is, and otherwise 0.
// Unless the diagonal dominates, it factorises the rows that a has, with their diagonal raised a little.
func semidefinite(a *Sparse) int {
	const rounding = 1e-12
	if a.Len() == 0 {
		return 1
	}
	sign, dominant := math.Copysign(1, a.At(a.m.Rows[0], a.m.Rows[0])), true
	for r, row := range a.m.Rows {
		_, values := a.m.Stored(r)
		if dominant = floats.Norm(values, 1) <= (2+rounding)*sign*a.At(row, row); !dominant {
			break
		}
	}
	if dominant {
		return int(sign)
	}
	place := slices.Repeat([]int32{-1}, a.m.N)
	for r, row := range a.m.Rows {
		place[row] = int32(r)
	}
	own := &Sparse{*a.m.Renumber(place, len(a.m.Rows))}
	dense.Scale(own.m.Val, sign)
	for r, row := range own.m.Rows {
		cols, values := own.m.Stored(r)
		if k, found := slices.BinarySearch(cols, row); found {
			values[k] *= 1 + rounding
		}
	}
	if _, err := factorize(own); err != nil {
		return 0
	}
	return int(sign)
}

// spectralRadii estimates, from below, the largest |λ| with A·v = λ·B·v for each of the matrices A,
// by the power method. The operator is that of B.
func spectralRadii(operator *Operator, b *Sparse, matrices []*Sparse) ([]float64, error) {
	const steps = 30
	var radii []float64
	random := rand.New(rand.NewPCG(1, 2))
	for block := range slices.Chunk(matrices, BlockSize) {
		v, next := dense.New(len(block), b.m.N), dense.New(len(block), b.m.N)
		for i, d := range b.m.Diagonal() {
			for k := range v {
				v[k][i] = random.NormFloat64() / math.Sqrt(d)
			}
		}
		norms := b.Norms(v)
		for range steps {
			for k, a := range block {
				if clear(next[k]); norms[k] > 0 {
					a.AddMul(next[k], 1/norms[k], v[k])
				}
			}
			if err := operator.Solve(context.Background(), next); err != nil {
				return nil, err
			}
			v, next, norms = next, v, b.Norms(next)
		}
		radii = append(radii, norms...)
	}
	return radii, nil
}

// dominance returns a number t, close to the least, for which t·B - A is positive definite.
func dominance(a, b *Sparse) (float64, error) {
	origin := Box{[]float64{0}, []float64{0}}
	pencil, err := NewDirectSolver(&Problem{Domain: Domain{Box: origin, Definite: origin}, Constant: b, Terms: []*Sparse{a}, Inner: b, Load: make([]float64, b.m.N)})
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
		if _, err := pencil.At([]float64{-1 / (radii[0] * (1 + excess))}); err == nil {
			return radii[0] * (1 + excess), nil
		}
	}
	return 0, errors.New("the inner product and A(centre) cannot be compared in floating point")
}
