// Package method is the interface between fem.Solver and the methods of solution
// behind it, which are in the packages definite and general. The Solver knows
// parameters, batches and threads; a method knows only matrices and their weights.
package method

import (
	"context"
	"fmt"

	"github.com/rombench/rombench/fem/internal/lanes"
	"github.com/rombench/rombench/fem/internal/sparse"
)

// Accuracy is fem.Accuracy.
const Accuracy = 2e-12

// System is Σ θ[q]·Matrices[q]·u = Σ φ[r]·Loads[r].
type System struct {
	Matrices []*sparse.Matrix
	Loads    [][]float64
	Complex  bool // as in fem.Affine
	// Centre is the centre of the box. Unless the system is definite, it may be singular or not finite there.
	Centre Point
	// Probes are lanes.Narrow points that are spread over the box, for a definite method to tune itself on.
	Probes []Point
}

// Unknowns returns the order of the system.
func (s *System) Unknowns() int { return s.Matrices[0].N }

// Point holds the coefficients at one y.
type Point struct{ Theta, Phi []float64 }

// Interface is what a method implements. It solves one system, at points that are finite.
// It is safe for concurrent use.
type Interface interface {
	// Places returns, for each unknown, the row that holds it in every block.
	Places() []int32
	// Blocks groups the indices of the points, at most lanes.Wide together, in the order in which to start them.
	Blocks(points []Point) [][]int
	// Solve leaves in lane l of x the solution at points[l], which depends on that point alone.
	// The block has its shape already. Lanes without a solution may hold anything.
	Solve(ctx context.Context, x lanes.Block, points []Point) []Outcome
	// SolveAlone is Solve for a call with a single point, which has no block to share its work with, and may take another route.
	SolveAlone(ctx context.Context, x lanes.Block, p Point) Outcome
	// Factorize returns the factor of A at a point.
	Factorize(p Point) (Factor, error)
	// Route describes the path that the method takes.
	Route() Route
}

// Outcome is the relative residual of a solution that has passed its check, or why there is none.
type Outcome struct {
	Residual float64
	Err      error
}

// A Factor is A at one point, ready for solves. It is safe for concurrent use.
type Factor interface {
	// Solve overwrites the first count lanes of x with A⁻¹x, and checks them. The other lanes are zero.
	Solve(x lanes.Block, count int) error
	// Substitute overwrites b, which is in the order of the unknowns, with A⁻¹b, unrefined and unchecked.
	Substitute(b []float64)
}

// Route is fem.Route.
type Route struct {
	Materials, Skeleton int
	Iterative           bool
}

// IndefiniteError becomes a fem.IndefiniteError.
type IndefiniteError struct{ Unknown int }

func (e *IndefiniteError) Error() string { return fmt.Sprint("indefinite at unknown ", e.Unknown+1) }

// SingularError becomes a fem.SingularError.
type SingularError struct{ Unknown int }

func (e *SingularError) Error() string { return fmt.Sprint("singular at unknown ", e.Unknown+1) }

// Weights returns the coefficients of points[l] in lane l. The spare lanes repeat the last point.
func Weights(points []Point) (theta, phi []lanes.Weights) {
	theta = make([]lanes.Weights, len(points[0].Theta))
	phi = make([]lanes.Weights, len(points[0].Phi))
	for l := range lanes.Wide {
		p := points[min(l, len(points)-1)]
		for q := range theta {
			theta[q][l] = p.Theta[q]
		}
		for r := range phi {
			phi[r][l] = p.Phi[r]
		}
	}
	return theta, phi
}

// Renumber returns v with entry i moved to place[i].
func Renumber(v []float64, place []int32) []float64 {
	renumbered := make([]float64, len(v))
	for i, x := range v {
		renumbered[place[i]] = x
	}
	return renumbered
}

// IsSingular judges a matrix by the size of its solution for a random right-hand side, scaled so that this estimates its
// condition. Only if that is large does it call refine, for the size of the correction that a step of refinement
// makes. That should add to the residual what a relative change of roundoff in the entries of the matrix would.
func IsSingular(condition float64, refine func(roundoff float64) float64) bool {
	const (
		suspect, singular = 1e9, 1e14  // conditions
		still, adrift     = 1e-6, 1e-2 // relative corrections
		roundoff          = 0x1p-53
	)
	if condition < suspect {
		return false
	}
	correction := refine(roundoff)
	holdsStill := correction < still*condition
	driftsLittle := correction < adrift*condition && condition < singular
	return !holdsStill && !driftsLittle
}
