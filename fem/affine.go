package fem

import "github.com/rombench/rombench/fem/formula"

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
	a := &Affine{Matrices: p.Matrices(), Theta: []formula.Expr{one}, Loads: [][]float64{p.Load}, Phi: []formula.Expr{one}, Definite: true}
	for j := range p.Terms {
		a.Theta = append(a.Theta, formula.Y(j))
	}
	return a
}
