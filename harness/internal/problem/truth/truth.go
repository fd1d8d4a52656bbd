// Package truth gives the solutions of an opened problem, wherever they come from.
//
// Every problem is a Truth. One that has more to offer is also a System, a DataSet or Priced.
package truth

import (
	"context"
	"time"

	"github.com/rombench/rombench/fem"
	"github.com/rombench/rombench/fem/equation"
	"github.com/rombench/rombench/harness/internal/problem/capability"
	"github.com/rombench/rombench/shared/ladder"
)

// Truth is a problem that is ready to be solved. It is safe for concurrent use.
type Truth interface {
	Space() *Space
	// Snapshots sets u[i] to the solution at points[i]: its states at all stored times, one after the other.
	// It returns their relative residuals, or nil if it has no equation to hold them against.
	Snapshots(ctx context.Context, u, points [][]float64) (residuals []float64, err error)
}

// Space is where a problem's parameters and solutions live, and how solutions are measured.
type Space struct {
	fem.Domain
	Times Times
	// Inner is the matrix of the norm, and Riesz returns it factorised.
	Inner *fem.Sparse
	Riesz func() (*fem.Operator, error)
	// Complex says that a vector is [Re u; Im u]. Outputs then come in pairs: the real part, and the imaginary.
	Complex bool
	Outputs Outputs
	// Recorded says that solutions are read and not computed, so that a large batch of them gains nothing.
	Recorded bool
	Fields   Fields
	// Standard is nil if the states are the user's own.
	Standard *Standard
}

// Unknowns returns the length of a state.
func (s *Space) Unknowns() int { return s.Inner.Order() }

// A System is a Truth whose equation is linear, steady and affine.
type System interface {
	Truth
	Problem() *fem.Problem
	Solver() *fem.Solver
}

// Solved is a Truth whose equation the harness solves, and that is more than a System: it has time or pointwise terms.
type Solved interface {
	Truth
	Equation() *equation.Equation
}

// Stepped is Solved by steps in time.
type Stepped interface {
	Solved
	// States sets u[i] to the initial state at points[i], followed by the state
	// after each every-th step. It stops when u[i] is full.
	States(ctx context.Context, u, points [][]float64, every int) error
}

// A DataSet is a Truth that knows its solutions at some points alone.
type DataSet interface {
	Truth
	// Training returns the points at which strategies may ask for snapshots.
	Training() [][]float64
}

// Divisible is a DataSet that can be cross-validated. It trains on all its points.
type Divisible interface {
	DataSet
	// Fold returns the data set that trains on all but the test samples of one fold, counted from 0.
	Fold(k int) (DataSet, error)
}

// Priced is a Truth whose solutions take time elsewhere, and may come from a cache.
type Priced interface {
	Truth
	// Price fixes what each snapshot is charged from now on. It may have to solve for that.
	Price(ctx context.Context) (Price, error)
	// Charge returns that, or 0 if Price has not been called.
	Charge() time.Duration
}

// Price is what a user's solver costs on one problem.
type Price struct {
	// Snapshot is the time of one solve, which is above zero.
	Snapshot time.Duration `json:"snapshot_ns"`
	// Startup is what each call takes besides, and is charged to nobody.
	Startup time.Duration `json:"startup_ns"`
	// WithStartup says that the two could not be told apart, so that Snapshot has both.
	WithStartup bool `json:"with_startup"`
}

// Offers returns what strategies may rely on.
func Offers(t Truth) capability.Set {
	offers := capability.OfRung(ladder.Snapshots)
	switch t := t.(type) {
	case System:
		offers = OffersOf(t.Problem())
	case Solved:
		offers = OffersOfEquation(t.Equation())
	case DataSet:
		offers = capability.OfRung(ladder.Data)
	}
	if !t.Space().Times.Steady() {
		offers |= capability.Time
	}
	return offers
}

// OffersOfEquation returns what a problem with such an equation offers.
func OffersOfEquation(e *equation.Equation) capability.Set {
	offers := capability.OfRung(ladder.Snapshots) | capability.Equation
	if e.Time.Steps > 0 {
		offers |= capability.Time
	}
	if e.HasPointwise() {
		offers |= capability.Pointwise
	}
	return offers
}

// OffersOf returns what a problem with matrices offers.
func OffersOf(p *fem.Problem) capability.Set {
	if p.General != nil {
		return capability.OfRung(ladder.Operators)
	}
	return capability.OfRung(ladder.Elliptic)
}

// Shown returns the problem as a plugin sees it.
func Shown(t Truth) *fem.Problem {
	if system, ok := t.(System); ok {
		return system.Problem()
	}
	space := t.Space()
	return &fem.Problem{Domain: space.Domain, Inner: space.Inner, Outputs: space.Outputs.Functionals()}
}

// Training returns the training points of a data set, and nil for any other truth.
func Training(t Truth) [][]float64 {
	if data, ok := t.(DataSet); ok {
		return data.Training()
	}
	return nil
}
