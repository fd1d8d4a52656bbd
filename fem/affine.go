package fem

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/formula"
	"github.com/rombench/rombench/fem/internal/method"
)

// Affine is the system A(y)u = f(y), with A(y) = Σ Theta[q](y)·Matrices[q] and
// f(y) = Σ Phi[r](y)·Loads[r]. The coefficients are real.
type Affine struct {
	Matrices []*Sparse
	Theta    []formula.Expr
	Loads    [][]float64
	Phi      []formula.Expr
	// Definite says that the matrices are symmetric, and that A(y) was positive
	// definite wherever it was tried. That is no proof for the whole box.
	Definite bool
	// Complex says that this is the real form of a complex system of half the
	// order: a vector is [Re u; Im u], and a matrix R + iS is [R -S; S R].
	Complex bool
}

// Affine returns the system of p in the one form that serves every problem, or
// nil if p has no operators. It must not be changed.
func (p *Problem) Affine() *Affine {
	if p.Constant == nil {
		return p.General
	}
	one := formula.Number(1)
	a := &Affine{
		Matrices: p.Matrices(),
		Theta:    []formula.Expr{one},
		Loads:    [][]float64{p.Load},
		Phi:      []formula.Expr{one},
		Definite: true,
	}
	for j := range p.Terms {
		a.Theta = append(a.Theta, formula.Y(j))
	}
	return a
}

// at returns the coefficients at y.
func (a *Affine) at(y []float64) method.Point {
	return method.Point{Theta: formula.Values(nil, a.Theta, y), Phi: formula.Values(nil, a.Phi, y)}
}

// checkShapes reports what does not fit a system of n unknowns and d parameters.
func (a *Affine) checkShapes(n, d int) error {
	switch {
	case len(a.Matrices) == 0 || len(a.Loads) == 0 || len(a.Theta) != len(a.Matrices) || len(a.Phi) != len(a.Loads):
		return errors.New("a system must have matrices and loads, and one coefficient for each")
	case slices.ContainsFunc(a.Matrices, func(m *Sparse) bool { return m == nil || m.Order() != n }):
		return fmt.Errorf("every matrix must be set and of order %d, the length of the load", n)
	case slices.ContainsFunc(a.Loads, func(f []float64) bool { return len(f) != n }):
		return fmt.Errorf("every load must have %d entries, like the first", n)
	case slices.ContainsFunc(a.Matrices, func(m *Sparse) bool { return !dense.Finite(m.m.Val) }):
		return errors.New("a matrix has an entry that is not finite")
	case a.Complex && n%2 != 0:
		return errors.New("the real form of a complex system must be of even order")
	}
	for _, e := range slices.Concat(a.Theta, a.Phi) {
		if err := e.Check(d); err != nil {
			return err
		}
	}
	return nil
}
