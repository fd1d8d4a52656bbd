package fem

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/internal/definite"
	"github.com/rombench/rombench/fem/internal/general"
	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/method"
)

// Accuracy bounds the relative error of a truth solution in the energy norm at
// the centre, apart from the rounding that a direct solve shares.
const Accuracy = method.Accuracy

// Solver is the truth solver of one problem. It is safe for concurrent use.
//
// A definite system is solved by conjugate gradients or a Cholesky
// factorisation, and any other by a sparse LU. Every solution has its residual
// checked against the problem's own matrices. docs/performance.md has the details.
type Solver struct {
	problem *Problem
	// affine and method are nil if the problem has no system.
	affine *Affine
	method method.Interface
	// fallback, unless it is nil, takes the points at which method finds A(y) indefinite.
	fallback func() (method.Interface, error)
	inner    func() (*Operator, error)
	measures func() *measures
}

// NewSolver analyses p and, if it is definite, factorises A at the centre of its
// box. The solver of a problem without a system offers Inner alone.
func NewSolver(p *Problem) (*Solver, error) { return newSolver(p, true) }

// NewDirectSolver is NewSolver without any use of structure: it factorises all
// of A(y) for every y. It is the yardstick for the faster routes.
func NewDirectSolver(p *Problem) (*Solver, error) { return newSolver(p, false) }

func newSolver(p *Problem, structured bool) (*Solver, error) {
	if err := p.checkShapes(); err != nil {
		return nil, err
	}
	if p.Inner == nil {
		return nil, errors.New("the problem has no inner product; Derive supplies one")
	}
	s := &Solver{problem: p, affine: p.Affine()}
	s.measures = sync.OnceValue(func() *measures { return newMeasures(p, s.method.Places()) })
	s.inner = sync.OnceValues(func() (*Operator, error) {
		if s.affine != nil && s.affine.Definite && p.Inner.Equal(p.Assemble(p.Centre())) {
			return s.At(p.Centre())
		}
		return factorize(p.Inner)
	})
	if s.affine != nil {
		if err := s.chooseMethod(structured); err != nil {
			return nil, public(err)
		}
	}
	return s, nil
}

// chooseMethod sets method and fallback.
func (s *Solver) chooseMethod(structured bool) (err error) {
	p := s.problem
	a := s.affine
	system := &method.System{Matrices: storage(a.Matrices...), Loads: a.Loads, Complex: a.Complex, Centre: a.at(p.Centre())}
	lu := func() (method.Interface, error) { return general.New(system) }
	if !a.Definite {
		s.method, err = lu()
		return err
	}
	if _, err := s.point(p.Centre()); err != nil {
		return err
	}
	system.Probes = s.probes()
	var bounds definite.Bounds = &p.Domain
	if a == p.General {
		// Such a system was only seen to be definite at some points, so LU stands by for the others.
		bounds = nil
		s.fallback = sync.OnceValues(lu)
	}
	s.method, err = definite.New(system, bounds, structured)
	if s.fallsBack(err) {
		s.method, err = lu()
	}
	return err
}

// probes returns the coefficients at a few points that depend on the box alone, or the centre's where they are not finite.
func (s *Solver) probes() (points []method.Point) {
	p := s.problem
	random := rand.New(rand.NewPCG(1, 2))
	for range lanes.Narrow {
		y := make([]float64, p.Dim())
		for j, lo := range p.Lo {
			t := random.Float64()
			if j < len(p.Log) && p.Log[j] {
				y[j] = lo * math.Pow(p.Hi[j]/lo, t)
			} else {
				y[j] = lo + t*(p.Hi[j]-lo)
			}
		}
		point, err := s.point(y)
		if err != nil {
			point = s.affine.at(p.Centre())
		}
		points = append(points, point)
	}
	return points
}

// fallsBack reports whether a point at which the method failed with err goes to the fallback.
func (s *Solver) fallsBack(err error) bool {
	_, indefinite := errors.AsType[*method.IndefiniteError](err)
	return indefinite && s.fallback != nil
}

// point returns the coefficients at y, which it checks.
func (s *Solver) point(y []float64) (method.Point, error) {
	if s.affine == nil {
		return method.Point{}, errors.New("the problem has no system to solve: only its solutions are known")
	}
	if len(y) != s.problem.Dim() || !dense.Finite(y) {
		return method.Point{}, fmt.Errorf("a point must have %d finite coordinates", s.problem.Dim())
	}
	p := s.affine.at(y)
	if q := slices.IndexFunc(p.Theta, notFinite); q >= 0 {
		return p, failedAt(y, fmt.Errorf("the coefficient of matrix %d is %v, which is not finite", q+1, p.Theta[q]))
	}
	if r := slices.IndexFunc(p.Phi, notFinite); r >= 0 {
		return p, failedAt(y, fmt.Errorf("the coefficient of load %d is %v, which is not finite", r+1, p.Phi[r]))
	}
	return p, nil
}

func notFinite(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }

// Inner returns the operator of the inner product, whose solves are Riesz representers.
func (s *Solver) Inner() (*Operator, error) { return s.inner() }

// Route describes the path that the solver found for its problem.
type Route struct {
	Materials int  // eliminated once for all parameters
	Skeleton  int  // unknowns that remain
	Iterative bool // whether conjugate gradients are tried before a factorisation
}

// Route returns the solver's path, which is zero for a problem without a system.
func (s *Solver) Route() Route {
	if s.method == nil {
		return Route{}
	}
	return Route(s.method.Route())
}
