package fem

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/internal/method"
	"github.com/rombench/rombench/fem/internal/sparse"
)

// Problem is a linear system A(y)u = f(y) for each y in a box, with the inner
// product and the outputs by which its solutions are measured. It must not be
// changed once it is in use.
//
// Every problem has a box and Inner. Its system takes one of three forms:
//
//   - An elliptic problem sets Constant, Terms and Load. It alone has Rho,
//     Definite, InnerLo and InnerHi, which Derive finds.
//   - Any other problem with matrices sets General.
//   - A problem of which only solutions are known sets neither.
//
// Code that works for both of the first two should call Affine.
type Problem struct {
	Domain
	// Constant, Terms and Load are the system of an elliptic problem: f is Load, and
	// A(y) = Constant + Σ y[j]·Terms[j] is symmetric and positive definite throughout the box.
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

// Assemble returns A(y). The problem must have a system, as for LoadAt and Residuals.
func (p *Problem) Assemble(y []float64) *Sparse {
	a := p.Affine()
	return &Sparse{*sparse.Combine(p.Unknowns(), storage(a.Matrices...), a.at(y).Theta)}
}

// LoadAt returns f(y).
func (p *Problem) LoadAt(y []float64) []float64 {
	a := p.Affine()
	return dense.Mul([][]float64{a.at(y).Phi}, a.Loads)[0]
}

// Coercivity returns a lower bound on vᵀA(y)v over the unit vectors v of the
// problem's norm. The error of any v is at most the dual norm of its residual
// divided by this number.
func (p *Problem) Coercivity(y []float64) float64 { return p.InnerLo * p.Margin(y) }

// Residuals sets dst[i] to f(y) - A(y)·v at y = points[i], where v is the
// combination of the basis with coefficients[i].
func (p *Problem) Residuals(dst, points, coefficients, basis [][]float64) {
	a := p.Affine()
	matrices := storage(a.Matrices...)
	inBlocks(p.Unknowns(), len(points), func(lo, hi int, s *scratch) {
		var block []method.Point
		for _, y := range points[lo:hi] {
			block = append(block, a.at(y))
		}
		theta, phi := method.Weights(block)
		s.combine(coefficients[lo:hi], basis)
		s.y.Combine(phi, a.Loads, 0)
		sparse.AddProducts(s.y, -1, matrices, theta, s.x)
		s.y.Store(dst[lo:hi], s.inOrder)
	})
}

// checkShapes reports sizes that do not fit together. Inner may be missing.
func (p *Problem) checkShapes() error {
	n := p.Unknowns()
	d := p.Dim()
	if n == 0 {
		return errors.New("the problem has no unknowns")
	}
	wrongInner := p.Inner != nil && p.Inner.Order() != n
	wrongOutput := slices.ContainsFunc(p.Outputs, func(v []float64) bool { return len(v) != n })
	if wrongInner || wrongOutput {
		return fmt.Errorf("the inner product and the outputs must be for %d unknowns, the length of the load", n)
	}
	if len(p.Hi) != d {
		return errors.New("the box must have as many upper ends as lower ones")
	}
	if p.Constant == nil && (p.Load != nil || p.Terms != nil) {
		return errors.New("a problem with Terms or a Load must have a Constant")
	}
	if p.Constant != nil && (len(p.Terms) != d || len(p.Definite.Lo) != d || len(p.Definite.Hi) != d) {
		return fmt.Errorf("the boxes must have one interval for each of the %d terms", len(p.Terms))
	}
	if a := p.Affine(); a != nil {
		return a.checkShapes(n, d)
	}
	return nil
}
