package fem

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rombench/rombench/fem/internal/sparse"
	"github.com/rombench/rombench/fem/parallel"
)

// CornerError reports a corner of the box at which A(y) is not positive definite.
type CornerError struct {
	Corner []float64
	Cause  error
}

func (e *CornerError) Error() string { return fmt.Sprintf("at y = %v, %v", e.Corner, e.Cause) }
func (e *CornerError) Unwrap() error { return e.Cause }

// ErrInner reports an inner product that is not positive definite.
var ErrInner = errors.New("the matrix of the inner product is not positive definite")

// mostEnumerated is the number of indefinite terms up to which all their corners are tried.
const mostEnumerated = 6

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
// If A is not positive definite the error is an *IndefiniteError at the centre, or a *CornerError.
func (p *Problem) Derive() (*Solver, error) {
	d := p.Dim()
	p.Log = slices.Concat(p.Log, make([]bool, d))[:d]
	if p.Constant == nil {
		return p.deriveGeneral()
	}
	p.Definite, p.InnerLo, p.InnerHi, p.Rho = p.Box, 1, 1, slices.Concat(p.Rho, make([]float64, d))[:d]
	if err := p.checkShapes(); err != nil {
		return nil, err
	}
	centre := p.Assemble(p.Centre())
	p.Inner = cmp.Or(p.Inner, centre)
	solver, err := NewSolver(p)
	if err != nil {
		return nil, err
	}
	s := newSurvey(solver, centre)
	if p.Definite, err = s.definite(); err != nil {
		return nil, err
	}
	// As in the paper's (4.3), the polydisc leaves the coefficient half of its least value.
	shrink := 1 - p.LeastMargin()/2
	for j, half := range p.HalfWidths() {
		if !(p.Rho[j] > 1) {
			p.Rho[j] = min(max(shrink*math.Abs(p.Pole(j)-(p.Lo[j]+half))/half, 1+1e-15), 1e30)
		}
	}
	if !p.Inner.Equal(centre) {
		if p.InnerHi, err = dominance(centre, p.Inner); err != nil {
			return nil, ErrInner
		}
		p.InnerLo, err = dominance(p.Inner, centre)
		p.InnerLo = 1 / p.InnerLo
	}
	return solver, err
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
	if _, err := solver.Inner(); err != nil {
		return nil, ErrInner
	}
	return solver, nil
}

// A survey finds how far A(y) stays definite.
type survey struct {
	*Solver
	atCentre   *Sparse
	diagonal   []float64 // of atCentre
	signs      []int     // of each term: ±1 if it is semidefinite, else 0
	indefinite []int
	radii      []float64 // estimates, from below, of each term's spectral radius relative to atCentre
}

func newSurvey(solver *Solver, centre *Sparse) *survey {
	terms := solver.problem.Terms
	s := &survey{Solver: solver, atCentre: centre, diagonal: centre.m.Diagonal(), signs: make([]int, len(terms)), radii: make([]float64, len(terms))}
	parallel.For(len(terms), func(j int) {
		s.signs[j] = semidefinite(terms[j])
		// This is exact for a term that scales a material with a node inside it.
		for e := range terms[j].All() {
			if e.Row == e.Col {
				s.radii[j] = max(s.radii[j], math.Abs(e.Value)/s.diagonal[e.Row])
			}
		}
	})
	for j, sign := range s.signs {
		if sign == 0 {
			s.indefinite = append(s.indefinite, j)
		}
	}
	return s
}

// definite returns the box that goes as much of the way to each term's own singularity as all can go together.
func (s *survey) definite() (Box, error) {
	const nearlyAll = 1 - 1e-6
	if len(s.indefinite) == 0 && s.holds(s.widened(nearlyAll)) == nil {
		return s.widened(nearlyAll), nil
	}
	if err := s.holds(s.widened(0)); err != nil {
		return Box{}, err
	}
	centre, err := s.At(s.problem.Centre())
	if err != nil {
		return Box{}, err
	}
	radii, err := spectralRadii(centre, s.atCentre, s.problem.Terms)
	if err != nil {
		return Box{}, err
	}
	for j, radius := range radii {
		s.radii[j] = max(s.radii[j], radius)
	}
	good, bad := 0.0, 1.0
	for share := 0.99; bad-good > good/16 && share > 1e-12; share = (good + bad) / 2 {
		if s.holds(s.widened(share)) == nil {
			good = share
		} else {
			bad = share
		}
	}
	if len(s.indefinite) > mostEnumerated {
		good /= 2
	}
	return s.widened(good), nil
}

// widened returns the box with each face moved a share of the way to where its term alone would make A singular.
// The share is of the logarithm of that distance, which keeps the rates log ρⱼ in proportion.
func (s *survey) widened(share float64) Box {
	p := s.problem
	box := Box{slices.Clone(p.Lo), slices.Clone(p.Hi)}
	for j, half := range p.HalfWidths() {
		room := half * math.Expm1(share*math.Log1p(min(max(1/(s.radii[j]*half)-1, 1e-15), 1e30)))
		box.Lo[j], box.Hi[j] = box.Lo[j]-room, box.Hi[j]+room
		switch s.signs[j] {
		case 1:
			box.Hi[j] = math.Inf(1)
		case -1:
			box.Lo[j] = math.Inf(-1)
		}
	}
	return box
}

// holds factorises A at the corners of box where it is weakest.
func (s *survey) holds(box Box) error {
	weak := slices.Clone(box.Lo)
	for j, sign := range s.signs {
		if sign < 0 {
			weak[j] = box.Hi[j]
		}
	}
	corners := [][]float64{weak}
	if len(s.indefinite) > mostEnumerated {
		corners = s.suspects(box, weak)
	} else {
		for _, j := range s.indefinite {
			for _, y := range corners {
				corners = append(corners, slices.Replace(slices.Clone(y), j, j+1, box.Hi[j]))
			}
		}
	}
	return parallel.Try(len(corners), func(k int) error {
		if _, err := s.factorize(s.affine.at(corners[k])); err != nil {
			return &CornerError{corners[k], err}
		}
		return nil
	})
}

// suspects returns the lowest and the highest corner in the indefinite terms, and those that make entries of the diagonal least.
// An entry of the diagonal is a local mean of the coefficient, so they are where that is least.
func (s *survey) suspects(box Box, weak []float64) [][]float64 {
	const count = 16
	p := s.problem
	least, rows := p.Constant.m.Diagonal(), make([]int32, len(s.diagonal))
	for j, term := range p.Terms {
		for i, v := range term.m.Diagonal() {
			if v != 0 {
				least[i] += min(v*box.Lo[j], v*box.Hi[j])
			}
		}
	}
	for i := range rows {
		rows[i], least[i] = int32(i), least[i]/s.diagonal[i]
	}
	slices.SortStableFunc(rows, func(a, b int32) int { return cmp.Compare(least[a], least[b]) })

	corner := func(high func(j int) bool) []float64 {
		y := slices.Clone(weak)
		for _, j := range s.indefinite {
			if high(j) {
				y[j] = box.Hi[j]
			}
		}
		return y
	}
	corners := [][]float64{weak, corner(func(int) bool { return true })}
	for _, i := range rows[:min(len(rows), 100*count)] {
		y := corner(func(j int) bool { return p.Terms[j].At(i, i) < 0 })
		if len(corners) < count && !slices.ContainsFunc(corners, func(c []float64) bool { return slices.Equal(c, y) }) {
			corners = append(corners, y)
		}
	}
	return corners
}
