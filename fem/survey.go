package fem

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/rombench/rombench/fem/internal/definite"
	"github.com/rombench/rombench/fem/internal/sparse"
	"github.com/rombench/rombench/fem/parallel"
)

// mostEnumerated is the number of indefinite terms up to which all their corners are tried.
const mostEnumerated = 6

// A survey finds how far A(y) stays definite.
type survey struct {
	*Solver
	atCentre   *Sparse
	diagonal   []float64        // of atCentre
	diagonals  []*sparse.Matrix // of the problem's Matrices
	signs      []int            // of each term: ±1 if it is semidefinite, else 0
	indefinite []int
	radii      []float64 // estimates, from below, of each term's spectral radius relative to atCentre
}

func newSurvey(solver *Solver, centre *Sparse) *survey {
	terms := solver.problem.Terms
	s := &survey{
		Solver:   solver,
		atCentre: centre,
		diagonal: centre.m.Diagonal(),
		signs:    make([]int, len(terms)),
		radii:    diagonalRadii(centre, terms),
	}
	s.diagonals = sparse.Diagonals(storage(solver.affine.Matrices...))
	parallel.For(len(terms), func(j int) { s.signs[j] = solver.method.(*definite.Solver).Sign(1 + j) })
	for j, sign := range s.signs {
		if sign == 0 {
			s.indefinite = append(s.indefinite, j)
		}
	}
	return s
}

// definite returns a box around the problem's own on which A is definite. Each term alone would make
// A singular at some distance, and all the faces move the same share of the way there: as much as holds.
func (s *survey) definite() (Box, error) {
	if s.isMixture() {
		return positiveOrthant(s.problem.Dim()), nil
	}
	share := 1 - 1e-6
	if len(s.indefinite) > 0 || !s.holds(share) {
		centre, err := s.At(s.problem.Centre())
		if err != nil {
			return Box{}, err
		}
		if s.radii, err = spectralRadii(centre, s.atCentre, s.problem.Terms); err != nil {
			return Box{}, err
		}
		share = s.largestShare()
	}
	// With next to no room, rounding may have passed a corner that is singular.
	domain := Domain{Box: s.problem.Box, Definite: s.widened(share)}
	if !(domain.LeastMargin() > 1e-9) {
		if err := s.checkCorners(); err != nil {
			return Box{}, err
		}
	}
	return domain.Definite, nil
}

// isMixture reports whether A(y) is a sum of semidefinite terms with positive weights and nothing else, and each
// term has an unknown to itself, as the materials of a body have. Such an A is definite just where all yⱼ > 0.
func (s *survey) isMixture() bool {
	p := s.problem
	if p.Constant.Len() > 0 {
		return false
	}
	for j, centre := range p.Centre() {
		// With next to no room above zero, the corners have to be tried.
		hasRoom := p.Lo[j] > 1e-9*centre
		alone := math.Abs(s.radii[j]*centre-1) < 1e-14
		if s.signs[j] != 1 || !hasRoom || !alone {
			return false
		}
	}
	return true
}

func positiveOrthant(dimension int) Box {
	return Box{Lo: make([]float64, dimension), Hi: slices.Repeat([]float64{math.Inf(1)}, dimension)}
}

// looksLikeMixture reports whether A(y) seems to be a sum of semidefinite terms, with weights that stay well above zero.
// Nearer to zero, the margin of such a sum may be far below the true one, and the iteration would go on for too long.
func (s *Solver) looksLikeMixture() bool {
	const leastShare = 1e-3
	p := s.problem
	for j, centre := range p.Centre() {
		if !(centre > 0 && p.Lo[j] >= leastShare*centre) {
			return false
		}
	}
	for t := range s.affine.Matrices {
		if !s.method.(*definite.Solver).LooksSemidefinite(t) {
			return false
		}
	}
	return true
}

// largestShare returns, to a sixteenth, the largest share that holds. The diagonal
// limits it, and for coefficients that vary slowly, one factorisation shows that the limit is close.
func (s *survey) largestShare() float64 {
	_, limit := bisect(1, 256, func(share float64) bool { return s.positiveDiagonal(s.corners(s.widened(share))) })
	share := 0.95 * limit
	if !s.holds(share) {
		if !s.holds(0) {
			return 0
		}
		share, _ = bisect(share, 16, s.holds)
	}
	if len(s.indefinite) > mostEnumerated {
		return share / 2
	}
	return share
}

