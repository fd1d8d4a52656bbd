package matrices

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/harness/internal/input/expression"
	"github.com/rombench/rombench/harness/internal/problem/affine"
)

// derive puts the mended system on the highest rung that it can take, and that the study allows.
func (s *system) derive() (affine.Derived, error) {
	// Conjugate gradients are accurate in energy, of which a reaction has next to none.
	if s.reaction && !s.general {
		return affine.Derived{}, s.outputFiles()[0].Errorf("an output multiplies an unknown by its penalty, " +
			"which takes a direct solve; set general = true")
	}
	var refusal error
	if s.symmetric && !s.reaction {
		derived, err := s.Definite(s.norm)
		if err == nil {
			return derived, s.checkSoftest(derived.Solver)
		}
		if !s.general || errors.Is(err, fem.ErrInner) {
			refusal = s.explain(err)
		}
	}
	// With few digits, a singular matrix may have been rounded to an indefinite one. The user
	// is then better told of the missing boundary condition, which takes a general solver to find.
	if refusal != nil && s.rounding() < fem.Accuracy {
		return affine.Derived{}, refusal
	}
	s.balance()
	derived, err := s.General()
	if err != nil {
		return affine.Derived{}, cmp.Or(refusal, s.explain(err))
	}
	return derived, cmp.Or(s.checkSoftest(derived.Solver), refusal)
}

// explain words an error of the solver's set-up, or nil.
func (s *system) explain(err error) error {
	_, isSingular := errors.AsType[*fem.SingularError](err)
	_, indefinite := errors.AsType[*fem.IndefiniteError](err)
	allow := ""
	if indefinite {
		allow = ", or set general = true if it is meant to be indefinite"
	}
	at, atPoint := errors.AsType[*fem.PointError](err)
	spec := s.spec
	switch {
	case err == nil:
		return nil
	case errors.Is(err, fem.ErrInner) && s.inner != nil:
		return s.inner.Errorf("%v; give a mass or stiffness matrix with its boundary conditions, or leave inner out", err)
	case atPoint && (indefinite || isSingular):
		return spec.Errorf("%s is not positive definite everywhere in its box: at %s, %v; narrow the ranges%s",
			spec.Name, s.Describe(at.Point), at.Cause, allow)
	case isSingular && !s.symmetric, !isSingular && !indefinite:
		return spec.Errorf("%s: %v", spec.Name, err)
	}
	cure := "; check the signs, the ranges, and that the Dirichlet conditions are in the matrices"
	if isSingular {
		cure = "" // it comes with its own
	}
	if diagonalSign(s.A.At(s.Probes[0]).Part(expression.One, s.N)) < 0 && indefinite {
		cure = fmt.Sprintf("; its diagonal is negative, so if the problem is -A(y)u = f, set scale = %v", -s.scale)
	}
	return s.spec.Errorf("%s, at the middle of its box, %s: %v%s%s", s.spec.Name, s.Describe(s.Domain.Centre()), err, cure, allow)
}

// diagonalSign returns the sign of most of the diagonal, in the rows that couple to others if there are any.
func diagonalSign(a *fem.Sparse) int {
	var coupled, alone int // the votes of the two kinds of row
	c := a.Compressed()
	for r, row := range c.Rows {
		vote := cmp.Compare(a.At(row, row), 0)
		if c.Start[r+1]-c.Start[r] > 1 {
			coupled += vote
		} else {
			alone += vote
		}
	}
	return cmp.Compare(cmp.Or(coupled, alone), 0)
}

func nonzero(v float64) bool { return v != 0 }
