package matrices

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem/affine"
)

// With time, the left side holds the terms of A, E and M, and is mended as a whole: a row is cleared
// only if it is so in all of them, and a penalty in any of them is held against the rest of the row.

// matrixKeys has the key of the matrices that multiply each derivative of u in time.
var matrixKeys = [3]string{"terms", "rate", "acceleration"}

// initialKeys has the key of each derivative of u at t = 0.
var initialKeys = [2]string{"initial", "initial_rate"}

// mendEvolving is mend for a system with time.
func (s *system) mendEvolving() error {
	if s.A.Order() == 0 {
		return s.noRate()
	}
	s.noteHalfCleared()
	var err error
	s.inUnitOfRun(func() { err = s.mend() })
	return err
}

func (s *system) noRate() error {
	return s.Time.Place.Errorf("time is given, but the rate and the acceleration are zero; check their files, or remove time")
}

// inUnitOfRun does some work in a unit of time near the length of the run, in which the sizes of A, E and M can be compared.
func (s *system) inUnitOfRun(work func()) {
	// A power of two changes no digit.
	_, exponent := math.Frexp(s.Time.End)
	s.rescaleTime(-exponent)
	work()
	s.rescaleTime(exponent)
}

// rescaleTime multiplies each derivative in time by a power of two.
func (s *system) rescaleTime(exponent int) {
	s.A = s.A.Rebuilt(func(q int, e fem.Entry) float64 { return math.Ldexp(e.Value, exponent*s.A[q].Derivative) })
}

// noteHalfCleared tells of rows that A seems to hold at boundary values, while they keep a derivative in time.
func (s *system) noteHalfCleared() {
	a := s.A.Of(0)
	cleared, _ := coupling(s.N, a)
	if !slices.Contains(cleared, false) {
		return // A is diagonal, so its rows say nothing of a boundary.
	}
	inertia := slices.Concat(s.A.Of(1), s.A.Of(2))
	alone, _ := coupling(s.N, inertia)
	present := occupied(s.N, a)
	evolves := occupied(s.N, inertia)
	loaded := occupied(s.N, slices.Concat(s.F, s.Initial, s.InitialRate))
	moving := 0
	for i := range s.N {
		if cleared[i] && present[i] && evolves[i] && (loaded[i] || !alone[i]) {
			moving++
		}
	}
	if moving > 0 {
		s.Notef("the terms have only a diagonal in the rows of %s, but these keep a derivative in time, and are stepped "+
			"as they stand; if they are to hold boundary values, empty them in rate and acceleration", count(moving, "unknown"))
	}
}

// deriveEvolving is derive for a system with time.
func (s *system) deriveEvolving() (affine.Derived, error) {
	if !s.general {
		if err := s.checkSigns(); err != nil {
			return affine.Derived{}, err
		}
	}
	if s.Inner == nil {
		s.chooseNorm()
	}
	if s.Outputs == nil && len(s.F) == 0 {
		s.Outputs = []affine.Output{} // The default output is made of the load.
	}
	derived, err := s.Solved()
	return derived, s.explainStep(err)
}

// checkSigns refuses a step whose matrix is not definite, and tells of an A whose sign makes solutions grow.
func (s *system) checkSigns() error {
	centre := s.Domain.Centre()
	negative := func(derivative int) bool {
		return diagonalSign(s.A.Of(derivative).At(centre).Part(expression.One, s.N)) < 0
	}
	err := s.CheckDefinite(s.apart(s.A.Step(s.Time.Time).At(centre)))
	_, indefinite := errors.AsType[*fem.IndefiniteError](err)
	switch grows := negative(0) && !negative(s.A.Order()); {
	case err != nil && !indefinite:
		return s.explainStep(err)
	case indefinite && grows:
		return s.spec.Errorf("%s: the matrix of a step is not positive definite, and the diagonal of A is negative; "+
			"if the problem is E u' - A u = f, set scale = %v, and otherwise general = true", s.spec.Name, -s.scale)
	case indefinite:
		return s.spec.Errorf("%s: at %s, the matrix of a step is not positive definite; check the signs, "+
			"or set general = true if it is meant to be indefinite", s.spec.Name, s.Describe(centre))
	case grows:
		s.Notef("the diagonal of A is negative, so solutions grow; if the problem is E u' - A u = f, set scale = %v", -s.scale)
	}
	return nil
}

// apart returns a fixed matrix in which the unknowns of cleared rows are coupled to no others, and have a positive diagonal.
func (s *system) apart(a affine.Sum) affine.Sum {
	own := measure(a, s.N, s.Probes).diagonal
	least := 0.0 // of the diagonal in the other rows
	for i, d := range own {
		if !s.cleared[i] && d > 0 {
			least = min(cmp.Or(least, d), d)
		}
	}
	diagonal := make([]float64, s.N)
	for i, d := range own {
		if s.cleared[i] {
			diagonal[i] = cmp.Or(d, least)
		}
	}
	return a.Decoupled(diagonal)
}

// chooseNorm takes the first of A, M and E that is positive definite at the centre, and otherwise the identity.
func (s *system) chooseNorm() {
	for _, derivative := range []int{0, 2, 1} {
		stated := s.A.Of(derivative).At(s.Domain.Centre())
		x, unsymmetric := s.Symmetrised(s.apart(stated).Decoupled(s.staying), make([]float64, s.N), true)
		if unsymmetric != nil || s.CheckDefinite(x) != nil {
			continue
		}
		s.Inner = x
		if derivative > 0 {
			s.Notef("A is not positive definite, so the norm is that of the %s", matrixKeys[derivative])
		}
		return
	}
	s.Inner = affine.Sum{{Sparse: affine.Identity(s.N), Coefficient: expression.One}}
}

// explainStep words an error of the matrix of a step, or of the norm, or nil.
func (s *system) explainStep(err error) error {
	singular, isSingular := errors.AsType[*fem.SingularError](err)
	if !isSingular {
		return s.explain(err)
	}
	return s.spec.Errorf("%s: at %s, the matrix of a step is singular: nothing determines unknown %d (counted from 1); "+
		"add the equation or the boundary condition that is missing there, check the signs, or take another number of steps",
		s.spec.Name, s.Describe(s.Domain.Centre()), singular.Unknown+1)
}

// atStart returns the items with their coefficients at t = 0.
func (k *keys) atStart(items []item) []item {
	for q := range items {
		items[q].coefficient = k.box.AtStart(items[q].coefficient)
	}
	return items
}
