package fem

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rombench/rombench/fem/internal/sparse"
)

// CornerError reports a corner of the box at which A(y) is not positive definite.
type CornerError struct {
	Corner []float64
	Cause  error
}

func (e *CornerError) Error() string { return fmt.Sprintf("at y = %v, %v", e.Corner, e.Cause) }
func (e *CornerError) Unwrap() error { return e.Cause }

// As makes a CornerError a *PointError too, for errors.As.
func (e *CornerError) As(target any) bool {
	point, ok := target.(**PointError)
	if ok {
		*point = &PointError{Point: e.Corner, Cause: e.Cause}
	}
	return ok
}

// ErrInner reports an inner product that is not positive definite.
var ErrInner = errors.New("the matrix of the inner product is not positive definite")

// Derive completes a problem of which Lo, Hi, Constant, Terms and Load are set.
// It finds Definite, InnerLo, InnerHi and every Rho that is not above 1 already,
// and makes A(centre) the inner product if there is none. It returns the
// problem's solver, which it had to set up.
//
// Eigenvalues are only estimated, but each bound is then proved by a Cholesky
// factorisation. A(y) is definite on a box if it is at the corners, and a
// semidefinite term is weakest at one known end. So the proof is complete
// unless more than six terms are indefinite; then only the corners that the
// diagonal suggests are tried, and the room beyond the box is halved.
//
// Of a problem that is not elliptic it derives no bounds. The inner product then
// defaults to A(centre) if the system is Definite, and to the identity otherwise.
//
// If A is not positive definite at the centre, the error is a *SingularError or an
// *IndefiniteError. Elsewhere it is a *CornerError with one of those as its cause.
func (p *Problem) Derive() (*Solver, error) { return p.derive(true) }

// DeriveSolver is Derive for a caller that needs solutions and no bounds, whose proofs may take a factorisation for each term.
//
// If every term has a positive weight and passes some quick tests for being semidefinite, it takes A(y) to be definite for all
// positive y. That is not proved, and only tells the iteration when to stop; each solution still has its residual checked.
// Rho, InnerLo and InnerHi are then not derived.
func (p *Problem) DeriveSolver() (*Solver, error) { return p.derive(false) }

func (p *Problem) derive(proves bool) (*Solver, error) {
	d := p.Dim()
	p.Log = slices.Concat(p.Log, make([]bool, d))[:d]
	if p.Constant == nil {
		return p.deriveGeneral()
	}
	p.Definite = p.Box
	p.InnerLo = 1
	p.InnerHi = 1
	p.Rho = slices.Concat(p.Rho, make([]float64, d))[:d]
	if err := p.checkShapes(); err != nil {
		return nil, err
	}
	centre := p.Assemble(p.Centre())
	p.Inner = cmp.Or(p.Inner, centre)
	solver, err := NewSolver(p)
	if err != nil {
		return nil, err
	}
	if !proves && solver.looksLikeMixture() {
		p.Definite = positiveOrthant(d)
		return solver.withInner()
	}
	s := newSurvey(solver, centre)
	if p.Definite, err = s.definite(); err != nil {
		return nil, err
	}
	// As in the paper's (4.3), the polydisc leaves the coefficient half of its least value.
	shrink := 1 - p.LeastMargin()/2
	for j, half := range p.HalfWidths() {
		if !(p.Rho[j] > 1) {
			toPole := math.Abs(p.Pole(j) - (p.Lo[j] + half))
			p.Rho[j] = min(max(shrink*toPole/half, 1+1e-15), 1e30) // above 1, and finite
		}
	}
	// The bounds are such that InnerLo·Inner ≤ A(centre) ≤ InnerHi·Inner.
	if ratio := multiple(centre, p.Inner); ratio > 0 {
		p.InnerLo, p.InnerHi = ratio, ratio
		return solver, nil
	}
	if p.InnerHi, err = dominance(centre, p.Inner); err != nil {
		return nil, ErrInner
	}
	p.InnerLo, err = dominance(p.Inner, centre)
	p.InnerLo = 1 / p.InnerLo
	return solver, err
}

// multiple returns the r for which a = r·b, but for the last digit of each entry, or else 0. The matrix a must not be zero.
func multiple(a, b *Sparse) float64 {
	if !slices.Equal(a.m.Rows, b.m.Rows) || !slices.Equal(a.m.Start, b.m.Start) || !slices.Equal(a.m.Col, b.m.Col) {
		return 0
	}
	ratio := a.m.Val[0] / b.m.Val[0]
	proportional := func(u, v float64) bool { return math.Abs(u-ratio*v) <= 1e-15*math.Abs(u) }
	if !slices.EqualFunc(a.m.Val, b.m.Val, proportional) {
		return 0
	}
	return ratio
}

// deriveGeneral is Derive for a problem that is not elliptic.
func (p *Problem) deriveGeneral() (*Solver, error) {
	if err := p.checkShapes(); err != nil {
		return nil, err
	}
	if p.Inner == nil && p.General.Definite {
		p.Inner = p.Assemble(p.Centre())
	} else if p.Inner == nil {
		p.Inner = &Sparse{*sparse.Diagonal(slices.Repeat([]float64{1}, p.Unknowns()))}
	}
	solver, err := NewSolver(p)
	if err != nil {
		return nil, err
	}
	return solver.withInner()
}

// withInner returns s, if its inner product is one.
func (s *Solver) withInner() (*Solver, error) {
	if _, err := s.Inner(); err != nil {
		return nil, ErrInner
	}
	return s, nil
}
