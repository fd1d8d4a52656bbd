// Package definite is the truth solver of symmetric positive definite systems.
//
// It eliminates the materials once, for all parameters. What remains, the
// skeleton, is solved by conjugate gradients for a block of parameters at a
// time where that converges fast enough, and by a sparse Cholesky factorisation
// otherwise. Every solution has its residual checked against the system's own matrices.
package definite

import (
	"errors"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"

	"github.com/rombench/rombench/fem/dense"
	"github.com/rombench/rombench/fem/internal/cholesky"
	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/method"
	"github.com/rombench/rombench/fem/internal/sparse"
	"github.com/rombench/rombench/fem/parallel"
)

// Bounds is what is proved of a system whose weights are 1 followed by y. A fem.Domain is one.
type Bounds interface {
	// Margin returns an m for which A(y) - m·A(centre) is positive semidefinite.
	Margin(y []float64) float64
	// Pole returns the nearest value of y[j] at which Margin is zero.
	Pole(j int) float64
}

// Solver is a method.Interface.
type Solver struct {
	system *method.System
	bounds Bounds // nil if nothing is proved
	ordering
	materials []material

	// The rest is in the order of elimination.
	matrices   []*sparse.Matrix
	diagonals  []*sparse.Matrix // of the matrices
	stripes    []sparse.Stripe  // of the matrices
	rowWeights []float64        // in the norm of a residual
	loads      [][]float64
	// The materials' rows of the factor of A(centre).
	interiorPattern *cholesky.Pattern
	interiorFactor  []float64
	// forwardLoads are the loads after the forward sweep over the materials, which is the same for all y.
	forwardLoads [][]float64
	skeleton     skeleton
	budget       int // of iterations; zero never iterates

	scaling           func() *scaling // nil where the plain preconditioner is the better
	termsSemidefinite func() bool

	centre          *Factor
	least           float64     // eigenvalue at the centre
	softest         []float64   // its vector
	centreSolutions [][]float64 // for each load, on the skeleton

	workspaces, workshops sync.Pool
}

// New analyses a system and factorises it at its centre. Unless it is to be
// structured, the solver factorises all of A(y) for every y.
func New(system *method.System, bounds Bounds, structured bool) (*Solver, error) {
	s, err := analyse(system, bounds, structured)
	if err != nil {
		return nil, diagnose(system, system.Centre, err)
	}
	s.stripes = sparse.Stripes(s.matrices...)
	s.diagonals = sparse.Diagonals(s.matrices)
	if s.least, s.softest, err = s.centre.leastEigenvalue(system.Centre); err != nil {
		return nil, err
	}
	diagonal := sizes(s.diagonals, system.Centre.Theta)
	swamped := s.swamped(diagonal)
	s.weighRows(diagonal, swamped)
	if budget := s.skeleton.iterationBudget(); structured && !swamped && budget >= 8 {
		s.budget = budget
		s.scaling = sync.OnceValue(s.chooseScaling)
		s.termsSemidefinite = sync.OnceValue(s.checkTerms)
		s.skeleton.stripes = sparse.Stripes(s.skeleton.matrices...)
		s.centreSolutions = sweep(s.forwardLoads, s.interior, func(x lanes.Block) { s.skeleton.solve(s.centre.skeleton, x) })
	}
	return s, nil
}

// analyse is the part of New that ends with the factor at the centre.
func analyse(system *method.System, bounds Bounds, structured bool) (*Solver, error) {
	n := system.Unknowns()
	matrices := system.Matrices
	var centre, pattern *sparse.Matrix
	concurrently(func() {
		centre = sparse.Combine(n, matrices, system.Centre.Theta)
	}, func() { pattern = sparse.Combine(n, matrices, nil) })
	if i := slices.IndexFunc(centre.Diagonal(), func(d float64) bool { return !(d > 0) }); i >= 0 {
		return nil, &method.IndefiniteError{Unknown: i}
	}
	s := &Solver{system: system, bounds: bounds}
	s.workspaces.New = func() any { return new(workspace) }
	s.workshops.New = func() any { return new(workshop) }
	if structured {
		s.materials = findMaterials(matrices, centre, pattern.Graph())
	}
	s.ordering = order(pattern.Graph(), s.materials, structured)

	var err error
	concurrently(func() { err = s.eliminateMaterials(pattern, centre) }, func() { s.renumber(pattern, matrices) })
	if err != nil {
		return nil, err
	}
	s.skeleton.locate()
	// Where samples only iterate, no other factor follows, so this one's workshop is not kept.
	s.makeRoom()
	s.centre, err = s.factorize(new(workshop), lanes.Allocate(s.skeleton.pattern.Size()), system.Centre)
	return s, err
}

