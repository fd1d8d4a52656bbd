package fem

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/rombench/rombench/fem/internal/cholesky"
	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/parallel"
)

// Solver is the truth solver of one problem. It is safe for concurrent use.
//
// It eliminates the materials once, for all parameters. What remains, the
// skeleton, is solved by conjugate gradients for a block of parameters at a
// time where that converges fast enough, and by a sparse Cholesky factorisation
// otherwise. Every solution has its residual checked against the problem's own
// matrices. docs/performance.md has the details.
type Solver struct {
	problem *Problem
	ordering
	materials []material

	// The rest is in the order of elimination.
	matrices []*Sparse
	stripes  []stripe // of the matrices
	load     []float64
	// The materials' rows of the factor of A(centre).
	interiorPattern *cholesky.Pattern
	interiorFactor  []float64
	// forwardLoad is the load after the forward sweep over the materials, which is the same for all y.
	forwardLoad []float64
	skeleton    skeleton
	budget      int // of iterations; zero never iterates

	centre         *Operator
	centreSolution []float64 // on the skeleton
	inner          func() (*Operator, error)
	measures       func() measures
	workspaces     sync.Pool
}

// IndefiniteError reports that a matrix is not positive definite.
type IndefiniteError struct {
	// Unknown is where the elimination broke down, counted from 0.
	Unknown int
}

func (e *IndefiniteError) Error() string {
	return fmt.Sprintf("the matrix is not positive definite (elimination breaks down at unknown %d)", e.Unknown+1)
}

// NewSolver analyses p and factorises A at the centre of its box.
func NewSolver(p *Problem) (*Solver, error) { return newSolver(p, true) }

// NewDirectSolver is NewSolver without any use of structure: it factorises all
// of A(y) for every y. It is the yardstick for the faster routes.
func NewDirectSolver(p *Problem) (*Solver, error) { return newSolver(p, false) }

func newSolver(p *Problem, structured bool) (*Solver, error) {
	if err := p.checkShapes(); err != nil {
		return nil, err
	}
	n, matrices := p.Unknowns(), p.Matrices()
	var centre, pattern *Sparse
	concurrently(func() { centre = p.Assemble(p.Centre()) }, func() { pattern = combine(n, matrices, nil) })
	if i := slices.IndexFunc(centre.diagonal(), func(d float64) bool { return !(d > 0) }); i >= 0 {
		return nil, &IndefiniteError{i}
	}
	s := &Solver{problem: p, workspaces: sync.Pool{New: func() any { return new(workspace) }}}
	if structured {
		s.materials = findMaterials(matrices, centre, pattern.graph())
	}
	s.ordering = order(pattern.graph(), s.materials)

	var err error
	concurrently(func() { err = s.eliminateMaterials(pattern, centre) }, func() { s.renumber(pattern, matrices) })
	if err != nil {
		return nil, err
	}
	s.skeleton.locate()
	if budget := s.skeleton.iterationBudget(); structured && budget >= 8 {
		s.budget = budget
	}
	s.measures = sync.OnceValue(s.renumberMeasures)
	s.inner = sync.OnceValues(func() (*Operator, error) {
		if p.Inner.Equal(centre) {
			return s.centre, nil
		}
		return factorize(p.Inner)
	})
	if s.centre, err = s.At(p.Centre()); err != nil {
		return nil, err
	}
	s.centreSolution = sweep(s.forwardLoad[s.interior:], func(x lanes.Block) { s.skeleton.solve(s.centre.factor, x) })
	return s, nil
}

func concurrently(tasks ...func()) { parallel.For(len(tasks), func(i int) { tasks[i]() }) }

// factorize returns the operator of a single matrix.
func factorize(a *Sparse) (*Operator, error) {
	s, err := NewDirectSolver(&Problem{Constant: a, Inner: a, Load: make([]float64, a.n)})
	if err != nil {
		return nil, err
	}
	return s.centre, nil
}

// eliminateMaterials factorises the materials' rows and hands the skeleton what they leave.
func (s *Solver) eliminateMaterials(pattern, centre *Sparse) error {
	n := len(s.place)
	s.load = s.renumberVector(s.problem.Load)
	if s.interior == 0 {
		s.interiorPattern, s.forwardLoad = cholesky.Analyze(pattern.graph(), nil), s.load
		return nil
	}
	concurrently(func() { s.interiorPattern = cholesky.Analyze(pattern.renumber(s.place, n).graph(), s.interiorEnds) },
		func() { centre = centre.renumber(s.place, n) })
	s.interiorFactor = make([]float64, s.interiorPattern.Size())
	rows := scatter(s.interiorPattern, centre, s.interior)
	rows.addTo(s.interiorFactor, 1)
	cliques, err := s.interiorPattern.Factorize(s.interiorFactor, new(cholesky.Workspace))
	if err != nil {
		return s.indefinite(err, 0)
	}
	for _, c := range cliques {
		c.Index = slices.Clone(c.Index)
		for k := range c.Index {
			c.Index[k] -= int32(s.interior)
		}
		owner, _ := slices.BinarySearchFunc(s.materials, c.Last, func(m material, last int) int { return m.hi - 1 - last })
		s.skeleton.cliques = append(s.skeleton.cliques, clique{c, owner})
	}

	s.forwardLoad = sweep(s.load, func(x lanes.Block) { s.interiorPattern.Forward(s.interiorFactor, x) })
	return nil
}

// sweep returns what an operation on blocks makes of one vector.
func sweep(v []float64, operation func(lanes.Block)) []float64 {
	var x lanes.Block
	x.Resize(len(v), lanes.Narrow)
	x.Broadcast(v)
	operation(x)
	result := make([]float64, len(v))
	for i := range result {
		result[i] = x.Row(i)[0]
	}
	return result
}

// renumber brings the matrices into the order of elimination and analyses the skeleton.
func (s *Solver) renumber(pattern *Sparse, matrices []*Sparse) {
	k, local := &s.skeleton, s.skeletonPlaces()
	k.n = len(s.place) - s.interior
	for _, a := range matrices {
		s.matrices = append(s.matrices, a.renumber(s.place, a.n))
	}
	s.stripes, k.matrices = stripes(s.matrices...), s.matrices
	if s.interior > 0 {
		k.matrices = nil
		for _, a := range matrices {
			k.matrices = append(k.matrices, a.renumber(local, k.n))
		}
	}
	unknowns := make([]int32, k.n)
	for v, i := range local {
		if i >= 0 {
			unknowns[i] = int32(v)
		}
	}
	k.pattern = cholesky.Analyze(skeletonGraph(pattern.graph(), s.materials, local, unknowns), s.skeletonEnds)
}

// indefinite translates a failed pivot, counted from offset, to the problem's numbering.
func (s *Solver) indefinite(err error, offset int) error {
	if pivot, ok := errors.AsType[*cholesky.PivotError](err); ok {
		return &IndefiniteError{slices.Index(s.place, int32(offset+pivot.Unknown))}
	}
	return err
}

// Inner returns the operator of the inner product, whose solves are Riesz representers.
func (s *Solver) Inner() (*Operator, error) { return s.inner() }

// Route describes the path that the solver found for its problem.
type Route struct {
	Materials int  // eliminated once for all parameters
	Skeleton  int  // unknowns that remain
	Iterative bool // whether conjugate gradients are tried before a factorisation
}

// Route returns the solver's path.
func (s *Solver) Route() Route { return Route{len(s.materials), s.skeleton.n, s.budget > 0} }
