package shared

import (
	"context"
	"errors"
)

// Dynamics gives the trajectories of a problem with time. Each point counts as one snapshot, however
// often it is asked for. Batches are cheaper by the point than single ones. It is safe for concurrent use.
//
// Trajectories can be far larger than the memory, so they come one at a time, in the order of the points.
// The states are the visitor's to keep. If it returns an error, the call ends with that.
type Dynamics interface {
	// Trajectories visits the states of each point at the training times.
	Trajectories(ctx context.Context, points [][]float64, visit func(i int, states [][]float64) error) error
	// Steps visits the initial state of each point, and its state after every step up to the
	// last training time. It needs a problem that has an equation.
	Steps(ctx context.Context, points [][]float64, visit func(i int, states [][]float64) error) error
}

// Evolver is a Library or a Decoder that answers for a whole trajectory at once, as one that steps in time must.
// On a problem with time, any other has Evaluate called for each stored time, with t after the parameters.
//
// The Box of a cell may have t as a further, last parameter.
type Evolver interface {
	// Evolve is the online stage. It sets the cell and the coefficients, which
	// arrive zeroed, for each stored time. A Decoder leaves the cells alone.
	Evolve(y []float64, cells []int, coefficients [][]float64) error
}

// Unsteady is for embedding in an Evolver that has no answer at a single point, to make it a Library.
type Unsteady struct{}

// Evaluate implements Library, and always fails.
func (Unsteady) Evaluate(_, _ []float64) (int, error) {
	return 0, errors.New("the model answers only for whole trajectories")
}

// A query answers at one point: once on a steady problem, and otherwise for each stored time.
type query func(y []float64, cells []int, coefficients [][]float64) error

// newQuery returns the library's query on a problem with these stored times, which are nil if it is steady.
func newQuery(library Library, times []float64) query {
	if times == nil {
		return func(y []float64, cells []int, coefficients [][]float64) (err error) {
			cells[0], err = library.Evaluate(y, coefficients[0])
			return err
		}
	}
	if evolver, ok := ability[Evolver](library); ok {
		return evolver.Evolve
	}
	var point []float64
	return func(y []float64, cells []int, coefficients [][]float64) (err error) {
		for k, t := range times {
			point = append(append(point[:0], y...), t)
			if cells[k], err = library.Evaluate(point, coefficients[k]); err != nil {
				return err
			}
		}
		return nil
	}
}

// frames returns the number of states that answer one query.
func (s Setting) frames() int { return max(len(s.Times), 1) }