// makeRoom frees garbage if the factor is large, since the collector would not run until the heap had doubled.
// What is allocated next may then reuse it. Beside a huge factor, what does not fit in the gaps matters too.
func (s *Solver) makeRoom() {
	const large, huge = 1 << 24, 1 << 26 // entries
	switch size := s.skeleton.pattern.Size(); {
	case size > huge:
		debug.FreeOSMemory()
	case size > large:
		runtime.GC()
	}
}

func concurrently(tasks ...func()) { parallel.For(len(tasks), func(i int) { tasks[i]() }) }

// eliminateMaterials factorises the materials' rows and hands the skeleton what they leave.
func (s *Solver) eliminateMaterials(pattern, centre *sparse.Matrix) error {
	n := len(s.place)
	for _, f := range s.system.Loads {
		s.loads = append(s.loads, method.Renumber(f, s.place))
	}
	if s.interior == 0 {
		s.interiorPattern = cholesky.Analyze(pattern.Graph(), nil)
		s.forwardLoads = s.loads
		return nil
	}
	concurrently(
		func() { s.interiorPattern = cholesky.Analyze(pattern.Renumber(s.place, n).Graph(), s.interiorEnds) },
		func() { centre = centre.Renumber(s.place, n) },
	)
	s.interiorFactor = lanes.Allocate(s.interiorPattern.Size())
	rows := scatter(s.interiorPattern, centre, 0, s.interior)
	rows.addTo(s.interiorFactor, []float64{1})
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

	s.forwardLoads = sweep(s.loads, 0, func(x lanes.Block) { s.interiorPattern.Forward(s.interiorFactor, x) })
	return nil
}

// renumber brings the matrices into the order of elimination and analyses the skeleton.
func (s *Solver) renumber(pattern *sparse.Matrix, matrices []*sparse.Matrix) {
	k := &s.skeleton
	local := s.skeletonPlaces()
	k.n = len(s.place) - s.interior
	s.matrices = pattern.RenumberAll(matrices, s.place, pattern.N)
	k.matrices = s.matrices
	if s.interior > 0 {
		k.matrices = pattern.RenumberAll(matrices, local, k.n)
	}
	unknowns := make([]int32, k.n)
	for v, i := range local {
		if i >= 0 {
			unknowns[i] = int32(v)
		}
	}
	k.pattern = cholesky.Analyze(skeletonGraph(pattern.Graph(), s.materials, local, unknowns), s.skeletonEnds)
}

// indefinite translates a failed pivot, counted from offset, to the problem's numbering.
func (s *Solver) indefinite(err error, offset int) error {
	if pivot, ok := errors.AsType[*cholesky.PivotError](err); ok {
		return &method.IndefiniteError{Unknown: slices.Index(s.place, int32(offset+pivot.Unknown))}
	}
	return err
}

// sweep returns what an operation on blocks makes of the vectors' entries from the given one on.
func sweep(vectors [][]float64, from int, operation func(lanes.Block)) (results [][]float64) {
	var x lanes.Block
	for block := range slices.Chunk(vectors, lanes.Wide) {
		tails := dense.New(len(block), len(block[0])-from)
		for l, v := range block {
			copy(tails[l], v[from:])
		}
		rows := lanes.Sequence(len(tails[0]))
		x.Resize(len(rows), lanes.WidthFor(len(block)))
		x.Load(tails, rows)
		operation(x)
		x.Store(tails, rows)
		results = append(results, tails...)
	}
	return results
}

// Places returns the order of elimination.
func (s *Solver) Places() []int32 { return s.place }

// Entries returns the size of the factors of the materials and of the skeleton.
func (s *Solver) Entries() int { return s.interiorPattern.Size() + s.skeleton.pattern.Size() }

// Route returns the solver's path.
func (s *Solver) Route() method.Route {
	return method.Route{Materials: len(s.materials), Skeleton: s.skeleton.n, Iterative: s.budget > 0}
}
