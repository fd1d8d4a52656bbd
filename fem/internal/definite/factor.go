package definite

import (
	"slices"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/internal/cholesky"
	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/method"
	"github.com/rombench/rombench/fem/parallel"
)

// Factor is the Cholesky factor U of A at one point.
type Factor struct {
	solver *Solver
	coefficients
	skeleton []float64
}

// workspace is the memory for solving one block.
type workspace struct {
	residual, single lanes.Block
	vectors          [4]lanes.Block // of an iteration
	rounded          lanes.Single   // likewise
	vector           []float64
	sweeps           cholesky.Workspace // of that vector
}

// cleared returns the workspace's vector, as n zeros.
func (w *workspace) cleared(n int) []float64 {
	w.vector = append(w.vector[:0], make([]float64, n)...)
	return w.vector
}

// A workshop is the memory for factorising. It is pooled apart, so that it is let go while samples only iterate.
type workshop struct {
	fronts cholesky.Workspace
	spare  []float64
}

// Factorize returns a *Factor.
func (s *Solver) Factorize(p method.Point) (method.Factor, error) {
	if slices.Equal(p.Theta, s.system.Centre.Theta) {
		return s.centre, nil
	}
	f, err := s.newFactor(p)
	if err = s.verdict(f, p, err); err != nil {
		return nil, err
	}
	return f, nil
}

// verdict returns the error for a factorisation at p that has returned f and err.
func (s *Solver) verdict(f *Factor, p method.Point, err error) error {
	switch {
	case err == nil:
		return f.checkRegular(p)
	case s.bounds == nil: // an LU takes over, and tells for itself
		return err
	}
	return diagnose(s.system, p, err)
}

func (s *Solver) newFactor(p method.Point) (*Factor, error) {
	w := s.workshops.Get().(*workshop)
	defer s.workshops.Put(w)
	return s.factorize(w, lanes.Allocate(s.skeleton.pattern.Size()), p)
}

// spareFactor returns the memory in w for a factor that is not kept, as zeros.
func (s *Solver) spareFactor(w *workshop) []float64 {
	if w.spare == nil {
		w.spare = lanes.Allocate(s.skeleton.pattern.Size())
	} else {
		clear(w.spare)
	}
	return w.spare
}

// factorize returns the factor at p, in the given memory, which must be zero.
func (s *Solver) factorize(w *workshop, memory []float64, p method.Point) (*Factor, error) {
	f := &Factor{s, s.coefficientsAt(p), memory}
	if err := s.checkMaterials(&f.coefficients, 0); err != nil {
		return nil, err
	}
	return f, s.indefinite(s.skeleton.factorize(memory, &f.coefficients, nil, &w.fronts), s.interior)
}

// coefficientsAt returns those of one point, in every lane.
func (s *Solver) coefficientsAt(p method.Point) coefficients {
	theta, _ := method.Weights([]method.Point{p})
	return s.coefficients(theta)
}

// coefficients returns those that go with the given weights of the matrices.
func (s *Solver) coefficients(weights []lanes.Weights) coefficients {
	c := coefficients{weights, make([]lanes.Weights, len(s.materials))}
	for k := range s.materials {
		c.theta[k] = s.materials[k].theta(weights)
	}
	return c
}

// checkMaterials reports a material whose coefficient is not positive in the given lane.
func (s *Solver) checkMaterials(c *coefficients, lane int) error {
	for k := range s.materials {
		if !(c.theta[k][lane] > 0) {
			return &method.IndefiniteError{Unknown: int(s.materials[k].unknowns[0])}
		}
	}
	return nil
}

// divide is the step between the forward and the backward sweep. On the rows of
// material k, it turns the factor of A(centre) into that of A(y).
func (s *Solver) divide(x lanes.Block, k int, c *coefficients) {
	inverse := c.theta[k]
	for l, theta := range inverse[:x.Width] {
		inverse[l] = 1 / theta
	}
	lanes.Scale(&inverse, x.Rows(s.materials[k].lo, s.materials[k].hi))
}

// Solve overwrites x with A⁻¹x, and checks so many lanes.
func (f *Factor) Solve(x lanes.Block, count int) error {
	s := f.solver
	w := s.workspaces.Get().(*workspace)
	defer s.workspaces.Put(w)
	w.residual.Resize(x.Len(), x.Width)
	copy(w.residual.Data, x.Data)
	f.solve(x)
	outcomes := make([]method.Outcome, count)
	s.check(outcomes, x, &f.coefficients, w.residual.Rows)
	for _, o := range outcomes {
		if o.Err != nil {
			return o.Err
		}
	}
	return nil
}

// Substitute overwrites b with A⁻¹b, without a check.
func (f *Factor) Substitute(b []float64) {
	s := f.solver
	w := s.workspaces.Get().(*workspace)
	defer s.workspaces.Put(w)
	x := w.cleared(len(b))
	for i, place := range s.place {
		x[place] = b[i]
	}
	f.solveVector(x, &w.sweeps)
	for i, place := range s.place {
		b[i] = x[place]
	}
}

// solveVector is solve for one vector.
func (f *Factor) solveVector(x []float64, w *cholesky.Workspace) {
	s := f.solver
	s.interiorPattern.ForwardVector(s.interiorFactor, x, w)
	s.skeleton.pattern.ForwardVector(f.skeleton, x[s.interior:], w)
	s.skeleton.pattern.BackwardVector(f.skeleton, x[s.interior:], w)
	for k, m := range s.materials {
		dense.Scale(x[m.lo:m.hi], 1/f.theta[k][0])
	}
	s.interiorPattern.BackwardVector(s.interiorFactor, x, w)
}

func (f *Factor) solve(x lanes.Block) {
	s := f.solver
	s.interiorPattern.Forward(s.interiorFactor, x)
	s.skeleton.solve(f.skeleton, x.Rows(s.interior, x.Len()))
	// A Taylor series asks for one vector after the other, so even one block is shared among the threads.
	parallel.Ranges(len(s.materials), 8, func(lo, hi int) {
		for k := lo; k < hi; k++ {
			s.divide(x, k, &f.coefficients)
			s.interiorPattern.BackwardPart(s.interiorFactor, x, s.materials[k].lo, s.materials[k].hi)
		}
	})
}

// DualSquares returns xᵀA⁻¹x in every lane, as the sum of the squares of U⁻ᵀx. It overwrites x.
func (f *Factor) DualSquares(x lanes.Block) lanes.Weights {
	s := f.solver
	s.interiorPattern.Forward(s.interiorFactor, x)
	rest := x.Rows(s.interior, x.Len())
	s.skeleton.pattern.Forward(f.skeleton, rest)
	squares := lanes.Dot(rest, rest)
	for k, m := range s.materials {
		for l, v := range lanes.Dot(x.Rows(m.lo, m.hi), x.Rows(m.lo, m.hi)) {
			squares[l] += v / f.theta[k][l]
		}
	}
	return squares
}
