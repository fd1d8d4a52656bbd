package matrices

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem/affine"
)

// mend undoes what a code did to impose boundary values, and makes the system
// symmetric if it is so but for that and for rounding. No solution changes.
func (s *system) mend() error {
	// A term with one triangle may be half of a symmetric matrix. It likely is if no term has both.
	halves := slices.DeleteFunc(slices.Clone(s.A), func(t affine.Term) bool { return sides(t) != 1 })
	halved := len(halves) > 0 && !slices.ContainsFunc(s.A, func(t affine.Term) bool { return sides(t) == 2 })
	staying := s.clearPenalties()
	b, err := s.findBoundary()
	if err != nil {
		return err
	}
	s.cleared = b.cleared
	s.staying = staying
	a, unsymmetric := s.Symmetrised(s.A, b.held, s.general)
	switch {
	case unsymmetric == nil:
		s.A = a
		s.symmetric = true
	case !s.general && sides(unsymmetric.Term) == 1:
		return unsymmetric.Origin.Errorf("%v. %s", unsymmetric, oneTriangle)
	case !s.general:
		return unsymmetric.Origin.Errorf("%v. If it is meant to be, export it with all digits, and both triangles; "+
			"if not, set general = true", unsymmetric)
	}
	s.lift(b)
	s.temper(b)
	// In one triangle of a matrix whose unknowns are of two colours, all rows of one colour look cleared.
	if halved && !s.general && (!s.F.Fixed() || !s.Time.Steady()) {
		return halves[0].Origin.Errorf("the matrix is not symmetric. %s", oneTriangle)
	}
	for _, t := range halves {
		if s.general && (halved || !s.symmetric) {
			s.Notef("%v is triangular, and is solved as it stands; if it is one triangle of a symmetric matrix, "+
				"mark the file symmetric", t.Origin)
		}
	}
	if s.symmetric && slices.ContainsFunc(staying, nonzero) {
		s.norm = s.A.At(s.Probes[0]).Decoupled(staying)
	}
	if s.inner != nil {
		err = s.mendInner(b, staying)
	}
	if !s.Time.Steady() {
		return cmp.Or(err, s.checkSums())
	}
	return cmp.Or(err, s.checkSums(), s.explain(s.CheckAnchors()))
}

const oneTriangle = "It has one triangle only: mark the file symmetric, or store both. For a matrix that is truly triangular, " +
	"set general = true"

// sides returns how many of the two strict triangles have an entry.
func sides(t affine.Term) int {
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
	if diagonalSign(s.Inner.Part(expression.One, s.N)) < 0 { // a norm has no sign, so this is one of the negated matrices
		s.Inner = s.Inner.Rebuilt(func(_ int, e fem.Entry) float64 { return -e.Value })
	}
	z := measure(s.Inner, s.N, s.Probes)
	ordinary := 0.0
	diagonal := make([]float64, s.N)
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
	x, unsymmetric := s.Symmetrised(s.Inner.Decoupled(diagonal), make([]float64, s.N), s.general)
	s.Inner = x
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
