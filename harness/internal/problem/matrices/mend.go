package matrices

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/input/expression"
)

// single is the unit roundoff of single precision.
const single = 0x1p-24

// mend undoes what a code did to impose boundary values, and makes the system
// symmetric if it is so but for that and for rounding. No solution changes.
func (s *system) mend() error {
	// A term with one triangle may be half of a symmetric matrix. It likely is if no term has both.
	halves := slices.DeleteFunc(slices.Clone(s.a), func(t term) bool { return sides(t) != 1 })
	halved := len(halves) > 0 && !slices.ContainsFunc(s.a, func(t term) bool { return sides(t) == 2 })
	staying := s.clearPenalties()
	b, err := s.findBoundary()
	if err != nil {
		return err
	}
	a, unsymmetric := s.symmetrised(s.a, b.diagonal)
	switch {
	case unsymmetric == nil:
		s.a = a
		s.symmetric = true
	case !s.general && sides(unsymmetric.term) == 1:
		return unsymmetric.origin.Errorf("%v. %s", unsymmetric, oneTriangle)
	case !s.general:
		return unsymmetric.origin.Errorf("%v. If it is meant to be, export it with all digits, and both triangles; "+
			"if not, set general = true", unsymmetric)
	}
	s.unlifted.a, s.unlifted.f = s.a, s.f
	s.lift(b)
	s.temper(b)
	// In one triangle of a matrix whose unknowns are of two colours, all rows of one colour look cleared.
	if halved && !s.general && !s.f.fixed() {
		return halves[0].origin.Errorf("the matrix is not symmetric. %s", oneTriangle)
	}
	for _, t := range halves {
		if s.general && (halved || !s.symmetric) {
			s.notef("%v is triangular, and is solved as it stands; if it is one triangle of a symmetric matrix, "+
				"mark the file symmetric", t.origin)
		}
	}
	if s.symmetric && slices.ContainsFunc(staying, nonzero) {
		s.norm = s.a.at(s.probes[0]).decoupled(staying)
	}
	if s.inner != nil {
		err = s.mendInner(b, staying)
	}
	return cmp.Or(err, s.checkSums(), s.checkAnchors())
}

const oneTriangle = "It has one triangle only: mark the file symmetric, or store both. For a matrix that is truly triangular, " +
	"set general = true"

// sides returns how many of the two strict triangles have an entry.
func sides(t term) int {
	var lower, upper int
	for e := range t.All() {
		if e.Row > e.Col {
			lower = 1
		} else if e.Row < e.Col {
			upper = 1
		}
	}
	return lower + upper
}

// mendInner frees the given inner product of the system's boundary conditions, in whichever way it has them.
func (s *system) mendInner(b *boundary, staying []float64) error {
	if diagonalSign(s.x.part(expression.One, s.n)) < 0 { // a norm has no sign, so this is one of the negated matrices
		s.x = s.x.rebuilt(func(_ int, e fem.Entry) float64 { return -e.Value })
	}
	z := measure(s.x, s.n, s.probes)
	ordinary := 0.0
	diagonal := make([]float64, s.n)
	held := func(i int) bool { return (b.cleared[i] || staying[i] != 0) && !s.smallFields[int32(i)] }
	for i, d := range z.diagonal {
		if !held(i) {
			ordinary = max(ordinary, d)
		}
	}
	for i, d := range z.diagonal {
		switch {
		case !held(i):
		case d != 1 && ordinary > 0 && stiff*d > ordinary:
			// This is a penalty. A 1 is none, however small the other rows are, since it marks a cleared row.
			diagonal[i] = min(cmp.Or(z.across[i], z.down[i], ordinary), ordinary)
		case z.across[i] == 0 || b.cleared[i] && !b.loaded[i]:
			diagonal[i] = cmp.Or(d, 1)
		}
	}
	x, unsymmetric := s.symmetrised(s.x.decoupled(diagonal), make([]float64, s.n))
	s.x = x
	if unsymmetric != nil {
		return s.inner.Errorf("%v. An inner product must be symmetric, or Hermitian; export it with all digits, "+
			"and if the file has one triangle, mark it symmetric", unsymmetric)
	}
	return nil
}

// count returns a number with its noun, as in "3 unknowns".
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