// bisect narrows the interval from 0 to bad, in which holds turns false, to one part in so many.
func bisect(bad, parts float64, holds func(float64) bool) (float64, float64) {
	good := 0.0
	for share := bad / 2; bad-good > good/parts && share > 1e-12; share = (good + bad) / 2 {
		if holds(share) {
			good = share
		} else {
			bad = share
		}
	}
	return good, bad
}

// widened returns the box with each face moved a share of the way to where its term alone would make A singular.
// The share is of the logarithm of that distance, which keeps the rates log ρⱼ in proportion.
func (s *survey) widened(share float64) Box {
	p := s.problem
	box := Box{Lo: slices.Clone(p.Lo), Hi: slices.Clone(p.Hi)}
	for j, half := range p.HalfWidths() {
		// The singularity is 1/radius from the centre, which is so many half-widths beyond the face.
		beyond := min(max(1/(s.radii[j]*half)-1, 1e-15), 1e30)
		room := half * math.Expm1(share*math.Log1p(beyond))
		box.Lo[j] -= room
		box.Hi[j] += room
		// In the direction in which a semidefinite term adds to A, there is no limit.
		switch s.signs[j] {
		case 1:
			box.Hi[j] = math.Inf(1)
		case -1:
			box.Lo[j] = math.Inf(-1)
		}
	}
	return box
}

// holds reports whether A is definite on the box widened by a share.
func (s *survey) holds(share float64) bool {
	corners := s.corners(s.widened(share))
	if !s.positiveDiagonal(corners) {
		return false
	}
	err := parallel.Try(len(corners), func(k int) error {
		if !s.definiteAt(corners[k]) {
			return errNotDefinite
		}
		return nil
	})
	return err == nil
}

var errNotDefinite = errors.New("not definite")

// positiveDiagonal reports whether the diagonal of A is positive at all the points.
func (s *survey) positiveDiagonal(points [][]float64) bool {
	diagonal := make([]float64, len(s.diagonal))
	for _, y := range points {
		clear(diagonal)
		for t, weight := range s.affine.at(y).Theta {
			for k, i := range s.diagonals[t].Rows {
				diagonal[i] += weight * s.diagonals[t].Val[k]
			}
		}
		if slices.ContainsFunc(diagonal, func(v float64) bool { return !(v > 0) }) {
			return false
		}
	}
	return true
}

// checkCorners reports a corner of the problem's own box at which A is singular or indefinite.
func (s *survey) checkCorners() error {
	corners := s.corners(s.problem.Box)
	return parallel.Try(len(corners), func(k int) error {
		if _, err := s.factorize(s.affine.at(corners[k])); err != nil {
			return &CornerError{Corner: corners[k], Cause: err}
		}
		return nil
	})
}

// corners returns those of box at which A is weakest.
func (s *survey) corners(box Box) [][]float64 {
	weak := slices.Clone(box.Lo)
	for j, sign := range s.signs {
		if sign < 0 {
			weak[j] = box.Hi[j]
		}
	}
	if len(s.indefinite) > mostEnumerated {
		return s.suspects(box, weak)
	}
	// Either end of an indefinite term may be the weaker, so each doubles the corners.
	corners := [][]float64{weak}
	for _, j := range s.indefinite {
		for _, y := range corners {
			opposite := slices.Clone(y)
			opposite[j] = box.Hi[j]
			corners = append(corners, opposite)
		}
	}
	return corners
}

// suspects returns a few corners to try where there are too many: the lowest and the highest in
// the indefinite terms, and those that make entries of the diagonal least. An entry of the
// diagonal is a local mean of the coefficient, so A is likely to be weakest there.
func (s *survey) suspects(box Box, weak []float64) [][]float64 {
	const count = 16
	p := s.problem
	least := p.Constant.m.Diagonal()
	rows := make([]int32, len(s.diagonal))
	for j, term := range p.Terms {
		for i, v := range term.m.Diagonal() {
			if v != 0 {
				least[i] += min(v*box.Lo[j], v*box.Hi[j])
			}
		}
	}
	for i := range rows {
		rows[i] = int32(i)
		least[i] /= s.diagonal[i]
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
