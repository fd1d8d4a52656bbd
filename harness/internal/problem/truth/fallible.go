package truth

import (
	"context"
	"fmt"

	"github.com/rombench/rombench/shared/sampling"
)

// Fallible is a Priced truth that is allowed to have no solution at some points. Snapshots returns a *fem.PointError there.
type Fallible interface {
	Priced
	// Solvable solves at the points, and returns those that have a solution, in their order.
	Solvable(ctx context.Context, points [][]float64) ([][]float64, error)
	// Failures sums up the points that have been asked for so far.
	Failures() Failures
}

// Failures tells of the points at which a user's solver has failed.
type Failures struct {
	// Count is their number, among the distinct points that were Tried.
	Count int `json:"count"`
	Tried int `json:"tried"`
	// Samples has the positions of those among the study's test samples, from 0.
	Samples []int `json:"samples,omitempty"`
	// Point is the first of them, and Cause what went wrong there.
	Point []float64 `json:"point,omitempty"`
	Cause string    `json:"cause,omitempty"`
	// Notice says all that to the user, and how to have them tried again. It is empty if none has failed.
	Notice string `json:"-"`
}

// Gather returns the truth as a data set, which stays Priced. Its training points are the first so many that have a solution,
// in the sequence that strategies draw from the seed. So they do not depend on what else has been solved.
func Gather(ctx context.Context, t Fallible, seed uint64, count int) (DataSet, error) {
	const mostTries = 100 // for each point
	space := t.Space()
	sequence := sampling.Training(seed, 0)
	var training [][]float64
	for tried := 0; len(training) < count; {
		if tried >= mostTries*(len(training)+1) {
			return nil, fmt.Errorf("the solver has solved only %d of %d points drawn for training, and %d are needed; "+
				"narrow the ranges of the parameters", len(training), tried, count)
		}
		drawn := sequence.Draw(count-len(training), space.Box, space.Log)
		solved, err := t.Solvable(ctx, drawn)
		if err != nil {
			return nil, err
		}
		tried += len(drawn)
		training = append(training, solved...)
	}
	return gathered{t, training}, nil
}

type gathered struct {
	Priced
	training [][]float64
}

func (g gathered) Training() [][]float64 { return g.training }
