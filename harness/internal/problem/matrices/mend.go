package matrices

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/parallel"
	"github.com/rombench/rombench/harness/internal/input/expression"
)

const (
	// asymmetry is the difference between mirrored entries, relative to their rows, that assembly in double
	// precision can explain.
	asymmetry = 1e-10
	// single is the unit roundoff of single precision.
	single = 0x1p-24
)

// mend undoes what a code did to impose boundary values, and makes the system
// symmetric if it is so but for that and for rounding. No solution changes.
func (s *system) mend() error {
	halves := slices.DeleteFunc(slices.Clone(s.a), func(t term) bool { return sides(t) != 1 })
	halved := len(halves) > 0 && !slices.ContainsFunc(s.a, func(t term) bool { return sides(t) == 2 })
	staying := s.clearPenalties()
	b, err := s.findBoundary()
	if err != nil {
		return err
	}
	switch a, unsymmetric := s.symmetrised(s.a, b.diagonal); {
	case unsymmetric == nil:
		s.a, s.symmetric = a, true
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
		case d != 1 && ordinary > 0 && stiff*d > ordinary: // a penalty, since in any units a 1 marks a cleared row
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

// An unequalPair is mirrored entries that differ by more than rounding.
type unequalPair struct {
	term
	fem.Entry
}

func (p *unequalPair) String() string {
	return fmt.Sprintf("the matrix is not symmetric: entry (%d, %d) is %v, and (%[2]d, %[1]d) is %[4]v",
		p.Row+1, p.Col+1, p.Value, p.At(p.Col, p.Row))
}

// symmetrised returns the Hermitian sum that differs from a by rounding, or a pair that shows that there is none.
// It leaves out the rows and columns where pinned is not zero.
func (s *system) symmetrised(a sum, pinned []float64) (sum, *unequalPair) {
	free := func(e fem.Entry) bool { return pinned[e.Row] == 0 && pinned[e.Col] == 0 }
	rowSizes := func(sizes []float64, t term, weight float64) []float64 {
		for e := range t.All() {
			if free(e) {
				sizes[e.Row] = max(sizes[e.Row], weight*math.Abs(e.Value))
			}
		}
		return sizes
	}
	others, weights := a.weights(s.probes)
	if !s.general { // where a term may be unsymmetric, it must not be lost beside one that is large at some y only
		others = weights
	}
	whole := make([]float64, s.n)
	for q, t := range a {
		rowSizes(whole, t, others[q])
	}
	a = slices.Clone(a)
	faults, rounded := make([]*unequalPair, len(a)), make([]bool, len(a))
	parallel.For(len(a), func(q int) {
		t, sign := a[q], 1.0
		if t.imaginary {
			sign = -1
		}
		var own []float64 // the sizes of the term's rows, once a pair differs
		for e := range t.All() {
			mirror := sign * t.At(e.Col, e.Row)
			if mirror == e.Value || !free(e) {
				continue
			} else if own == nil {
				own = rowSizes(make([]float64, s.n), t, 1)
			}
			size := func(i int32) float64 { return math.Sqrt(max(whole[i], weights[q]*own[i])) }
			gap := math.Abs(mirror - e.Value)
			if weights[q]*gap <= asymmetry*size(e.Row)*size(e.Col) {
				continue
			}
			// Printing rounds an entry by a share of itself, and assembly in single precision by a share of its rows.
			printed := min(8*t.rounding, 1e-3) * max(math.Abs(mirror), math.Abs(e.Value))
			rounded[q] = true
			if gap > printed+8*min(t.rounding, single)*math.Sqrt(own[e.Row])*math.Sqrt(own[e.Col]) {
				faults[q] = &unequalPair{t, e}
				return
			}
		}
		if own == nil {
			return
		}
		var entries []fem.Entry
		for e := range t.All() {
			if free(e) {
				e.Value /= 2
				entries = append(entries, fem.Entry{Row: e.Col, Col: e.Row, Value: sign * e.Value})
			}
			entries = append(entries, e)
		}
		a[q].Sparse = fem.NewSparse(s.n, entries)
	})
	if fault := cmp.Or(faults...); fault != nil {
		return nil, fault
	}
	for q, t := range a {
		if rounded[q] {
			s.notef("%v: mirrored entries differ within the file's rounding of %.0e, and are averaged", t.origin, t.rounding)
		}
	}
	return gather(a...), nil
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
