// Package general is the truth solver of systems that need be neither symmetric
// nor definite nor real. It tries eight points at once with diagonal pivots, and
// factorises with pivoting where that fails. It refuses a singular A(y), and checks
// each solution against the system's own matrices.
package general

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/lu"
	"github.com/rombench/rombench/fem/internal/method"
)

// Solver is a method.Interface.
type Solver struct {
	system     *method.System
	pencil     *lu.Pencil
	lockstep   *lu.Lockstep // nil unless it serves
	terms      []term
	inOrder    []int32
	probes     lanes.Block   // random numbers of unit variance
	factors    chan struct{} // has an element for each factorisation under way
	workspaces sync.Pool
}

type workspace struct {
	equations
	solves lu.Workspace
	factor lu.Factor // of a point that is solved at once
}

// mostBytes bounds the memory of the factors that Solve holds at once, unless a
// single one is larger. A factorisation that large keeps many threads busy itself.
const mostBytes = 2 << 30

// New analyses the system. It fails only if A is singular whatever its coefficients are.
func New(system *method.System) (method.Interface, error) {
	n := system.Unknowns()
	s := &Solver{system: system, inOrder: lanes.Sequence(n), workspaces: sync.Pool{New: func() any { return new(workspace) }}}
	s.pencil = lu.Analyze(system.Matrices, system.Complex)
	for _, a := range system.Matrices {
		s.terms = append(s.terms, newTerm(a.Sparse))
	}
	rng := rand.New(rand.NewPCG(1, 1))
	s.probes.Resize(n, lanes.Narrow)
	for k := range s.probes.Data {
		s.probes.Data[k] = math.Sqrt(3) * (2*rng.Float64() - 1)
	}
	s.tryLockstep(rng)
	if s.lockstep != nil {
		s.factors = make(chan struct{}, mostBytes/s.lockstep.Bytes())
		return s, nil
	}
	s.factors = make(chan struct{}, max(1, mostBytes/s.pencil.Bytes()))

	// The centre itself may be a resonance, and its coefficients may vanish or differ by many orders.
	_, err := s.Factorize(method.Point{Theta: near(system.Centre.Theta, rng)})
	if err != nil {
		if _, again := s.Factorize(method.Point{Theta: near(make([]float64, len(s.terms)), rng)}); again != nil {
			return nil, err
		}
	}
	return s, nil
}

// near returns coefficients within a tenth of the given ones, or of one where those are zero or not finite.
func near(coefficients []float64, rng *rand.Rand) []float64 {
	moved := slices.Clone(coefficients)
	for q, v := range moved {
		if v == 0 || v-v != 0 {
			v = 1
		}
		moved[q] = v * (0.9 + 0.2*rng.Float64())
	}
	return moved
}

// Places returns the unknowns' own order.
func (s *Solver) Places() []int32 { return s.inOrder }

// Route has no materials and no iteration.
func (s *Solver) Route() method.Route { return method.Route{Skeleton: len(s.inOrder)} }

// Blocks keeps the points in order. Those that are factorised one by one are not grouped, so that threads share them evenly.
func (s *Solver) Blocks(points []method.Point) [][]int {
	indices := make([]int, len(points))
	for i := range indices {
		indices[i] = i
	}
	if s.lockstep == nil {
		return slices.Collect(slices.Chunk(indices, 1))
	}
	return slices.Collect(slices.Chunk(indices, lanes.PackSize))
}

// Solve leaves the solutions at the points in the lanes of x.
func (s *Solver) Solve(ctx context.Context, x lanes.Block, points []method.Point) []method.Outcome {
	s.factors <- struct{}{}
	defer func() { <-s.factors }()
	w := s.workspaces.Get().(*workspace)
	defer s.workspaces.Put(w)
	outcomes := make([]method.Outcome, len(points))
	done := make([]bool, len(points))
	// Small systems are first tried several at a time. Whatever is left is solved alone, with pivoting.
	if s.lockstep != nil {
		for lo := 0; lo < len(points); lo += lanes.PackSize {
			if ctx.Err() != nil {
				break
			}
			fits, stands := s.solveInLockstep(w, points[lo:min(lo+lanes.PackSize, len(points))])
			for i := range x.Len() {
				copy(x.Row(i)[lo:], w.x.Row(i))
			}
			for l := range stands {
				outcomes[lo+l].Residual = fits[l].relative
				done[lo+l] = stands[l]
			}
		}
	}
	for l, p := range points {
		o := &outcomes[l]
		if !done[l] {
			if o.Err = ctx.Err(); o.Err == nil {
				o.Residual, o.Err = s.solveLane(w, p, x, l)
			}
		}
	}
	return outcomes
}

// SolveAlone factorises with pivoting, since one lane of the lockstep costs as much as all.
func (s *Solver) SolveAlone(_ context.Context, x lanes.Block, p method.Point) (o method.Outcome) {
	s.factors <- struct{}{}
	defer func() { <-s.factors }()
	w := s.workspaces.Get().(*workspace)
	defer s.workspaces.Put(w)
	o.Residual, o.Err = s.solveLane(w, p, x, 0)
	return o
}

// solveLane fills one lane of x by a factorisation with pivoting, and returns the relative residual.
func (s *Solver) solveLane(w *workspace, p method.Point, x lanes.Block, lane int) (float64, error) {
	f, err := s.factorize(p, &w.factor, w)
	if err != nil {
		return 0, err
	}
	_, phi := method.Weights([]method.Point{p})
	w.reset(s, lanes.Narrow, p)
	w.b.Combine(phi, s.system.Loads, 0)
	fits, err := f.refine(w, 1)
	if err != nil {
		return 0, err
	}
	for i := range x.Len() {
		x.Row(i)[lane] = w.x.Row(i)[0]
	}
	return fits[0].relative, nil
}
